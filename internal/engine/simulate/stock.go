package simulate

import (
	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// An operation gets all its materials at once, before it joins a queue. Stock that work gives back could
// deadlock, so it is issued by the banker's algorithm (Dijkstra, 1965): the simulator knows one order in which
// all work finds its materials, and lets an operation go out of turn only if the rest of that order still does.

// stores is the simulator's memory for materials.
type stores struct {
	stocks []stock
	order  []int32 // the safe order
	turn   int     // all before this position in it have had their materials
	claims []claim // by operation
	lines  [][]line

	overdrawn bool // the run has issued what was not there
}

type claim uint8

const (
	unasked claim = iota
	waiting
	issued
)

// line is what an operation does to one stock, and where the stock's ledger lists it.
type line struct {
	material, at int32
	takes, gives int64
}

type stock struct {
	level, since int64           // what is on hand, and since when
	coming       heap.Min[int64] // positions in amounts, by arrival
	amounts      []int64
	waiting      heap.Min[float64]
	called       bool // an event is due at this moment
	ledger
}

// linesOf joins what an operation takes and gives.
func linesOf(shop *flat.Shop, op int32) (lines []line) {
	for _, q := range shop.TakesOf(op) {
		lines = append(lines, line{material: q.Material, takes: q.Amount})
	}
	for _, q := range shop.GivesOf(op) {
		i := 0
		for i < len(lines) && lines[i].material != q.Material {
			i++
		}
		if i == len(lines) {
			lines = append(lines, line{material: q.Material})
		}
		lines[i].gives = q.Amount
	}
	return lines
}

// supplied returns what a material has in all without the gifts of unfixed work.
func supplied(m *flat.Material) int64 {
	total := m.Stock
	for _, d := range m.Deliveries {
		total += d.Amount
	}
	return total
}

// resetStores finds the safe order, and opens a ledger for each material. It uses the Builder.
func (s *Simulator) resetStores() {
	shop := s.whole.Shop
	if s.lines == nil {
		s.lines = make([][]line, shop.Ops)
		for op := range s.lines {
			s.lines[op] = linesOf(shop, int32(op))
		}
	}
	s.order, s.turn, s.overdrawn = s.safeOrder(), 0, false
	s.claims, s.stocks = flat.Resized(s.claims, shop.Ops), flat.Resized(s.stocks, len(shop.Materials))
	for _, op := range s.order {
		for i := range s.lines[op] {
			l := &s.lines[op][i]
			l.at = s.stocks[l.material].enter(op, *l)
		}
	}
	for m := range s.stocks {
		own, material := &s.stocks[m], &shop.Materials[m]
		own.level = material.Stock
		own.open(supplied(material))
		for _, d := range material.Deliveries {
			own.expect(d.Time, d.Amount)
		}
	}
}

func (own *stock) expect(at, amount int64) {
	own.coming.Push(at, int32(len(own.amounts)))
	own.amounts = append(own.amounts, amount)
}

func (own *stock) receiveNext() {
	next := own.coming.Pop()
	own.level, own.since = own.level+own.amounts[next.ID], max(own.since, next.Key)
}

func (own *stock) receiveUntil(now int64) {
	for len(own.coming) > 0 && own.coming[0].Key <= now {
		own.receiveNext()
	}
}

// callDeliveries makes an event of each.
func (s *Simulator) callDeliveries() {
	for m := range s.stocks {
		for _, arrival := range s.stocks[m].coming {
			s.events.Push(arrival.Key, s.materialEvent(int32(m)))
		}
	}
}

// call lets a material be issued at this moment, once all that arrives then has asked.
func (s *Simulator) call(material int32, now int64) {
	if own := &s.stocks[material]; !own.called {
		own.called = true
		s.events.Push(now, s.materialEvent(material))
	}
}

// give expects what an operation that is placed will give.
func (s *Simulator) give(op int32) {
	for _, q := range s.Shop.GivesOf(op) {
		if s.Shop.Has.Materials {
			at := max(s.End[op]+s.Shop.Lag[op], s.now)
			s.stocks[q.Material].expect(at, q.Amount)
			s.events.Push(at, s.materialEvent(q.Material))
		}
	}
}

// request lets an operation that has arrived wait for its materials, if it takes any.
func (s *Simulator) request(op int32, now int64) {
	if !s.Shop.Has.Materials {
		s.arrive(op, now)
		return
	}
	takes := s.whole.Shop.TakesOf(op)
	if len(takes) == 0 {
		s.grant(op, now)
		return
	}
	s.claims[op] = waiting
	s.stocks[takes[0].Material].waiting.Push(s.policy.Key(op, s.Shop.Shortest(op), now), op)
	s.call(takes[0].Material, now)
}

// lacks returns a material that op cannot have at present, or -1.
func (s *Simulator) lacks(op int32, now int64) int32 {
	for _, l := range s.lines[op] {
		own := &s.stocks[l.material]
		own.receiveUntil(now)
		if l.takes > 0 && own.level < l.takes || l.takes > l.gives && own.spare(l.at) < l.takes-l.gives {
			return l.material
		}
	}
	return -1
}

// issue serves the most urgent operations that wait for a material, and then the one whose turn it is.
func (s *Simulator) issue(material int32, now int64) {
	const mostMisfits = 16
	own := &s.stocks[material]
	own.called, s.now, s.misfits = false, now, s.misfits[:0]
	for len(own.waiting) > 0 && len(s.misfits) < mostMisfits {
		item := own.waiting.Pop()
		if s.claims[item.ID] != waiting {
			continue
		}
		switch lacking := s.lacks(item.ID, now); lacking {
		case -1:
			s.grant(item.ID, now)
		case material:
			s.misfits = append(s.misfits, item)
		default:
			s.stocks[lacking].waiting.Push(item.Key, item.ID)
		}
	}
	for _, item := range s.misfits {
		own.waiting.Push(item.Key, item.ID)
	}
	if op := own.head(); op >= 0 && s.claims[op] == waiting && s.lacks(op, now) < 0 {
		s.grant(op, now)
	}
}

// grant gives op its materials, and sends it to a machine.
func (s *Simulator) grant(op int32, now int64) {
	s.claims[op] = issued
	for _, l := range s.lines[op] {
		own := &s.stocks[l.material]
		own.level -= l.takes
		own.strike(l.at)
		s.call(l.material, now)
		if l.takes > 0 {
			s.NotBefore[op] = now
		}
	}
	s.arrive(op, now)
}

// overdraw is for a run in which nothing else can happen. It gives the next operation in the order its
// materials, whether they are there or not, and reports whether there was one.
func (s *Simulator) overdraw() bool {
	for ; s.Shop.Has.Materials && s.turn < len(s.order); s.turn++ {
		if op := s.order[s.turn]; s.claims[op] == waiting {
			s.overdrawn = true
			s.grant(op, s.now)
			return true
		}
	}
	return false
}

// finishInOrder places the remaining operations in the safe order, after those that have their materials.
func (s *Simulator) finishInOrder() {
	place := func(op int32) {
		s.Plan.Mode[op] = s.Soonest(op)
		s.place(op)
		s.events = s.events[:0]
	}
	for _, op := range s.order {
		if s.claims[op] == issued && !s.Placed(op) {
			place(op)
		}
	}
	for _, op := range s.order {
		if s.Placed(op) {
			continue
		}
		for _, q := range s.whole.Shop.TakesOf(op) {
			own := &s.stocks[q.Material]
			for own.level < q.Amount && len(own.coming) > 0 {
				own.receiveNext()
			}
			own.level -= q.Amount
			s.NotBefore[op] = max(s.NotBefore[op], own.since)
		}
		place(op)
	}
}
