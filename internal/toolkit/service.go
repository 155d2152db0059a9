package toolkit

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/api/soapserver"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

// Options say what a [Service] serves.
type Options struct {
	ProfilePath, HoldingsPath string
	// Encoding is the table's, if it is not Unicode.
	Encoding string
	// Sheet chooses among the tables of one file.
	Sheet string
	// Prefix goes before each id in the table that is not a whole identifier.
	Prefix   string
	Matching Matching
	Logger   *slog.Logger
}

// Service is a compliant data center. It answers at every path, so that it
// works behind any proxy rule.
type Service struct {
	matching Matching
	profile  *watched[publishedProfile]
	holdings *watched[holdings]
}

type publishedProfile struct {
	profiles.Profile
	document []byte
}

// Open reads the profile and the table. Both are read again when they change.
func Open(options Options) (*Service, error) {
	if err := checkPrefix(options.Prefix); err != nil {
		return nil, err
	}
	profile, profileErr := watch(options.ProfilePath, profiles.MaxSize, options.Logger,
		func(document []byte) (*publishedProfile, error) { return parseProfile(document, options.Logger) })
	table, tableErr := watch(options.HoldingsPath, maxHoldingsSize, options.Logger, func(data []byte) (*holdings, error) {
		table, err := parseHoldings(data, options)
		return &table, err
	})
	if err := errors.Join(profileErr, tableErr); err != nil {
		return nil, err
	}
	s := &Service{matching: options.Matching, profile: profile, holdings: table}
	s.warnOfGaps(options.Logger)
	return s, nil
}

// parseProfile logs a profile's warnings, and refuses one that names no service.
func parseProfile(document []byte, logger *slog.Logger) (*publishedProfile, error) {
	profile, warnings, err := profiles.Parse(document, "")
	if err == nil && profile.Service == nil {
		err = errors.New("it has rules, which need no service; for the toolkit, give a <verifier> instead")
	}
	for _, warning := range warnings {
		logger.Warn("in the profile", "problem", warning.String())
	}
	return &publishedProfile{profile, document}, err
}

// warnOfGaps logs the holdings that the profile does not claim, and an example that the table lacks.
func (s *Service) warnOfGaps(logger *slog.Logger) {
	profile := s.profile.get()
	var first *holding
	unserved := 0
	for _, h := range *s.holdings.get() {
		if profile.Serves(h.id) {
			continue
		}
		unserved++
		if first == nil || h.line < first.line {
			first = h
		}
	}
	if first != nil {
		logger.Warn("no gateway will ask for holdings outside the profile's facilities",
			"count", unserved, "first", first.id.String(), "line", first.line)
	}
	if profile.Example != "" && s.verify([]string{profile.Example})[0].Status != verifier.Known {
		logger.Warn("the profile's example is not in the table", "example", profile.Example)
	}
}

// Summary says in a few words what is served.
func (s *Service) Summary() string {
	return fmt.Sprintf("%s with %d datasets", s.profile.get().ID, len(*s.holdings.get()))
}

func (s *Service) verify(inputs []string) []verifier.Result {
	table := *s.holdings.get()
	center := s.profile.get().ID
	results := make([]verifier.Result, len(inputs))
	for i, input := range inputs {
		result := verifier.Result{Input: input, Status: verifier.Unknown, Locations: []verifier.Location{}, Notes: []string{}}
		id, err := identifier.Parse(input)
		if err != nil {
			result.Status = verifier.Invalid
			result.Notes = []string{"Not an identifier: " + err.Error() + "."}
		} else if h := table[s.matching.key(id)]; h != nil {
			result.Status = verifier.Known
			result.Identifier = h.id.String()
			result.Kind = h.id.Kind()
			for _, url := range h.urls {
				result.Locations = append(result.Locations, verifier.Location{URL: url, Center: center})
			}
		}
		results[i] = result
	}
	return results
}

func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	query := strings.ToLower(strings.TrimSuffix(r.URL.RawQuery, "="))
	switch {
	case r.Method == http.MethodPost && isSOAP(r):
		s.serveSOAP(w, r)
	case r.Method == http.MethodPost:
		s.serveREST(w, r)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD, POST")
		respond.Problem(w, api.Problemf(http.StatusMethodNotAllowed, "this service takes GET and POST"))
	case query == "profile":
		document := s.profile.get().document
		w.Header().Set("Content-Type", "application/xml") // the document declares its own charset
		w.Header().Set("ETag", fmt.Sprintf(`"%.16x"`, sha256.Sum256(document)))
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(document))
	case query == "wsdl":
		service := s.profile.get().Service
		document := wsdl.Document(service.URL, cmp.Or(service.Namespace, wsdl.Namespace))
		respond.Bytes(w, http.StatusOK, wsdl.ContentType, document)
	case query != "":
		s.serveREST(w, r)
	default:
		respond.Bytes(w, http.StatusOK, "text/plain; charset=utf-8", fmt.Appendf(nil, usage, s.profile.get().Name))
	}
}

const usage = `This is the dataset verification service of %s.

  ?Profile   the data center's profile
  ?WSDL      the SOAP interface
  ?id=...    a verdict as JSON; write the identifier's "#" as %%23
  POST       SOAP, or JSON of the form {"identifiers": ["..."]}
`

// isSOAP looks at the body as well as at its label, because curl labels everything a form.
func isSOAP(r *http.Request) bool {
	body := bufio.NewReader(r.Body)
	r.Body = io.NopCloser(body)
	start, _ := body.Peek(1)
	return strings.Contains(r.Header.Get("Content-Type"), "xml") || string(start) == "<"
}

func (s *Service) serveREST(w http.ResponseWriter, r *http.Request) {
	request, err := receive.VerifyRequest(r)
	if problem, refused := errors.AsType[*api.Problem](err); refused {
		respond.Problem(w, problem)
		return
	}
	respond.JSON(w, http.StatusOK, api.VerifyResponse{Results: s.verify(request.Identifiers)})
}

func (s *Service) serveSOAP(w http.ResponseWriter, r *http.Request) {
	request, err := soapserver.ReadRequest(r)
	if err != nil {
		soapserver.WriteFault(w, err)
		return
	}
	var items []*wsdl.Item
	for _, result := range s.verify(request.Identifiers) {
		item := &wsdl.Item{
			Input:  result.Input,
			Result: soapserver.Result(result.Status),
			Note:   strings.Join(result.Notes, " "),
		}
		for i, location := range result.Locations {
			if i == 0 {
				item.Url = location.URL
			} else {
				item.Mirror = append(item.Mirror, location.URL)
			}
		}
		items = append(items, item)
	}
	respond.Bytes(w, http.StatusOK, wsdl.ContentType, request.EncodeResponse(items))
}
