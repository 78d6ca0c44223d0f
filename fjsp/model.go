package fjsp

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// model is the two probability matrices of section 4.3.
type model struct {
	shop     *flat.Shop
	stride   int            // how many positions share a row of A1: 1, unless it would be too large
	jobs     []distribution // A1: by position, how likely each job is to appear there or before
	machines []distribution // A2: by operation, how likely each of its modes is

	counts []float64
	work   []int32
}

// newModel returns the uniform model (equation 10), or nil if the meter stops first.
func newModel(s *flat.Shop, meter *poll.Meter) *model {
	rows := max(1, evolve.MaxCells/(3*s.Jobs))
	m := &model{shop: s, stride: (s.Ops + rows - 1) / rows, machines: make([]distribution, s.Ops)}
	for i := range s.Ops {
		if m.machines[i] = uniform(len(s.ModesOf(int32(i)))); i%m.stride != 0 {
			continue
		}
		if m.jobs = append(m.jobs, uniform(s.Jobs)); meter.Spend(s.Jobs + m.stride) {
			return nil
		}
	}
	m.counts, m.work = make([]float64, max(s.Jobs, s.Machines)), make([]int32, max(s.Jobs, s.Machines))
	return m
}

// learn is equations 11 and 12. In 11 the indicator counts a job's appearances up to a position,
// since only then does each row sum to 1.
func (m *model) learn(superior evolve.Population, orderRate, machineRate float64, meter *poll.Meter) {
	s := m.shop
	clear(m.counts)
	for i, row := range m.jobs {
		if meter.Spend(s.Jobs + m.stride*len(superior)) {
			return
		}
		end := min((i+1)*m.stride, s.Ops)
		for _, x := range superior {
			for _, op := range x.Order[i*m.stride : end] {
				m.counts[s.Job[op]]++
			}
		}
		row.blend(m.counts, end*len(superior), orderRate, m.work)
	}
	for op, row := range m.machines {
		clear(m.counts[:len(row.chances)])
		for _, x := range superior {
			// A starting schedule may use a mode that no search may choose. It counts as the first.
			m.counts[max(0, s.ModeOn(int32(op), x.Machines[op])-s.ModeAt[op])]++
		}
		row.blend(m.counts, len(superior), machineRate, m.work)
	}
}

// sampler is one worker's memory for sampling.
type sampler struct {
	next    []int32 // by job, its first operation that is not listed
	open    []int32 // the jobs that have one
	weights []float64
}

// sample draws a new individual, and gives up when the meter stops.
func (m *model) sample(x *evolve.Individual, mem *sampler, rng *quickrand.Source, meter *poll.Meter) {
	s := m.shop
	mem.next, mem.open = append(mem.next[:0], s.First...), mem.open[:0]
	for job := range int32(s.Jobs) {
		mem.open = append(mem.open, job)
	}
	next, limit := mem.next, s.First[1:]
	for i := range x.Order {
		// The columns of complete jobs count as zero. Drawing again comes to the same, and is
		// quicker than a roulette over the others unless they are unlikely.
		row := &m.jobs[uint32(i)/uint32(m.stride)]
		job := row.draw(rng)
		for tries := 0; next[job] == limit[job]; tries++ {
			if tries < 3 {
				job = row.draw(rng)
			} else if job = mem.drawOpen(row.chances, rng); meter.Spend(len(mem.open)) {
				return
			}
		}
		x.Order[i] = int(next[job])
		if next[job]++; next[job] == limit[job] {
			at := slices.Index(mem.open, job)
			if mem.open = slices.Delete(mem.open, at, at+1); meter.Spend(len(mem.open)) {
				return
			}
		}
	}
	for op := range m.machines {
		x.Machines[op] = int(s.Modes[s.ModeAt[op]+m.machines[op].draw(rng)].Machine)
	}
}

func (mem *sampler) drawOpen(chances []float64, rng *quickrand.Source) int32 {
	mem.weights = mem.weights[:0]
	for _, job := range mem.open {
		mem.weights = append(mem.weights, chances[job])
	}
	return mem.open[evolve.Roulette(mem.weights, rng)]
}

// distribution is one row of a matrix. It is drawn from in O(1), by Walker's alias method: each
// outcome has a bucket of equal size, which it fills up to a level, and another outcome fills the rest.
type distribution struct {
	chances []float64
	buckets []bucket
}

type bucket struct {
	level float64
	alias int32
}

func uniform(n int) distribution {
	return distribution{slices.Repeat([]float64{1 / float64(n)}, n), slices.Repeat([]bucket{{level: 1}}, n)}
}

func (d *distribution) draw(rng *quickrand.Source) int32 {
	r := rng.Float64() * float64(len(d.buckets))
	outcome := int32(r)
	b := d.buckets[outcome]
	if r-float64(outcome) >= b.level {
		outcome = b.alias
	}
	return outcome
}

// blend moves the chances towards counts/total at the given rate. It overwrites work.
func (d distribution) blend(counts []float64, total int, rate float64, work []int32) {
	const negligible = 1e-100 // below this, decay would soon reach the slow subnormal numbers
	n := len(d.chances)
	short, full := 0, n // work[:short] have room in their bucket, and work[full:n] spill over
	for i, chance := range d.chances {
		if chance = (1-rate)*chance + rate/float64(total)*counts[i]; chance < negligible {
			chance = 0
		}
		d.chances[i], d.buckets[i] = chance, bucket{chance * float64(n), int32(i)}
		if d.buckets[i].level < 1 {
			work[short], short = int32(i), short+1
		} else {
			full--
			work[full] = int32(i)
		}
	}
	for i := 0; i < full && full < n; i++ {
		taker, giver := &d.buckets[work[i]], work[full]
		taker.alias = giver
		if d.buckets[giver].level -= 1 - taker.level; d.buckets[giver].level < 1 {
			full++ // the giver now has room, and gets its turn
		}
	}
}
