package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// setups: a task starts after the one before it on its machine, and the setup between the two.
//
// Any two tasks in order are at least the quickest way from one family to the other apart. That is the
// whole rule unless a detour over a third family is quicker than a setup, or a setup has a cost or takes
// a setter. Only then does the model say which tasks are neighbours.
func (m *model) setups(r *resource) {
	n, ways, hours := len(r.tasks), m.quickestWays(r), m.shop.Calendar[r.machine]
	after := func(from release, gap int64, to task, when lcg.Bool) {
		if m.work(from.clear, hours, gap, to.start(), when); from.late {
			m.precede(from.gone, to.start(), when)
		}
	}
	for i, a := range r.tasks {
		if gap := ways.between(0, i+1); gap > 0 || r.begin != (release{clear: m.at(0)}) {
			after(r.begin, gap, a, a.Present)
		}
		screen := m.scope.screen(r, a.op)
		for j, b := range r.tasks {
			if screen < 0 || !m.scope.keeps(screen, b.op) || ways.gaps != nil {
				after(a.release, ways.between(i+1, j+1), b, r.before[i*n+j])
			}
		}
	}
	if ways.detours || (m.weights.Setup > 0 || m.settersOf(r.machine) != nil) && ways.gaps != nil {
		m.neighbours(r)
	}
}

// neighbours gives each task that is present an earlier one, or the machine's beginning, to follow
// directly. As none is followed twice, they form one chain, which is the machine's order.
func (m *model) neighbours(r *resource) {
	n, table := len(r.tasks), &m.shop.Setups[r.machine]
	followers := make([][]lcg.Bool, n+1)
	for j, b := range r.tasks {
		var leaders []lcg.Bool
		var setups []int64
		for i := range n + 1 {
			from, family, possible := r.begin.clear, m.shop.LastFamily[r.machine], b.Present
			if i < n {
				from, family, possible = r.tasks[i].clear, m.shop.Family[r.tasks[i].op], r.before[i*n+j]
			}
			if possible == lcg.False && i < n {
				continue
			}
			next, setup := m.NewBool(), table.Between(family, m.shop.Family[b.op])
			m.Clause(next.Not(), possible)
			m.work(from, m.shop.Calendar[r.machine], setup, b.start(), next)
			leaders, followers[i] = append(leaders, next), append(followers[i], next)
			setups = append(setups, setup)
		}
		m.atMostOne(leaders)
		m.Clause(append(slices.Clone(leaders), b.Present.Not())...)
		m.setupTime(b, leaders, setups)
		m.setters(r.machine, b, leaders, setups)
	}
	for _, next := range followers {
		m.atMostOne(next)
	}
	for j, first := range followers[n] { // this follows from the rest, but only late
		for i := range n {
			m.Clause(first.Not(), r.before[i*n+j].Not())
		}
	}
}

// ways holds the least working time between any two of a machine's tasks, which are numbered from 1.
// Number 0 is the machine's beginning.
type ways struct {
	kind    []int // by number, its row and column in gaps
	gaps    [][]int64
	detours bool
}

func (w *ways) between(from, to int) int64 {
	if w.gaps == nil {
		return 0
	}
	return w.gaps[w.kind[from]][w.kind[to]]
}

// quickestWays finds the shortest paths between families, on which passing one takes its shortest task.
func (m *model) quickestWays(r *resource) ways {
	if !m.shop.Has.Setups || m.shop.Setups[r.machine].Longest == 0 {
		return ways{}
	}
	w := ways{kind: []int{0}}
	families, shortest := []int32{m.shop.LastFamily[r.machine]}, []int64{0}
	for _, t := range r.tasks {
		k := 1 + slices.Index(families[1:], m.shop.Family[t.op])
		if k == 0 {
			k, families, shortest = len(families), append(families, m.shop.Family[t.op]), append(shortest, t.Length)
		}
		w.kind, shortest[k] = append(w.kind, k), min(shortest[k], t.Length)
	}
	for _, from := range families {
		row := make([]int64, len(families))
		for k, to := range families[1:] {
			row[k+1] = m.shop.Setups[r.machine].Between(from, to)
		}
		w.gaps = append(w.gaps, row)
	}
	for via := 1; via < len(families); via++ {
		for _, row := range w.gaps {
			for to, onward := range w.gaps[via] {
				if detour := row[via] + shortest[via] + onward; detour < row[to] {
					row[to], w.detours = detour, true
				}
			}
		}
	}
	return w
}
