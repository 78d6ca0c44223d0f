package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func wantRefusal(t *testing.T, line, path, lost string) {
	t.Helper()
	before := get(t, path)
	o := execute(t.Context(), Jobshop(), "", line)
	if o.status != exitFailed || get(t, path) != before {
		t.Errorf("%s: exit status %d, or the file has changed", line, o.status)
	}
	contains(t, o.stderr, "would erase "+lost+" Give")
}

func TestAdditionsToAWorkbookAreNotErased(t *testing.T) {
	inFolder(t)
	set := func(sheet, cell, text string) func(*excelize.File) error {
		return func(f *excelize.File) error { return f.SetCellStr(sheet, cell, text) }
	}
	for lost, edit := range map[string]func(*excelize.File) error{
		`the sheet "Calls"`: func(f *excelize.File) error {
			_, err := f.NewSheet("Calls")
			return err
		},
		`the column "Status" of "Operations"`: set("Operations", "H1", "Status"),
		`the column "Phoned" of "Jobs"`:       set("Jobs", "K1", "Phoned"),
		`column 14 of "Work list"`:            set("Work list", "N3", "ask Ines"),
		`row 30 of "Work list"`:               set("Work list", "A30", "Ines is away on Friday"),
		`row 4 of "Jobs"`:                     set("Jobs", "A4", "ring both customers"),
		`row 30 of "Summary"`: func(f *excelize.File) error {
			return f.SetSheetRow("Summary", "A30", &[]string{"Checked by", "Ines"})
		},
		"the comments": func(f *excelize.File) error {
			return f.AddComment("Operations", excelize.Comment{Cell: "A2", Text: "rush"})
		},
	} {
		put(t, "plan.xlsx", "")
		run(t, "solve two.json --iterations 1 -o plan.xlsx")
		book, err := excelize.OpenFile("plan.xlsx")
		if err != nil {
			t.Fatal(err)
		}
		if edit(book) != nil || book.Save() != nil || book.Close() != nil {
			t.Fatal("cannot add ", lost)
		}
		wantRefusal(t, "solve two.json --start plan.xlsx --now 1 --time 1h -o ./plan.xlsx", "plan.xlsx", lost)
		wantRefusal(t, "solve two.json --time 1h -o plan.xlsx", "plan.xlsx", lost)
		run(t, "solve two.json --start plan.xlsx --now 1 --iterations 1 -o new.xlsx")
	}
}

func TestAdditionsToATableAreNotErased(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json --iterations 1 -o plan.csv")
	plan := get(t, "plan.csv")
	put(t, "plan.csv", strings.Replace(plan, "End", "End,Note", 1))
	wantRefusal(t, "solve two.json --start plan.csv --time 1h -o plan.csv", "plan.csv", `the column "Note"`)
	wantRefusal(t, "solve two.json --time 1h -o plan.csv", "plan.csv", `the column "Note"`)
	put(t, "plan.csv", plan+"Ines is away on Friday\n")
	wantRefusal(t, "solve two.json --time 1h -o plan.csv", "plan.csv", fmt.Sprint("row ", strings.Count(plan, "\n")+1))
}

func TestUntouchedPlansAreReplaced(t *testing.T) {
	inFolder(t)
	put(t, "labelled.csv", "Job,Machine,Duration (h),Due (h),Customer\na,saw,2,3,Acme\nb,saw,1,1,Bolt\n")
	put(t, "declined.csv", "Job,Machine,Duration (h),Penalty if declined\nc,saw,2,1\nd,saw,1,\n")
	const outs = " -a dispatch -o plan.xlsx -o plan.csv"
	for _, shop := range []string{"labelled.csv", "plant-60-1", "labelled.csv --origin 2027-03-01", "workshop-30-1", "factory-60-1", "declined.csv", "two.json"} {
		run(t, "solve "+shop+outs)
		run(t, "solve "+shop+" --start plan.xlsx --now 1"+outs)
		run(t, "solve "+shop+" --start plan.csv --now 2"+outs)
		run(t, "solve "+shop+" --start plan.xlsx"+outs)
	}
}
