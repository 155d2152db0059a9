package scan

import "strings"

// comment passes over the one that starts at a "%", and returns where to go on.
func (r *texReader) comment(at int) int {
	if isInURL(r.text, at) || r.loose && !startsLine(r.text, at) {
		return at + 1
	}
	if end, isJoined := r.joinedOverComment(at); isJoined {
		return end
	}
	return r.skip(at, endOfLine(r.text, at))
}

// wordPiece is a part of a word that comments have split.
type wordPiece struct{ inWord, inText int }

// joinedOverComment reads an identifier that a comment splits. TeX drops the
// comment with the line ending and the next line's indentation, so it prints one word.
func (r *texReader) joinedOverComment(percent int) (end int, isJoined bool) {
	if percent <= r.proseFrom || isSpace(r.text[percent-1]) {
		return 0, false
	}
	from := max(r.proseFrom, percent-maxKeyLength)
	start := from + strings.LastIndexAny(r.text[from:percent], whiteSpace) + 1
	word := r.text[start:percent]
	if !strings.Contains(word, "10") && !strings.Contains(word, "/") {
		return 0, false
	}
	pieces := []wordPiece{{0, start}}
	for at := percent; byteAt(r.text, at) == '%' && len(pieces) <= maxBreaks; {
		next := skipOver(r.text, startOfNextLine(r.text, at), " \t")
		at = r.endOfWord(next)
		if word != "" && !isDangling(word) && ordinaryWord.MatchString(r.text[next:at]) {
			word += "\n" // it may be the next sentence, so the join is left in doubt
		}
		pieces = append(pieces, wordPiece{len(word), next})
		word += r.text[next:at]
	}
	for h := range texProse.find(word) {
		if h.start >= pieces[1].inWord || h.end <= pieces[1].inWord && h.doubt == nil {
			continue
		}
		end = endOfLine(r.text, percent)
		for _, piece := range pieces[1:] {
			if piece.inWord < h.end {
				end = piece.inText + h.end - piece.inWord
			}
		}
		r.skip(start+h.start, end)
		r.foundAt(h, start+h.start, mention{line: r.lineAt(percent)})
		return end, true
	}
	return 0, false
}

// endOfWord returns the first white space or comment from a place on.
func (r *texReader) endOfWord(from int) int {
	text := r.text[:min(len(r.text), from+maxKeyLength)]
	for at := from; ; at++ {
		at = upTo(text, at, whiteSpace+"%")
		if byteAt(text, at) != '%' || text[at-1] != '\\' {
			return at
		}
	}
}
