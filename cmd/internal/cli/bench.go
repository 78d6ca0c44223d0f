package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/plot"
)

const mostRuns = 1_000_000

// Bench returns the command that repeats runs on a backend and prints their statistics.
func Bench(backend Backend) *cobra.Command {
	b := &bench{backend: backend, runs: 3}
	cmd := &cobra.Command{
		Use:   "bench [INSTANCE...]",
		Short: "Repeat runs over instances, algorithms and seeds, and compare them",
		Long: instanceHelp + ".\nIt may also be a name in the --reference list.\n" +
			"An algorithm may carry its own settings, as in ga+hybrid:population=20. Limits hold for each run.\n" +
			"Seeds count up from --seed. Ctrl-C prints the runs that have finished.",
		Example: Examples(
			"jobshop bench ta01 ta02 --algorithm tabu,memetic --runs 5 --time 1s",
			"jobshop bench --reference reference.csv --suite taillard --runs 1 --csv",
		),
		RunE: Action(b.run),
	}
	b.define(cmd.Flags())
	return cmd
}

type bench struct {
	backend Backend
	search  searchFlags
	reader  readerFlags
	charts  chartFlags

	algorithms, suites                 []string
	runs, parallel                     int
	reference, out, runsCSV, schedules string
	stopAtBest, csv, quiet             bool
}

func (b *bench) define(flags *pflag.FlagSet) {
	flags.StringSliceVarP(&b.algorithms, "algorithm", "a", nil, "a `LIST` of algorithms: "+algorithmNames())
	flags.VarP(wholeNumber(&b.runs, 1, mostRuns), "runs", "r", "run each algorithm `N` times on each instance")
	b.search.define(flags, "makespan, or that of --reference")
	flags.Var(wholeNumber(&b.parallel, 1, mostWorkers), "parallel", "make `N` runs at once, which share the cores")
	flags.StringVar(&b.reference, "reference", "", "read best known costs from a CSV `FILE` with the columns name and best_known, and optionally suite, file and objective")
	flags.StringSliceVar(&b.suites, "suite", nil, "add the instances of a `LIST` of suites in the reference file")
	flags.BoolVar(&b.stopAtBest, "stop-at-best", false, "end a run when it reaches the best known cost, which the search never sees")
	flags.BoolVar(&b.csv, "csv", false, "print CSV instead of a table")
	flags.StringVarP(&b.out, "out", "o", "", "also write the statistics to a CSV `FILE`")
	flags.StringVar(&b.runsCSV, "runs-csv", "", "write one row for each run to a CSV `FILE`")
	flags.StringVar(&b.schedules, "schedules", "", "keep each run's schedule in a `FOLDER`, as INSTANCE-ALGORITHM-SEED.json")
	flags.BoolVarP(&b.quiet, "quiet", "q", false, "show no progress")
	if _, local := b.backend.(Local); local { // hooks cannot watch a run on another machine
		b.charts.defineCurve(flags, "each algorithm's first run on one instance")
		b.charts.defineLook(flags)
	}
	b.reader.define(flags)
	b.backend.Flags("bench", flags)
}

// series is the runs of one algorithm on one instance.
type series struct {
	*subject
	algorithm string
	results   []jobshop.Result // without their schedules
	unsolved  []unsolved
	failure   error // the first
}

// unsolved is a run that found no schedule within the hard limits.
type unsolved struct {
	jobshop.Result
	proven bool
}

func (b *bench) run(ctx context.Context, env *Env, args []string) error {
	algorithms, err := b.checkFlags(args)
	if err != nil {
		return err
	}
	subjects, err := b.readSubjects(ctx, env, args)
	if err != nil {
		return err
	}
	if total := int64(len(subjects)) * int64(len(algorithms)) * int64(b.runs); total > mostRuns {
		return Usagef("that makes %s, and the limit is %s", count(total, "run"), count(mostRuns, "run"))
	}
	if len(b.charts.curves) > 0 && len(subjects) > 1 {
		return Usagef("--curve compares algorithms on one instance, and there are %d", len(subjects))
	}
	all, tasks := b.plan(subjects, algorithms)
	var curves []*plot.Curve
	for i := 0; i < len(all) && len(b.charts.curves) > 0; i++ {
		curves = append(curves, &plot.Curve{Name: all[i].algorithm})
		tasks[i*b.runs].curve = curves[i]
	}
	if err := b.checkOutputs(subjects, all); err != nil {
		return err
	}

	finished, runErr := b.execute(ctx, env, all, tasks)
	if finished == 0 {
		return runErr
	}
	curves = slices.DeleteFunc(curves, func(c *plot.Curve) bool { return len(c.Points()) == 0 })
	return errors.Join(b.report(env, all), b.charts.writeCurves(curves...), runErr)
}

func (b *bench) checkFlags(args []string) ([]catalog.Algorithm, error) {
	switch {
	case len(args) == 0 && len(b.suites) == 0:
		return nil, Usagef("missing INSTANCE or --suite")
	case b.reference == "" && len(b.suites) > 0:
		return nil, Usagef("--suite needs --reference, the file that lists the suites")
	case b.reference == "" && b.stopAtBest:
		return nil, Usagef("--stop-at-best needs --reference, the file that lists the best known costs")
	case b.out != "" && extension(b.out) != ".csv":
		return nil, Usagef("--out %s: the name must end in .csv", b.out)
	}
	if len(b.algorithms) == 0 {
		b.algorithms = []string{catalog.Default}
	}
	var algorithms []catalog.Algorithm
	for _, text := range b.algorithms {
		a, err := b.search.algorithm(text)
		if err != nil && len(b.algorithms) > 1 && (len(b.search.params) > 0 || b.search.hybrid) {
			return nil, Usagef("%w\n--param and --hybrid hold for every algorithm; for one alone, write NAME:KEY=VALUE or NAME+hybrid", err)
		} else if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(algorithms, func(other catalog.Algorithm) bool { return other.String() == a.String() }) {
			return nil, Usagef("the algorithm %s is given twice", a)
		}
		algorithms = append(algorithms, a)
	}
	return algorithms, b.charts.check()
}

// plan lists the series and their tasks: task i belongs to series i / b.runs.
func (b *bench) plan(subjects []*subject, algorithms []catalog.Algorithm) (all []series, tasks []Task) {
	for _, s := range subjects {
		for _, algorithm := range algorithms {
			all = append(all, series{subject: s, algorithm: algorithm.String()})
			search := b.search.search(algorithm, s.shop, s.Objective)
			if b.stopAtBest && !math.IsNaN(s.BestKnown) {
				known, _ := new(big.Rat).SetString(strconv.FormatFloat(s.BestKnown, 'f', -1, 64))
				search.StopAt = new(ticksUpTo(known, s.shop.Units()))
			}
			for range b.runs {
				tasks = append(tasks, Task{Shop: s.shop, Search: search})
				search.Seed++
			}
		}
	}
	return all, tasks
}

func (b *bench) checkOutputs(subjects []*subject, all []series) error {
	inputs := append(b.reader.files(), b.reference)
	for _, s := range subjects {
		inputs = append(inputs, s.File)
	}
	outputs := slices.DeleteFunc([]string{b.out, b.runsCSV}, func(path string) bool { return path == "" })
	outputs = append(outputs, b.charts.curves...)
	if b.schedules != "" {
		if err := os.MkdirAll(b.schedules, 0o777); err != nil {
			return fmt.Errorf("cannot make the folder %s: %w", b.schedules, cause(err))
		}
		for _, s := range all {
			outputs = append(outputs, b.schedulePath(&s, b.search.limits.Seed))
		}
	}
	return checkOutputs(outputs, inputs...)
}

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN.+=_-]`)

func (b *bench) schedulePath(s *series, seed uint64) string {
	name := unsafeInFileName.ReplaceAllString(fmt.Sprintf("%s-%s-%d.json", s.Name, s.algorithm, seed), "_")
	return filepath.Join(b.schedules, strings.TrimLeft(name, ".-"))
}

// execute runs the tasks, files each result under its series, and returns how many there are.
func (b *bench) execute(ctx context.Context, env *Env, all []series, tasks []Task) (finished int, err error) {
	status, began, failed, without := newStatusLine(env, b.quiet), time.Now(), 0, 0
	defer status.clear()
	status.show(fmt.Sprintf("0 of %s", count(len(tasks), "run")))
	err = b.backend.RunBatch(ctx, env, tasks, b.parallel, func(i int, result jobshop.Result, err error) {
		s, last := &all[i/b.runs], "no schedule"
		if broken, ok := errors.AsType[*jobshop.LimitError](err); ok {
			s.unsolved, err = append(s.unsolved, unsolved{result, broken.Proven}), nil
			finished, without = finished+1, without+1
		} else if err == nil {
			err, last = b.keep(env, s, result), s.shop.Units().Format(result.Cost)
			finished++
		} else {
			failed++
		}
		if err != nil && s.failure == nil {
			s.failure = err
			status.clear()
			env.Notef("%s on %s: %v", s.algorithm, s.Name, err)
		}
		done := finished + failed
		left := time.Since(began) / time.Duration(done) * time.Duration(len(tasks)-done)
		status.show(fmt.Sprintf("%d of %s, about %v left; last: %s on %s, %s", done, count(len(tasks), "run"),
			left.Round(time.Second), s.algorithm, s.Name, last))
	})
	switch {
	case err != nil && errors.Is(err, ctx.Err()):
		err = fmt.Errorf("interrupted after %d of %s", finished+failed, count(len(tasks), "run"))
	case err == nil && failed > 0:
		err = fmt.Errorf("%d of %s failed", failed, count(len(tasks), "run"))
	case err == nil && slices.ContainsFunc(all, func(s series) bool { return s.failure != nil }):
		err = errors.New("some schedules were not written")
	case err == nil && without > 0:
		err = fmt.Errorf("%d of %s found no schedule that keeps the hard limits, and the statistics leave them out", without, count(len(tasks), "run"))
	}
	return finished, err
}

// keep adds a result to its series, and writes its schedule if that is asked for.
func (b *bench) keep(env *Env, s *series, result jobshop.Result) (err error) {
	if b.schedules != "" {
		err = writeSchedules(env, []string{b.schedulePath(s, result.Seed)}, format.Document{Result: result, Algorithm: s.algorithm})
	}
	result.Schedule = nil
	s.results = append(s.results, result)
	return err
}
