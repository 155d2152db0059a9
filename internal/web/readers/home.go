package readers

import (
	"net/http"

	"github.com/datagate/datagate/profiles"
)

const maxExamples = 6

// Example is a link that the home page offers to try.
type Example struct {
	Label, Explanation string
	URL                string
}

func (h *Handlers) homePage(w http.ResponseWriter, r *http.Request) error {
	return h.Site.Render(w, r, http.StatusOK, "home", "Permanent links from papers to data", h.examples())
}

func (h *Handlers) examples() []Example {
	if h.Tour != nil {
		return h.Tour
	}
	var examples []Example
	for _, center := range h.Registry.Snapshot().Centers {
		id := center.Profile.Example
		if center.State != profiles.Approved || id == "" {
			continue
		}
		name := center.Profile.Public().Name
		examples = append(examples, Example{Label: id, Explanation: name, URL: h.Site.ResolvePath(id)})
		if len(examples) == maxExamples {
			break
		}
	}
	return examples
}
