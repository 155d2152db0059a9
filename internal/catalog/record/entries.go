package record

import (
	"net/url"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

// EntryLocation returns the address that a catalog's entry_url gives an entry, or "".
func EntryLocation(entryURL, entry string) string {
	if strings.Trim(entry, ". ") == "" { // dots alone would climb the path
		return ""
	}
	return strings.ReplaceAll(entryURL, entryPlaceholder, escape(entry))
}

// DecodeEntry undoes percent-encoding. A name with any other "%" is taken as it is.
func DecodeEntry(entry string) string {
	if decoded, err := url.PathUnescape(entry); err == nil {
		return decoded
	}
	return entry
}

// entriesLabel starts the information of a HasPart whose paper cites single entries.
// They are no parts themselves, since DataCite has no DOI for them.
const entriesLabel = "Entries: "

// CitedEntries returns those that a collection's part names.
func CitedEntries(part datacite.RelatedIdentifier) (entries []string) {
	if list, found := strings.CutPrefix(part.Information, entriesLabel); found {
		for entry := range strings.FieldsSeq(list) {
			entries = append(entries, DecodeEntry(entry))
		}
	}
	return entries
}

// EntriesInformation is the opposite of [CitedEntries]. It names each entry once, in a fixed order.
func EntriesInformation(entries []string) string {
	if len(entries) == 0 {
		return ""
	}
	encoded := slices.Compact(slices.Sorted(slices.Values(entries)))
	for i, entry := range encoded {
		encoded[i] = url.PathEscape(entry)
	}
	return entriesLabel + strings.Join(encoded, " ")
}
