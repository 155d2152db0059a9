package deposit

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/fetch"
)

// Account is where a repository's DOIs go.
type Account struct {
	Queue
	config.DataCite
}

// Queue is a repository's deposits at one DataCite system, which its URL names.
type Queue struct{ Repository, System string }

// Accounts returns one for each repository. It refuses to let real DOIs lead
// to an address that nobody else can reach.
func Accounts(repositories []config.Repository, baseURL string) (all []Account, _ error) {
	for _, repository := range repositories {
		a := Account{Queue{repository.ID, repository.URL}, repository.DataCite}
		host := hostOf(a.URL)
		switch {
		case !strings.HasSuffix("."+host, ".datacite.org"):
			// Nothing is known of another service, so its settings are taken as they are.
		case strings.HasSuffix(host, ".test.datacite.org"), strings.HasSuffix(host, ".stage.datacite.org"):
			_, domain, _ := strings.Cut(host, ".")
			a.TestHandleURL = cmp.Or(a.TestHandleURL, "https://handle."+domain)
		case a.TestHandleURL != "":
			return nil, fmt.Errorf("repository %s: datacite_test_handle_url is for a test system, "+
				"and %s is DataCite's real one", a.Repository, host)
		case a.lacking() == "" && !fetch.IsPublicHost(hostOf(baseURL)):
			return nil, fmt.Errorf("repository %s: DOIs are for ever, so none is deposited at %s "+
				"while base_url is %s, a loopback or private address; "+
				"set base_url to the public one, or use https://api.test.datacite.org", a.Repository, host, baseURL)
		}
		all = append(all, a)
	}
	return all, nil
}

// Systems returns the DataCite URL of each repository that has credentials.
func Systems(accounts []Account) map[string]string {
	systems := map[string]string{}
	for _, a := range accounts {
		if a.lacking() == "" {
			systems[a.Repository] = a.System
		}
	}
	return systems
}

// lacking names the settings that are missing.
func (a Account) lacking() string {
	var names []string
	if a.URL == "" {
		names = append(names, "datacite_url")
	}
	if a.User == "" && !strings.HasPrefix(a.Password, "DC.") { // an API key needs no user
		names = append(names, "datacite_user")
	}
	if a.Password == "" {
		names = append(names, "datacite_password")
	}
	return strings.Join(names, ", ")
}

func hostOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return strings.TrimSuffix(strings.ToLower(parsed.Hostname()), ".")
}
