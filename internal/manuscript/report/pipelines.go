package report

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitMessage `xml:"failure"`
	Error   *junitMessage `xml:"error"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
}

// writeJUnit makes each identifier a test. An outage skips it, since that is no fault of the manuscript.
func writeJUnit(w io.Writer, r *check.Report) error {
	suite := junitSuite{Name: "datagate"}
	for _, result := range r.Cited() {
		first := result.Occurrences[0]
		c := junitCase{Name: result.Input, Class: "references", File: first.File, Line: first.Line}
		c.Output = strings.TrimSpace(places(result.Occurrences) + "\n" + result.CiteAs)
		if result.Dataset {
			c.Class = "datasets"
		}
		for _, o := range result.Occurrences {
			if o.Warning != "" {
				c.Output += "\n" + place(o) + ": " + o.Warning
			}
		}
		if result.IsWrong() {
			c.Failure = &junitMessage{explanation(result)}
			suite.Failures++
		} else if result.Status == verifier.Unavailable {
			c.Skipped = &junitMessage{explanation(result)}
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, c)
	}
	for _, p := range r.Problems {
		c := junitCase{Name: p.File, Class: "files", File: p.File, Line: p.Line}
		if p.Unreadable {
			c.Error = &junitMessage{p.Message}
			suite.Errors++
		} else {
			c.Skipped = &junitMessage{p.Message}
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, c)
	}
	suite.Tests = len(suite.Cases)
	document, err := xml.MarshalIndent(suite, "  ", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s<testsuites>\n%s\n</testsuites>\n", xml.Header, document)
	}
	return err
}

var (
	githubMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// writeGitHub writes workflow commands, which GitHub shows beside the lines.
func writeGitHub(w io.Writer, r *check.Report) error {
	out := bufio.NewWriter(w)
	annotate := func(level string, o scan.Occurrence, message string) {
		file := githubProperty.Replace(output.Printable(o.File))
		text := githubMessage.Replace(output.Printable(message))
		fmt.Fprintf(out, "::%s file=%s,line=%d::%s\n", level, file, max(1, o.Line), text)
	}
	for _, result := range r.Cited() {
		for _, o := range result.Occurrences {
			switch doi := replacingDOI(result.Result); {
			case result.IsWrong():
				annotate("error", o, explanation(result))
			case result.Status == verifier.Unavailable:
				annotate("warning", o, explanation(result))
			case doi != "":
				annotate("notice", o, fmt.Sprintf("%s has the DOI %s. Cite it as %s", result.Input, doi, result.CiteAs))
			}
			if o.Warning != "" {
				annotate("warning", o, o.Warning)
			}
		}
	}
	for _, p := range r.Problems {
		level := "warning"
		if p.Unreadable {
			level = "error"
		}
		annotate(level, scan.Occurrence{File: p.File, Line: p.Line}, p.Message)
	}
	if summary := uncitedSummary(r); summary != "" {
		fmt.Fprintln(out, summary+".")
	}
	fmt.Fprintln(out, Summary(r))
	return out.Flush()
}
