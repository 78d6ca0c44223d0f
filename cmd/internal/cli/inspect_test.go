package cli

import (
	"os"
	"strings"
	"testing"
)

// putExport writes a plant's export: a row for each component, speeds, efficiencies, and a roster with breaks.
func putExport(t *testing.T) (flags string) {
	t.Helper()
	if err := os.Mkdir("erp", 0o755); err != nil {
		t.Fatal(err)
	}
	put(t, "erp/week.csv", `Production Order;Op No;Work Center;Open Qty;Pieces per hour;Setup (min);Skill;Component;Priority;Due Date;Los
PO-1;10;Mixer;900;600;30;Mixing;Flour;1;2027-03-01 00:00:00;7
PO-1;10;Mixer;900;600;30;Mixing;Sugar;1;2027-03-01 00:00:00;7
PO-1;20;Bagger;900;300;15;Packing;Bag;1;2027-03-01 00:00:00;7
PO-2;10;Mixer;400;400;30;Mixing;Flour;2;2027-03-02 00:00:00;8
PO-2;20;Bagger;400;200;15;Packing;Bag;2;2027-03-02 00:00:00;8
PO-2;20;Bagger;400;200;15;Packing;Label;2;2027-03-02 00:00:00;8
`)
	put(t, "erp/resources.csv", "Resource;OEE;Skills\nMixer;80%;\nBagger;;\nInes;;Mixing\nOmar;;Packing|Mixing\n")
	put(t, "erp/roster.csv", "Employee;Days;Start;End;Break\nInes;Mon-Fri;06:00;14:00;10:00-10:30\nOmar;Mon-Fri;08:00;16:00;12:00-12:30\n")
	return " --machines erp/resources.csv --shifts erp/roster.csv --origin '2027-03-01 06:00' --unit min"
}

func TestAnExportIsInspectedSavedSolvedAndChecked(t *testing.T) {
	inFolder(t)
	flags := putExport(t)
	refused := execute(t.Context(), Jobshop(), "", "inspect erp/week.csv --save erp/week.settings"+flags)
	contains(t, refused.stdout+refused.stderr, "Op No step", "line 2, column 9", "--priority smaller-first")
	if _, err := os.Stat("erp/week.settings"); refused.status != exitFailed || err == nil {
		t.Errorf("exit status %d, or the settings were saved", refused.status)
	}

	shown := run(t, "inspect erp/week.csv --priority smaller-first --columns family=Los --save erp/week.settings"+flags)
	contains(t, shown, "erp/week.csv: operations, below line 1", "Pieces per hour speed per h", "Setup (min) setup min", "Component (a label)", "OEE efficiency",
		"Break break", "2 jobs, 4 steps, 4 machines", "Mixer 2 4.38 2 4.38 always", "Bagger 2 5.50 2 5.50", "Ines 0 0.00 2 4.38 in shifts", "Omar 2 5.50 4 9.88")
	contains(t, get(t, "erp/week.settings"), "# the ORDER", "priority = smaller-first", "shifts = roster.csv", "columns = family=Los")
	if again := run(t, "inspect erp/week.csv --settings erp/week.settings"); again != shown {
		t.Errorf("the settings give\n%s", again)
	}
	contains(t, run(t, "inspect erp/week.csv --origin 2027-02-22 --columns family=- --settings erp/week.settings"), "from 2027-02-22 00:00", "Los (a label)")

	t.Chdir("erp")
	contains(t, run(t, "solve week.csv --settings week.settings --iterations 20 --out plan.xlsx"), "tardiness 0")
	contains(t, run(t, "check week.csv plan.xlsx --settings week.settings"), "feasible")
}

func TestFaultySettings(t *testing.T) {
	inFolder(t)
	for text, want := range map[string]string{"# week 9\nunit = parsec\n": "line 2: unit", "out = two.json\n": `line 1: "out" is no flag for reading`} {
		put(t, "bad.settings", text)
		if o := execute(t.Context(), Jobshop(), "", "inspect two.json --settings bad.settings"); o.status != exitUsage || !strings.Contains(o.stderr, want) {
			t.Errorf("exit status %d: %s", o.status, o.stderr)
		}
	}
	if o := execute(t.Context(), Jobshop(), "", "inspect two.json --save two.json"); o.status == exitDone || get(t, "two.json") != twoJobs {
		t.Error("the settings took the place of the shop")
	}
}
