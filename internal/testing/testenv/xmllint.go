package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Schema validates documents with xmllint.
type Schema struct{ program, catalog, path string }

// DataCiteSchema returns the samples' schema of a kernel, such as "4.7".
func DataCiteSchema(t testing.TB, kernel string) Schema {
	t.Helper()
	folder := filepath.Join(samples(t), "datacite", "schema")
	return Schema{
		Program(t, "xmllint"),
		filepath.Join(folder, "catalog.xml"),
		filepath.Join(folder, "kernel-"+kernel, "metadata.xsd"),
	}
}

// Check returns xmllint's complaint about a document, if it has one.
func (s Schema) Check(document string) error {
	cmd := exec.Command(s.program, "--nonet", "--noout", "--huge", "--schema", s.path, "-")
	cmd.Stdin = strings.NewReader(document)
	cmd.Env = append(os.Environ(), "XML_CATALOG_FILES="+s.catalog)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %.1000s", err, out)
	}
	return nil
}

// StationXMLSchema returns the samples' schema of a version, such as "1.2".
func StationXMLSchema(t testing.TB, version string) Schema {
	t.Helper()
	return Schema{
		program: Program(t, "xmllint"),
		path:    filepath.Join(samples(t), "fdsn", "xsd", "fdsn-station-"+version+".xsd"),
	}
}
