package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/plot"
)

// Solve returns the command that searches for a schedule on a backend.
func Solve(backend Backend) *cobra.Command {
	s := &solve{backend: backend}
	cmd := &cobra.Command{
		Use:   "solve INSTANCE",
		Short: "Search for a good schedule",
		Long:  instanceHelp + ".\nCtrl-C ends the search and still writes the best schedule.",
		Example: Examples(
			"jobshop solve ta41 --time 5s",
			"jobshop solve orders.xlsx --out plan.xlsx --gantt plan.html",
			"jobshop solve orders.xlsx --start plan.xlsx --now 480 --out plan.xlsx",
			"jobshop solve orders.xlsx --start plan.xlsx --now 480 --freeze 2h --objective tardiness,moved=30",
			"jobshop solve ta01 --algorithm ga --param population=20 --hybrid --curve ga.svg",
		),
		RunE: Action(s.run),
	}
	s.define(cmd.Flags())
	return cmd
}

type solve struct {
	backend Backend
	search  searchFlags
	reader  readerFlags
	charts  chartFlags

	algorithm, start, now, freeze, progress string
	outs                                    []string
	json, explain, quiet, bestEffort        bool
}

func (s *solve) define(flags *pflag.FlagSet) {
	flags.VarP(&parsed{choices: catalog.Names(), set: func(text string) error {
		s.algorithm = text
		return nil
	}}, "algorithm", "a", "the algorithm's `NAME`: "+algorithmNames())
	s.search.define(flags, "that of --start, or tardiness,then,makespan with due dates, and otherwise makespan")
	flags.Var(nonEmpty(&s.start), "start", "start from the schedule in `FILE`; the instance may have changed since")
	flags.Var(nonEmpty(&s.now), "now", "with --start or --progress, keep what has started before this `TIME`, a number or a date")
	flags.Var(nonEmpty(&s.progress), "progress", "with --now, take from the table in `FILE` what is done, running or not started")
	flags.Var(nonEmpty(&s.freeze), "freeze", "with --start, keep the machine, order and people of work that was to start within this `LENGTH` after now, a number or such as 4h")
	flags.StringArrayVarP(&s.outs, "out", "o", nil, outHelp)
	defineBestEffort(flags, &s.bestEffort)
	flags.BoolVar(&s.json, "json", false, "print the schedule as JSON instead of the summary")
	flags.BoolVar(&s.explain, "explain", false, "add each job, machine and critical block to the summary")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "print no summary and no progress")
	s.charts.defineGantt(flags)
	s.charts.defineCurve(flags, "the search's convergence")
	s.charts.defineLook(flags)
	s.reader.define(flags)
	s.backend.Flags("solve", flags)
}

func algorithmNames() string {
	return fmt.Sprintf("%s (default %s)", strings.Join(catalog.Names(), ", "), catalog.Default)
}

func (s *solve) run(ctx context.Context, env *Env, args []string) error {
	if err := s.checkFlags(args); err != nil {
		return err
	}
	algorithm, err := s.search.algorithm(s.algorithm)
	if err != nil {
		return err
	}
	// The new schedule may replace the starting one, but a chart may not.
	charts := s.charts.paths()
	if err := cmp.Or(checkOutputs(slices.Concat(s.outs, charts), append(s.reader.files(), args[0])...), checkOutputs(charts, s.start, s.progress)); err != nil {
		return err
	}
	s.reader.objective = s.search.objective
	shop, err := s.reader.readShop(ctx, env, args[0])
	if err != nil {
		return err
	}
	if err := checkScheduleFits(shop, s.outs); err != nil {
		return err
	}
	if err := checkAdditions(s.outs, s.start, shop); err != nil {
		return err
	}
	begin, err := s.readStart(ctx, env, args[0], shop)
	if err != nil {
		return err
	}
	if err := s.charts.readTimes(shop.Units(), begin.shop.Units()); err != nil {
		return err
	}
	if s.search.target != nil {
		s.search.target = inUnit(s.search.target, shop.Units(), begin.shop.Units())
	}

	objective := cmp.Or(s.search.objective, begin.objective(), new(defaultObjective(begin.shop)))
	curve := &plot.Curve{Name: algorithm.String()}
	result, err := s.optimize(ctx, env, s.search.search(algorithm, begin.shop, *objective), begin, curve)
	if broken, ok := errors.AsType[*jobshop.LimitError](err); ok {
		if err = adviseOnLimits(err, broken, s.bestEffort); s.bestEffort {
			result.Schedule, s.charts.curves = broken.Schedule, nil // a curve has only the costs of feasible ones
		}
	} else if result.Schedule != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	if result.Schedule == nil {
		return err
	}
	begin.notePast(env, result.Schedule)
	if units := result.Schedule.Shop().Units(); !units.Origin.Equal(begin.shop.Units().Origin) {
		err = errors.Join(err, s.charts.readTimes(shop.Units(), units))
	}
	// Whatever fails from here on, the other outputs still keep the result.
	doc := format.Document{Result: result, Algorithm: algorithm.String()}
	return errors.Join(err, writeSchedules(env, s.outs, doc), s.charts.writeGantts(doc.Result),
		s.charts.writeCurves(curve), s.print(env, doc, begin))
}

func (s *solve) checkFlags(args []string) error {
	switch {
	case s.progress != "" && s.now == "":
		return Usagef("--progress needs --now, the time at which it was true")
	case s.progress == stdin:
		return Usagef("--progress needs a file")
	case s.freeze != "" && s.start == "":
		return Usagef("--freeze needs --start, the schedule that has been followed so far")
	case countsMoves(s.search.objective) && s.start == "":
		return Usagef("the objective moved needs --start, the schedule to stay close to")
	case args[0] == stdin && s.start == stdin:
		return Usagef("the instance and --start cannot both come from standard input")
	case s.explain && (s.json || s.quiet):
		return Usagef("--explain adds to the summary, which --json and --quiet leave out")
	}
	return errors.Join(checkScheduleNames(s.outs), s.charts.check())
}

func (s *solve) optimize(ctx context.Context, env *Env, search catalog.Search, begin start, curve *plot.Curve) (jobshop.Result, error) {
	options, err := search.Options()
	if err != nil {
		return jobshop.Result{}, err
	}
	if len(s.charts.curves) > 0 {
		options = append(options, jobshop.WithHooks(curve.Hooks()))
	}
	optimizer, release, err := s.backend.Optimizer(ctx, env, search)
	if err != nil {
		return jobshop.Result{}, err
	}
	defer release()
	if os.Getenv("GOGC") == "" { // a search makes little garbage, so collecting it early costs next to nothing
		defer debug.SetGCPercent(debug.SetGCPercent(50))
	}
	hooks, stop := newStatusLine(env, s.quiet).watch(begin.shop.Units())
	defer stop()
	result, err := begin.solve(ctx, optimizer, append(options, jobshop.WithHooks(hooks)))
	if errors.Is(err, jobshop.ErrUnsupported) && search.Algorithm.String() != catalog.Default {
		err = fmt.Errorf("%w\nThe default algorithm, %s, takes every shop and objective", err, catalog.Default)
	}
	return result, err
}

func (s *solve) print(env *Env, doc format.Document, begin start) error {
	return buffered(env.Stdout, func(w io.Writer) error {
		switch {
		case s.json:
			return format.WriteSchedule(w, doc, format.JSON)
		case s.quiet:
			return nil
		}
		writeSummary(w, doc, begin.describe(doc.Result), rowsFor(s.explain))
		if s.explain {
			writeExplanation(w, doc.Schedule, allRows)
		}
		return writeSmallGantt(w, doc.Result, terminalWidth(env.Stdout))
	})
}
