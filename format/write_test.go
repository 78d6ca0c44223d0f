package format_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestJSONRoundTrip(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := formattest.Shops(jobshoptest.Config{With: anyplan.Planned}).Draw(t, "shop")
		if back := formattest.RoundTrip(t, shop, format.JSON); back.Units().Decimals != shop.Units().Decimals || back.Name() != shop.Name() {
			t.Fatalf("got %q with %d decimals", back.Name(), back.Units().Decimals)
		}
	})
}

func TestTableRoundTrip(t *testing.T) {
	config := jobshoptest.Config{With: anyplan.Planned, Without: jobshoptest.Ovens | jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Rosters | jobshoptest.ReadyTimes}
	testkit.Check(t, func(t *rapid.T) {
		shop := formattest.Shops(config).Filter(func(s *jobshop.Shop) bool { return !formattest.RepeatsMachine(s) }).Draw(t, "shop")
		formattest.RoundTrip(t, shop, format.CSV)
		formattest.RoundTrip(t, shop, format.TSV)
	})
}

// Small numbers make files that fit several readings.
func TestTextRoundTrip(t *testing.T) {
	for _, layout := range []format.Layout{format.Standard, format.Flexible, format.Taillard} {
		t.Run(string(layout), func(t *testing.T) {
			testkit.Check(t, func(t *rapid.T) {
				machines := rapid.IntRange(1, 4).Draw(t, "machines")
				fewest, most, modes := 1, 5, 1
				switch layout {
				case format.Taillard:
					fewest, most = machines, machines
				case format.Flexible:
					modes = 3
				}
				mode := rapid.Custom(func(t *rapid.T) jobshop.Mode {
					return jobshop.Mode{Machine: rapid.IntRange(0, machines-1).Draw(t, "machine"), Duration: rapid.Int64Range(0, 3).Draw(t, "duration")}
				})
				op := rapid.Map(rapid.SliceOfN(mode, 1, modes), func(m []jobshop.Mode) jobshop.Operation { return jobshop.Operation{Modes: m} })
				job := rapid.Map(rapid.SliceOfN(op, fewest, most), func(o []jobshop.Operation) jobshop.Job { return jobshop.Job{Operations: o} })
				shop, err := jobshop.NewShop(make([]jobshop.Machine, machines), rapid.SliceOfN(job, 1, 3).Draw(t, "jobs"))
				if err != nil {
					t.Fatal(err)
				}
				formattest.RoundTrip(t, shop.WithUnits(jobshop.Units{Decimals: rapid.IntRange(0, 1).Draw(t, "decimals")}), layout)
			})
		})
	}
}

func TestWriteRefuses(t *testing.T) {
	const mode = `{"machine": "saw", "duration": 1}`
	for _, c := range []struct {
		layout     format.Layout
		shop, word string
	}{
		{format.Standard, "1 2 2\n1 2 1 3 2 4\n", ".fjs"},
		{format.Taillard, "1 2\n0 3\n", "number of operations"},
		{format.Flexible, native(`"due": 3, ` + sawing), "due date"},
		{format.Flexible, native(`"operations": [{"lag": 1, "modes": [` + mode + `]}]`), "lags"},
		{format.Standard, strings.Replace(native(sawing), `"saw"}`, `"saw", "ready": 1}`, 1), "ready time"},
		{format.CSV, strings.Replace(native(sawing), `"saw"}`, `"saw", "downtime": [[1, 2]]}`, 1), "downtime"},
		{format.CSV, native(`"operations": [{"modes": [` + mode + `, ` + mode + `]}]`), "twice"},
		{format.CSV, native(`"operations": [{"name": "two  spaces", "modes": [` + mode + `]}]`), `job "A"`},
		{format.Flexible, native(`"deadline": 3, ` + sawing), "deadline"},
		{format.Flexible, native(`"operations": [{"maxWait": 0, "modes": [` + mode + `]}]`), "longest waits"},
		{format.Standard, "job,machine,time,operator\nA,x,1,ines\n", "people and tools"},
		{format.Standard, "job,machine,time,price\nA,x,1,2\n", "prices"},
		{format.CSV, strings.Replace(native(sawing), `"saw"}`, `"saw", "batch": 2}`, 1), "batch capacity"},
		{format.XLSX, native(sawing), "xlsx.Workbooks()"},
		{"yaml", native(sawing), "yaml"},
	} {
		var file bytes.Buffer
		err := format.Write(&file, formattest.MustRead(t, c.shop), c.layout)
		if formattest.WantError(t, err, c.word); !errors.Is(err, jobshop.ErrUnsupported) || file.Len() > 0 {
			t.Errorf("%s: wrote %d bytes, and gave %v", c.layout, file.Len(), err)
		}
	}
}

func TestTextNotesLostNames(t *testing.T) {
	var file, notes strings.Builder
	err := format.Write(&file, formattest.MustRead(t, clean), format.Standard, format.WithNotes(func(note string) { notes.WriteString(note) }))
	if err != nil || file.String() != "2 2\n0 1.5 1 2\n1 3\n" || !strings.Contains(notes.String(), "no names") {
		t.Errorf("wrote %q with notes %q (%v)", &file, &notes, err)
	}
}

func TestLayoutOf(t *testing.T) {
	for path, want := range map[string]format.Layout{"a.JSON": format.JSON, "a.b/c.fjs.gz": format.Flexible, "a.txt": format.Standard, "a.xls": "", "a": ""} {
		if got, err := format.LayoutOf(path); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q, %v", path, got, err)
		}
	}
}

const clean = "job,step,machine,duration\nA,1,Säge,1.5\nA,2,Drill,2\nB,1,Drill,3\n"

func native(job string) string {
	return `{"version": 1, "machines": [{"name": "saw"}], "jobs": [{"name": "A", ` + job + `}]}`
}

const sawing = `"operations": [{"modes": [{"machine": "saw", "duration": 1.50}]}]`
