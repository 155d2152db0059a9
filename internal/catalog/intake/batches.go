package intake

import (
	"cmp"
	"errors"
	"hash/fnv"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// repeatsWithin is how far apart two descriptions of a record are sure to be noticed.
const repeatsWithin = 50_000

// repeats finds a record that a file describes twice, and differently. The two would undo each other at
// every import. To bound its memory, it keeps two generations of sightings and forgets older ones.
type repeats struct{ recent, earlier map[uint64]sighting }

// sighting is where a record was first described, and the start of that description's digest.
type sighting struct{ line, digest uint32 }

// check gives a submission a problem if an earlier one describes its record differently.
func (r *repeats) check(s *record.Submission) {
	if r.recent == nil || len(r.recent) == repeatsWithin {
		r.earlier = r.recent
		r.recent = map[uint64]sighting{}
	}
	d := &s.Description
	name := cmp.Or(record.Key(d.Identifier), strings.TrimLeft(d.ID, "0"), strings.Join(d.Aliases, " "))
	if name == "" || s.Problems != nil {
		return
	}
	if d.Identifier == "" {
		name += " " + string(d.Class)
	}
	hash := fnv.New64a()
	hash.Write([]byte(name))
	key := hash.Sum64()
	digest, _ := strconv.ParseUint(s.Digest()[:8], 16, 32)
	// A place is a noun and a number, such as "line 3" or "row 3".
	noun, number, _ := strings.Cut(s.Place, " ")
	line, _ := strconv.ParseUint(number, 10, 32)
	if first := cmp.Or(r.recent[key], r.earlier[key]); first == (sighting{}) {
		r.recent[key] = sighting{uint32(line), uint32(digest)}
	} else if first.digest != uint32(digest) {
		s.Problemf("%s %d describes the same record differently; give each record once", noun, first.line)
	}
}

// Batches groups submissions into what one transaction and one request can take.
func Batches(submissions iter.Seq[record.Submission]) iter.Seq[[]record.Submission] {
	const enoughBytes = 2 * record.MaxSize
	return func(yield func([]record.Submission) bool) {
		var batch []record.Submission
		size := 0
		for s := range submissions {
			s.CheckPortable()
			weight := s.Description.Size()
			if weight > record.MaxSize {
				s.Problemf("it is larger than the limit of %d MiB", record.MaxSize>>20)
			}
			batch = append(batch, s)
			size += weight
			if len(batch) == catalog.MaxBatch || size > enoughBytes {
				if !yield(batch) {
					return
				}
				batch, size = nil, 0
			}
		}
		if batch != nil {
			yield(batch)
		}
	}
}

// Submit sends the submissions that could be read, and returns an outcome for each of the batch.
func Submit(
	batch []record.Submission, send func([]record.Submission) ([]catalog.Outcome, error),
) (outcomes []catalog.Outcome, err error) {
	var readable []record.Submission
	for _, s := range batch {
		if s.Problems == nil {
			s.Warnings = nil
			readable = append(readable, s)
		}
	}
	var answers []catalog.Outcome
	if readable != nil {
		answers, err = send(readable)
		if err != nil {
			return nil, err
		}
	}
	for _, s := range batch {
		outcome := catalog.Refusal(s.Place, cmp.Or(s.Err(), errNoAnswer))
		if s.Problems == nil && len(answers) > 0 {
			outcome = answers[0]
			answers = answers[1:]
			outcome.Warnings = slices.Concat(s.Warnings, outcome.Warnings)
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
}

var errNoAnswer = errors.New("the gateway's answer left it out")
