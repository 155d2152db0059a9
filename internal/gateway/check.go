package gateway

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/store"
)

// shortToken is the length below which a chosen token could be guessed.
const shortToken = 16

// Check returns what would keep a gateway from starting, as far as the settings alone can tell. It opens nothing.
func Check(settings config.Settings) error {
	repositories, repositoriesErr := record.NewRepositories(settings.Repositories)
	_, minterErr := fdsn.Minter(repositories)
	_, accountsErr := deposit.Accounts(settings.Repositories, cmp.Or(settings.BaseURL, settings.LocalURL()))
	databaseErr := store.Check(settings.Database)
	if databaseErr != nil {
		databaseErr = fmt.Errorf("database: %w", databaseErr)
	}
	return errors.Join(databaseErr, repositoriesErr, minterErr, accountsErr)
}

// Advise returns what is allowed, but seldom right for a gateway that the public uses.
func Advise(settings config.Settings) (advice []string) {
	for _, rule := range []struct {
		holds bool
		text  string
	}{
		{settings.BaseURL == "", "base_url is not set, so links will lead to " + settings.LocalURL()},
		{strings.HasPrefix(settings.BaseURL, "https:") && settings.TrustedProxies == nil, "trusted_proxies is not set, so all clients behind your proxy share one rate limit"},
		{slices.ContainsFunc(settings.TrustedProxies, func(p netip.Prefix) bool { return p.Bits() == 0 }), "trusted_proxies has every address, so any client can choose its own and escape the rate limits"},
		{store.IsMissing(settings.Database), "there is no database at " + settings.Database + " yet; a new one knows no center and no link"},
		{settings.Contact == "", "contact is not set, so outside services cannot tell whom to write to"},
		{settings.AdminToken != "" && len(settings.AdminToken) < shortToken, fmt.Sprintf("admin_token is short enough to be guessed; choose at least %d random characters", shortToken)},
	} {
		if rule.holds {
			advice = append(advice, rule.text)
		}
	}
	return advice
}
