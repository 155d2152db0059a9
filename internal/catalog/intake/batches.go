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

// repeats finds a record that a file describes twice, and differently. The two
// would undo each other at every import.
type repeats struct{ recent, earlier map[[8]byte]sighting }

type sighting struct{ line, digest uint32 }

func (r *repeats) check(s *record.Submission) {
	if r.recent == nil || len(r.recent) == repeatsWithin {
		r.recent, r.earlier = map[[8]byte]sighting{}, r.recent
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
	key := [8]byte(hash.Sum(nil))
	digest, _ := strconv.ParseUint(s.Digest()[:8], 16, 32)
	counted, number, _ := strings.Cut(s.Place, " ")
	line, _ := strconv.ParseUint(number, 10, 32)
	if first := cmp.Or(r.recent[key], r.earlier[key]); first == (sighting{}) {
		r.recent[key] = sighting{uint32(line), uint32(digest)}
	} else if first.digest != uint32(digest) {
		s.Problemf("%s %d describes the same record differently; give each record once", counted, first.line)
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
			if batch, size = append(batch, s), size+weight; len(batch) == catalog.MaxBatch || size > enoughBytes {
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
func Submit(batch []record.Submission, send func([]record.Submission) ([]catalog.Outcome, error)) (outcomes []catalog.Outcome, err error) {
	var readable []record.Submission
	for _, s := range batch {
		if s.Problems == nil {
			s.Warnings = nil
			readable = append(readable, s)
		}
	}
	var answers []catalog.Outcome
	if readable != nil {
		if answers, err = send(readable); err != nil {
			return nil, err
		}
	}
	for _, s := range batch {
		outcome := catalog.Refusal(s.Place, cmp.Or(s.Err(), errNoAnswer))
		if s.Problems == nil && len(answers) > 0 {
			outcome, answers = answers[0], answers[1:]
			outcome.Warnings = slices.Concat(s.Warnings, outcome.Warnings)
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
}

var errNoAnswer = errors.New("the gateway's answer left it out")
