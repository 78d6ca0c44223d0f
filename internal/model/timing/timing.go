// Package timing times a plan where one pass of a flat.Builder cannot: under longest waits and
// blocking, which let an operation hold back work that comes before it in the order, and under
// earliness, which makes idle time pay.
package timing

import (
	"math"
	"math/bits"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Timer is working memory. Its zero value is ready for use.
type Timer struct {
	// Waits, if not nil, replaces the shop's MaxWait.
	Waits []int64
	// Hasty makes Time give up early under calendars, where it may then miss a timing.
	Hasty bool

	network
	builder flat.Builder
	frozen  bool
	plan    flat.Plan
	pending []uint64 // positions in the order
	cause   []int32  // by operation, the one that last pushed it to where it is, or nobody
	seen    []int32
	idler
}

// Time fills t with the earliest schedule of a plan that keeps blocking and the longest waits after
// unfixed operations. Jobs may swap machines at one moment. The helpers and the runs are those that
// a Builder gives the plan, and the order may leave out whole jobs that none in it needs.
//
// If there is no such schedule it reports false, and t is the Builder's. Without calendars that answer
// is exact. With them, it means that none was found after pushing each operation up to a hundred times.
func (m *Timer) Time(t *flat.Times, p flat.Plan) bool {
	m.builder.Build(t, p)
	if m.t, m.plan, m.frozen = t, p, false; !t.Shop.Has.Couples() {
		return true
	}
	m.freezeOnce()
	if m.markAll(); m.settle() {
		return true
	}
	m.builder.Build(t, p)
	return false
}

func (m *Timer) freezeOnce() {
	if !m.frozen {
		m.freeze(m.t, m.plan)
		if m.frozen, m.waits = true, m.Waits; m.waits == nil {
			m.waits = m.shop.MaxWait
		}
	}
}

func (m *Timer) markAll() {
	m.pending = flat.Resized(m.pending, len(m.order)/64+1)
	for w := range m.pending {
		m.pending[w] = 1<<min(64, len(m.order)-64*w) - 1
	}
}

func (m *Timer) mark(op int32) (word int) {
	m.pending[m.at[op]>>6] |= 1 << (m.at[op] & 63)
	return int(m.at[op] >> 6)
}

// settle pushes operations later, the first in the order first, until every arc of a pending one holds.
func (m *Timer) settle() bool {
	s, t := m.shop, m.t
	m.cause = filled(m.cause, s.Ops)
	round, bound := len(m.order)+8, min(2*s.Horizon+s.LastDue(), flat.MaxTime-1)
	// Under calendars a cycle may end once it has left a break behind, and a push that meets one hides it.
	rounds, cycles := 100, 4+500/round
	switch {
	case !s.Has.Calendars:
		rounds, cycles = math.MaxInt, 1
	case m.Hasty:
		rounds, cycles = 30, 1
	}
	for w, left := 0, round; w < len(m.pending); {
		if m.pending[w] == 0 {
			w++
			continue
		}
		op := m.order[w<<6+bits.TrailingZeros64(m.pending[w])]
		m.pending[w] &= m.pending[w] - 1
		for _, a := range m.arcsOf(op) {
			if a.from <= t.Start[a.to] {
				continue
			}
			if a.from > bound || !m.place(a.to, a.from) {
				return false
			}
			if m.cause[a.to], w = op, min(w, m.mark(a.to)); t.Start[a.to] > a.from {
				m.cause[a.to] = nobody
			}
		}
		if left--; left == 0 {
			if left, rounds = round, rounds-1; m.cycles() {
				cycles--
			}
			if rounds == 0 || cycles == 0 {
				return false
			}
		}
	}
	return true
}

// cycles reports whether an operation has been pushed by itself, through others.
func (m *Timer) cycles() bool {
	m.seen = filled(m.seen, m.shop.Ops)
	for _, from := range m.order {
		op := from
		for ; op != nobody && m.seen[op] == nobody; op = m.cause[op] {
			m.seen[op] = from
		}
		if op != nobody && m.seen[op] == from {
			return true
		}
	}
	return false
}
