package jobshop

import (
	"log/slog"
	"math"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// LogValue implements [slog.LogValuer]: the result's figures, in ticks, without the schedule.
// It has no cost if there is no schedule.
func (r Result) LogValue() slog.Value {
	attrs := []slog.Attr{slog.String("reason", string(r.Reason)), slog.String("objective", r.Objective.String())}
	return slog.GroupValue(append(appendCosts(attrs, r.Schedule != nil, r.Cost, r.LowerBound),
		slog.Uint64("seed", r.Seed), slog.Duration("elapsed", r.Elapsed),
		slog.Int64("iterations", r.Iterations), slog.Int64("evaluations", r.Evaluations))...)
}

// LogValue implements [slog.LogValuer]. It has no cost until there is a schedule.
func (p Progress) LogValue() slog.Value {
	return slog.GroupValue(append(appendCosts(nil, p.Cost != math.MaxInt64, p.Cost, p.LowerBound),
		slog.Duration("elapsed", p.Elapsed), slog.Int64("iterations", p.Iterations),
		slog.Int64("evaluations", p.Evaluations), slog.Duration("stagnantFor", p.StagnantFor))...)
}

func appendCosts(attrs []slog.Attr, scheduled bool, cost, bound int64) []slog.Attr {
	if scheduled {
		attrs = append(attrs, slog.Int64("cost", cost))
	}
	if bound == flat.NoBound {
		return attrs
	}
	attrs = append(attrs, slog.Int64("lowerBound", bound))
	if scheduled {
		attrs = append(attrs, slog.Float64("gap", Result{Cost: cost, LowerBound: bound}.Gap()))
	}
	return attrs
}
