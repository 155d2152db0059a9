package batch

import (
	"os"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/fdsn"
)

// ReadMapping reads a file of networks, or for "-" standard input.
func ReadMapping(name string, options intake.Options) (_ []fdsn.Row, err error) {
	content := os.Stdin
	if name != "-" {
		if content, err = os.Open(name); err != nil {
			return nil, err
		}
		defer content.Close()
	}
	return fdsn.ReadMapping(content, fdsn.ReadOptions{
		Encoding: options.Encoding, DateOrder: options.DateOrder, Sheet: options.Sheet, Warn: options.Warn,
	})
}

// ImportNetworks sends the networks of all files at once, so that they are held against each other.
func ImportNetworks(files []string, options intake.Options, log Log, send func([]fdsn.Imported) ([]catalog.Outcome, error)) error {
	var networks []fdsn.Imported
	for _, name := range files {
		options.Warn = func(warning string) { log.Warning(name, warning) }
		rows, err := ReadMapping(name, options)
		if err != nil {
			log.Unreadable(name, err)
			continue
		}
		for _, row := range rows {
			if row.Place = name + ", " + row.Place; row.Problem != nil {
				log.Outcome(catalog.Refusal(row.Place, row.Problem))
			} else {
				networks = append(networks, row.Imported)
			}
		}
	}
	outcomes, err := send(networks)
	for _, outcome := range outcomes {
		log.Outcome(outcome)
	}
	return err
}
