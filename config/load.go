package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

const fileKey = "config"

func flagName(key string) string     { return strings.ReplaceAll(key, "_", "-") }
func variableName(key string) string { return "DATAGATE_" + strings.ToUpper(key) }

// AddFlags adds --config and a flag for every setting. If keys are given, help
// shows only those.
func AddFlags(flags *pflag.FlagSet, shown ...string) {
	flags.String(fileKey, "", "TOML `file` of settings")
	for _, k := range keys() {
		flags.Var(&textFlag{text: k.defaultText, isList: k.isList()}, flagName(k.name), k.usage)
		flags.Lookup(flagName(k.name)).Hidden = len(shown) > 0 && !slices.Contains(shown, k.name)
	}
}

// textFlag defers parsing to [Load]. A list may be given in several flags.
type textFlag struct {
	text   string
	isList bool
}

func (f *textFlag) String() string { return f.text }
func (f *textFlag) Type() string   { return "value" }

func (f *textFlag) Set(text string) error {
	if f.isList && f.text != "" {
		text = f.text + "," + text
	}
	f.text = text
	return nil
}

// Load returns the settings. A flag overrides the environment, which overrides
// the file, which overrides the default. The flags must have been through
// [AddFlags]. The error names every bad value and where it came from.
func Load(flags *pflag.FlagSet, getenv func(string) string) (Settings, error) {
	var file map[string]value
	settings := Default()
	path := cmp.Or(flags.Lookup(fileKey).Value.String(), getenv(variableName(fileKey)))
	if path != "" {
		var err error
		file, settings.Repositories, err = readFile(path)
		if err != nil {
			return Settings{}, err
		}
	}
	var problems []error
	for _, k := range keys() {
		chosen, found := file[k.name]
		if text := getenv(variableName(k.name)); text != "" {
			chosen, found = value{text, variableName(k.name)}, true
		}
		if flag := flags.Lookup(flagName(k.name)); flag.Changed {
			chosen, found = value{flag.Value.String(), "--" + flag.Name}, true
		}
		if !found {
			continue
		}
		if err := k.set(&settings, chosen.text); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", chosen.origin, err))
		}
	}
	if settings.SMTPURL != "" && settings.MailFrom == "" && settings.Contact == "" {
		problems = append(problems, errors.New("smtp_url needs a sender: set mail_from or contact"))
	}
	problems = append(problems, settings.completeAccounts(getenv))
	return settings, errors.Join(problems...)
}

// value is a setting's text, and where it came from.
type value struct{ text, origin string }
