package memetic

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// member is a schedule of the population. Its plan and ranks never change, so workers may read them.
type member struct {
	plan flat.Plan
	rank []int32 // by operation, its place in its machine's queue, or flat.Absent
	// By operation, how much its place counts in a distance; nil if all count alike.
	stress []float32

	distances map[*member]float64 // to the other members
}

func newMember(shop *flat.Shop, plan flat.Plan) *member {
	m := &member{plan: plan, rank: make([]int32, shop.Ops), distances: map[*member]float64{}}
	queued := make([]int32, shop.Machines)
	for _, op := range plan.Order {
		if plan.Times != nil && !plan.Times.Present(op) {
			m.rank[op] = flat.Absent
			continue
		}
		machine := shop.Modes[plan.Mode[op]].Machine
		m.rank[op] = queued[machine]
		queued[machine]++
	}
	return m
}

// stressed weighs each machine by how little it stands idle, where the cost is the makespan and no
// operation has a choice. Schedules that differ only on machines with time to spare hardly differ.
func (m *member) stressed(p *search.Problem) *member {
	shop := p.Shop
	if !p.OnlyOrders() {
		return m
	}
	idle := slices.Repeat([]float64{float64(m.plan.Cost/p.Weights.Makespan + 1)}, shop.Machines)
	for _, op := range m.plan.Order {
		mode := shop.Modes[m.plan.Mode[op]]
		idle[mode.Machine] -= float64(mode.Duration)
	}
	least := max(1, slices.Min(idle))
	m.stress = make([]float32, shop.Ops)
	for _, op := range m.plan.Order {
		share := least / max(1, idle[shop.Modes[m.plan.Mode[op]].Machine])
		m.stress[op] = float32(share * share)
	}
	return m
}

// distance sums how far each operation lies from its place in the other schedule's queue
// (Spearman's footrule). An operation on another machine, or absent from one, counts as a few places.
func distance(a, b *member) float64 {
	const otherMachine = 4
	var sum float64
	for op, rank := range a.rank {
		apart := max(rank-b.rank[op], b.rank[op]-rank)
		if a.plan.Mode[op] != b.plan.Mode[op] || (rank < 0) != (b.rank[op] < 0) {
			apart = otherMachine
		}
		if a.stress == nil {
			sum += float64(apart)
		} else {
			sum += float64(float64(apart) * float64(a.stress[op]+b.stress[op]) / 2)
		}
	}
	return sum
}

type population struct{ members []*member }

// add puts m first, so that it wins ties and the population drifts across plateaus.
func (p *population) add(m *member) {
	for _, other := range p.members {
		d := distance(m, other)
		m.distances[other], other.distances[m] = d, d
	}
	p.members = slices.Insert(p.members, 0, m)
}

func (p *population) sort() {
	slices.SortStableFunc(p.members, func(a, b *member) int { return cmp.Compare(a.plan.Cost, b.plan.Cost) })
}

// cull drops one member. It picks the survivors one by one: the best that lies at least the given
// distance from all picked so far or, if none does, the one that lies farthest.
func (p *population) cull(least float64) {
	p.sort()
	rest, nearest := p.members, make([]float64, len(p.members))
	for i := range nearest {
		nearest[i] = math.Inf(1)
	}
	for p.members = make([]*member, 0, len(rest)); len(rest) > 1; {
		pick := slices.IndexFunc(nearest, func(d float64) bool { return d >= least })
		if pick < 0 {
			pick = slices.Index(nearest, slices.Max(nearest))
		}
		picked := rest[pick]
		p.members, rest, nearest = append(p.members, picked), slices.Delete(rest, pick, pick+1), slices.Delete(nearest, pick, pick+1)
		for i, m := range rest {
			nearest[i] = min(nearest[i], picked.distances[m])
		}
	}
	for _, m := range p.members {
		delete(m.distances, rest[0])
	}
	rest[0].distances = nil
}

func (p *population) meanDistance() float64 {
	sum, n := 0.0, len(p.members)
	for i, a := range p.members {
		for _, b := range p.members[:i] {
			sum += a.distances[b]
		}
	}
	return 2 * sum / float64(n*(n-1))
}

func (p *population) costs() (best int64, mean float64) {
	best = math.MaxInt64
	for _, m := range p.members {
		best, mean = min(best, m.plan.Cost), mean+float64(m.plan.Cost)
	}
	return best, mean / float64(len(p.members))
}
