// Package mesh is the annealing for shops with helpers, lots and ovens. It shares its guide and its
// cooling with package anneal.
package mesh

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	freshFor   = 0.5 // steps for each task, after which the flows are found again
	yieldShare = 0.3 // of the moves, after which a job's delayed steps let others go first

	pullShare   = 1.0 // of all flows, spread over the tasks' ends
	thriftShare = 0.5 // of all flows for each machine, on the tasks' durations
)

// Search is simulated annealing for shops with helpers, lots and ovens. As with an anneal.Search, the cost of
// a move does not grow with the shop.
type Search struct {
	editor
	anneal.Thermostat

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

var inf = math.Inf(1)

type savedTask struct {
	key                int64
	mode, lead, seated int32
}

// Fits reports whether a Search knows all the rules of a shop and all of an objective.
func Fits(s *flat.Shop, w flat.Weights) bool {
	return w.Custom == nil && s.Rules(w)&^(flat.Built|flat.Deadlines|flat.Latest) == 0
}

// New returns a search for a problem that Fits.
func New(shop *flat.Shop, weights flat.Weights) *Search {
	m := new(Search)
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
func (m *Search) Load(plan flat.Plan, before *flat.Builder, edges *Edges, c anneal.Cooling, seed uint64) {
	m.builder.Resume(before)
	for i := 0; i < len(plan.Order); {
		i += m.builder.Step(plan, i)
	}
	m.load(anneal.Region{Order: plan.Order, Mode: plan.Mode, Before: before}, before.Times)
	m.rng, m.edges, m.focus, m.order, m.finals, m.gates = quickrand.Source(seed), nil, 0, m.order[:0], m.finals[:0], m.gates[:0]
	clear(m.hours)
	m.Pressure = (*anneal.Pressure)(nil).Eased(m.shop)
	m.crossing = 0
	m.begin()
	for v := int32(1); int(v) < len(m.tasks); v++ {
		if m.order = append(m.order, v); m.ties[m.tasks[v].ties].terms.Counts {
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
	m.Start(c)
	m.steer()
	if m.best = 0; edges == nil {
		m.best = m.costBelow(flat.MaxTime)
		m.save()
	}
}

// loadCosts finds sums, which only counts for a whole shop.
func (m *Search) loadCosts() {
	shop, w := m.shop, &m.weights
	m.sums, m.makespan, m.worst, m.culprit = 0, 0, 0, 0
	for _, v := range m.order {
		n := &m.tasks[v]
		if m.sums += w.Setup*n.setup + m.ties[n.ties].terms.Cost(n.end) + anneal.LateStart(shop, w, n.op, n.start); w.Price != 0 {
			m.sums += w.Price * shop.Price[n.mode]
		}
		if w.Moved != 0 {
			m.countMoved(v)
		}
	}
	for i := 0; i < len(shop.Fixed) && m.edges == nil; i++ {
		if f, job := shop.Fixed[i], shop.Job[shop.Fixed[i].Op]; f.Op == shop.Last(job) {
			t := anneal.TermsOf(shop, w, job)
			m.sums, m.makespan, m.worst = m.sums+t.Cost(f.End), max(m.makespan, f.End), max(m.worst, f.End-t.Due)
		}
	}
	m.begin()
}

// sortByKey sorts the order so that each task comes after all that it waits for.
func (m *Search) sortByKey() {
	slices.SortFunc(m.order, func(u, v int32) int {
		a, b := &m.tasks[u], &m.tasks[v]
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return int(cmp.Or(a.lead-b.lead, u-v))
	})
}

// steer brings the guide and the flows up to date with the schedule and the cooling.
func (m *Search) steer() {
	m.stale = int(freshFor*float64(len(m.order))) + 4
	m.sortByKey()
	m.perMoved = anneal.MovedEnergy(m.weights.Moved, m.Temperature())
	if m.edges != nil {
		m.Guide = m.edges.guide
	} else {
		pressure := m.Pressure.Eased(m.shop)
		for i := 1; i < len(m.tasks) && pressure != nil; i++ {
			pressure.Note(m.shop, m.tasks[i].op, m.tasks[i].start, m.tasks[i].end)
		}
		m.Guide = anneal.NewGuide(&m.weights, anneal.BlurAt(m.Heat(), m.mean), len(m.finals), func(i int) (done, due int64) {
			n := &m.tasks[m.finals[i]]
			return n.end, m.ties[n.ties].terms.Due
		}, m.makespan, m.worst)
		m.Pressure = pressure
	}
	total := m.crossing
	for _, v := range m.order {
		if n := &m.tasks[v]; n.next == 0 {
			n.energy = m.energyOf(n)
			if terms := &m.ties[n.ties].terms; terms.Counts {
				total += m.Slope(terms, n.end)
			}
		}
	}
	switch m.pull, m.thrift = 0, 0; {
	case m.edges == nil:
		m.thrift = thriftShare * m.Heat() * total / float64(m.shop.Machines)
	case !m.edges.Firm:
		m.pull, m.thrift = pullShare*total/float64(len(m.order)), thriftShare*total/float64(m.shop.Machines)
	}
	m.findFlows(m.order)
}

// costBelow returns the objective's value for a whole shop if it is below a limit, and otherwise
// any value that is not.
func (m *Search) costBelow(limit int64) int64 {
	w, makespan, worst := &m.weights, m.makespan, m.worst
	cost := m.sums + w.Makespan*makespan + w.MaxTardiness*worst
	for i := 0; i < len(m.finals) && cost < limit && w.Makespan|w.MaxTardiness != 0; i++ {
		k := (i + m.culprit) % len(m.finals)
		n := &m.tasks[m.finals[k]]
		makespan, worst = max(makespan, n.end), max(worst, n.end-m.ties[n.ties].terms.Due)
		if cost = m.sums + w.Makespan*makespan + w.MaxTardiness*worst; cost >= limit {
			m.culprit = k
		}
	}
	return cost
}

// BestCost returns the least cost of a whole shop since Load. A Builder may find another for the plan,
// if a slot also fits a cheaper mode on its machine.
func (m *Search) BestCost() int64 { return m.best }

func (m *Search) save() {
	m.saved, m.savedWith = m.saved[:0], append(m.savedWith[:0], m.with...)
	for i := range m.tasks {
		n := &m.tasks[i]
		m.saved = append(m.saved, savedTask{n.key, n.mode, n.lead, n.seated})
	}
}

// Store writes the best schedule of a whole shop, or the latest of a region with edges, into a plan
// like the one that was loaded. It leaves the cost as it is.
func (m *Search) Store(plan *flat.Plan) {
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
func (m *Search) Step() bool {
	const mostDraws = 64
	if len(m.order) == 0 {
		return false
	}
	if m.stale--; m.stale < 0 {
		m.steer()
	}
	made, limit := false, 0.0
	for i := 0; !made && i < mostDraws; i++ {
		limit = m.Threshold(&m.rng)
		m.screen = limit
		made = m.propose()
	}
	if m.Cool(); !made {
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
		m.Refusals++
		m.revert()
		return true
	}
	m.Accepted(rise)
	m.commit()
	if m.edges == nil {
		if cost := m.costBelow(m.best); cost < m.best {
			m.best = cost
			m.save()
		}
	}
	return true
}
