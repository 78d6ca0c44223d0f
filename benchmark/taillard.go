package benchmark

import (
	"fmt"

	"github.com/jobshop/jobshop"
)

// Taillard returns shop number n, from 1 to 80, of É. Taillard, "Benchmarks for basic scheduling
// problems" (1993). They have from 15 jobs on 15 machines to 100 jobs on 20.
func Taillard(n int) (*jobshop.Shop, error) {
	if n < 1 || n > len(taillardShops) {
		return nil, invalidf("there is no ta%02d: Taillard's shops are ta01 to ta%d", n, len(taillardShops))
	}
	return build(fmt.Sprintf("ta%02d", n), taillardShops[n-1])
}

// Random returns a classic job shop of any size from Taillard's generator: each job visits every
// machine once, in a random order, for 1 to 99 ticks.
func Random(jobs, machines int, seed uint64) (*jobshop.Shop, error) {
	name := fmt.Sprintf("random-%dx%d-%d", jobs, machines, seed)
	if jobs < 1 || machines < 1 {
		return nil, invalidf("%s needs at least one job and one machine", name)
	}
	if jobs > jobshop.MaxOperations/machines {
		return nil, invalidf("%s is past the limit of %d operations", name, jobshop.MaxOperations)
	}
	return build(name, classic{jobs, machines, seeded(seed, 0), seeded(seed, 1)})
}

// classic is Taillard's generator, as an instance whose jobs are drawn on demand.
type classic struct {
	jobs, machines        int
	timeSeed, machineSeed lehmer
}

func (c classic) NumJobs() int                { return c.jobs }
func (c classic) NumMachines() int            { return c.machines }
func (c classic) Machine(int) jobshop.Machine { return jobshop.Machine{} }

func (c classic) Job(j int) jobshop.Job {
	// Each job takes one draw for each machine from both streams.
	times, routes := c.timeSeed.skip(j*c.machines), c.machineSeed.skip(j*c.machines)
	modes, operations := make([]jobshop.Mode, c.machines), make([]jobshop.Operation, c.machines)
	for k := range modes {
		modes[k] = jobshop.Mode{Machine: k, Duration: int64(times.draw(1, 99))}
	}
	for k := range modes {
		other := routes.draw(k, c.machines-1)
		modes[k].Machine, modes[other].Machine = modes[other].Machine, modes[k].Machine
		operations[k].Modes = modes[k : k+1]
	}
	return jobshop.Job{Operations: operations}
}
