package eo

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// localFitness is λ of section III.C: the time that a job waits between its operations, times the
// time that it is worked on. The largest is the worst.
func localFitness(t *flat.Times, job int32) float64 {
	first, last := t.Shop.First[job], t.Shop.Last(job)
	var work float64
	for op := first; op <= last; op++ {
		work += float64(t.End[op] - t.Start[op])
	}
	return (float64(t.End[last]-t.Start[first]) - work) * work
}

// ranking orders the jobs that can still move, the worst first.
type ranking struct {
	jobs    []int32
	fitness []float64 // by job
	chance  []float64 // by rank
}

func newRanking(s *flat.Shop, tau float64) *ranking {
	r := &ranking{fitness: make([]float64, s.Jobs)}
	for job := range int32(s.Jobs) {
		if !s.IsFixed(s.Last(job)) {
			r.jobs = append(r.jobs, job)
			r.chance = append(r.chance, math.Pow(float64(len(r.jobs)), -tau)) // equation 2
		}
	}
	return r
}

// update ranks the jobs by their local fitness in a schedule (equation 1), and equals at random.
func (r *ranking) update(t *flat.Times, rng *quickrand.Source) {
	for _, job := range r.jobs {
		r.fitness[job] = localFitness(t, job)
	}
	evolve.Shuffle(r.jobs, rng)
	slices.SortFunc(r.jobs, func(a, b int32) int { return cmp.Compare(r.fitness[b], r.fitness[a]) })
}

// draw returns the job whose rank the power law selects.
func (r *ranking) draw(rng *quickrand.Source) int32 { return r.jobs[evolve.Roulette(r.chance, rng)] }
