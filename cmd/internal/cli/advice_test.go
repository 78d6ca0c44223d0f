package cli

import (
	"cmp"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// solveRow solves a file for its makespan, unless its flags name another objective.
func solveRow(t *testing.T, file, flags string) outcome {
	return execute(t.Context(), Jobshop(), "", "solve --objective makespan --iterations 20 --workers 1 --json "+file+" "+strings.ReplaceAll(flags, `"`, "'"))
}

func checkCost(t *testing.T, o outcome, want string) {
	t.Helper()
	if o.status != exitDone {
		t.Fatalf("exit status %d: %s", o.status, o.stderr)
	}
	cost, err := strconv.ParseFloat(want, 64)
	if got := decode(t, o.stdout).Cost; err != nil || math.Abs(got-cost) > 0.001 {
		t.Errorf("the cost is %v, not %q", got, want)
	}
}

// wayOut is what an error advises, and the cost that following it gives: a flag that the error
// holds, or an edit of one of the files.
type wayOut struct{ flag, file, old, new, cost string }

var waysOut = map[string]wayOut{
	"repeated-rows-no-step.csv":      {flag: "--repeats once"},
	"machine-can-make.csv":           {flag: "--rows alternatives"},
	"batch-size-is-not-quantity.csv": {flag: "--columns jobs.quantity=units"},
	"one-column-two-fields.csv":      {flag: "--columns tool=Mould"},
	"longer-than-a-shift.csv":        {flag: "--pause"},
	"setups-unknown-headers.csv":     {flag: "--columns setups.from=CURSTATE,setups.to=NEWSTATE,setups.duration=CHGTIME"},
	"deadline-one-cell.csv":          {old: "tbc"},
	"deadline-no-origin.csv":         {flag: `--origin "2027-03-01 08:00"`, cost: "10"},
	"operator-one-cell.csv":          {old: "#N/A", cost: "8"},
	"unknown-unit.csv":               {old: "(working days)", new: "(d)", cost: "53"},
	"shifts-continued.csv":           {file: "shifts-continued.shifts.csv", old: ",Sat", new: "Saw,Sat"},
	"roster-full-names.csv":          {file: "roster-full-names.shifts.csv", old: "Omar Haddad", new: "Omar"},
	"surname-first.csv":              {flag: "--lists name"},
	"priority-one-first.csv":         {flag: "--priority smaller-first", cost: "4"},
	"thousand-point.csv":             {flag: "--decimal comma"},
	"offset-dropped.csv":             {flag: "--zone Europe/Berlin", cost: "0"},
	"mac-roman.csv":                  {flag: "--encoding macintosh"},
	"polish.csv":                     {flag: "--encoding windows-1250", cost: "3"},
	"run-time-and-quantity.csv":      {flag: `--columns "cycle=Run time (min)"`, cost: "200"},
	"nine-to-five.csv":               {file: "nine-to-five.shifts.csv", old: ",5:00", new: ",17:00"},
	"cycle-under-seconds.csv":        {old: "(s)", new: "(s) (mm:ss)"},
	"machine-typo.csv":               {old: "Lahte", new: "Lathe"},
	"skill-typo.csv":                 {old: "Weldng", new: "Welding"},
}

func TestExportsAreReadOrRefusedWithAWayOut(t *testing.T) {
	list := testkit.Shared(t, "exports/expected.csv")
	records, err := csv.NewReader(strings.NewReader(get(t, list))).ReadAll()
	folder := t.TempDir()
	if err := cmp.Or(err, os.CopyFS(folder, os.DirFS(filepath.Dir(list)))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	for _, record := range records[1:] {
		file, flags, cost, word := record[0], record[1], record[2], record[3]
		t.Run(file, func(t *testing.T) {
			o := solveRow(t, file, flags)
			if o.status == exitDone || word == "" {
				checkCost(t, o, cost)
				return
			}
			if o.status != exitFailed || !strings.Contains(o.stderr, word) {
				t.Fatalf("exit status %d, and no %q in: %s", o.status, word, o.stderr)
			}
			way, known := waysOut[file]
			if !known { // it takes an edit of a workbook, or a rule that tables lack
				return
			}
			name, _, _ := strings.Cut(way.flag, " ")
			contains(t, o.stderr, name)
			if edited := cmp.Or(way.file, file); way.old != "" {
				put(t, edited, strings.Replace(get(t, edited), way.old, way.new, 1))
			}
			checkCost(t, solveRow(t, file, flags+" "+way.flag), cmp.Or(way.cost, cost))
		})
	}
}

var advised = regexp.MustCompile(`--(?:columns|rows|repeats|priority|lists|decimal) (?:"[^"]*"|[^ ]*[^ ,;\n])`)

// Each export is read by taking the first flag that an error offers, until there is none.
func TestFollowingTheFirstAdvice(t *testing.T) {
	inFolder(t)
	for name, c := range map[string]struct{ file, cost string }{
		"Odoo": {"Reference,Product,Quantity To Produce,Work Orders/Work Order,Work Orders/Work Center,Work Orders/Expected Duration,Work Orders/Real Duration,Components/Product\n" +
			"WH/MO/1,Table,4,Cut,Saw,60,0,Top\n,,,Glue,Bench,120,0,Leg\n,,,,,,,Screw\nWH/MO/2,Chair,2,Cut,Saw,30,0,Seat\n", "180"},
		"ERPNext": {"ID,Work Order,Production Item,Qty To Manufacture,Operation (Operations),Workstation (Operations),Sequence ID (Operations),Time Required (In Mins),Hour Rate\n" +
			"1,WO-1,Table,4,Cut,Saw,1,15,20\n2,WO-1,Table,4,Glue,Bench,2,30,20\n", "180"},
		"SAP": {"Order;Oper./Act.;Work center;Operation short text;Material;Operation Quantity (MEINH);Base quantity;Setup;Unit;Processing time;Unit\n" +
			"1000200;0010;1310;Turn;P-100;500;100;0,5;H;12;MIN\n1000200;0020;1320;Wash;P-100;500;1;6;MIN;0,2;MIN\n", "196"},
		"JobBOSS": {"Job,Sequence,Work_Center,Operation_Service,Make_Quantity,Est_Setup_Hrs,Run,Run_Method,Act_Run_Hrs\n" +
			"501,0,SAW,Cut,120,0.5,60,Parts/Hr,0\n501,1,MILL,Face,120,1,1.5,Min/Part,0\n501,2,QC,Check,120,0,2,FixedHrs,0\n", "8.5"},
		"a comma in a header": {"Job,Step,Machine,Hours,\"Queue, after (h)\"\nA,1,Saw,1,2\nA,2,Mill,1,\n", "4"},
		"a slip in a header":  {"Job,Step,Machine,Hours,Setpu (h)\nA,1,Saw,1,2\n", "3"},
	} {
		t.Run(name, func(t *testing.T) {
			put(t, "export.csv", c.file)
			line := "solve export.csv --objective makespan --iterations 5 --json"
			o := execute(t.Context(), Jobshop(), "", line)
			for range 3 {
				if quoted := regexp.MustCompile(`--columns '[^']*'`).FindString(o.stderr); o.status != exitDone {
					line += " " + cmp.Or(quoted, strings.ReplaceAll(advised.FindString(o.stderr), `"`, "'"))
					o = execute(t.Context(), Jobshop(), "", line)
				}
			}
			t.Log(line)
			checkCost(t, o, c.cost)
		})
	}
}
