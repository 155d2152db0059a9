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

// readRepositories goes by way of JSON, in which parts of records are kept.
func readRepositories(parsed any, text textio.Text) (repositories []Repository, _ error) {
	if parsed == nil {
		return nil, nil
	}
	if err := text.CertainThroughout(); err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(parsed)
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(encoded))
		decoder.DisallowUnknownFields()
		err = decoder.Decode(&repositories)
	}
	if err == nil {
		return repositories, nil
	}
	name, cause := repositoryKey, "write each repository under [[repository]], with two brackets"
	if unknown, found := strings.CutPrefix(err.Error(), "json: unknown field "); found {
		name, cause = strings.Trim(unknown, `"`), "a repository has no such setting"
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		name = mismatch.Field[strings.LastIndexByte(mismatch.Field, '.')+1:]
		cause = fmt.Sprintf("it cannot be a %s; text needs quotes, and a list square brackets", mismatch.Value)
	}
	return nil, fmt.Errorf("line %d: %s: %s", cmp.Or(lineOf(text.Content, name), lineOf(text.Content, repositoryKey)), name, cause)
}

// completeAccounts gives each repository the gateway's account, unless it has its own.
func (s *Settings) completeAccounts(getenv func(string) string) error {
	var problems []error
	for i := range s.Repositories {
		r := &s.Repositories[i]
		r.Password = cmp.Or(getenv(variableName("datacite_password_"+strings.ReplaceAll(r.ID, "-", "_"))), r.Password)
		for _, address := range []*string{&r.URL, &r.TestHandleURL} {
			var err error
			if *address, err = baseURL(*address); err != nil {
				problems = append(problems, fmt.Errorf("repository %s: a DataCite URL: %w", r.ID, err))
			}
		}
		if r.URL != "" && r.URL != s.DataCite.URL && s.DataCite.URL != "" {
			continue // one system's password must not go to another
		}
		r.URL, r.TestHandleURL = cmp.Or(r.URL, s.DataCite.URL), cmp.Or(r.TestHandleURL, s.DataCite.TestHandleURL)
		if r.User == "" || r.User == s.DataCite.User || s.DataCite.User == "" {
			r.User, r.Password = cmp.Or(r.User, s.DataCite.User), cmp.Or(r.Password, s.DataCite.Password)
		}
	}
	return errors.Join(problems...)
}
