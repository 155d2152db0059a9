package textio_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestDatesAsPeopleWriteThem(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2012-02-09": {
			"2012-02-09", "2012/2/9", "20120209", "9 Feb 2012", "09-FEB-2012", "February 9th, 2012",
			"Thu, 9 Feb 2012", "09.02.2012", "2012-02-09 00:00:00", "2012 Feb 9",
		},
		"2012-02-24": {"24/02/2012", "2/24/2012", "24-02-2012"},
		"2012-02":    {"2012-02", "Feb 2012"},

		"2012-02-09T18:05:00Z":        {"2012-02-09T18:05", "2012-02-09 18:05:00 UTC", "9 Feb 2012, 6:05 PM"},
		"2012-02-09T06:18:08.5+01:00": {"2012-02-09 06:18:08,5+0100"},
		"2010-01-01/2012-02-09":       {"2010-01-01/2012-02-09", "1 Jan 2010 to 9 Feb 2012", "2010-01-01 – 2012-02-09"},
		"1993-04-01/":                 {"1993-04-01/"},
		"-0024/-0022":                 {"-0024/-0022"},

		"day or the month first": {"02/09/2012"},
		"four digits":            {"9/2/12"},
		"day number":             {"40948"},
		"no day of the calendar": {"2012-02-30", "31/31/2012", "2013-01-01/2012-01-01", "2012-02-09 25:00"},
		"not a date":             {"yesterday", "", "321 BCE"},
	} {
		for _, spelling := range spellings {
			got, err := textio.Date(spelling, "")
			if err == nil && got != want ||
				err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("%q: %q, %v; want %s", spelling, got, err, want)
			}
		}
	}
}

func TestEveryDayComesBackInEverySpelling(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		day := time.Unix(rapid.Int64Range(-5e9, 5e9).Draw(t, "instant"), 0).UTC()
		for layout, order := range map[string]textio.DateOrder{
			"2/1/2006": textio.DayFirst, "01/02/2006": textio.MonthFirst,
			"Mon Jan 2 2006": "", "02.01.2006": "", "2006.1.2": "",
		} {
			if got, err := textio.Date(day.Format(layout), order); got != day.Format(time.DateOnly) {
				t.Fatalf("%s: %q, %v", day.Format(layout), got, err)
			}
		}
	})
}

func FuzzDate(f *testing.F) {
	f.Add("9 Feb 2012, 6:05 PM to 2013-01-01/")
	f.Fuzz(func(t *testing.T, text string) {
		if date, err := textio.Date(text, ""); err == nil {
			if again, _ := textio.Date(date, ""); again != date {
				t.Errorf("%q gives %q and then %q", text, date, again)
			}
		}
	})
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"1234.5": 1234.5, "1234,5": 1234.5, "1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5,
		"−0,125": -0.125, "1,5E-3": 0.0015, "1.234": 1.234,
	} {
		if got, err := textio.Number(text, false); got != want {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,234", "1.234", "1234.0", "1'234"} {
		if got, err := textio.Number(text, true); got != 1234 {
			t.Errorf("%q as a whole number: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,234", "NaN", "0x10", "1e999", "1,2,3", ""} {
		if got, err := textio.Number(text, false); err == nil {
			t.Errorf("%q: %v", text, got)
		}
	}
}

func TestAStreamGivesWhatDecodeGives(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		mark := rapid.SampledFrom([]string{"", "\ufeff"}).Draw(t, "mark")
		data := mark + rapid.StringOf(rapid.SampledFrom([]rune("ab\r\r\né\x1a"))).Draw(t, "text")
		want, _ := textio.Decode([]byte(data), "")
		stream, err := textio.Stream(iotest.OneByteReader(strings.NewReader(data)), "")
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := io.ReadAll(stream); string(got) != want.Content {
			t.Fatalf("%q, want %q", got, want.Content)
		}
	})
}
