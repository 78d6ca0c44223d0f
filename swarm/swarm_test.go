package swarm

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func classic(t testing.TB, jobs, machines int) *jobshop.Shop {
	t.Helper()
	shop, err := jobshoptest.Classic(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestContract(t *testing.T) {
	hybrid := jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(50))
	for name, o := range map[string]jobshop.Optimizer{
		"pso": PSO{}, "pso hybrid": PSO{LocalSearch: hybrid}, "one particle": PSO{Particles: 1, Decoder: jobshop.GapFilling{}},
		"aco": Ants{}, "aco hybrid": Ants{LocalSearch: hybrid},
		"bees": Bees{Scouts: 4, Sites: 3, Elite: 1}, "bees hybrid": Bees{EliteBees: 2, LocalSearch: hybrid},
	} {
		t.Run(name, func(t *testing.T) {
			jobshoptest.TestOptimizer(t, o, jobshoptest.Config{})
		})
	}
}

func TestReachesSmallOptimaInThreeSeeds(t *testing.T) {
	for instance, optimum := range map[string]int64{"ft06": 55, "la01": 666, "la06": 926, "la11": 1222} {
		shop, err := format.ReadFile(testkit.Shared(t, "instances/jsp/"+instance+".txt"))
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range []jobshop.Optimizer{PSO{}, Ants{}, Bees{}, tabu.TSAB{}} {
			best := int64(math.MaxInt64)
			for seed := uint64(1); seed <= 3 && best > optimum; seed++ {
				res, err := jobshop.Solve(t.Context(), shop, o, jobshop.WithSeed(seed), jobshop.WithTarget(optimum))
				if err != nil {
					t.Fatal(err)
				}
				best = min(best, res.Cost)
			}
			if best != optimum {
				t.Errorf("%T on %s: got %d, want %d", o, instance, best, optimum)
			}
		}
	}
}

func TestRunsThePapersBudgetAndReportsEachGeneration(t *testing.T) {
	for _, test := range []struct {
		optimizer  jobshop.Optimizer
		iterations int64
	}{{PSO{}, 150}, {Ants{}, 20}, {Bees{}, 5}} {
		var spread int64
		res, err := jobshop.Solve(t.Context(), classic(t, 8, 8), test.optimizer, jobshop.WithHooks(jobshop.Hooks{
			OnIteration: func(p jobshop.Progress) {
				if p.Cost <= p.GenerationBest && float64(p.GenerationBest) < p.GenerationMean {
					spread++
				}
			},
		}))
		if err != nil || res.Iterations != test.iterations || spread != test.iterations {
			t.Errorf("%T: %d iterations, %d with cost ≤ best < mean, error %v", test.optimizer, res.Iterations, spread, err)
		}
	}
}

func TestNamesABadField(t *testing.T) {
	for field, o := range map[string]jobshop.Optimizer{
		"Particles": PSO{Particles: -1}, "OwnPull": PSO{OwnPull: math.NaN()}, "SwarmPull": PSO{SwarmPull: 0.6}, "Inertia": PSO{Inertia: 2},
		"Colony": Ants{Colony: -1}, "Greed": Ants{Greed: -1}, "Evaporation": Ants{Evaporation: 2}, "Pheromone": Ants{Pheromone: 1},
		"Scouts": Bees{Scouts: -1}, "Sites": Bees{Sites: 11}, "Elite": Bees{Elite: 9}, "EliteBees": Bees{EliteBees: -1}, "SiteBees": Bees{SiteBees: -1},
	} {
		if _, err := jobshop.Solve(t.Context(), classic(t, 3, 3), o); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestRefusesWhatWouldNotFitInMemory(t *testing.T) {
	shop := classic(t, 100, 60)
	for _, o := range []jobshop.Optimizer{PSO{Particles: 100_000}, Bees{Scouts: 100_000}, Bees{EliteBees: 1000}} {
		if _, err := jobshop.Solve(t.Context(), shop, o); !errors.Is(err, jobshop.ErrUnsupported) {
			t.Errorf("%T: got %v", o, err)
		}
	}
}

type failingDecoder struct{ err error }

func (d failingDecoder) Decode(*jobshop.Timetable, jobshop.Encoding) error { return d.err }

func TestReportsAFailingPart(t *testing.T) {
	broken := errors.New("broken")
	search, decoder := jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error { return broken }), failingDecoder{broken}
	for _, o := range []jobshop.Optimizer{
		PSO{LocalSearch: search}, Ants{LocalSearch: search}, Bees{LocalSearch: search}, PSO{Decoder: decoder}, Bees{Decoder: decoder},
	} {
		if _, err := jobshop.Solve(t.Context(), classic(t, 8, 8), o); !errors.Is(err, broken) {
			t.Errorf("%T: got %v", o, err)
		}
	}
}

func TestParticlesAllocateByGenerationOnly(t *testing.T) {
	shop := classic(t, 8, 8)
	allocations := func(iterations int64) float64 {
		return testing.AllocsPerRun(1, func() {
			if _, err := jobshop.Solve(t.Context(), shop, PSO{}, jobshop.WithWorkers(1), jobshop.WithIterationLimit(iterations)); err != nil {
				t.Fatal(err)
			}
		})
	}
	if more := allocations(21) - allocations(1); more > 200 {
		t.Errorf("2,000 more particles took %v more allocations", more)
	}
}
