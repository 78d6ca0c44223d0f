package cli

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestSummary(t *testing.T) {
	inFolder(t)
	contains(t, run(t, "solve two.json --objective makespan"), "instance two: 2 jobs, 2 machines, 4 operations", "algorithm auto, seed 1",
		"makespan 9 lower bound 9 gap 0.00 % stopped proven optimal", "late 1 of 2 jobs, the latest table by 2",
		"bottleneck paint, in use for 78 %", "saw |")
	contains(t, run(t, "solve two.json --explain"), "chair 0 6 9 -3", "table 2 9 7 2", "paint 7 0 2 0 78 %")
	contains(t, run(t, "solve two.json --objective makespan,tardiness=10 --evaluations 500"), "cost 29 (makespan,tardiness=10)")
	if out := run(t, "solve two.json --quiet"); out != "" {
		t.Errorf("--quiet printed %q", out)
	}
}

func TestLimitsAndSeed(t *testing.T) {
	for flags, want := range map[string]string{
		"--iterations 2": "iterations", "--evaluations 1e2": "evaluations", "--time 0.001": "time", "--target 5000": "target",
	} {
		doc := decode(t, run(t, "solve --json ta01 -a tabu --seed 7 "+flags))
		if doc.Reason != want || doc.Seed != 7 || doc.Algorithm != "tabu" || len(doc.Operations) != 225 {
			t.Errorf("%s: %s with seed %d stopped for %q, with %d operations", flags, doc.Algorithm, doc.Seed, doc.Reason, len(doc.Operations))
		}
	}
}

func TestSameSeedSameSchedule(t *testing.T) {
	solve := func(flags string) document { return decode(t, run(t, "solve ta01 --json --evaluations 3000 "+flags)) }
	one := solve("--workers 1")
	if diff := cmp.Diff(one, solve("--workers 3")); diff != "" {
		t.Errorf("(-one worker +three):\n%s", diff)
	}
	if cmp.Equal(one.Operations, solve("--seed 2").Operations) {
		t.Error("another seed gave the same schedule")
	}
}

func TestEveryAlgorithmWritesAFeasibleSchedule(t *testing.T) {
	inFolder(t)
	for _, name := range append(catalog.Names(), "eo --hybrid", "ga+hybrid:population=4") {
		run(t, "solve random-6x4-1 --evaluations 300 -o plan.json -a "+name)
		run(t, "check random-6x4-1 plan.json")
	}
}

func TestEveryOutput(t *testing.T) {
	inFolder(t)
	const shop = "orders-export.csv --origin '2027-03-01 08:00' "
	schedules := []string{"p.json", "p.json.gz", "p.csv", "p.tsv", "p.xlsx"}
	out := run(t, "solve "+shop+"--objective tardiness --evaluations 2000 -o "+strings.Join(schedules, " -o ")+
		" --gantt g.svg --gantt g.PNG --gantt g.html --gantt g.txt --curve c.svg --curve c.csv")
	contains(t, out, "times in minutes", "tardiness 95", "(2027-03-01 ")
	for path, want := range map[string]string{
		"p.json.gz": "\x1f\x8b", "p.csv": "2027-03-01", "p.xlsx": "PK", "g.svg": "<svg", "g.PNG": "\x89PNG", "g.html": "<script",
		"g.txt": "SAW", "c.svg": "<svg", "c.csv": "curve,seconds",
	} {
		if !strings.Contains(get(t, path), want) {
			t.Errorf("%s lacks %q", path, want)
		}
	}
	for _, path := range schedules {
		contains(t, run(t, "check "+shop+path), "tardiness 95")
		contains(t, run(t, "solve "+shop+"--objective tardiness --target 95 --start "+path), "tardiness 95", "0 iterations")
	}
}

func TestChartFlags(t *testing.T) {
	inFolder(t)
	run(t, "solve workshop-200-1 -a tabu --evaluations 50 -o plan.json --chart-title 'Week 9' --chart-width 700 --gantt g.svg --curve c.svg --curve-axis iterations")
	contains(t, get(t, "g.svg"), "Week 9", `width="700"`)
	contains(t, get(t, "c.svg"), "Week 9", `width="700"`, "Iterations")

	drawn := map[string]string{}
	for _, line := range []string{
		"check workshop-200-1 plan.json --gantt x.svg", "check workshop-200-1 plan.json --gantt x.svg --gantt-linear",
		"check workshop-200-1 plan.json --gantt x.svg --gantt-colour job", "check workshop-200-1 plan.json --gantt x.svg --gantt-colour family",
		"check workshop-200-1 plan.json --gantt x.svg --objective makespan",
		"check workshop-200-1 plan.json --gantt x.svg --gantt-from 500", "check workshop-200-1 plan.json --gantt x.svg --gantt-to 500",
		"solve ta01 -a tabu --evaluations 500 --curve x.svg", "solve ta01 -a tabu --evaluations 500 --curve x.svg --curve-scale log",
	} {
		run(t, line)
		if other, same := drawn[get(t, "x.svg")]; same {
			t.Errorf("%q drew the same as %q", line, other)
		}
		drawn[get(t, "x.svg")] = line
	}
}

func TestScheduleSavedWithDecimalCommas(t *testing.T) {
	inFolder(t)
	put(t, "shop.csv", "job;machine;duration\nchair;saw;1,125\n")
	put(t, "saved.csv", "Job;Step;Machine;Start;End\nchair;1;saw;0;1,125\n")
	run(t, "solve shop.csv --decimal comma -o ours.csv")
	for _, plan := range []string{"saved.csv", "ours.csv"} {
		contains(t, run(t, "check shop.csv --decimal comma "+plan), "makespan 1.125")
	}
}

func TestReaderFlags(t *testing.T) {
	inFolder(t)
	put(t, "due.csv", "job,due\nChair,1\n")
	put(t, "odd.csv", "what,where,length\nchair,saw,\"1,250\"\n")
	const odd = "odd.csv --columns job=what,machine=where --columns duration=length "
	for line, want := range map[string]string{
		"workshop.csv --target 9.5": "makespan 9.5",
		"workshop-german-excel.csv --encoding windows-1252 --target 9.5 --columns job=Auftrag,step=Arbeitsgang,machine=Maschine,duration=Dauer": "makespan 9.5",
		"workshop.csv --jobs due.csv --objective tardiness --target 6":                                                                          "tardiness 6",
		odd + "--decimal comma --unit h --origin 2027-03-01":                                                                                    "makespan 1.25 (2027-03-01 01:15)",
		odd + "--decimal point": "makespan 1250",
	} {
		contains(t, run(t, "solve "+line), want)
	}
	contains(t, execute(t.Context(), Jobshop(), "", "solve orders-export.csv --origin 2027-03-01 --iterations 1").stderr, "note:", "Customer")
}

func TestPickAnInstance(t *testing.T) {
	path := "'" + testkit.Shared(t, "formats/orlibrary-eight-instances.txt") + "'"
	contains(t, run(t, "solve "+path+" --instance ft06 --target 55"), "makespan 55")
	contains(t, execute(t.Context(), Jobshop(), "", "solve "+path).stderr, "--instance", "abz5")
}

func TestReplan(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json -o plan.json")
	rush := `{"name": "rush", "due": 0, "weight": 99, "operations": [{"modes": [{"machine": "saw", "duration": 1}]}]},`
	put(t, "two.json", strings.Replace(twoJobs, `"jobs": [`, `"jobs": [`+rush, 1))
	const again = "solve two.json --objective tardiness --evaluations 500 --start plan.json "

	o := execute(t.Context(), Jobshop(), "", again+"--json")
	contains(t, o.stderr, "only its order is kept", "rush")
	if got := decode(t, o.stdout).Operations[0]; got.Start != 0 {
		t.Errorf("before anything has started, the rush job is at %+v", got)
	}

	contains(t, run(t, again+"--now 1 -o plan.json"), "replanned at 1, with 1 operation fixed")
	want := []slot{{"rush", "saw", 2, 3}, {"chair", "saw", 0, 2}}
	if diff := cmp.Diff(want, decode(t, get(t, "plan.json")).Operations[:2]); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	run(t, "check two.json plan.json")
}

func TestStartFromAPipe(t *testing.T) {
	inFolder(t)
	for plan, note := range map[string]bool{twoJobsPlan: false, strings.Replace(twoJobsPlan, `"start": 7, "end": 10`, `"start": 0, "end": 3`, 1): true} {
		var stdout, stderr strings.Builder
		env := Env{Stdin: bytes.NewBufferString(plan), Stdout: &stdout, Stderr: &stderr}
		status := Run(t.Context(), Jobshop(), env, strings.Fields("solve two.json --start - --target 99"))
		if status != exitDone || strings.Contains(stderr.String(), "only its order") != note || !strings.Contains(stdout.String(), " 0 iterations") {
			t.Errorf("exit status %d, want a note: %v; printed %s%s", status, note, &stdout, &stderr)
		}
	}
}

func TestNowKeepsTheUnitOfTheFile(t *testing.T) {
	if now, err := parseTime("--now", "1.5", jobshop.Units{Unit: time.Hour}, jobshop.Units{Unit: time.Minute}); now != 90 || err != nil {
		t.Errorf("1.5 hours are %d minutes, with the error %v", now, err)
	}
}

func TestReplanAtADate(t *testing.T) {
	inFolder(t)
	const solve = "solve orders-export.csv --origin '2027-03-01 08:00' --evaluations 500 "
	run(t, solve+"-o plan.csv")
	contains(t, run(t, solve+"--start plan.csv --now '2027-03-01 08:30'"), "replanned at 2027-03-01 08:30, with 1 operation fixed")
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	inFolder(t)
	put(t, "two.json", strings.NewReplacer("table", `ta\u001b[2Jble`, "paint", `pa\u009bi\rnt`, "two", `t\u202ewo`).Replace(twoJobs))
	for _, line := range []string{"solve two.json --explain -o plan.json", "check two.json plan.json", "check ta01 plan.json", "solve \x1b[2J"} {
		o := execute(t.Context(), Jobshop(), "", line)
		if text := o.stdout + o.stderr; text == "" || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
			t.Errorf("%q printed %q", line, text)
		}
	}
}

// elsewhere is a backend with a flag of its own, whose optimizer ends with a given function.
type elsewhere struct {
	Local
	server   string
	search   catalog.Search
	released bool
	end      func() error
}

func (e *elsewhere) Flags(_ string, flags *pflag.FlagSet) {
	flags.StringVar(&e.server, "server", "", "")
}

func (e *elsewhere) Optimizer(_ context.Context, _ *Env, search catalog.Search) (jobshop.Optimizer, func(), error) {
	e.search = search
	first, err := catalog.Algorithm{Name: "dispatch"}.Optimizer()
	return jobshop.Sequence(first, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		err := e.end()
		for err == nil && run.Next() {
		}
		return err
	})), func() { e.released = true }, err
}

func TestInterruptKeepsTheBest(t *testing.T) {
	inFolder(t)
	ctx, cancel := context.WithCancel(t.Context())
	backend := &elsewhere{end: func() error { cancel(); return nil }}
	o := execute(ctx, programOf(Solve(backend)), "", "solve ta01 --server there -a ga -o plan.json")
	if o.status != exitDone || backend.server != "there" || backend.search.Algorithm.Name != "ga" || !backend.released {
		t.Errorf("got %+v from the backend %+v", o, backend)
	}
	contains(t, o.stdout, "stopped interrupted")
	run(t, "check ta01 plan.json")
}

func TestFailingOptimizerKeepsTheBest(t *testing.T) {
	inFolder(t)
	backend := &elsewhere{end: func() error { return errors.New("the line is down") }}
	o := execute(t.Context(), programOf(Solve(backend)), "", "solve ta01 -o plan.json")
	if o.status != exitFailed {
		t.Errorf("exit status %d", o.status)
	}
	contains(t, o.stderr, "the line is down")
	run(t, "check ta01 plan.json")
}
