package catalog

import (
	"context"
	"errors"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/catalog/record"
)

const (
	// After so many taken numbers in a row, the search for a free one leaps ahead.
	longRun = 64
	// maxRun is where it gives up, since DataCite then seems to claim every name.
	maxRun = 1 << 20
	// askedAtOnce is how many numbers DataCite is asked about at a time.
	askedAtOnce = 4
)

// takenNumbers is what DataCite has said of the DOIs that a transaction would give out. Nobody is
// asked inside a transaction: one that lacks an answer notes that, is rolled back, and runs again with it.
type takenNumbers struct {
	// isTaken has the answers, by DOI.
	isTaken map[string]bool
	// wanted has the series in which the transaction went beyond those, by their counters' names.
	wanted map[string]*wantedNumbers
	// failure is why DataCite could not be asked. Numbers are then given out unasked.
	failure error
}

// wantedNumbers asks for some free numbers of one series, from the first on.
type wantedNumbers struct {
	repository string
	rules      *record.Rules
	first      int64
	count      int
}

func serialCounter(repository *record.Repository, class record.Class) string {
	return "serial:" + repository.ID + ":" + string(class)
}

// number returns the next DOI of a class that neither a record nor DataCite has.
func (w *work) number(
	ctx context.Context, repository *record.Repository, class record.Class, f *record.Findings,
) (string, error) {
	rules := repository.Rules(class)
	counter := serialCounter(repository, class)
	if example, numbered := rules.Numbered(1); !numbered {
		return "", record.Invalidf("it needs an identifier, or an id to make one such as %s from", example)
	}
	first, err := w.tx.Count(ctx, counter, 1)
	if err != nil {
		return "", err
	}
	for serial := first; ; serial++ {
		doi, _ := rules.Numbered(serial)
		if w.numbers.isTaken[doi] {
			continue
		}
		records, err := w.tx.Records(ctx, record.Key(doi))
		if err != nil {
			return "", err
		}
		if records != nil {
			continue
		}
		_, wasAsked := w.numbers.isTaken[doi]
		canAsk := w.options.Taken != nil && w.options.Systems[repository.ID] != ""
		if canAsk && !wasAsked {
			w.numbers.want(counter, wantedNumbers{repository: repository.ID, rules: rules, first: serial}, f)
		}
		if serial > first {
			_, err = w.tx.Count(ctx, counter, serial-first)
		}
		return doi, err
	}
}

// numberCollectionsAfter makes the numbering of collections go on after an id, if that is a higher number.
func (w *work) numberCollectionsAfter(ctx context.Context, repository *record.Repository, id string) error {
	counter := serialCounter(repository, record.Collection)
	last, err := w.tx.Count(ctx, counter, 0)
	if err != nil {
		return err
	}
	if serial, notNumber := strconv.ParseInt(id, 10, 32); notNumber == nil && serial > last {
		_, err = w.tx.Count(ctx, counter, serial-last)
	}
	return err
}

// want notes that one more free number of a series is needed, or warns that none can be had for sure.
func (n *takenNumbers) want(counter string, from wantedNumbers, f *record.Findings) {
	if n.failure != nil {
		f.Warnf("DataCite could not be asked whether its number is free, so its deposit will ask: %v", n.failure)
		return
	}
	if n.wanted == nil {
		n.wanted = map[string]*wantedNumbers{}
	}
	if n.wanted[counter] == nil {
		n.wanted[counter] = &from
	}
	n.wanted[counter].count++
}

// askForNumbers finds the free numbers that a transaction lacked.
func (c *Catalog) askForNumbers(ctx context.Context, n *takenNumbers) error {
	if n.isTaken == nil {
		n.isTaken = map[string]bool{}
	}
	for _, wanted := range n.wanted {
		if n.failure == nil {
			n.failure = c.findFree(ctx, *wanted, n.isTaken)
		}
	}
	n.wanted = nil
	return ctx.Err()
}

// findFree asks about the numbers of a series in order, until enough of them are free.
func (c *Catalog) findFree(ctx context.Context, wanted wantedNumbers, isTaken map[string]bool) error {
	next := wanted.first
	run := 0 // taken numbers in a row
	nextDOIs := func(count int) (dois []string) {
		for range count {
			doi, _ := wanted.rules.Numbered(next)
			dois = append(dois, doi)
			next++
		}
		return dois
	}
	for needed := wanted.count; needed > 0; {
		if run >= maxRun {
			return errors.New("it seems to have every number")
		}
		if run >= longRun { // a gap in the numbers harms nobody, and thousands of questions would
			for _, doi := range nextDOIs(run / 4) {
				isTaken[doi] = true
				run++
			}
		}
		dois := nextDOIs(min(needed, askedAtOnce))
		answers, err := c.askWhichAreTaken(ctx, wanted.repository, dois)
		if err != nil {
			return err
		}
		for i, doi := range dois {
			isTaken[doi] = answers[i]
			if answers[i] {
				run++
			} else {
				run = 0
				needed--
			}
		}
	}
	return nil
}

func (c *Catalog) askWhichAreTaken(ctx context.Context, repository string, dois []string) ([]bool, error) {
	answers := make([]bool, len(dois))
	group, ctx := errgroup.WithContext(ctx)
	for i, doi := range dois {
		group.Go(func() (err error) {
			answers[i], err = c.options.Taken(ctx, repository, doi)
			return err
		})
	}
	return answers, group.Wait()
}
