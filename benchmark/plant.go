package benchmark

import (
	"fmt"
	"math"
	"time"

	"github.com/jobshop/jobshop"
)

// The shape of a generated plant, beyond that of a workshop. Changing a value changes every shop.
const (
	workdays, week = 5, 7 * day
	shiftChange    = (shiftOpens + shiftCloses) / 2
	workingDay     = shiftCloses - shiftOpens

	// A department's centres, by position.
	presses, automatic, plantCentres = 0, 3, 4
	// Its machines, by position.
	firstOven      = plantCentres * centreSize
	firstMould     = firstOven + 1
	firstPerson    = firstMould + families
	people         = 14 // half on each shift
	departmentSize = firstPerson + people
	operationsADay = 140 // that are released for a department on a working day
	ovenCapacity   = 8
)

// Plant returns a factory with people, tools and ovens, and exactly the given number of operations, N.
// Times are minutes from a Monday's start. It suits the objective "tardiness,price".
//
//   - There are about √N/16 departments. Each has twelve machines in four centres, open from 06:00 to
//     22:00 on weekdays, and an oven that never closes.
//   - Each has fourteen people on two shifts. Everyone has the skills for three of its four centres,
//     and one day off.
//   - Work needs a person throughout, except that automatic machines only have to be loaded. The
//     presses also need the mould of the job's family, and have setups.
//   - Two jobs in five have a step in an oven, and a quarter of the other steps hand on lots.
//   - A machine's price is by the hour, and each centre has a dear, a middling and a cheap one.
//   - Jobs have weights and due dates, and come a little faster than the people can work.
func Plant(operations int, seed uint64) (*jobshop.Shop, error) {
	name := fmt.Sprintf("plant-%d-%d", operations, seed)
	if operations < 1 || operations > jobshop.MaxOperations {
		return nil, invalidf("%s must have from 1 to %d operations", name, jobshop.MaxOperations)
	}
	departments := max(1, int(math.Sqrt(float64(operations)))/16)
	p := plant{workshop: workshop{operations, departments * plantCentres, seed}}
	for centre := range p.centres {
		p.skills = append(p.skills, skilled(centre))
	}
	shop, err := build(name, p)
	if err != nil {
		return nil, err
	}
	return shop.WithUnits(jobshop.Units{Unit: time.Minute}), nil
}

type plant struct {
	workshop

	skills [][]int // by centre, who can work there
}

func skilled(centre int) (among []int) {
	for person := range people {
		if person/2%plantCentres != centre%plantCentres {
			among = append(among, centre/plantCentres*departmentSize+firstPerson+person)
		}
	}
	return among
}

func (p plant) departments() int { return p.centres / plantCentres }
func (p plant) NumMachines() int { return p.departments() * departmentSize }

// days returns the number of working days on which jobs are released.
func (p plant) days() int { return max(1, p.operations/p.departments()/operationsADay) }

// workday returns when the working day with the given number begins.
func workday(n int) int64 { return int64(n/workdays)*week + int64(n%workdays)*day }

// clock returns when the machines have been open for so long.
func clock(worked int64) int64 {
	return workday(int(worked/workingDay)) + shiftOpens + worked%workingDay
}

// releaseSpan returns the working time within which jobs are released.
func (p plant) releaseSpan() int64 {
	return min(int64(p.days())*workingDay, int64(p.operations)*workingDay/operationsADay)
}

func weekdays(opens, closes int64) jobshop.Shifts {
	shifts := jobshop.Shifts{Period: week}
	for d := range workdays {
		shifts.Open = append(shifts.Open, jobshop.Interval{Start: workday(d) + opens, End: workday(d) + closes})
	}
	return shifts
}

func (p plant) Machine(m int) jobshop.Machine {
	department, i := m/departmentSize, m%departmentSize
	switch {
	case i < firstOven:
		machine := p.workshop.Machine(department*firstOven + i)
		if machine.Shifts = weekdays(shiftOpens, shiftCloses); i/centreSize != presses {
			machine.Setups = nil
		}
		return machine
	case i < firstMould:
		return jobshop.Machine{Name: fmt.Sprintf("Oven %d", department+1), Batch: ovenCapacity}
	case i < firstPerson:
		return jobshop.Machine{Name: fmt.Sprintf("Mould %d%s", department+1, family(i-firstMould))}
	}
	source := seeded(p.seed, 3*(p.centres*centreSize+m))
	off, person := workday(source.draw(0, max(p.days(), 2*workdays))), i-firstPerson
	machine := jobshop.Machine{
		Name:   fmt.Sprintf("Person %d.%d", department+1, person+1),
		Shifts: weekdays(shiftOpens, shiftChange), Downtime: []jobshop.Interval{{Start: off, End: off + day}},
	}
	if person%2 == 1 {
		machine.Shifts = weekdays(shiftChange, shiftCloses)
	}
	return machine
}

func (p plant) Job(j int) jobshop.Job {
	source := seeded(p.seed, 3*j+1)
	kind := source.draw(0, families-1)
	job := jobshop.Job{Operations: make([]jobshop.Operation, p.first(j+1)-p.first(j))}
	baked := -2 // the step in an oven
	if source.draw(1, 5) <= 2 {
		baked = source.draw(0, len(job.Operations)-1)
	}
	var work int64
	centre := source.draw(0, p.centres-1)
	for k := range job.Operations {
		o := &job.Operations[k]
		if k == baked {
			o.Modes = []jobshop.Mode{{Machine: centre/plantCentres*departmentSize + firstOven, Duration: int64(90 + 15*kind + source.draw(0, 30))}}
			o.Size = new(int64(source.draw(1, 3)))
		} else {
			centre = (centre + source.draw(1, p.centres-1)) % p.centres
			o.Resumable, o.Modes = true, p.modes(centre, kind, &source)
			if source.draw(1, 4) == 1 && k+1 != baked && k+1 < len(job.Operations) {
				o.Lots = source.draw(2, 5)
			}
		}
		o.Family, work = family(kind), work+o.Modes[0].Duration
	}
	released := int64(source.draw(0, int(p.releaseSpan())-1))
	job.Release, job.Due = clock(released), new(clock(released+work*int64(source.draw(leastSlack, mostSlack))/100))
	job.Weight = new([]int64{4, 2, 2, 2, 1}[source.draw(0, 4)])
	return job
}

func (p plant) modes(centre, kind int, source *lehmer) []jobshop.Mode {
	first, needs := centre/plantCentres*departmentSize, []jobshop.Need{{Among: p.skills[centre]}}
	switch centre % plantCentres {
	case presses:
		needs = append(needs, jobshop.Need{Among: []int{first + firstMould + kind}})
	case automatic:
		needs[0].For = int64(source.draw(1, 3) * 5)
	}
	modes := modesIn(centre%plantCentres, source.draw(shortestWork, longestWork), source)
	for i := range modes {
		m := &modes[i]
		rate := int64(30 - 10*(m.Machine%centreSize)) // for an hour
		m.Machine, m.Needs, m.Price = first+m.Machine, needs, (m.Duration*rate+30)/60
	}
	return modes
}
