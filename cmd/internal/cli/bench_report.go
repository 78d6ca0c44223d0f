package cli

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// report writes the files and prints the statistics of the series that have results.
func (b *bench) report(env *Env, all []series) error {
	all = slices.DeleteFunc(slices.Clone(all), func(s series) bool { return len(s.results)+len(s.unsolved) == 0 })
	for _, s := range all {
		slices.SortFunc(s.results, func(x, y jobshop.Result) int { return cmp.Compare(x.Seed, y.Seed) })
		slices.SortFunc(s.unsolved, func(x, y unsolved) int { return cmp.Compare(x.Seed, y.Seed) })
	}
	var errs []error
	if b.runsCSV != "" {
		errs = append(errs, writeFile(b.runsCSV, func(w io.Writer) error { return writeRunsCSV(w, all) }))
	}
	if b.out != "" {
		errs = append(errs, writeFile(b.out, func(w io.Writer) error { return writeStatisticsCSV(w, all) }))
	}
	errs = append(errs, buffered(env.Stdout, func(w io.Writer) error {
		if b.csv {
			return writeStatisticsCSV(w, all)
		}
		writeStatistics(w, all, b.reference != "")
		return nil
	}))
	return errors.Join(errs...)
}

// statistics are the figures of a series, with costs in the shop's units and gaps in percent.
type statistics struct {
	benchmark.Summary
	best, worst, bound, mean, deviation string
	// bestGap and meanGap are to the best known cost, and NaN without one.
	bestGap, meanGap float64
	// bestBoundGap and meanBoundGap are jobshop.Result.Gap, to the lower bound.
	bestBoundGap, meanBoundGap float64
}

func (s series) statistics() statistics {
	if len(s.results) == 0 {
		none := math.NaN()
		return statistics{bestGap: none, meanGap: none, bestBoundGap: none, meanBoundGap: none}
	}
	summary, units := benchmark.Summarize(s.results), s.shop.Units()
	unit, bound := float64(units.Ticks()), s.results[0].LowerBound
	t := statistics{
		Summary: summary,
		best:    units.Format(summary.Best), worst: units.Format(summary.Worst), bound: units.Format(bound),
		mean: fixed(summary.Mean/unit, units.Decimals+1), deviation: fixed(summary.Deviation/unit, units.Decimals+1),
		bestGap: 100 * s.Gap(float64(summary.Best)/unit), meanGap: 100 * s.Gap(summary.Mean/unit),
		bestBoundGap: 100 * jobshop.Result{Cost: summary.Best, LowerBound: bound}.Gap(),
	}
	for _, result := range s.results {
		t.meanBoundGap += 100 * result.Gap() / float64(summary.Runs)
	}
	return t
}

// writeStatistics writes a row for each series and, where there are several instances, the means
// of each algorithm. Gaps are to the best known costs if known is set, and else to the lower bounds.
func writeStatistics(w io.Writer, all []series, known bool) {
	type means struct{ bestGap, meanGap, seconds []float64 }
	var algorithms []string
	byAlgorithm, t := map[string]*means{}, table{align: "ll"}
	t.add("instance", "algorithm", "runs", "best", "mean", "deviation", "bound", "best gap %", "mean gap %", "seconds")
	if known {
		t.rows[0][6] = "known"
	}
	for _, s := range all {
		st := s.statistics()
		base, bestGap, meanGap := st.bound, st.bestBoundGap, st.meanBoundGap
		if known {
			base, bestGap, meanGap = fixed(s.BestKnown, -1), st.bestGap, st.meanGap
		}
		runs := strconv.Itoa(st.Runs)
		if len(s.unsolved) > 0 {
			runs += " of " + strconv.Itoa(st.Runs+len(s.unsolved))
		}
		t.add(s.Name, s.algorithm, runs, cmp.Or(st.best, "-"), cmp.Or(st.mean, "-"), cmp.Or(st.deviation, "-"), cmp.Or(base, "-"),
			cmp.Or(fixed(bestGap, 2), "-"), cmp.Or(fixed(meanGap, 2), "-"), fixed(st.Elapsed.Seconds(), 2))
		if byAlgorithm[s.algorithm] == nil {
			algorithms, byAlgorithm[s.algorithm] = append(algorithms, s.algorithm), &means{}
		}
		if m := byAlgorithm[s.algorithm]; fixed(meanGap, 2) != "" {
			m.bestGap, m.meanGap, m.seconds = append(m.bestGap, bestGap), append(m.meanGap, meanGap), append(m.seconds, st.Elapsed.Seconds())
		}
	}
	if len(all) > len(algorithms) {
		t.add()
		for _, algorithm := range algorithms {
			if m := byAlgorithm[algorithm]; len(m.meanGap) > 0 {
				t.add(fmt.Sprintf("mean of %d", len(m.meanGap)), algorithm, "", "", "", "", "",
					fixed(mean(m.bestGap), 3), fixed(mean(m.meanGap), 3), fixed(mean(m.seconds), 2))
			}
		}
	}
	t.write(w)
}

func writeStatisticsCSV(w io.Writer, all []series) error {
	rows := [][]string{{
		"instance", "algorithm", "objective", "runs", "best", "mean", "deviation", "worst", "best_known",
		"best_gap_percent", "mean_gap_percent", "lower_bound", "bound_gap_percent", "seconds", "evaluations",
	}}
	for _, s := range all {
		st := s.statistics()
		rows = append(rows, []string{
			textCell(s.Name), s.algorithm, s.Objective.String(), strconv.Itoa(st.Runs), st.best, st.mean, st.deviation, st.worst,
			fixed(s.BestKnown, -1), fixed(st.bestGap, 4), fixed(st.meanGap, 4), st.bound, fixed(st.meanBoundGap, 4),
			fixed(st.Elapsed.Seconds(), 3), fixed(st.Evaluations, 0),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func writeRunsCSV(w io.Writer, all []series) error {
	rows := [][]string{{
		"instance", "algorithm", "objective", "seed", "cost", "best_known", "gap_percent", "lower_bound",
		"reason", "seconds", "iterations", "evaluations",
	}}
	for _, s := range all {
		units := s.shop.Units()
		for _, r := range s.results {
			rows = append(rows, []string{
				textCell(s.Name), s.algorithm, s.Objective.String(), fmt.Sprint(r.Seed), units.Format(r.Cost), fixed(s.BestKnown, -1),
				fixed(100*s.Gap(float64(r.Cost)/float64(units.Ticks())), 4), units.Format(r.LowerBound),
				textCell(string(r.Reason)), fixed(r.Elapsed.Seconds(), 3), fmt.Sprint(r.Iterations), fmt.Sprint(r.Evaluations),
			})
		}
		for _, r := range s.unsolved {
			rows = append(rows, []string{
				textCell(s.Name), s.algorithm, s.Objective.String(), fmt.Sprint(r.Seed), "", fixed(s.BestKnown, -1), "", units.Format(r.LowerBound),
				map[bool]string{true: "infeasible", false: "unsolved"}[r.proven], fixed(r.Elapsed.Seconds(), 3), fmt.Sprint(r.Iterations), fmt.Sprint(r.Evaluations),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// textCell keeps a spreadsheet from reading a name as a formula.
func textCell(name string) string {
	if name = words.Printable(name); strings.IndexAny(name, "=+-@") == 0 {
		return "'" + name
	}
	return name
}

// fixed writes x with that many decimals (as few as it needs for -1), or "" if it is not finite.
func fixed(x float64, decimals int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func mean(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}
