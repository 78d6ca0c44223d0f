package fjsp

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestLearnsThePapersExample(t *testing.T) {
	shop, x := paperExample(t)
	m := newModel(flat.Of(shop), nil)
	m.learn(evolve.Population{x}, 0.3, 0.1, nil)
	// The first three positions hold jobs 3, 2 and 3, and the first operation is on machine 4.
	want := [][]float64{{0.175, 0.175, 0.475, 0.175}, {0.175, 0.275, 0.375, 0.175}, {0.225, 0.225, 0.225, 0.325}}
	got := [][]float64{m.jobs[0].chances, m.jobs[2].chances, m.machines[0].chances}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestRowsSumToOneAndSamplesAreValid(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, population, rng := drawPopulation(t, 3)
		s, rate := flat.Of(shop), rapid.Float64Range(0, 1)
		m := newModel(s, nil)
		for range 3 {
			m.learn(population, rate.Draw(t, "α"), rate.Draw(t, "β"), nil)
			for _, x := range population {
				m.sample(x, &sampler{}, rng, nil)
				checkValid(t, s, x)
			}
		}
		for _, row := range append(m.jobs, m.machines...) {
			var sum float64
			byBuckets := make([]float64, len(row.chances))
			for i, b := range row.buckets {
				sum += row.chances[i]
				byBuckets[i] += min(b.level, 1) / float64(len(byBuckets))
				byBuckets[b.alias] += max(1-b.level, 0) / float64(len(byBuckets))
			}
			if math.Abs(sum-1) > 1e-9 || !cmp.Equal(row.chances, byBuckets, cmpopts.EquateApprox(0, 1e-9)) {
				t.Fatalf("a row is %v, and is drawn as %v", row.chances, byBuckets)
			}
		}
	})
}

func TestSamplingLeavesOutCompleteJobs(t *testing.T) {
	s, rng := flat.Of(classic(t, 3, 1)), quickrand.Source(1)
	m, x := newModel(s, nil), evolve.NewIndividual(s, true)
	m.jobs[0].blend([]float64{1, 0, 0}, 1, 1, m.work)
	m.jobs[1].blend([]float64{16, 3, 1}, 20, 1, m.work)
	const samples = 10_000
	var share float64
	for range samples {
		if m.sample(x, &sampler{}, &rng, nil); x.Order[1] == 1 {
			share += 1.0 / samples
		}
	}
	if math.Abs(share-0.75) > 0.015 {
		t.Errorf("job 1 comes second with chance %v, want 3 in 4", share)
	}
}

func TestALargeModelSharesRowsAndAsksWhetherToStop(t *testing.T) {
	s, rng := flat.Of(classic(t, 3500, 1)), quickrand.Source(1)
	m, x := newModel(s, nil), evolve.NewIndividual(s, true)
	x.Randomize(s, &rng)
	m.learn(evolve.Population{x}, 1, 1, nil)
	if len(m.jobs) != 1750 || m.jobs[1].chances[x.Order[3]] != 0.25 || m.jobs[1].chances[x.Order[4]] != 0 {
		t.Errorf("%d rows, of which the second is not that of the first four positions", len(m.jobs))
	}
	x.Order = slices.Repeat([]int{-1}, s.Ops)
	m.sample(x, &sampler{}, &rng, new(poll.New(func() bool { return true })))
	if drawn := slices.Index(x.Order, -1); drawn <= 0 || drawn*s.Jobs > 2*poll.Every {
		t.Errorf("%d jobs were taken from a list of %d", drawn, s.Jobs)
	}
}
