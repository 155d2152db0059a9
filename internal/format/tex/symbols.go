package tex

// textSymbols are written in text mode. Commands have outer braces, which BibTeX needs in a name.
var textSymbols = map[rune]string{
	// TeX's own characters, and "]", which would end an optional argument.
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '#': `\#`, '$': `\$`, '%': `\%`, '&': `\&`, '_': `\_`,
	'~': `\textasciitilde{}`, '^': `\^{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	']': "{]}",
	// Spaces and punctuation.
	'\u00a0': "~", '\u2009': `\,`, '\u202f': `\,`, '\u2010': "-", '\u2011': "-", '‒': "--", '–': "--", '—': "---",
	'―': "---", '‘': "`", '’': "'", '‚': ",", '“': "``", '”': "''", '„': ",,", 'ʻ': "`", 'ʼ': "'", '´': "'",
	'⁄': "/", '∕': "/", '…': `{\ldots}`, '¡': `{\textexclamdown}`, '¿': `{\textquestiondown}`, '§': `{\S}`,
	'¶': `{\P}`, '†': `{\dag}`, '‡': `{\ddag}`, '©': `{\copyright}`, '®': `{\textregistered}`, '£': `{\pounds}`,
	'€': "EUR",
	// Letters that are not a plain one with an accent. Some exist only in the T1 fonts.
	'Å': `{\AA}`, 'å': `{\aa}`, 'Æ': `{\AE}`, 'æ': `{\ae}`, 'Œ': `{\OE}`, 'œ': `{\oe}`, 'Ø': `{\O}`, 'ø': `{\o}`,
	'Ł': `{\L}`, 'ł': `{\l}`, 'ß': `{\ss}`, 'ı': `{\i}`, 'Ð': `{\UseTextSymbol{T1}{\DH}}`,
	'ð': `{\UseTextSymbol{T1}{\dh}}`, 'Þ': `{\UseTextSymbol{T1}{\TH}}`, 'þ': `{\UseTextSymbol{T1}{\th}}`,
	'Đ': `{\UseTextSymbol{T1}{\DJ}}`, 'đ': `{\UseTextSymbol{T1}{\dj}}`, 'Ŋ': `{\UseTextSymbol{T1}{\NG}}`,
	'ŋ': `{\UseTextSymbol{T1}{\ng}}`, '«': `{\UseTextSymbol{T1}{\guillemotleft}}`,
	'»': `{\UseTextSymbol{T1}{\guillemotright}}`, 'Ħ': "H", 'ħ': "h",
}

// mathSymbols are written in math mode.
var mathSymbols = map[rune]string{
	// Greek letters.
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ϵ': `\epsilon`, 'ζ': `\zeta`,
	'η': `\eta`, 'θ': `\theta`, 'ϑ': `\vartheta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`,
	'\u00b5': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'π': `\pi`, 'ϖ': `\varpi`, 'ρ': `\rho`, 'ϱ': `\varrho`, 'σ': `\sigma`,
	'ς': `\varsigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`, 'ϕ': `\phi`, 'χ': `\chi`, 'ψ': `\psi`,
	'ω': `\omega`, 'Γ': `\Gamma`, 'Δ': `\Delta`, '∆': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`,
	'Π': `\Pi`, 'Σ': `\Sigma`, 'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`, 'ο': "o",
	'Α': `\mathrm{A}`, 'Β': `\mathrm{B}`, 'Ε': `\mathrm{E}`, 'Ζ': `\mathrm{Z}`, 'Η': `\mathrm{H}`,
	'Ι': `\mathrm{I}`, 'Κ': `\mathrm{K}`, 'Μ': `\mathrm{M}`, 'Ν': `\mathrm{N}`, 'Ο': `\mathrm{O}`,
	'Ρ': `\mathrm{P}`, 'Τ': `\mathrm{T}`, 'Χ': `\mathrm{X}`,
	// Astronomical signs.
	'°': `{}^\circ`, '˚': `{}^\circ`, '′': `{}^\prime`, 'ʹ': `{}^\prime`, '″': `{}^{\prime\prime}`,
	'ʺ': `{}^{\prime\prime}`, '‴': `{}^{\prime\prime\prime}`, '⊙': `\odot`, '☉': `\odot`, '⨀': `\odot`,
	'⊕': `\oplus`, '♁': `\oplus`, '🜨': `\oplus`, '⨁': `\oplus`, '★': `\star`, '☆': `\star`, '⋆': `\star`,
	'∗': `\ast`, 'ℓ': `\ell`, 'ℏ': `\hbar`,
	// Operators and relations.
	'±': `\pm`, '∓': `\mp`, '×': `\times`, '÷': `\div`, '−': "-", '·': `\cdot`, '⋅': `\cdot`, '•': `\bullet`,
	'∘': `\circ`, '⊗': `\otimes`, '≈': `\approx`, '∼': `\sim`, '≃': `\simeq`, '≅': `\cong`, '≡': `\equiv`,
	'≠': `\neq`, '∝': `\propto`, '≤': `\leq`, '⩽': `\leq`, '≥': `\geq`, '⩾': `\geq`, '≪': `\ll`, '≫': `\gg`,
	'≲': `\stackrel{<}{\sim}`, '≳': `\stackrel{>}{\sim}`, '∞': `\infty`, '√': `\surd`, '∂': `\partial`,
	'∇': `\nabla`, '∑': `\sum`, '∏': `\prod`, '∫': `\int`, '∈': `\in`, '∩': `\cap`, '∪': `\cup`, '⊥': `\perp`,
	'∥': `\parallel`, '⟨': `\langle`, '⟩': `\rangle`, '→': `\rightarrow`, '←': `\leftarrow`,
	'↔': `\leftrightarrow`, '⇒': `\Rightarrow`, '↑': `\uparrow`, '↓': `\downarrow`, '¬': `\neg`,
}

// accents has the command for each combining mark.
var accents = map[rune]string{
	'\u0300': "\\`", '\u0301': `\'`, '\u0302': `\^`, '\u0303': `\~`, '\u0304': `\=`, '\u0306': `\u`,
	'\u0307': `\.`, '\u0308': `\"`, '\u030a': `\r`, '\u030b': `\H`, '\u030c': `\v`, '\u0323': `\d`, '\u0326': `\c`,
	'\u0327': `\c`, '\u0328': `\UseTextAccent{T1}{\k}`, '\u0331': `\b`,
}

const (
	// marksBelow leave an i its dot.
	marksBelow = "\u0323\u0326\u0327\u0328\u0331"
	// maxAccents is as many as one letter has in any language.
	maxAccents = 2
)

var scripts = []struct{ operator, characters string }{
	{"^", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱʰᵐˢᵈ"},
	{"_", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜ"},
}

// cyrillic spells names in Latin letters, since the standard fonts have no Cyrillic ones.
var cyrillic = map[rune]string{
	'а': "a", 'б': "b", 'в': "v", 'г': "g", 'д': "d", 'е': "e", 'ё': "e", 'ж': "zh", 'з': "z", 'и': "i", 'й': "y",
	'к': "k", 'л': "l", 'м': "m", 'н': "n", 'о': "o", 'п': "p", 'р': "r", 'с': "s", 'т': "t", 'у': "u", 'ф': "f",
	'х': "kh", 'ц': "ts", 'ч': "ch", 'ш': "sh", 'щ': "shch", 'ы': "y", 'э': "e", 'ю': "yu", 'я': "ya", 'є': "ye",
	'і': "i", 'ї': "yi", 'ґ': "g", 'ј': "j", 'љ': "lj", 'њ': "nj", 'ђ': "dj", 'ћ': "c", 'џ': "dz", 'ъ': "",
	'ь': "",
}
