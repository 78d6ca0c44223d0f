package format_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func mustReadFile(t testing.TB, path string, options ...format.Option) *jobshop.Shop {
	t.Helper()
	shop, err := format.ReadFile(path, options...)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestSamplesSolveToTheirOptimum(t *testing.T) {
	for _, c := range []struct {
		file, objective, want string
		options               []format.Option
	}{
		{"formats/ft06-commented", "makespan", "55", nil},
		{"formats/orlibrary-eight-instances.txt", "makespan", "55", with(format.WithInstance("ft06"))},
		{"formats/kacem1-machines-from-0.txt", "makespan", "11", nil},
		{"formats/ft06-records.json", "makespan", "55", nil},
		{"testdata/workshop.csv", "makespan", "9.5", nil},
		{"testdata/workshop-german-excel.csv", "makespan", "9.5", with(format.WithEncoding("windows-1252"))},
		{"testdata/workshop-german-excel.csv", "makespan", "9.5", with(format.WithEncoding("latin1"), columns("job=Auftrag", "step=Arbeitsgang", "machine=Maschine", "duration=Dauer"))},
		{"testdata/orders-export.csv", "makespan", "190", with(monday)},
		{"testdata/orders-export.csv", "tardiness", "95", with(monday)},
	} {
		t.Run(filepath.Base(c.file), func(t *testing.T) {
			if strings.HasPrefix(c.file, "formats/") {
				c.file = testkit.Shared(t, c.file)
			}
			shop := mustReadFile(t, c.file, c.options...)
			objective, err := jobshop.ParseObjective(c.objective)
			if err != nil {
				t.Fatal(err)
			}
			result, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithObjective(objective), jobshop.WithEvaluationLimit(20_000))
			if got := shop.Units().Format(result.Cost); got != c.want || err != nil {
				t.Errorf("%s %s, want %s (%v)", c.objective, got, c.want, err)
			}
		})
	}
}

func TestFilesOfSeveralShops(t *testing.T) {
	_, err := format.ReadFile(testkit.Shared(t, "formats/orlibrary-eight-instances.txt"))
	formattest.WantError(t, err, "format.WithInstance", "abz5", "ft20")
	for number, name := range map[string]string{"1": "ta01", "10": "ta10"} {
		want, err := benchmark.Generate(name)
		if err != nil {
			t.Fatal(err)
		}
		got := mustReadFile(t, testkit.Shared(t, "formats/taillard-15x15-ten-instances.txt"), format.WithInstance(number))
		if diff := formattest.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestBadCasesNameTheirFault(t *testing.T) {
	for file, words := range map[string][]string{
		"empty-job.json":       {"line 8", "drawer"},
		"fits-no-shift.json":   {"line 7", "anneal"},
		"circular-jobs.json":   {"line 7", "frame"},
		"unknown-machine.json": {"line 7", "dril"},
	} {
		_, err := format.ReadFile("../testdata/cases/" + file)
		formattest.WantError(t, err, append(words, file)...)
	}
}

// The files in testdata/v1 hold every field of version 1. Never change them: every later
// release must read them the same.
func TestVersion1Files(t *testing.T) {
	const want = `saw ready 0.5 every 24 0-8 down 2-3 >oak=0.25 oak>pine=1
frame from 1 due 12.5 weight 2: saw=2|robot=3 as oak fixed saw 0-2, robot=1.5 lag 0.5
door due -1: saw=7 as pine pausing
cabinet after frame after door: robot=0|saw=1`
	slots := []string{"frame/1 saw 0-2", "frame/2 robot 2-3.5", "door/1 saw 4-27", "cabinet/1 robot 27-27"}
	shop := mustReadFile(t, "testdata/v1/shop.json")
	if diff := cmp.Diff(want, formattest.Describe(shop)); diff != "" {
		t.Fatal(diff)
	}
	if u := shop.Units(); shop.Name() != "week 9" || u.Unit != time.Hour || !u.Origin.Equal(formattest.Monday) {
		t.Errorf("got %q in %+v", shop.Name(), u)
	}
	for _, file := range []string{"schedule.json", "schedule.csv"} {
		doc, err := format.ReadScheduleFile("testdata/v1/"+file, shop)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(slots, formattest.Slots(doc.Schedule)); diff != "" || jobshop.Validate(doc.Schedule) != nil {
			t.Errorf("%s: %v\n%s", file, jobshop.Validate(doc.Schedule), diff)
		}
	}
}

func TestDocumentKeepsTheRun(t *testing.T) {
	data, err := os.ReadFile("testdata/v1/schedule.json")
	if err != nil {
		t.Fatal(err)
	}
	want := []any{"auto", uint64(7), "makespan,tardiness=2", int64(8300), int64(2000), jobshop.ReasonTime, 1500 * time.Millisecond, int64(80), int64(912345)}
	for range 2 { // as stored, then as written now
		doc, err := format.ReadSchedule(bytes.NewReader(data), mustReadFile(t, "testdata/v1/shop.json"))
		if err != nil {
			t.Fatal(err)
		}
		got := []any{doc.Algorithm, doc.Seed, doc.Objective.String(), doc.Cost, doc.LowerBound, doc.Reason, doc.Elapsed, doc.Iterations, doc.Evaluations}
		var file bytes.Buffer
		if err := format.WriteSchedule(&file, doc, format.JSON); err != nil || !cmp.Equal(want, got) {
			t.Fatal(err, cmp.Diff(want, got))
		}
		data = file.Bytes()
	}
}

func TestTheManualsShopsAreRead(t *testing.T) {
	page, err := os.ReadFile("../docs/files.md")
	if err != nil {
		t.Fatal(err)
	}
	for fence, want := range map[string]string{
		"```csv":  "Chair: Saw=2, Lathe 1=3.5|Lathe 2=4\nTable: Saw=1.5, Lathe 1=2|Lathe 2=2",
		"```json": "saw every 1440 480-960 down 600-660 oak>pine=10\nchair due 900 weight 2: saw=30 as oak lag 5 pausing fixed saw 480-515",
	} {
		_, rest, _ := strings.Cut(string(page), fence)
		block, _, _ := strings.Cut(rest, "```")
		if diff := cmp.Diff(want, formattest.Describe(formattest.MustRead(t, block))); diff != "" {
			t.Error(diff)
		}
	}
}

func with(options ...format.Option) []format.Option { return options }

var monday = format.WithOrigin(formattest.Monday)

func columns(pairs ...string) format.Option {
	headers := map[string]string{}
	for _, pair := range pairs {
		field, header, _ := strings.Cut(pair, "=")
		headers[field] = header
	}
	return format.WithColumns(headers)
}

func TestTheManualsOrdersAreRead(t *testing.T) {
	page, err := os.ReadFile("../docs/files.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks, orders := strings.Split(string(page), "```"), filepath.Join(t.TempDir(), "orders.csv")
	if err := os.WriteFile(orders, []byte(strings.TrimPrefix(blocks[5], "csv")), 0o600); err != nil {
		t.Fatal(err)
	}
	shop := formattest.MustRead(t, strings.TrimPrefix(blocks[3], "csv"), format.WithTable(format.Jobs, orders))
	const want = "A-1 due 480: Saw=115 as Hinge, Drill=60 as Hinge\nA-2 due 960: Saw=75 as Hinge, Drill=40 as Hinge"
	if diff := cmp.Diff(want, formattest.Describe(shop)); diff != "" {
		t.Error(diff)
	}
}
