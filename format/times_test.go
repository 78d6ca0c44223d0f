package format_test

import (
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

func TestParseTime(t *testing.T) {
	units := jobshop.Units{Decimals: 1, Unit: time.Hour, Origin: formattest.Monday}
	for text, want := range map[string]int64{"1.5": 15, "-2": -20, "2027-03-01 08:30": 5, "2027-03-02T08:00:00": 240, "2027-03-01": -80} {
		if got, err := format.ParseTime(text, units); got != want || err != nil {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
		if got, err := format.ParseTime(format.FormatTime(want, units), units); got != want || err != nil {
			t.Errorf("%d came back as %d, %v", want, got, err)
		}
	}
	for text, word := range map[string]string{"1.25": "steps of 0.1 h", "2027-03-01 08:20": "finer", "soon": "neither", "2999-01-01": "290 years"} {
		_, err := format.ParseTime(text, units)
		formattest.WantError(t, err, word)
	}
	_, err := format.ParseTime("2027-03-01", jobshop.Units{})
	formattest.WantError(t, err, "no origin")
}

func FuzzParseTime(f *testing.F) {
	for _, text := range []string{"1.5", "-2e3", "2027-03-01 08:30", "0.000", "1e-400"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if unit, err := format.ParseUnit(text); err == nil && unit <= 0 {
			t.Errorf("the unit %v", unit)
		}
		for _, units := range []jobshop.Units{{Decimals: 3}, {Decimals: 2, Unit: time.Minute, Origin: formattest.Monday}} {
			if ticks, err := format.ParseTime(text, units); err != nil {
				formattest.WantError(t, err)
			} else if again, err := format.ParseTime(format.FormatTime(ticks, units), units); again != ticks || err != nil {
				t.Errorf("%q is %d, then %d (%v)", strings.TrimSpace(text), ticks, again, err)
			}
		}
	})
}
