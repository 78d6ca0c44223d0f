package benchmark

import (
	"fmt"
	"math"
	"time"

	"github.com/jobshop/jobshop"
)

// The shape of a generated factory, beyond that of a plant. Changing a value changes every shop.
const (
	assembly = 3 // the last of a department's centres

	// A department's resources, by position after its machines.
	subcontractor = plantCentres * centreSize
	fitters       = subcontractor + 1
	firstSetter   = fitters + 1
	firstOperator = firstSetter + 2
	operators     = 10 // half on each shift
	factorySize   = firstOperator + operators

	// Its materials, by position.
	steel, housings, pallets, stocks = 0, 1, 2, 3

	earlyFitters, lateFitters = 5, 3
	subcontracted             = 6  // the subcontractor's capacity
	palletsOnHand             = 30 // in a department
	batchOfJobs               = 4  // of which the first makes housings and the last takes them
)

// Factory returns a shop with capacities, materials, setters and handovers, and exactly the given number
// of operations, N. It always has a schedule. Times are minutes from a Monday's start. It suits the
// objective "tardiness".
//
//   - There are about √N/16 departments, each with the twelve machines of a [Plant]'s.
//   - The presses have setups, which take one of two setters. Their hours overlap and end at 18:00.
//   - Two centres need one of ten operators on two shifts, who hand work over.
//   - The fourth needs up to three fitters, of whom there are five early and three late, and one less
//     on one day.
//   - A job in four has a long step at a subcontractor, who has room for six.
//   - Each job takes a pallet, which its last step gives back, and steel, which comes each working day.
//     One job in four makes housings, and one takes them at its last step.
func Factory(operations int, seed uint64) (*jobshop.Shop, error) {
	name := fmt.Sprintf("factory-%d-%d", operations, seed)
	if operations < 1 || operations > jobshop.MaxOperations {
		return nil, invalidf("%s must have from 1 to %d operations", name, jobshop.MaxOperations)
	}
	departments := max(1, int(math.Sqrt(float64(operations)))/16)
	shop, err := build(name, factory{plant{workshop: workshop{operations, departments * plantCentres, seed}}})
	if err != nil {
		return nil, err
	}
	return shop.WithUnits(jobshop.Units{Unit: time.Minute}), nil
}

type factory struct{ plant }

func (f factory) NumMachines() int { return f.departments() * factorySize }

func (f factory) Machine(m int) jobshop.Machine {
	const setterHours, secondSetter = 8 * 60, 4 * 60
	department, i := m/factorySize, m%factorySize
	source := seeded(f.seed, 3*(f.centres*centreSize+m))
	off := workday(source.draw(0, max(f.days(), 2*workdays)))
	switch {
	case i < subcontractor:
		machine := f.plant.Machine(department*departmentSize + i)
		if len(machine.Setups) > 0 {
			machine.Setters = positions(department*factorySize+firstSetter, firstOperator-firstSetter)
		}
		return machine
	case i == subcontractor:
		return jobshop.Machine{Name: fmt.Sprintf("Subcontractor %d", department+1), Capacity: subcontracted}
	case i == fitters:
		return jobshop.Machine{
			Name: fmt.Sprintf("Fitters %d", department+1), Capacity: earlyFitters, Shifts: fittersShifts(),
			Away: []jobshop.Absence{{Start: off, End: off + day, Amount: 1}},
		}
	case i < firstOperator:
		opens := int64(shiftOpens + (i-firstSetter)*secondSetter)
		return jobshop.Machine{Name: fmt.Sprintf("Setter %d.%d", department+1, i-firstSetter+1), Shifts: weekdays(opens, opens+setterHours)}
	}
	machine := jobshop.Machine{
		Name:   fmt.Sprintf("Operator %d.%d", department+1, i-firstOperator+1),
		Shifts: weekdays(shiftOpens, shiftChange), Downtime: []jobshop.Interval{{Start: off, End: off + day}},
	}
	if (i-firstOperator)%2 == 1 {
		machine.Shifts = weekdays(shiftChange, shiftCloses)
	}
	return machine
}

func fittersShifts() jobshop.Shifts {
	shifts := jobshop.Shifts{Period: week}
	for d := range workdays {
		early := jobshop.Interval{Start: workday(d) + shiftOpens, End: workday(d) + shiftChange}
		late := jobshop.Interval{Start: early.End, End: workday(d) + shiftCloses}
		shifts.Open, shifts.Levels = append(shifts.Open, early, late), append(shifts.Levels, earlyFitters, lateFitters)
	}
	return shifts
}

func positions(first, count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = first + i
	}
	return all
}

// order is what a job's materials and dates follow from.
type order struct {
	department int
	released   int64 // in working time
	steel      int64
}

// order releases the jobs in turn, so that housings are ordered before the job that takes them.
func (f factory) order(j int) order {
	source := seeded(f.seed, 3*(f.NumJobs()+j)+1)
	return order{j / batchOfJobs % f.departments(), int64(j) * f.releaseSpan() / int64(f.NumJobs()), int64(source.draw(1, 5))}
}

// Logistics delivers a quarter of the steel for each day's orders in the morning, and the rest at the
// change of shift.
func (f factory) Logistics() jobshop.Logistics {
	daily := make([][]int64, f.departments())
	for department := range daily {
		daily[department] = make([]int64, f.days())
	}
	for j := range f.NumJobs() {
		o := f.order(j)
		daily[o.department][o.released/workingDay] += o.steel
	}
	var materials []jobshop.Material
	for department, amounts := range daily {
		bought := jobshop.Material{Name: fmt.Sprintf("Steel %d", department+1)}
		for d, amount := range amounts {
			early := (amount + 3) / 4
			bought.Deliveries = append(bought.Deliveries,
				jobshop.Delivery{Time: workday(d) + shiftOpens, Amount: early},
				jobshop.Delivery{Time: workday(d) + shiftChange, Amount: max(1, amount-early)})
		}
		materials = append(materials, bought,
			jobshop.Material{Name: fmt.Sprintf("Housings %d", department+1)},
			jobshop.Material{Name: fmt.Sprintf("Pallets %d", department+1), Stock: palletsOnHand})
	}
	return jobshop.Logistics{Materials: materials}
}

func (f factory) Job(j int) jobshop.Job {
	source, order := seeded(f.seed, 3*j+1), f.order(j)
	kind := family(source.draw(0, families-1))
	job := jobshop.Job{Operations: make([]jobshop.Operation, f.first(j+1)-f.first(j))}
	sent := -1 // the step at the subcontractor
	if source.draw(1, 4) == 1 {
		sent = source.draw(0, len(job.Operations)-1)
	}
	var work int64
	centre := source.draw(0, plantCentres-1)
	for k := range job.Operations {
		o := &job.Operations[k]
		if k == sent {
			o.Modes = []jobshop.Mode{{Machine: order.department*factorySize + subcontractor, Duration: int64(60 * source.draw(4, 12))}}
			o.Size = new(int64(source.draw(1, 2)))
		} else {
			centre = (centre + source.draw(1, plantCentres-1)) % plantCentres
			o.Resumable, o.Modes = true, staffedModes(order.department, centre, &source)
		}
		o.Family = kind
		work += o.Modes[0].Duration
	}
	order.supply(j, job.Operations)
	job.Release = clock(order.released)
	job.Due = new(clock(order.released + work*int64(source.draw(leastSlack, mostSlack))/100))
	job.Weight = new([]int64{4, 2, 2, 2, 1}[source.draw(0, 4)])
	return job
}

// supply has job j take and give its materials. One job after the other never lacks any.
func (o order) supply(j int, operations []jobshop.Operation) {
	of := func(material int, amount int64) jobshop.Quantity {
		return jobshop.Quantity{Material: o.department*stocks + material, Amount: amount}
	}
	first, last := &operations[0], &operations[len(operations)-1]
	first.Takes = append(first.Takes, of(steel, o.steel), of(pallets, 1))
	last.Gives = append(last.Gives, of(pallets, 1))
	switch j % batchOfJobs {
	case 0:
		last.Gives = append(last.Gives, of(housings, 2))
	case batchOfJobs - 1:
		last.Takes = append(last.Takes, of(housings, 2))
	}
}

func staffedModes(department, centre int, source *lehmer) []jobshop.Mode {
	first := department * factorySize
	var needs []jobshop.Need
	switch centre {
	case presses:
	case assembly:
		needs = []jobshop.Need{{Among: []int{first + fitters}, Amount: int64(source.draw(1, lateFitters))}}
	default:
		needs = []jobshop.Need{{Among: positions(first+firstOperator, operators), Handover: true}}
	}
	modes := modesIn(centre, source.draw(shortestWork, longestWork), source)
	for i := range modes {
		modes[i].Machine += first
		modes[i].Needs = needs
	}
	return modes
}
