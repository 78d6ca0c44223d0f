// Package jobshoptest tests anyone's [jobshop.Decoder] or [jobshop.Optimizer]. Choose it when you
// write one: [TestDecoder] and [TestOptimizer] check the contracts, and the generators and
// [Optimum] support property tests of your own with pgregory.net/rapid.
//
//	func TestConforms(t *testing.T) {
//		jobshoptest.TestDecoder(t, myDecoder{}, jobshoptest.Config{})
//		jobshoptest.TestOptimizer(t, myOptimizer{}, jobshoptest.Config{})
//	}
package jobshoptest

import (
	"cmp"
	"math/rand/v2"
	"strconv"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
)

// Feature is a set of scheduling rules beyond those of the classic job shop.
type Feature uint32

// The features that generated shops mix.
const (
	Flexible      Feature = 1 << iota // several modes for an operation
	ZeroDurations                     // modes that take no time
	LongTimes                         // times past 32 bits
	Lags                              // waits after operations
	Releases                          // jobs that arrive later
	DueDates                          // due dates and weights
	Assembly                          // jobs that wait for jobs
	ReadyTimes                        // machines that are ready later
	Calendars                         // shifts, downtime and resumable work
	Setups                            // changeovers between families
	FixedWork                         // fixed operations

	// These come only with [Config.With].
	Helpers        // people and tools, and several modes on one machine
	Prices         // prices, and several modes on one machine
	Lots           // work that is handed on in parts
	Ovens          // machines that work in runs
	EarliestStarts // operations that are held back
	LatestStarts   // operations that must start in time
	Deadlines      // jobs that must end in time
	LongestWaits   // jobs that cannot wait long
	Blocking       // operations that keep their machine
	Rosters        // shifts that end for good
	Keep           // operations that keep their machine until the next one ends
	Capacities     // machines and helpers with a capacity, levels by shift and absences
	Setters        // setups that take a person; only with Setups
	Handovers      // needs that pass on at a change of shift; only with Helpers
	Parallel       // jobs of several chains
	Routes         // alternative routes
	Links          // operations that wait for others
	Travel         // times between sites
	Penalties      // jobs that may be declined
	Materials      // stock that is taken, given and delivered
	Labels         // names, step numbers and labels

	// HardLimits holds the features with which a shop may have no schedule.
	HardLimits = LatestStarts | Deadlines | LongestWaits | Blocking | Keep | Rosters
	// AllFeatures holds every feature.
	AllFeatures = ^Feature(0)
)

// Config shapes generated shops. The zero value gives small shops with the features up to
// FixedWork, and [TestOptimizer] adds all the others.
type Config struct {
	_ [0]func()

	// MaxOperations is the most operations in a shop. The default is 20.
	MaxOperations int
	// MaxMachines is the most machines. The default is 4.
	MaxMachines int
	// With holds the features after FixedWork that shops may have.
	With Feature
	// Without holds the features that no shop has, whatever With says.
	Without Feature
	// Scarce lets capacities, setters and materials be so short that a shop may have no schedule, not
	// even one that breaks hard limits.
	Scarce bool
}

// Shops generates valid shops. Each has its own mix of features, jobs of any length, and machines
// that jobs come back to.
func Shops(c Config) *rapid.Generator[*jobshop.Shop] {
	return rapid.Custom(func(t *rapid.T) *jobshop.Shop {
		d := drawer{t: t, unit: 1, scarce: c.Scarce}
		for f := Flexible; f != 0; f <<= 1 {
			if (f <= FixedWork || c.With&f != 0) && c.Without&f == 0 && d.chance(2) {
				d.features |= f
			}
		}
		if d.has(LongTimes) {
			d.unit = 3_000_000_019
		}
		d.machines = make([]jobshop.Machine, d.between(1, cmp.Or(max(c.MaxMachines, 0), 4)))
		for m := range d.machines {
			d.machines[m] = d.machine()
		}
		most := cmp.Or(max(c.MaxOperations, 0), 20)
		var jobs []jobshop.Job
		for left := most - d.between(0, most-1); left > 0; left -= len(jobs[len(jobs)-1].Operations) {
			jobs = append(jobs, d.job(d.between(1, min(left, 2+most/6))))
		}
		d.assemble(jobs)
		d.addRules(jobs)
		return d.amend(d.build(jobs))
	})
}

type drawer struct {
	t        *rapid.T
	features Feature
	unit     int64
	scarce   bool
	machines []jobshop.Machine
}

const (
	longestWork = 9 // every generated shift pattern has a stretch this long
	families    = 3
)

func (d *drawer) has(f Feature) bool       { return d.features&f != 0 }
func (d *drawer) between(lo, hi int) int   { return rapid.IntRange(lo, hi).Draw(d.t, "n") }
func (d *drawer) time(lo, hi int) int64    { return int64(d.between(lo, hi)) * d.unit }
func (d *drawer) chance(oneIn int) bool    { return d.between(0, 4*oneIn-1)%oneIn == oneIn-1 }
func (d *drawer) sometimes(f Feature) bool { return d.has(f) && d.chance(2) }

func family(i int) string {
	if i == 0 {
		return ""
	}
	return "F" + strconv.Itoa(i)
}

func (d *drawer) machine() jobshop.Machine {
	var m jobshop.Machine
	if d.sometimes(ReadyTimes) {
		m.Ready = d.time(0, 12)
	}
	if d.sometimes(Calendars) {
		start := d.time(0, 5)
		end := start + d.time(longestWork, 14)
		m.Shifts = jobshop.Shifts{Period: end + d.time(0, 9), Open: []jobshop.Interval{{Start: start, End: end}}}
		if d.chance(2) { // this one may touch the first, or run on into the next period
			from := max(0, m.Shifts.Period-d.time(1, 6))
			m.Shifts.Open = append(m.Shifts.Open, jobshop.Interval{Start: from, End: max(from, m.Shifts.Period-d.time(0, 1))})
		}
	}
	if d.sometimes(Rosters) {
		m.Shifts = d.roster()
	}
	for len(m.Downtime) < 3 && d.sometimes(Calendars) {
		start := d.time(0, 40)
		m.Downtime = append(m.Downtime, jobshop.Interval{Start: start, End: start + d.time(1, 8)})
	}
	for from := 0; d.has(Setups) && from <= families; from++ {
		for to := 1; to <= families; to++ {
			if !d.chance(3) {
				m.Setups = append(m.Setups, jobshop.Setup{From: family(from), To: family(to), Duration: d.time(0, 8)})
			}
		}
	}
	return m
}

// roster returns shifts that end. The last lies beyond all downtime, and holds any one operation.
func (d *drawer) roster() jobshop.Shifts {
	first := jobshop.Interval{Start: d.time(0, 5), End: d.time(6, 40)}
	last := jobshop.Interval{Start: 48 * d.unit, End: d.time(48+longestWork, 90)}
	return jobshop.Shifts{Period: last.End + d.time(0, 9), Open: []jobshop.Interval{first, last}, Once: true}
}

func (d *drawer) job(operations int) jobshop.Job {
	var job jobshop.Job
	if d.sometimes(Releases) {
		job.Release = d.time(0, 20)
	}
	if d.has(DueDates) && !d.chance(5) {
		job.Due = new(d.time(0, 45) - 5*d.unit)
	}
	if d.sometimes(DueDates) {
		job.Weight = new(int64(4 - d.between(0, 4)))
	}
	fixed, end := true, int64(0)
	for range operations {
		o := d.operation()
		if fixed = fixed && d.has(FixedWork) && d.chance(3); fixed {
			start := end + d.time(0, 4)
			end = start + d.time(0, 6)
			o.Fixed = &jobshop.Slot{Machine: o.Modes[0].Machine, Start: start, End: end}
		}
		job.Operations = append(job.Operations, o)
	}
	return job
}

func (d *drawer) operation() jobshop.Operation {
	o := jobshop.Operation{Resumable: d.sometimes(Calendars)}
	if d.sometimes(Lags) {
		o.Lag = d.time(0, 6)
	}
	if d.has(Setups) {
		o.Family = family(families - d.between(0, families))
	}
	first := d.between(0, len(d.machines)-1)
	for k := 0; k == 0 || k < min(3, len(d.machines)) && d.sometimes(Flexible); k++ {
		mode := jobshop.Mode{Machine: (first + k) % len(d.machines), Duration: d.time(1, longestWork)}
		if o.Resumable && d.chance(3) {
			mode.Duration *= 4
		}
		if d.has(ZeroDurations) && d.chance(4) {
			mode.Duration = 0
		}
		o.Modes = append(o.Modes, mode)
	}
	return o
}

// assemble lets jobs wait for others that rank lower in a random order, so there is no circle.
func (d *drawer) assemble(jobs []jobshop.Job) {
	if !d.has(Assembly) {
		return
	}
	order := rapid.Permutation(upTo(len(jobs))).Draw(d.t, "assembly order")
	for i, j := range order {
		for i > 0 && len(jobs[j].After) < 2 && d.chance(3) {
			jobs[j].After = append(jobs[j].After, order[d.between(0, i-1)])
		}
	}
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// Encodings generates encodings for a shop: any order, with machines chosen for all, some or none
// of the operations.
func Encodings(shop *jobshop.Shop) *rapid.Generator[jobshop.Encoding] {
	return rapid.Custom(func(t *rapid.T) jobshop.Encoding {
		e := jobshop.Encoding{Order: upTo(shop.NumOperations())}
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "shuffle"), 0))
		rng.Shuffle(len(e.Order), func(a, b int) { e.Order[a], e.Order[b] = e.Order[b], e.Order[a] })
		if rapid.Bool().Draw(t, "leave machines open") {
			return e
		}
		for j := range shop.NumJobs() {
			for _, o := range shop.Job(j).Operations {
				machine := -1
				if rng.IntN(8) > 0 {
					machine = o.Modes[rng.IntN(len(o.Modes))].Machine
				}
				e.Machines = append(e.Machines, machine)
			}
		}
		return e
	})
}

// Objectives generates each objective alone, and weighted sums of them.
func Objectives() *rapid.Generator[jobshop.Objective] {
	return rapid.Custom(func(t *rapid.T) jobshop.Objective {
		var o jobshop.Objective
		weights := []*int64{&o.Makespan, &o.Tardiness, &o.Tardy, &o.MaxTardiness, &o.FlowTime, &o.Setup, &o.Price, &o.Earliness}
		if rapid.Bool().Draw(t, "sum") {
			for _, w := range weights {
				*w = rapid.Int64Range(0, 3).Draw(t, "weight")
			}
		}
		*rapid.SampledFrom(weights).Draw(t, "objective")++
		return o
	})
}

// Classic returns a job shop in which each job visits each machine once, in a random order and for
// 1 to 99 ticks. The same arguments give the same shop. Counts below 1 are taken as 1.
func Classic(jobs, machines int, seed uint64) (*jobshop.Shop, error) {
	rng := rand.New(rand.NewPCG(seed, 0))
	list := make([]jobshop.Job, max(jobs, 1))
	for j := range list {
		for _, m := range rng.Perm(max(machines, 1)) {
			mode := jobshop.Mode{Machine: m, Duration: 1 + rng.Int64N(99)}
			list[j].Operations = append(list[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{mode}})
		}
	}
	return jobshop.NewShop(make([]jobshop.Machine, max(machines, 1)), list)
}
