package config

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

const repositoryKey = "repository"

// DataCite is an account at which DOIs are deposited.
type DataCite struct {
	URL      string `json:"datacite_url"`
	User     string `json:"datacite_user"`
	Password string `json:"datacite_password"`
	// TestHandleURL is set for a test system, whose DOIs never reach doi.org.
	TestHandleURL string `json:"datacite_test_handle_url"`
}

// Repository is a [[repository]] of the file: an archive that keeps records.
// The gateway checks its classes when it starts.
type Repository struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	Prefix string `json:"prefix"`
	// Facilities are ADS facilities, and ivo:// authorities or resources.
	Facilities []string `json:"facilities"`
	// DataCite is completed from the gateway's own account.
	DataCite
	// Classes has the rules for each class of record, and for "all".
	Classes map[string]Class `json:"class"`
}

// Class is a repository's rules for a class of record.
type Class struct {
	// Suffix, Alias, Title and URL are patterns around the record's own id.
	Suffix string `json:"suffix"`
	Alias  string `json:"alias"`
	Title  string `json:"title"`
	URL    string `json:"url"`
	// StrictSuffix refuses a DOI that Suffix would not make.
	StrictSuffix bool `json:"strict_suffix"`

	// Fixed and Default are parts of a record in JSON.
	Fixed   json.RawMessage `json:"fixed,omitempty"`
	Default json.RawMessage `json:"default,omitempty"`

	PublicRights      string `json:"public_rights"`
	ProprietaryRights string `json:"proprietary_rights"`
	// ProprietaryDays estimates a missing Available date from the Collected one.
	ProprietaryDays int `json:"proprietary_days"`

	Mandated       []string `json:"mandated"`
	WhenApplicable []string `json:"when_applicable"`
	Recommended    []string `json:"recommended"`
	Optional       []string `json:"optional"`
	RequireVO      bool     `json:"require_vo"`
}

// readRepositories decodes the [[repository]] tables. It converts them to JSON
// first, because a class's parts of records are kept in JSON.
func readRepositories(parsed any, text textio.Text) ([]Repository, error) {
	if parsed == nil {
		return nil, nil
	}
	if err := text.CertainThroughout(); err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(parsed)
	if err != nil {
		return nil, repositoryError(err, text.Content)
	}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.DisallowUnknownFields()
	var repositories []Repository
	if err := decoder.Decode(&repositories); err != nil {
		return nil, repositoryError(err, text.Content)
	}
	return repositories, nil
}

// repositoryError rewords an error of the JSON decoder for someone who wrote TOML, and finds its line.
func repositoryError(err error, content string) error {
	name := repositoryKey
	cause := "write each repository under [[repository]], with two brackets"
	if unknown, found := strings.CutPrefix(err.Error(), "json: unknown field "); found {
		name = strings.Trim(unknown, `"`)
		cause = "a repository has no such setting"
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		name = mismatch.Field[strings.LastIndexByte(mismatch.Field, '.')+1:]
		cause = fmt.Sprintf("it cannot be a %s; text needs quotes, and a list square brackets", mismatch.Value)
	}
	line := cmp.Or(lineOf(content, name), lineOf(content, repositoryKey))
	return fmt.Errorf("line %d: %s: %s", line, name, cause)
}

// completeAccounts gives each repository the gateway's account, unless it has its own.
func (s *Settings) completeAccounts(getenv func(string) string) error {
	var problems []error
	for i := range s.Repositories {
		r := &s.Repositories[i]
		passwordVariable := variableName("datacite_password_" + strings.ReplaceAll(r.ID, "-", "_"))
		r.Password = cmp.Or(getenv(passwordVariable), r.Password)
		for _, address := range []*string{&r.URL, &r.TestHandleURL} {
			cleaned, err := baseURL(*address)
			if err != nil {
				problems = append(problems, fmt.Errorf("repository %s: a DataCite URL: %w", r.ID, err))
			}
			*address = cleaned
		}
		r.inherit(s.DataCite)
	}
	return errors.Join(problems...)
}

// inherit fills an account's empty fields from the gateway's account. The
// gateway's password never goes to another system or to another user.
func (d *DataCite) inherit(gateway DataCite) {
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	if differ(d.URL, gateway.URL) {
		return
	}
	d.URL = cmp.Or(d.URL, gateway.URL)
	d.TestHandleURL = cmp.Or(d.TestHandleURL, gateway.TestHandleURL)
	if differ(d.User, gateway.User) {
		return
	}
	d.User = cmp.Or(d.User, gateway.User)
	d.Password = cmp.Or(d.Password, gateway.Password)
}
