package cli

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestErrors(t *testing.T) {
	inFolder(t)
	put(t, "broken.txt", "2 2\n0 1 1 x\n1 1 0 1\n")
	put(t, "known.csv", "name,best_known,suite\nta01,1231,small\n")
	run(t, "solve two.json -o plan.json")
	for status, cases := range map[int]map[string]string{
		exitUsage: {
			"":                                            "Commands:",
			"slove ta01":                                  "Did you mean this? solve",
			"two.json":                                    "try 'jobshop solve two.json'",
			"help nothing":                                `unknown command "nothing"`,
			"version 2":                                   `unexpected argument "2"`,
			"algorithms tabo":                             `did you mean "tabu"?`,
			"solve":                                       "missing INSTANCE Run 'jobshop solve --help'",
			"solve ta01 ta02":                             `unexpected argument "ta02"`,
			"solve ta01 --tmie 1s":                        "did you mean --time?",
			"solve ta01 --time-limit 1s":                  "did you mean --time?",
			"solve ta01 --frobnicate":                     "no flag --frobnicate",
			"solve ta01 -out x.json":                      "-out needs two hyphens: --out",
			"solve ta01 --time":                           "needs an argument",
			"solve ta01 --time soon":                      `--time "soon": must be a time above 0`,
			"solve ta01 --time 0":                         "above 0",
			"solve ta01 --iterations 0":                   "whole number from 1",
			"solve ta01 --workers 1e6":                    "at most 4096",
			"solve ta01 --seed -1":                        "whole number from 0",
			"solve ta01 --target low":                     "must be a number",
			"solve ta01 --objective speed":                "tardiness",
			"solve ta01 -a anneal":                        "choose from auto",
			"solve ta01 -a ga -p poplation=9":             `did you mean "population"?`,
			"solve ta01 -a ga -p population=-1":           "opulation",
			"solve ta01 --hybrid":                         "takes no local search",
			"solve ta01 --now 5":                          "--now needs --start",
			"solve ta01 --start ''":                       "must not be empty",
			"solve ta01 --json --explain":                 "--explain adds to the summary",
			"solve ta01 --unit min":                       "ta01 is generated",
			"solve ta01 -o plan.pdf":                      "must end in .json",
			"solve ta01 -o -":                             "--json",
			"solve ta01 --gantt plan.pdf":                 "must end in .svg",
			"solve ta01 --curve plan.pdf":                 "must end in .csv",
			"solve ta01 --gantt a.svg --curve a.svg":      "two outputs",
			"solve ta01 --gantt a.svg --chart-width 80":   "at least 600 pixels",
			"solve ta01 --gantt a.txt --chart-width 2000": "at most 1000 columns",
			"solve ta01 --gantt a.svg --gantt-from 9 --gantt-to 5": "not after",
			"solve ta01 --gantt-linear":                            "need --gantt",
			"solve ta01 --curve-scale log":                         "need --curve",
			"solve ta01 --chart-title x":                           "need a chart",
			"solve ta01 --start a.csv --curve a.csv":               "is an input",
			"solve two.json -o two.json":                           "is an input",
			"solve - --start -":                                    "standard input",
			"solve two.json --start plan.json --now noon":          "--now:",
			"solve two.json --start plan.json --now -1":            "before the plan begins",
			"solve workshop.csv --columns job":                     "FIELD=HEADER",
			"solve workshop.csv --columns job=a,job=b":             "twice",
			"solve workshop.csv --decimal dot":                     "must be point or comma",
			"solve workshop.csv --origin tomorrow":                 "not a date",
			"check two.json":                                       "missing SCHEDULE",
			"check - -":                                            "standard input",
			"convert":                                              "missing INSTANCE and OUT",
			"convert two.json two.pdf":                             "--to",
			"convert two.json ./two.json":                          "is an input",
			"bench":                                                "missing INSTANCE or --suite",
			"bench --suite small":                                  "--suite needs --reference",
			"bench ta01 --stop-at-best":                            "--stop-at-best needs --reference",
			"bench --reference known.csv --suite smal":             `did you mean "small"?`,
			"bench ta01 --reference known.csv -o known.csv":        "is an input",
			"bench ta01 -a tabu,tabu":                              "given twice",
			"bench ta01 -a ga,dispatch --param population=9":       "NAME:KEY=VALUE",
			"bench ta01 ta02 --runs 1e6":                           "the limit is 1,000,000 runs",
		},
		exitFailed: {
			"solve nothing.csv":                  "there is no file nothing.csv",
			"solve ft06":                         "like ta41",
			"solve ta99":                         "ta01 to ta80",
			"solve broken.txt":                   "broken.txt, line 2",
			"solve -":                            "stdin",
			"solve ta01 -o nowhere/plan.json":    "no folder nowhere",
			"solve two.json --start nothing":     "cannot read nothing",
			"solve ta01 --start plan.json":       "shares no operation",
			"check ta01 plan.json":               `no job "chair"`,
			"convert two.json two.txt":           "due",
			"bench ta01 --reference nothing.csv": "cannot read nothing.csv",
			"bench ta01 --reference two.json":    "two.json",
		},
	} {
		for line, want := range cases {
			t.Run(line, func(t *testing.T) {
				before := len(folder(t))
				o := execute(t.Context(), Jobshop(), "", line)
				if o.status != status || o.stdout != "" || len(folder(t)) != before {
					t.Errorf("exit status %d, want %d, no output and no new file; printed %q", o.status, status, o.stdout)
				}
				contains(t, o.stderr, want)
			})
		}
	}
}

func TestHelp(t *testing.T) {
	for _, command := range Jobshop().Commands() {
		contains(t, run(t, "--help"), command.Name()+" "+command.Short)
		help := run(t, command.Name()+" --help")
		contains(t, help, "Usage: jobshop "+command.Name())
		if other := run(t, "help "+command.Name()); other != help {
			t.Errorf("help %s differs from --help:\n%s", command.Name(), other)
		}
		for line := range strings.Lines(help) {
			if len(line) > helpWidth+1 {
				t.Errorf("too wide: %s", line)
			}
		}
	}
}

func TestCompletion(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		contains(t, run(t, "completion "+shell), "__complete")
	}
	contains(t, run(t, "__complete so"), "solve")
	contains(t, run(t, "__complete solve --obj"), "--objective")
	contains(t, run(t, "__complete solve --objective ''"), "tardiness")
	contains(t, run(t, "__complete solve -a ''"), catalog.Names()...)
}

func TestManualHasEveryFlagAndAlgorithm(t *testing.T) {
	manual := get(t, filepath.Join(testkit.Root(t), "docs", "cli.md"))
	wanted := catalog.Names()
	for _, command := range Jobshop().Commands() {
		command.Flags().VisitAll(func(f *pflag.Flag) { wanted = append(wanted, "--"+f.Name) })
	}
	for _, name := range wanted {
		if !strings.Contains(manual, "`"+name+"`") && !strings.Contains(manual, "`"+name+" ") {
			t.Errorf("docs/cli.md lacks %s", name)
		}
	}
}

func TestVersion(t *testing.T) {
	contains(t, run(t, "version"), "jobshop ", runtime.Version(), runtime.GOOS)
	contains(t, run(t, "--version"), runtime.Version())
	contains(t, describeBuild(&debug.BuildInfo{Main: debug.Module{Version: "v1.2.3"}}), "v1.2.3")
	contains(t, describeBuild(nil), "devel")
}

func TestAlgorithms(t *testing.T) {
	contains(t, run(t, "algorithms"), catalog.Names()...)
	contains(t, run(t, "algorithms ga"), "population (a whole number)", "default", "--hybrid")
}

func TestInterruptEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, writer := io.Pipe()
	defer writer.Close()
	var stderr strings.Builder
	if status := Run(ctx, Jobshop(), Env{Stdin: silent, Stdout: io.Discard, Stderr: &stderr}, []string{"solve", "-"}); status != exitFailed {
		t.Errorf("exit status %d", status)
	}
	contains(t, stderr.String(), "interrupted")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestFailingOutputStillWritesFiles(t *testing.T) {
	inFolder(t)
	env := Env{Stdout: fullDisk{}, Stderr: io.Discard}
	if status := Run(t.Context(), Jobshop(), env, strings.Fields("solve two.json --json -o plan.json")); status != exitFailed {
		t.Errorf("exit status %d", status)
	}
	run(t, "check two.json plan.json")
}
