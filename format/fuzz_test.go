package format_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

func seed(f *testing.F, readings []reading, files ...string) {
	for _, r := range readings {
		f.Add([]byte(r.file))
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
}

func FuzzText(f *testing.F) {
	seed(f, textReadings)
	f.Add(gzipped(f, twoShops))
	f.Fuzz(func(t *testing.T, data []byte) { formattest.CheckRead(t, data, format.WithInstance("1")) })
}

func FuzzJSON(f *testing.F) {
	seed(f, jsonReadings, "testdata/v1/shop.json")
	f.Fuzz(func(t *testing.T, data []byte) { formattest.CheckRead(t, data, format.WithLayout(format.JSON)) })
}

func FuzzTable(f *testing.F) {
	seed(f, slices.Concat(messyReadings, tableReadings), "testdata/orders-export.csv", "testdata/workshop-german-excel.csv")
	f.Fuzz(func(t *testing.T, data []byte) {
		formattest.CheckRead(t, data)
		formattest.CheckRead(t, data, format.WithLayout(format.CSV), format.WithUnit(time.Hour), monday)
	})
}

func FuzzSideTable(f *testing.F) {
	for kind, text := range []string{
		"job,due,weight,after,release\nA,2027-03-02,2,B,1:30\n",
		"machine,ready\nDrill,2027-03-01 09:00\n",
		"machine,from,A,B\nDrill,A,1,2\n,,3,\n",
		"machine,start,end\nall,1,2.5\n",
		"machine,days,period,start,end\nDrill,Mon-Fri,,22:00,6 am\nSäge,,24,1,9\n",
	} {
		f.Add(uint8(kind), []byte(text))
	}
	kinds := []format.Table{format.Jobs, format.Machines, format.Setups, format.Downtime, format.Shifts}
	path := filepath.Join(f.TempDir(), "table.csv")
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		formattest.CheckRead(t, []byte(clean), format.WithTable(kinds[int(kind)%len(kinds)], path), format.WithUnit(time.Hour), monday)
	})
}

func FuzzSchedule(f *testing.F) {
	seed(f, scheduleReadings, "testdata/v1/schedule.json", "testdata/v1/schedule.csv")
	shop := mustRead(f, plannedShop, monday)
	f.Fuzz(func(t *testing.T, data []byte) {
		if doc, err := format.ReadSchedule(bytes.NewReader(data), shop); err != nil {
			formattest.WantError(t, err)
		} else if err := format.WriteSchedule(io.Discard, doc, format.CSV); err != nil {
			t.Error(err)
		}
		if current, old, err := format.ReadOldSchedule(bytes.NewReader(data), shop); err != nil {
			formattest.WantError(t, err)
		} else if a, b := current.Units(), old.Shop().Units(); a.Decimals != b.Decimals || a.Unit != b.Unit {
			t.Errorf("the shop is in %+v and the schedule in %+v", a, b)
		}
	})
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
