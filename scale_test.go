package jobshop_test

import (
	"context"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/jobshop/jobshop"
)

// largeShop returns the parts of a random shop. With families, it also has setups, shifts and due dates.
func largeShop(numJobs, steps, numMachines, modes, families int) ([]jobshop.Machine, []jobshop.Job) {
	rng := rand.New(rand.NewPCG(1, 1))
	machines, jobs := make([]jobshop.Machine, numMachines), make([]jobshop.Job, numJobs)
	for m := range machines {
		for pair := range families * families {
			setup := jobshop.Setup{From: strconv.Itoa(pair / families), To: strconv.Itoa(pair % families), Duration: rng.Int64N(30)}
			machines[m].Setups = append(machines[m].Setups, setup)
			machines[m].Shifts = jobshop.Shifts{Period: 1440, Open: []jobshop.Interval{span(360, 1320)}}
		}
	}
	for j := range jobs {
		jobs[j].Operations = make([]jobshop.Operation, steps)
		for k := range jobs[j].Operations {
			o := &jobs[j].Operations[k]
			for range modes {
				o.Modes = append(o.Modes, jobshop.Mode{Machine: rng.IntN(numMachines), Duration: 1 + rng.Int64N(999)/10})
			}
			if families > 0 {
				o.Family, jobs[j].Due = strconv.Itoa(rng.IntN(families)), new(rng.Int64N(int64(100*steps)))
			}
		}
	}
	return machines, jobs
}

// BenchmarkLarge times what every run pays besides its search.
func BenchmarkLarge(b *testing.B) {
	for _, size := range []struct {
		name                                   string
		jobs, steps, machines, modes, families int
	}{
		{"million", 1000, 1000, 1000, 1, 0},
		{"shortJobs", 250_000, 4, 100, 1, 0},
		{"flexible", 2000, 100, 200, 10, 0},
		{"workshop", 10_000, 20, 100, 3, 20},
	} {
		b.Run(size.name, func(b *testing.B) {
			machines, jobs := largeShop(size.jobs, size.steps, size.machines, size.modes, size.families)
			shop := newShop(b, machines, jobs...)
			e := jobshop.Encoding{Order: rand.New(rand.NewPCG(1, 1)).Perm(shop.NumOperations())}
			s := decode(b, jobshop.SemiActive{}, shop, e)
			offer := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error { run.Offer(s); return nil })
			for _, step := range []struct {
				name string
				do   func()
			}{
				{"NewShop", func() { newShop(b, machines, jobs...) }},
				{"LowerBound", func() { lowerBound(b, shop, jobshop.Objective{}) }},
				{"Validate", func() { _ = jobshop.Validate(s) }},
				{"Solve", func() { solve(b, shop, offer) }},
				{"Clone", func() { s.Clone() }}, // what Offer pays for a better schedule
				{"Cost", func() { jobshop.Objective{Tardiness: 1, Setup: 1}.Cost(s) }},
				{"Explain", func() { jobshop.Explain(s) }},
				{"CriticalBlocks", func() { jobshop.CriticalBlocks(s) }},
				{"Replan", func() { replan(b, shop, s, jobshop.Makespan(s)/2, idle) }},
			} {
				b.Run(step.name, func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						step.do()
					}
				})
			}
		})
	}
}
