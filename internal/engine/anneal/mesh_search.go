package anneal

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Mesh is simulated annealing for shops with helpers, lots and ovens. As with a Search, the cost of
// a move does not grow with the shop.
type Mesh struct {
	editor
	thermostat

	order    []int32 // the tasks by rising key, as of the last steering
	focus    int     // a position in it
	stale    int     // steps until the order, the guide and the flows are refreshed
	anywhere int     // of 64 moves, how many are unscreened
	screen   float64 // the move under way is given up if an estimate passes this

	line   []int32 // scratch for a move
	lifted group
	ends   []int

	finals          []int32 // the tasks that end their jobs
	culprit         int     // the one of them that last kept the cost up
	makespan, worst int64   // of the jobs that are all fixed
	best            int64
	saved           []savedTask
	savedWith       []int32

	builder flat.Builder
}

type savedTask struct {
	key                int64
	mode, lead, seated int32
}

// MeshFits reports whether a Mesh knows all the rules of a shop and all of an objective.
func MeshFits(s *flat.Shop, w flat.Weights) bool {
	return w.Custom == nil && s.Rules(w)&^(flat.Built|flat.Deadlines|flat.Latest) == 0
}

// NewMesh returns a search for a problem that MeshFits.
func NewMesh(shop *flat.Shop, weights flat.Weights) *Mesh {
	m := new(Mesh)
	m.shop, m.weights, m.mean = shop, weights, shop.MeanDuration()
	m.number, m.hours = make([]int32, shop.Ops), make([]hours, shop.Machines)
	if !shop.Has.Prices {
		m.weights.Price = 0
	}
	if shop.Was == nil {
		m.weights.Moved = 0
	}
	if m.weights.Moved != 0 {
		m.rank = make([]int32, shop.Jobs)
		for i, job := range shop.JobOrder {
			m.rank[job] = int32(i)
		}
	}
	return m
}

// Load starts a search of a plan whose order may be only a run of the whole. The Builder has placed
// all that precedes it, and edges is nil if nothing follows. What follows depends on the arguments alone.
func (m *Mesh) Load(plan flat.Plan, before *flat.Builder, edges *MeshEdges, c Cooling, seed uint64) {
	m.builder.Resume(before)
	for i := 0; i < len(plan.Order); {
		i += m.builder.Step(plan, i)
	}
	m.load(Region{Order: plan.Order, Mode: plan.Mode, Before: before}, before.Times)
	m.rng, m.edges, m.focus, m.order, m.finals, m.gates = quickrand.Source(seed), nil, 0, m.order[:0], m.finals[:0], m.gates[:0]
	clear(m.hours)
	m.pressure = (*pressure)(nil).eased(m.shop)
	m.crossing = 0
	m.begin()
	for v := int32(1); int(v) < len(m.tasks); v++ {
		if m.order = append(m.order, v); m.ties[m.tasks[v].ties].terms.counts {
			m.finals = append(m.finals, v)
		}
		m.rest(&m.tasks[v])
	}
	m.sortByKey()
	for _, v := range m.order {
		if m.tasks[v].lead == v {
			m.time(v)
			m.begin()
		}
	}
	for _, v := range m.order {
		m.rest(&m.tasks[v])
	}
	if m.edges = edges; edges != nil {
		m.loadTolls()
	}
	m.loadCosts()
	m.anywhere = min(16, 400/(1+len(m.order)))
	m.start(c)
	m.steer()
	if m.best = 0; edges == nil {
		m.best = m.costBelow(flat.MaxTime)
		m.save()
	}
}

// loadCosts finds sums, which only counts for a whole shop.
func (m *Mesh) loadCosts() {
	shop, w := m.shop, &m.weights
	m.sums, m.makespan, m.worst, m.culprit = 0, 0, 0, 0
	for _, v := range m.order {
		n := &m.tasks[v]
		if m.sums += w.Setup*n.setup + m.ties[n.ties].terms.cost(n.end) + lateStart(shop, w, n.op, n.start); w.Price != 0 {
			m.sums += w.Price * shop.Price[n.mode]
		}
		if w.Moved != 0 {
			m.countMoved(v)
		}
	}
	for i := 0; i < len(shop.Fixed) && m.edges == nil; i++ {
		if f, job := shop.Fixed[i], shop.Job[shop.Fixed[i].Op]; f.Op == shop.Last(job) {
			t := termsOf(shop, w, job)
			m.sums, m.makespan, m.worst = m.sums+t.cost(f.End), max(m.makespan, f.End), max(m.worst, f.End-t.due)
		}
	}
	m.begin()
}

// sortByKey sorts the order so that each task comes after all that it waits for.
func (m *Mesh) sortByKey() {
	slices.SortFunc(m.order, func(u, v int32) int {
		a, b := &m.tasks[u], &m.tasks[v]
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return int(cmp.Or(a.lead-b.lead, u-v))
	})
}

// steer brings the guide and the flows up to date with the schedule and the cooling.
func (m *Mesh) steer() {
	m.stale = int(freshFor*float64(len(m.order))) + 4
	m.sortByKey()
	m.perMoved = movedEnergy(m.weights.Moved, m.temperature)
	if m.edges != nil {
		m.guide = m.edges.guide
	} else {
		pressure := m.pressure.eased(m.shop)
		for i := 1; i < len(m.tasks) && pressure != nil; i++ {
			pressure.note(m.shop, m.tasks[i].op, m.tasks[i].start, m.tasks[i].end)
		}
		m.guide = newGuide(&m.weights, blurAt(m.heat(), m.mean), len(m.finals), func(i int) (done, due int64) {
			n := &m.tasks[m.finals[i]]
			return n.end, m.ties[n.ties].terms.due
		}, m.makespan, m.worst)
		m.pressure = pressure
	}
	total := m.crossing
	for _, v := range m.order {
		if n := &m.tasks[v]; n.next == 0 {
			n.energy = m.energyOf(n)
			if terms := &m.ties[n.ties].terms; terms.counts {
				total += m.guide.slope(terms, n.end)
			}
		}
	}
	switch m.pull, m.thrift = 0, 0; {
	case m.edges == nil:
		m.thrift = thriftShare * m.heat() * total / float64(m.shop.Machines)
	case !m.edges.Firm:
		m.pull, m.thrift = pullShare*total/float64(len(m.order)), thriftShare*total/float64(m.shop.Machines)
	}
	m.findFlows(m.order)
}

// costBelow returns the objective's value for a whole shop if it is below a limit, and otherwise
// any value that is not.
func (m *Mesh) costBelow(limit int64) int64 {
	w, makespan, worst := &m.weights, m.makespan, m.worst
	cost := m.sums + w.Makespan*makespan + w.MaxTardiness*worst
	for i := 0; i < len(m.finals) && cost < limit && w.Makespan|w.MaxTardiness != 0; i++ {
		k := (i + m.culprit) % len(m.finals)
		n := &m.tasks[m.finals[k]]
		makespan, worst = max(makespan, n.end), max(worst, n.end-m.ties[n.ties].terms.due)
		if cost = m.sums + w.Makespan*makespan + w.MaxTardiness*worst; cost >= limit {
			m.culprit = k
		}
	}
	return cost
}

// BestCost returns the least cost of a whole shop since Load. A Builder may find another for the plan,
// if a slot also fits a cheaper mode on its machine.
func (m *Mesh) BestCost() int64 { return m.best }

func (m *Mesh) save() {
	m.saved, m.savedWith = m.saved[:0], append(m.savedWith[:0], m.with...)
	for i := range m.tasks {
		n := &m.tasks[i]
		m.saved = append(m.saved, savedTask{n.key, n.mode, n.lead, n.seated})
	}
}

// Store writes the best schedule of a whole shop, or the latest of a region with edges, into a plan
// like the one that was loaded. It leaves the cost as it is.
func (m *Mesh) Store(plan *flat.Plan) {
	shop := m.shop
	if m.edges != nil {
		m.save()
	}
	if plan.With == nil {
		plan.With = shop.NoHelpers()
	}
	if plan.Joins == nil && shop.Has.Ovens {
		plan.Joins = make([]bool, shop.Ops)
	}
	copy(plan.Order, m.order)
	slices.SortFunc(plan.Order, func(u, v int32) int {
		a, b := &m.saved[u], &m.saved[v]
		return cmp.Or(cmp.Compare(a.key, b.key), int(a.lead-b.lead), int(u-v))
	})
	lead := int32(0)
	for i, v := range plan.Order {
		n, saved := &m.tasks[v], m.saved[v]
		if plan.Order[i], plan.Mode[n.op] = n.op, saved.mode; plan.Joins != nil {
			plan.Joins[n.op], lead = saved.lead == lead, saved.lead
		}
		room := shop.Room(plan.With, n.op)
		for k := copy(room, m.savedWith[n.seat+1:n.seat+max(1, saved.seated)]); k < len(room); k++ {
			room[k] = flat.Nobody
		}
	}
}

// Step draws moves until one passes the first screen, and tries that. It reports false if there are none.
func (m *Mesh) Step() bool {
	const mostDraws = 64
	if len(m.order) == 0 {
		return false
	}
	if m.stale--; m.stale < 0 {
		m.steer()
	}
	made, limit := false, 0.0
	for i := 0; !made && i < mostDraws; i++ {
		limit = m.threshold(&m.rng)
		m.screen = limit
		made = m.propose()
	}
	if m.cool(); !made {
		return true
	}
	rise, patience := inf, int64(flat.MaxTime)
	if m.rng.Float64() < yieldShare {
		patience = m.some(2)
	}
	if m.mend(patience) {
		rise = m.retime(m.edited, m.screen)
	}
	if rise > limit {
		m.refusals++
		m.revert()
		return true
	}
	m.accepted(rise)
	m.commit()
	if m.edges == nil {
		if cost := m.costBelow(m.best); cost < m.best {
			m.best = cost
			m.save()
		}
	}
	return true
}
