package cli

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
)

// columns returns the named columns of CSV text, each row's joined by spaces.
func columns(t *testing.T, text string, names ...string) []string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var picked []string
	for _, row := range rows[1:] {
		cells := map[string]string{}
		for i, name := range rows[0] {
			cells[name] = row[i]
		}
		var line []string
		for _, name := range names {
			line = append(line, cells[name])
		}
		picked = append(picked, strings.Join(line, " "))
	}
	return picked
}

func TestBenchRunsAreThoseOfSolve(t *testing.T) {
	inFolder(t)
	out := run(t, "bench ta01 -a tabu,ga:population=6 --evaluations 300 --runs 2 --seed 5 --parallel 3 --csv -o all.csv --runs-csv runs.csv --schedules kept/here")
	var wantRuns, wantRows []string
	for _, algorithm := range []string{"tabu", "ga:population=6"} {
		var costs []float64
		for _, seed := range []string{"5", "6"} {
			doc := decode(t, run(t, "solve ta01 --json --evaluations 300 -a "+algorithm+" --seed "+seed))
			kept := "kept/here/ta01-" + strings.ReplaceAll(algorithm, ":", "_") + "-" + seed + ".json"
			if diff := cmp.Diff(doc, decode(t, get(t, kept))); diff != "" {
				t.Errorf("%s (-solve +bench):\n%s", kept, diff)
			}
			costs, wantRuns = append(costs, doc.Cost), append(wantRuns, fmt.Sprint(algorithm, " ", seed, " ", doc.Cost))
		}
		wantRows = append(wantRows, fmt.Sprintf("%s 2 %v %.1f", algorithm, min(costs[0], costs[1]), (costs[0]+costs[1])/2))
	}
	if diff := cmp.Diff(wantRuns, columns(t, get(t, "runs.csv"), "algorithm", "seed", "cost")); diff != "" {
		t.Errorf("runs (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(wantRows, columns(t, out, "algorithm", "runs", "best", "mean")); diff != "" || out != get(t, "all.csv") {
		t.Errorf("statistics differ from all.csv, or (-want +got):\n%s", diff)
	}
}

func TestBenchWithReference(t *testing.T) {
	inFolder(t)
	if err := os.Mkdir("lists", 0o755); err != nil {
		t.Fatal(err)
	}
	put(t, "lists/known.csv", "name,suite,file,objective,best_known\n"+
		"two,both,../two.json,,6\nlate,both,../two.json,tardiness,2\nworkshop,,../workshop.csv,,9.5\nta01,,,,5000\n")
	const bench = "bench --reference lists/known.csv --runs 2 --evaluations 500 "

	contains(t, run(t, bench+"--suite both two.json"), "known", "two auto 2 9 9.0 0.0 6 50.00 50.00", "late auto 2 2 2.0 0.0 2 0.00 0.00", "mean of 2 auto 25.000 25.000")
	contains(t, run(t, bench+"workshop"), "workshop auto 2 9.5 9.50 0.00 9.5 0.00 0.00")

	o := execute(t.Context(), Jobshop(), "", bench+"two --objective flowtime")
	contains(t, o.stdout, "two auto 2 15 15.0 0.0 - - -")
	contains(t, o.stderr, "no best known flowtime for two")

	run(t, bench+"ta01 --stop-at-best --runs-csv runs.csv")
	if diff := cmp.Diff([]string{"target", "target"}, columns(t, get(t, "runs.csv"), "reason")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestBenchWithoutReferenceShowsBounds(t *testing.T) {
	inFolder(t)
	put(t, "two.txt", "1 1\n0 4\n")
	put(t, "=1+1.txt", "1 1\n0 4\n")
	contains(t, run(t, "bench two.json two.txt"), "bound", "two auto 3 9 9.0 0.0 9 0.00", "two.txt auto 3 4")
	contains(t, run(t, "bench =1+1.txt --csv"), "'=1+1,auto")
}

func TestBenchCurves(t *testing.T) {
	inFolder(t)
	run(t, "bench ta01 -a tabu,eo --evaluations 300 --curve curves.csv --curve curves.svg")
	contains(t, get(t, "curves.csv"), " tabu,", " eo,")
	contains(t, get(t, "curves.svg"), ">tabu", ">eo")
}

// scripted is a backend whose tasks end with the given errors, and whose batch then ends.
type scripted struct {
	Local
	errs []error
	end  func() error
}

func (s scripted) RunBatch(ctx context.Context, _ *Env, tasks []Task, _ int, done func(int, jobshop.Result, error)) error {
	for i, err := range s.errs {
		result, solveErr := tasks[i].Search.Solve(ctx, tasks[i].Shop)
		done(i, result, errors.Join(err, solveErr))
	}
	return s.end()
}

func TestBenchReportsWhatFinished(t *testing.T) {
	inFolder(t)
	ctx, cancel := context.WithCancel(t.Context())
	for _, c := range []struct {
		backend scripted
		runs    int
		stderr  string
	}{
		{scripted{errs: []error{nil, errors.New("no luck"), nil}, end: ctx.Err}, 2, "auto on two: no luck jobshop: 1 of 3 runs failed"},
		{scripted{errs: []error{nil}, end: func() error { cancel(); return ctx.Err() }}, 1, "interrupted after 1 of 3 runs"},
	} {
		o := execute(ctx, programOf(Bench(c.backend)), "", "bench two.json")
		if o.status != exitFailed {
			t.Errorf("exit status %d", o.status)
		}
		contains(t, o.stdout, "two auto "+strconv.Itoa(c.runs)+" 9")
		contains(t, o.stderr, c.stderr)
	}
}
