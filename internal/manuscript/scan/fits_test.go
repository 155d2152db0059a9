package scan

import (
	"bytes"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func hdu(cards ...string) string {
	var b strings.Builder
	for _, c := range append(cards, "END") {
		fmt.Fprintf(&b, "%-80s", c)
	}
	return b.String() + strings.Repeat(" ", (fits.BlockSize-b.Len()%fits.BlockSize)%fits.BlockSize)
}

func fitsOf(cards ...string) string {
	return hdu(append([]string{"SIMPLE  =                    T", "BITPIX  = 8", "NAXIS   = 0"}, cards...)...)
}

func TestFITSAgreesWithAstropy(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "-c", "import astropy")
	awkward := filepath.Join(t.TempDir(), "awkward")
	if out, err := exec.Command(python, "testdata/awkward.py", awkward).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	paths := append(testenv.SamplePaths(t, "fits"), awkward)
	out, err := exec.Command(python, append([]string{"testdata/identifiers.py"}, paths...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range strings.Split(string(out), "\n")[:len(paths)] {
		f := scannedPaths(t, paths[i])
		if got := strings.Join(slices.Sorted(slices.Values(inputs(f))), " "); got != want || len(f.Problems) > 0 {
			t.Errorf("%s\n got %s %v\nwant %s", paths[i], got, f.Problems, want)
		}
	}
}

func TestFITSHeaders(t *testing.T) {
	const chandra = "TELESCOP= 'CHANDRA'"
	image := func(axis string) string {
		return hdu("XTENSION= 'IMAGE'", "BITPIX  = 8", "NAXIS   = 1", "NAXIS1  = "+axis)
	}
	for content, want := range map[string]string{
		fitsOf(chandra, "OBS_ID  = '7280    '"):                          "*ADS/Sa.CXO#obs/07280@HDU 0 5",
		fitsOf(chandra, "OBS_ID  = 12 / a number", "DS_IDENT= 'Merged'"): "*ADS/Sa.CXO#obs/00012@HDU 0 5",
		fitsOf(chandra, "OBS_ID  = '1'", "DS_IDENT= '10.25574/00001'"):   "*10.25574/00001@HDU 0 6",
		fitsOf(chandra, "OBS_ID  = 'Merged'"):                            "",
		fitsOf("TELESCOP= 'XMM'", "OBS_ID  = '0401870301'"):              "",
		fitsOf("DS_IDENT= 'obs 1'", "COMMENT DS_IDENT= 'ADS/A#no'"):      "?obs 1@HDU 0 4",
		fitsOf("DS_IDENT= 'ADS/A#1'") + image("5000"): "" +
			"*ADS/A#1@HDU 0 4 [unreadable f:0 HDU 1: it ends inside an HDU, so it is cut short]",
		fitsOf() + image("-5"): "[unreadable f:0 HDU 1: a header's NAXIS1 is " +
			"missing or wrong]",
		fitsOf() + image("9223372036854775807"): "[unreadable f:0 HDU 1: a header gives an impossible size]",
		fitsOf() + image("3") + "abc":           "",
	} {
		wantDigest(t, want, scanned("f", content), want)
		wantDigest(t, want+", gzipped", scanned("f", gzipped(content)), want)
	}
}

// hollow is a file whose middle is zeros that take no memory. It counts what is read of it.
type hollow struct {
	head, tail string
	gap, read  int64
}

func (h *hollow) ReadAt(p []byte, at int64) (int, error) {
	h.read += int64(len(p))
	clear(p)
	if at < int64(len(h.head)) {
		copy(p, h.head[at:])
	} else if at -= int64(len(h.head)) + h.gap; at > -int64(len(p)) {
		copy(p[max(0, -at):], h.tail[max(0, at):])
	}
	return len(p), nil
}

func TestDataIsPassedOverUnread(t *testing.T) {
	const gap = fits.BlockSize * 750_000 // over 2 GB
	h := &hollow{
		head: hdu("SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 1", fmt.Sprint("NAXIS1  = ", gap)),
		gap:  gap,
		tail: hdu("XTENSION= 'IMAGE'", "NAXIS   = 0", "DS_IDENT= 'ADS/A#1'"),
	}
	s := New(Options{})
	s.scan(
		t.Context(),
		file{name: "f", content: io.NewSectionReader(h, 0, gap+2*fits.BlockSize), in: newSubmission(), named: true},
	)
	if wantDigest(t, "large", s.Findings(), "*ADS/A#1@HDU 1 3"); h.read > 10*fits.BlockSize { // eight are read ahead
		t.Errorf("%d bytes were read", h.read)
	}
}

func TestDataOfAnySizeIsPassedOverAndMissedWhenCut(t *testing.T) {
	testenv.Slow(t)
	testenv.Property(t, func(t *rapid.T) {
		content, dataEnd, want := fitsOf(), 0, []string{}
		for i := range rapid.IntRange(1, 4).Draw(t, "extensions") {
			size := rapid.IntRange(1, 20).Draw(t, "blocks")*fits.BlockSize + rapid.IntRange(-2, 2).Draw(t, "bytes")
			want = append(want, fmt.Sprint("ADS/A#", i))
			content += hdu(
				"XTENSION= 'IMAGE'",
				"BITPIX  = 8",
				"NAXIS   = 1",
				fmt.Sprint("NAXIS1  = ", size),
				"DS_IDENT= '"+want[i]+"'",
			)
			dataEnd = len(content) + size
			content += strings.Repeat("x", (size+fits.BlockSize-1)/fits.BlockSize*fits.BlockSize)
		}
		for end, problems := range map[int]int{len(content): 0, dataEnd: 0, dataEnd - 1: 1} {
			for _, saved := range []string{content[:end], gzipped(content[:end])} {
				if f := scanned("f", saved); !slices.Equal(inputs(f), want) || len(f.Problems) != problems {
					t.Fatalf("%d of %d bytes: %v %v", end, len(content), inputs(f), f.Problems)
				}
			}
		}
	})
}

func TestPlaceholders(t *testing.T) {
	for value, want := range map[string]bool{
		"": true, "Merged": true, "N/A": true, "ADS/Sa.CXO#obs/00000": true, "10.25574/0": true,
		"0": false, "none0": false, "10.25574/": false, "10.25574/00010": false, "ADS/Sa.CXO#obs/10000": false,
	} {
		if fits.IsPlaceholder(value) != want {
			t.Errorf("%q: want %t", value, want)
		}
	}
}

func TestLongStringsAreJoined(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		pieces := rapid.SliceOfN(rapid.StringMatching(`[a-z'/&]{0,20}[a-z]`), 1, 50).Draw(t, "pieces")
		cards := []string{"DS_IDENT= 'ADS/A#&'"}
		for i, piece := range pieces {
			quoted := strings.ReplaceAll(piece, "'", "''")
			if i < len(pieces)-1 {
				quoted += "&"
			}
			cards = append(cards, "CONTINUE  '"+quoted+"' / it's")
		}
		if want := "ADS/A#" + strings.Join(pieces, ""); len(want) <= 1024 &&
			!slices.Equal(inputs(scanned("f", fitsOf(cards...))), []string{want}) {
			t.Fatalf("%q", cards)
		}
	})
}

func FuzzFITS(f *testing.F) {
	f.Add(
		[]byte(
			"NAXIS   = 1\nNAXIS1  = 0\nBITPIX  = -32\nGROUPS  = T\nDS_ID1  = 'ADS/A#&'\nCONTINUE  'a''b'\nEND\nXTENSION= " +
				"'a'\nOBS_ID  = 1",
		),
	)
	f.Fuzz(func(t *testing.T, lines []byte) {
		content := fmt.Sprintf("%-80s", "SIMPLE  = T")
		for line := range bytes.SplitSeq(lines, []byte("\n")) {
			if content += string(append(line[:len(line):len(line)],
				bytes.Repeat([]byte(" "), fits.CardSize)...)[:fits.CardSize]); string(line) == "END" {
				content += strings.Repeat(" ", (fits.BlockSize-len(content)%fits.BlockSize)%fits.BlockSize)
			}
		}
		sound(t, scanned("f", content))
	})
}
