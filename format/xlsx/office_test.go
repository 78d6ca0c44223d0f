package xlsx_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/xlsx"
)

// recalculate is the setting with which LibreOffice works out every formula of a file that it opens.
const recalculate = `<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>`

// resave has LibreOffice open, recalculate and save each file.
func resave(t *testing.T, files map[string][]byte) map[string][]byte {
	office, err := exec.LookPath("soffice")
	if err != nil || testing.Short() {
		t.Skip("this needs LibreOffice, and takes some seconds")
	}
	dir := t.TempDir()
	profile, out := filepath.Join(dir, "profile"), filepath.Join(dir, "out")
	must(t, os.MkdirAll(filepath.Join(profile, "user"), 0o755))
	must(t, os.WriteFile(filepath.Join(profile, "user", "registrymodifications.xcu"), []byte(recalculate), 0o644))
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(profile), "--headless", "--convert-to", "xlsx", "--outdir", out}
	for name, data := range files {
		args = append(args, filepath.Join(dir, name+".xlsx"))
		must(t, os.WriteFile(args[len(args)-1], data, 0o644))
	}
	said, err := exec.CommandContext(t.Context(), office, args...).CombinedOutput()
	must(t, err)
	saved := map[string][]byte{}
	for name := range files {
		if saved[name], err = os.ReadFile(filepath.Join(out, name+".xlsx")); err != nil {
			t.Fatalf("%v: %s", err, said)
		}
	}
	return saved
}

func TestLibreOfficeChangesNothing(t *testing.T) {
	var template bytes.Buffer
	must(t, xlsx.WriteTemplate(&template))
	workshop, err := os.ReadFile("../../examples/workshop/workshop.xlsx")
	must(t, err)
	files := map[string][]byte{"template": template.Bytes(), "workshop": workshop, "formulas": build(t, nil,
		page{"Operations", rows{
			{"Job", "Step", "Machine", "Duration (min) (h:mm)", "Due (min)"},
			{"=1+1", 10, formula("Parts!D2"), formula("ROUNDUP(VLOOKUP(A2,Parts!A:B,2,FALSE)*7/3,0)"), formula("VLOOKUP(A2,Parts!A:C,3,FALSE)")},
			{"007", "0010", formula(`IF(D3>5,"mill","saw")`), formula("SUM(Parts!B2:B3)+D2"), formula("INDEX(Parts!C:C,MATCH(4,Parts!B:B,0))")},
			{"007", "0020", "saw", styled{1.25, "[h]:mm"}},
		}},
		page{"Parts", rows{{"Key", "Each", "By", "On"}, {"=1+1", 2.5, nil, "saw"}, {"007", 4, 90}}},
	)}
	shops, schedules := map[string]*jobshop.Shop{}, map[string]*jobshop.Timetable{}
	for _, name := range []string{"template", "workshop", "formulas"} {
		shop, err := read(files[name])
		must(t, err)
		var written, plan bytes.Buffer
		shops[name], schedules[name] = shop, formattest.Schedule(t, shop)
		must(t, format.Write(&written, shop, format.XLSX, xlsx.Workbooks()))
		must(t, format.WriteSchedule(&plan, format.Document{Result: jobshop.Result{Schedule: schedules[name]}}, format.XLSX, xlsx.Workbooks()))
		files[name+"-written"], files[name+"-plan"] = written.Bytes(), plan.Bytes()
	}
	if got, want := formattest.Describe(shops["formulas"]), "=1+1: saw=6\n007 due 90: mill=12.5, saw=1800"; got != want {
		t.Errorf("the formulas give\n%s\nwant\n%s", got, want)
	}
	saved := resave(t, files)
	for name, want := range shops {
		for _, file := range []string{name, name + "-written"} {
			shop, err := read(saved[file])
			must(t, err)
			if diff := formattest.Diff(want, shop); diff != "" {
				t.Errorf("%s has changed:\n%s", file, diff)
			}
		}
		doc, err := format.ReadSchedule(bytes.NewReader(saved[name+"-plan"]), want, xlsx.Workbooks())
		must(t, err)
		if diff := cmp.Diff(formattest.Slots(schedules[name]), formattest.Slots(doc.Schedule)); diff != "" {
			t.Errorf("the schedule of %s has changed:\n%s", name, diff)
		}
	}
}
