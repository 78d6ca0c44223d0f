package cli

import (
	"encoding/csv"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// clashing cannot keep both deadlines. At best the sill is late by 1.
const clashing = `{"version": 1, "machines": [{"name": "saw"}], "jobs": [
 {"name": "door", "deadline": 6, "operations": [{"modes": [{"machine": "saw", "duration": 4}]}]},
 {"name": "sill", "deadline": 7, "operations": [{"modes": [{"machine": "saw", "duration": 4}]}]}]}`

// failing runs a command line that must exit with 1.
func failing(t *testing.T, line string) outcome {
	t.Helper()
	o := execute(t.Context(), Jobshop(), "", line)
	if o.status != exitFailed {
		t.Fatalf("%s: exit status %d: %s%s", line, o.status, o.stdout, o.stderr)
	}
	return o
}

// sheetText returns a sheet's cells, with spaces between them.
func sheetText(t *testing.T, path, name string) string {
	t.Helper()
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, err := book.GetRows(name)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(rows)
}

func TestEveryRuleIsSolvedFromItsFile(t *testing.T) {
	inFolder(t)
	t.Chdir("rules")
	rows, err := csv.NewReader(strings.NewReader(get(t, "expected.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		file, flags, objective, optimum, word := row[1], row[2], row[3], row[4], row[5]
		t.Run(file, func(t *testing.T) {
			shop := fmt.Sprintf("%s %s --objective %s", file, flags, objective)
			solve := "solve " + shop + " --evaluations 20000 --json -o plan.json -o plan.csv -o plan.xlsx --gantt plan.svg"
			if word != "" {
				contains(t, failing(t, solve).stderr, word)
				return
			}
			if cost := decode(t, run(t, solve)).Cost; fmt.Sprint(cost) != optimum {
				t.Errorf("the cost is %v, want %s", cost, optimum)
			}
			for _, plan := range []string{"plan.json", "plan.csv", "plan.xlsx"} {
				o := execute(t.Context(), Jobshop(), "", "check "+shop+" "+plan)
				if contains(t, o.stdout, "schedule feasible", "cost "+optimum+" ("); strings.Contains(o.stderr, plan) {
					t.Error(o.stderr)
				}
				// Without an edit, replanning keeps the plan.
				run(t, "solve "+shop+" --start "+plan+" --now 3 --evaluations 200 -q -o new"+extension(plan))
				contains(t, run(t, fmt.Sprintf("diff %s %s %s new%s", file, flags, plan, extension(plan))), "moved 0 of")
				contains(t, run(t, "check "+shop+" new"+extension(plan)), "cost ")
			}
		})
	}
}

func TestBrokenLimitsAreNamedAndWrittenOnlyOnRequest(t *testing.T) {
	inFolder(t)
	put(t, "clash.json", clashing)
	const solve, breach = "solve clash.json --evaluations 2000 -o p.json -o p.csv -o p.xlsx --gantt p.txt", `the deadline of job "sill" at 7 is broken by 1`
	o := failing(t, solve+" --json")
	contains(t, o.stderr, breach, "--best-effort")
	if _, err := os.Stat("p.json"); err == nil || o.stdout != "" {
		t.Fatalf("a schedule was written, or printed: %s", o.stdout)
	}

	o = failing(t, solve+" --best-effort")
	contains(t, o.stdout, "schedule BEST EFFORT: it breaks 1 hard limit", "broken "+breach, "makespan 8")
	if strings.Contains(o.stdout, "gap") {
		t.Errorf("the summary has a gap:\n%s", o.stdout)
	}
	contains(t, get(t, "p.json"), `"bestEffort": true`, `"rule": "deadline", "by": 1`)
	contains(t, get(t, "p.csv"), "Best effort: broken limit", "is broken by 1")
	contains(t, get(t, "p.txt"), "BEST EFFORT", breach)
	for name, mark := range map[string]string{"Operations": breach, "Work list": breach, "Jobs": "breaks a hard limit", "Summary": "breaks 1 hard limit"} {
		contains(t, sheetText(t, "p.xlsx", name), mark)
	}
	for _, plan := range []string{"p.json", "p.csv", "p.xlsx"} {
		contains(t, failing(t, "check clash.json "+plan).stderr, "infeasible", breach)
		contains(t, failing(t, "check clash.json --best-effort "+plan).stdout, "BEST EFFORT", breach, "makespan 8")
		contains(t, failing(t, "solve clash.json --evaluations 200 --start "+plan).stderr, breach)
	}
}

func TestABreakdownBreaksADeadline(t *testing.T) {
	inFolder(t)
	shop := strings.Replace(clashing, `"deadline": 7`, `"deadline": 9`, 1)
	put(t, "shop.json", shop)
	run(t, "solve shop.json --evaluations 2000 -o old.csv")
	put(t, "shop.json", strings.Replace(shop, `"name": "saw"`, `"name": "saw", "downtime": [[4, 7]]`, 1))
	const breach = `the deadline of job "sill" at 9 is broken by 2`
	o := failing(t, "solve shop.json --start old.csv --now 4 --evaluations 2000 --best-effort -o new.csv")
	contains(t, o.stdout, "replanned at 4, with 1 operation fixed", breach)
	contains(t, run(t, "diff shop.json old.csv new.csv"), "BEST EFFORT", breach, "sill 8 11 +3")
}

func TestEachPersonHasAWorkList(t *testing.T) {
	inFolder(t)
	put(t, "shop.json", `{"version": 1, "machines": [{"name": "lathe"}, {"name": "mill"}, {"name": "Roy, Ines"}, {"name": "jig"}], "jobs": [
 {"name": "axle", "operations": [{"modes": [{"machine": "lathe", "duration": 5, "needs": [{"among": ["Roy, Ines"], "for": 2}, {"among": ["jig"]}]}]}]},
 {"name": "hub", "operations": [{"modes": [{"machine": "mill", "duration": 4, "needs": [{"among": ["Roy, Ines"]}]}]}]}]}`)
	contains(t, run(t, "solve shop.json --evaluations 2000 -o p.csv -o p.xlsx -o p.json"), "makespan 6", "bottleneck Roy, Ines, in use for 100 %")
	contains(t, get(t, "p.csv"), `Job,Step,Machine,Start,End,Helper 1,Helper 2 axle,1,lathe,0,5,"Roy, Ines",jig hub,1,mill,2,6,"Roy, Ines",`)
	contains(t, sheetText(t, "p.xlsx", "People and tools"), "[Roy, Ines 0 2 lathe axle 1] [Roy, Ines 2 6 mill hub 1] [jig 0 5 lathe axle 1]")

	put(t, "typo.csv", strings.Replace(get(t, "p.csv"), "jig", "jug", 1))
	contains(t, failing(t, "check shop.json typo.csv").stderr, `the shop has no helper "jug"`)

	// The jig leaves the shop while the axle is in it.
	put(t, "shop.json", strings.NewReplacer(`, {"name": "jig"}`, "", `, {"among": ["jig"]}`, "").Replace(get(t, "shop.json")))
	for _, plan := range []string{"p.json", "p.csv", "p.xlsx"} {
		run(t, "solve shop.json --now 6 --evaluations 200 --start "+plan+" -o new.csv -o new.json")
		contains(t, get(t, "new.csv"), `"Roy, Ines",jig`)
		run(t, "check shop.json new.csv")
		run(t, "check shop.json new.json")
	}
}

func TestBenchCountsRunsWithoutASchedule(t *testing.T) {
	inFolder(t)
	put(t, "clash.json", clashing)
	o := failing(t, "bench clash.json two.json --runs 2 --evaluations 500 --runs-csv runs.csv")
	contains(t, o.stdout, "clash auto 0 of 2 - - -", "two auto 2 9 9.0", "mean of 1")
	contains(t, o.stderr, "2 of 4 runs found no schedule")
	contains(t, get(t, "runs.csv"), "clash,auto,makespan,1,,,,", "clash,auto,makespan,2,,,,")
}

func TestBlockedTimeIsNoUse(t *testing.T) {
	inFolder(t)
	put(t, "shop.json", strings.ReplaceAll(twoJobs, `"operations": [{`, `"operations": [{"blocking": true, `))
	put(t, "plan.csv", "Job,Step,Machine,Start,End\nchair,1,saw,0,2\nchair,2,paint,3,7\ntable,1,saw,3,7\ntable,2,paint,7,10\n")
	contains(t, run(t, "check shop.json plan.csv"), "in use blocked saw 6 0 3 0 60 % 1 paint 7 0 3 0 70 % 0", "bottleneck paint")
}

func TestDiffNamesAChangeOfPerson(t *testing.T) {
	inFolder(t)
	put(t, "shop.csv", "Job,Machine,Duration,Operator\naxle,lathe,4,Ines|Omar\n")
	for _, who := range []string{"Ines", "Omar"} {
		put(t, who+".csv", "Job,Step,Machine,Start,End,Helper 1\naxle,1,lathe,0,4,"+who+"\n")
	}
	contains(t, run(t, "diff shop.csv Ines.csv Omar.csv"), "other helpers 1 operation", "helpers lathe with Ines 0 lathe with Omar 0")
}
