package benchmark_test

import (
	"fmt"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/eda"
	"github.com/jobshop/jobshop/eo"
	"github.com/jobshop/jobshop/fjsp"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/swarm"
	"github.com/jobshop/jobshop/tabu"
)

// optima holds the published optimal makespans of Taillard's (1993) smallest and largest shops.
// His generator makes the shops, so these tests need no file.
var optima = map[int]int64{
	1: 1231, 2: 1244, 3: 1218, 4: 1175, 5: 1224, 6: 1238, 7: 1227, 8: 1217, 9: 1274, 10: 1241,
	51: 2760, 52: 2756, 53: 2717, 54: 2839, 55: 2679, 56: 2781, 57: 2943, 58: 2885, 59: 2655, 60: 2723,
	61: 2868, 62: 2869, 63: 2755, 64: 2702, 65: 2725, 66: 2845, 67: 2825, 68: 2784, 69: 3071, 70: 2995,
	71: 5464, 72: 5181, 73: 5568, 74: 5339, 75: 5392, 76: 5342, 77: 5436, 78: 5394, 79: 5358, 80: 5183,
}

func TestNoBoundExceedsAPublishedOptimum(t *testing.T) {
	for n, optimum := range optima {
		if bound, err := jobshop.LowerBound(generate(t, fmt.Sprintf("ta%02d", n)), jobshop.Objective{}); err != nil || bound > optimum {
			t.Errorf("ta%02d: the bound is %d, with error %v, and the optimum %d", n, bound, err, optimum)
		}
	}
}

// No search is told the optimum. It ends there because the lower bound of these shops meets it.
func TestSearchesEndAtPublishedOptima(t *testing.T) {
	reaches := func(n int, o jobshop.Optimizer) {
		res := optimizertest.Solve(t, generate(t, fmt.Sprint("ta", n)), o, jobshop.WithEvaluationLimit(1_000_000), jobshop.WithWorkers(1))
		if res.Cost != optima[n] || res.Reason != jobshop.ReasonOptimal {
			t.Errorf("%T on ta%d: got %d (%s), want %d", o, n, res.Cost, res.Reason, optima[n])
		}
	}
	search := tabu.Optimizer{}
	for _, n := range []int{58, 60, 69, 71, 79} {
		reaches(n, search)
	}
	for _, hybrid := range []jobshop.Optimizer{
		eda.Optimizer{LocalSearch: search},
		eo.Optimizer{LocalSearch: search},
		ga.Optimizer{LocalSearch: search},
		fjsp.BEDA{LocalSearch: search},
		swarm.PSO{Particles: 2, LocalSearch: search},
		swarm.Ants{Colony: 2, LocalSearch: search},
		swarm.Bees{LocalSearch: search},
		tabu.TSAB{LocalSearch: search},
	} {
		reaches(54, hybrid)
	}
}
