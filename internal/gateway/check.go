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

// Advise returns a warning for each setting that is allowed, but seldom right for a gateway that the public uses.
func Advise(settings config.Settings) (advice []string) {
	if settings.BaseURL == "" {
		advice = append(advice, "base_url is not set, so links will lead to "+settings.LocalURL())
	}
	behindProxy := strings.HasPrefix(settings.BaseURL, "https:")
	if behindProxy && settings.TrustedProxies == nil {
		advice = append(advice, "trusted_proxies is not set, so all clients behind your proxy share one rate limit")
	}
	isEveryAddress := func(network netip.Prefix) bool { return network.Bits() == 0 }
	if slices.ContainsFunc(settings.TrustedProxies, isEveryAddress) {
		advice = append(advice,
			"trusted_proxies has every address, so any client can choose its own and escape the rate limits")
	}
	if store.IsMissing(settings.Database) {
		advice = append(advice,
			"there is no database at "+settings.Database+" yet; a new one knows no center and no link")
	}
	if settings.Contact == "" {
		advice = append(advice, "contact is not set, so outside services cannot tell whom to write to")
	}
	if settings.AdminToken != "" && len(settings.AdminToken) < shortToken {
		advice = append(advice,
			fmt.Sprintf("admin_token is short enough to be guessed; choose at least %d random characters", shortToken))
	}
	return advice
}
