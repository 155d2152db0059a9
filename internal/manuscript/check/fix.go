package check

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"html"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/tex"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// Fix is the changes that put each link in.
type Fix struct {
	Changes []Change
	// Links counts the places changed.
	Links int
	// Notes say what was left as it is, and why.
	Notes []string
}

// Change is a file before and after.
type Change struct {
	*scan.Editable
	Old, New []byte
}

// replacement is what an item's slots are to hold.
type replacement struct {
	link, doi string
	// isSuggested means that it is the suggestion's, and not the item's own.
	isSuggested bool
	// mendsDeadLink means that it is what a dead link stands for.
	mendsDeadLink bool
}

// Plan works out the fix for a report and the findings that it came from. With
// verify, it also applies suggestions, which is what verify is asked about.
func Plan(findings *scan.Findings, report *Report, verify Verify) (*Fix, error) {
	verdicts, err := verdictsToApply(report, verify)
	if err != nil {
		return nil, err
	}
	replacements := map[*scan.Item]replacement{}
	localLinks := 0
	for i, item := range findings.Items {
		suggestion := report.Results[i].Suggestion
		switch verdict := verdicts[i]; {
		case item.Meant != "" && item.Meant == suggestion:
			if meant, err := identifier.Parse(item.Meant); err == nil {
				replacements[item] = replacement{
					link: meant.DOIURL(), doi: item.Meant, isSuggested: verify != nil, mendsDeadLink: true,
				}
			}
		case verdict.CiteAs == "":
		case isLoopback(verdict.CiteAs):
			localLinks++
		default:
			replacements[item] = replacement{link: verdict.CiteAs, doi: verdict.DOI, isSuggested: suggestion != ""}
		}
	}
	fix := &Fix{}
	if localLinks > 0 {
		fix.Notes = append(fix.Notes, fmt.Sprintf("links that lead only to this computer are never put in "+
			"(%d left out); use a gateway with a public base_url", localLinks))
	}
	for _, file := range findings.Editable {
		fix.edit(file, replacements)
	}
	return fix, nil
}

// verdictsToApply returns each result's verdict. With verify, a result that has a suggestion gets the verdict on that.
func verdictsToApply(report *Report, verify Verify) ([]verifier.Result, error) {
	verdicts := make([]verifier.Result, len(report.Results))
	var suggestions []string
	var positions []int
	for i, result := range report.Results {
		verdicts[i] = result.Result
		if result.Suggestion != "" && verify != nil {
			suggestions = append(suggestions, result.Suggestion)
			positions = append(positions, i)
		}
	}
	if suggestions == nil {
		return verdicts, nil
	}
	onSuggestions, err := verify(suggestions)
	if err != nil {
		return nil, err
	}
	for i, position := range positions {
		verdicts[position] = onSuggestions[i]
	}
	return verdicts, nil
}

func isLoopback(link string) bool {
	parsed, err := url.Parse(link)
	if err != nil {
		return true
	}
	host := strings.TrimSuffix(strings.ToLower(parsed.Hostname()), ".")
	addr, _ := netip.ParseAddr(host)
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || addr.Unmap().IsLoopback() ||
		addr.IsUnspecified()
}

// edit adds the change of one file, if it has a slot to fill.
func (f *Fix) edit(file *scan.Editable, replacements map[*scan.Item]replacement) {
	content := file.Source.Content
	var edited strings.Builder
	done := 0 // how much of the content is in edited
	links := 0
	byStart := func(a, b scan.Slot) int { return cmp.Compare(a.Start, b.Start) }
	for _, slot := range slices.SortedStableFunc(slices.Values(file.Slots), byStart) {
		r, found := replacements[slot.Item]
		isDead := r.mendsDeadLink || r.isSuggested
		if !found || slot.Start < done || (slot.OnlyIfDead && !isDead) {
			continue
		}
		if text, differs := r.write(slot, content[slot.Start:slot.End]); differs {
			edited.WriteString(content[done:slot.Start] + slot.Before + text)
			done = slot.End
			links++
		}
	}
	if links == 0 {
		return
	}
	before, err := file.Source.Encode(content)
	after, afterErr := file.Source.Encode(edited.String() + content[done:])
	if err != nil || afterErr != nil || sha256.Sum256(before) != file.Sum {
		f.Notes = append(f.Notes, file.Name+" is left as it is, "+
			"because its encoding cannot be written back byte for byte; save it as UTF-8")
		return
	}
	f.Changes = append(f.Changes, Change{Editable: file, Old: before, New: after})
	f.Links += links
}

// write returns the slot's new text, unless it is as good as that already.
func (r replacement) write(slot scan.Slot, now string) (text string, differs bool) {
	switch slot.Syntax {
	case scan.BareDOI:
		// A DOI is its own link. It changes only for its suggestion, and only to one that needs no escaping.
		return r.doi, r.isSuggested && r.doi != "" && !strings.ContainsAny(r.doi, `%#{}\"`)
	case scan.TeXDOIMacro:
		hasThatDOI := slot.Item.Kind == identifier.DOI && strings.EqualFold(slot.Item.Identifier, r.doi)
		return tex.URL(r.link), r.isSuggested || !hasThatDOI
	case scan.XMLAttribute:
		text = html.EscapeString(r.link)
		now = html.UnescapeString(now)
	case scan.TeXURL:
		text = tex.URL(r.link)
	case scan.MarkdownURL:
		text = strings.NewReplacer("(", "%28", ")", "%29").Replace(r.link)
	default:
		text = r.link
	}
	if r.mendsDeadLink {
		return text, true
	}
	now = strings.ReplaceAll(now, `\`, "")
	isSameLink := now == r.link || (r.doi != "" && strings.EqualFold(now, r.link)) // DOIs have no case
	return text, slot.Before != "" || !isSameLink
}
