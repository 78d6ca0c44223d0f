package xlsx_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/xlsx"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// The files in testdata/v1-rules hold the fields that version 1 has gained. Never change them.
func TestVersion1FilesWithRules(t *testing.T) {
	const want = `kiln holds 3
setter once 0-8 24-32
vase due 20 by 30: wheel=2+setter/potter:0.5+jig $1.25 fixed wheel 0-2 with potter/jig lots 2, bench=3 from 3 latest 9 waits 1.5 blocking, kiln=8 as glaze size 2`
	stored, err := format.ReadFile("../testdata/v1-rules/shop.json")
	must(t, err)
	job := stored.Job(0)
	got := []any{formattest.Describe(stored), stored.Units().Origin.Format("15:04 -07:00"), job.Labels, job.Operations[1].Step}
	if diff := cmp.Diff([]any{want, "08:00 +01:00", []jobshop.Label{{Name: "Customer", Value: "Acme"}}, "20"}, got); diff != "" {
		t.Error(diff)
	}
	workbook, err := format.ReadFile("../testdata/v1-rules/shop.xlsx", xlsx.Workbooks())
	must(t, err)
	if diff := formattest.Diff(stored, workbook); diff != "" {
		t.Error(diff)
	}
	formattest.RoundTrip(t, stored, format.XLSX, xlsx.Workbooks())

	slots := []string{"vase/1 wheel 0-2 with potter with jig", "vase/2 bench 3-6", "vase/3 kiln 6-14"}
	for _, file := range []string{"schedule.json", "schedule.csv", "schedule.xlsx"} {
		doc, err := format.ReadScheduleFile("../testdata/v1-rules/"+file, stored, xlsx.Workbooks())
		must(t, err)
		if diff := cmp.Diff(slots, formattest.Slots(doc.Schedule)); diff != "" {
			t.Errorf("%s: %s", file, diff)
		}
	}
}

func TestTablesOfRulesMatchTheirJSON(t *testing.T) {
	for _, name := range strings.Fields("deadline load-and-leave one-mould oven pass-on-in-lots skills still-hot") {
		path := testkit.Shared(t, "rules/"+name+".json")
		want, err := format.ReadFile(path)
		must(t, err)
		var machines format.Option
		if name == "oven" {
			machines = format.WithTable(format.Machines, testkit.Shared(t, "rules/oven.machines.csv"))
		}
		got, err := format.ReadFile(strings.TrimSuffix(path, "json")+"csv", machines)
		must(t, err)
		if diff := cmp.Diff(formattest.Describe(want), formattest.Describe(got)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestFilesAsPeopleBringThem(t *testing.T) {
	list := testkit.Shared(t, "field/expected.csv")
	text, err := os.ReadFile(list)
	must(t, err)
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	must(t, err)
	t.Chdir(filepath.Dir(list))
	for _, record := range records[1:] {
		t.Run(record[0], func(t *testing.T) {
			options, objective := optionsOf(t, record[1])
			shop, err := format.ReadFile(record[0], options...)
			if word := record[3]; word != "" && (err != nil || record[2] == "") {
				formattest.WantError(t, err, word)
				return
			}
			must(t, err)
			result, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithObjective(objective), jobshop.WithIterationLimit(30))
			if got := shop.Units().Format(result.Cost); err != nil || got != record[2] {
				t.Errorf("the cost is %s, not %s (%v)", got, record[2], err)
			}
		})
	}
}

// optionsOf turns the command's flags into options.
func optionsOf(t *testing.T, flags string) (options []format.Option, objective jobshop.Objective) {
	objective = jobshop.Objective{Makespan: 1}
	for _, flag := range strings.Split(flags, "--")[1:] {
		name, value, _ := strings.Cut(strings.TrimSpace(flag), " ")
		var err error
		switch value = strings.Trim(value, `"`); name {
		case "objective":
			objective, err = jobshop.ParseObjective(value)
		case "unit":
			unit, err := format.ParseUnit(value)
			must(t, err)
			options = append(options, format.WithUnit(unit))
		case "origin":
			origin, err := format.ParseDate(value)
			must(t, err)
			options = append(options, format.WithOrigin(origin), format.WithZone(origin.Location()))
		default:
			options = append(options, format.WithTable(format.Table(name), value))
		}
		must(t, err)
	}
	return append(options, xlsx.Workbooks()), objective
}
