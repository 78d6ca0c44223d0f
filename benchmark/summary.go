package benchmark

import (
	"math"
	"time"

	"github.com/jobshop/jobshop"
)

// Summary holds the statistics of several runs on one shop. Costs are in ticks.
type Summary struct {
	_ [0]func()

	Runs        int
	Best, Worst int64
	Mean        float64
	// Deviation is the sample standard deviation of the costs, and 0 for a single run.
	Deviation float64
	// Elapsed and Evaluations are means.
	Elapsed     time.Duration
	Evaluations float64
}

// Summarize returns the statistics of the results, or the zero value if there are none.
func Summarize(results []jobshop.Result) Summary {
	if len(results) == 0 {
		return Summary{}
	}
	s, n := Summary{Runs: len(results), Best: math.MaxInt64, Worst: math.MinInt64}, float64(len(results))
	for _, r := range results {
		s.Best, s.Worst = min(s.Best, r.Cost), max(s.Worst, r.Cost)
		s.Mean += float64(r.Cost)
		s.Elapsed += r.Elapsed
		s.Evaluations += float64(r.Evaluations)
	}
	s.Mean, s.Evaluations, s.Elapsed = s.Mean/n, s.Evaluations/n, s.Elapsed/time.Duration(len(results))
	squares := 0.0
	for _, r := range results {
		d := float64(r.Cost) - s.Mean
		squares += d * d
	}
	s.Deviation = math.Sqrt(squares / max(1, n-1))
	return s
}
