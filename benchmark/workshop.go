package benchmark

import (
	"fmt"
	"math"
	"time"

	"github.com/jobshop/jobshop"
)

// The shape of a generated workshop. Times are minutes. Changing a value changes every shop.
const (
	day, shiftOpens, shiftCloses = 1440, 360, 1320
	centreSize                   = 3 // machines that can stand in for each other
	families                     = 6
	stepsPerJob                  = 5 // on average; two neighbours share twice as many
	shortestWork, longestWork    = 10, 110
	shortestSetup, longestSetup  = 5, 40
	slowestMode                  = 150      // percent of the fastest mode's duration
	releasesWithin               = 70       // percent of the time that the work alone would take
	leastSlack, mostSlack        = 110, 250 // percent of a job's work, from release to due date
)

// Workshop returns a shop like a factory's, with exactly the given number of operations, N.
// Times are minutes.
//
//   - About 0.75·√N machines stand in centres of three, all open from 06:00 to 22:00.
//   - A job has about five resumable operations, each of which two or three machines of one centre can
//     do, at different speeds.
//   - A job is of one of six families, and a change of family takes a setup of 5 to 40 minutes.
//   - Jobs have weights of 1, 2 or 4, and are released faster than the shop can work, with due
//     dates that allow little waiting, so that tardiness stays well above 0.
func Workshop(operations int, seed uint64) (*jobshop.Shop, error) {
	name := fmt.Sprintf("workshop-%d-%d", operations, seed)
	if operations < 1 || operations > jobshop.MaxOperations {
		return nil, invalidf("%s must have from 1 to %d operations", name, jobshop.MaxOperations)
	}
	centres := max(1, int(math.Sqrt(float64(operations)))/4)
	shop, err := build(name, workshop{operations, centres, seed})
	if err != nil {
		return nil, err
	}
	return shop.WithUnits(jobshop.Units{Unit: time.Minute}), nil
}

// workshop is an instance whose jobs and machines are drawn on demand, each from its own stream.
type workshop struct {
	operations, centres int
	seed                uint64
}

func (w workshop) NumJobs() int     { return max(1, w.operations/stepsPerJob) }
func (w workshop) NumMachines() int { return w.centres * centreSize }

func (w workshop) Machine(m int) jobshop.Machine {
	machine := jobshop.Machine{
		Name:   fmt.Sprintf("C%d%c", m/centreSize+1, 'a'+m%centreSize),
		Shifts: jobshop.Shifts{Period: day, Open: []jobshop.Interval{{Start: shiftOpens, End: shiftCloses}}},
	}
	source := seeded(w.seed, 3*m)
	for from := range families {
		for to := range families {
			if from != to {
				duration := int64(source.draw(shortestSetup, longestSetup))
				machine.Setups = append(machine.Setups, jobshop.Setup{From: family(from), To: family(to), Duration: duration})
			}
		}
	}
	return machine
}

func (w workshop) Job(j int) jobshop.Job {
	source := seeded(w.seed, 3*j+1)
	kind := family(source.draw(0, families-1))
	job := jobshop.Job{Operations: make([]jobshop.Operation, w.first(j+1)-w.first(j))}
	work, centre := 0, source.draw(0, w.centres-1)
	for k := range job.Operations {
		centre = (centre + source.draw(1, max(1, w.centres-1))) % w.centres
		duration := source.draw(shortestWork, longestWork)
		job.Operations[k] = jobshop.Operation{Family: kind, Resumable: true, Modes: modesIn(centre, duration, &source)}
		work += duration
	}
	load := int64(w.operations) * (shortestWork + longestWork) / 2 / int64(w.NumMachines())
	job.Release = onTheClock(int64(source.draw(0, int(load*releasesWithin/100))))
	job.Due = new(max(job.Release, shiftOpens) + onTheClock(int64(work*source.draw(leastSlack, mostSlack)/100)))
	job.Weight = new([]int64{4, 2, 2, 2, 1}[source.draw(0, 4)])
	return job
}

// first returns how many operations come before job j. Every second boundary between jobs moves by
// up to two, so that lengths vary while their sum stays exact. The last job takes the remainder.
func (w workshop) first(j int) int {
	switch {
	case j == w.NumJobs():
		return w.operations
	case j%2 == 0:
		return j * stepsPerJob
	}
	source := seeded(w.seed, 3*j+2)
	return j*stepsPerJob + source.draw(-2, 2)
}

// modesIn returns two or three machines of a centre, the fastest of which takes the duration.
func modesIn(centre, duration int, source *lehmer) []jobshop.Mode {
	modes := make([]jobshop.Mode, source.draw(2, centreSize))
	fastest := source.draw(0, centreSize-1)
	for i := range modes {
		modes[i] = jobshop.Mode{Machine: centre*centreSize + (fastest+i)%centreSize, Duration: int64(duration)}
		if i > 0 {
			modes[i].Duration = int64(duration * source.draw(100, slowestMode) / 100)
		}
	}
	return modes
}

// onTheClock returns how long an amount of working time lasts on average, nights included.
func onTheClock(work int64) int64 { return work * day / (shiftCloses - shiftOpens) }

func family(f int) string { return "ABCDEF"[f : f+1] }
