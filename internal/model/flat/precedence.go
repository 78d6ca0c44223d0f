package flat

// precedence is what a Builder knows of the waits in a General shop, where a job may have several
// operations whose turn has come.
type precedence struct {
	of *Shop

	// By operation.
	waits     []int32   // how many things it still waits for, or -1 once it has a slot
	handed    []int64   // when its first lot is done, plus its lag
	followers [][]int32 // those with a link to it

	taken    []int64 // by material
	supplies []Steps // by material, what has come by each time
}

func (p *precedence) reset(s *Shop) {
	if p.of != s {
		p.of, p.followers, p.supplies = s, make([][]int32, s.Ops), s.Supplies(nil)
		for op := range int32(s.Ops) {
			for _, other := range s.LinksOf(op) {
				p.followers[other] = append(p.followers[other], op)
			}
		}
	}
	p.waits, p.handed, p.taken = s.countWaits(p.waits), Resized(p.handed, s.Ops), Resized(p.taken, len(s.Materials))
	for _, f := range s.Fixed {
		p.handed[f.Op] = f.End + s.Lag[f.Op]
		if s.Has.Lots && s.Lots[f.Op] > 1 {
			p.handed[f.Op] = s.FirstLot(f) + s.Lag[f.Op]
		}
	}
}

// chained reports whether op follows the one before it in its job's list, in a shop without routes.
func (s *Shop) chained(op int32) bool { return op > s.First[s.Job[op]] && !s.BeginsChain(op) }

// countWaits returns, in the given memory, for how many unfixed operations each one waits in a shop without
// routes, or -1 for a fixed one. All the parts of its job count as one, at the start of each chain.
func (s *Shop) countWaits(waits []int32) []int32 {
	waits = Resized(waits, s.Ops)
	for op := range int32(s.Ops) {
		if s.IsFixed(op) {
			waits[op] = -1
			continue
		}
		if s.chained(op) && !s.IsFixed(op-1) || len(s.Needs[s.Job[op]]) > 0 {
			waits[op]++
		}
		for _, other := range s.LinksOf(op) {
			if !s.IsFixed(other) {
				waits[op]++
			}
		}
	}
	return waits
}

// HasTurn reports whether op has no slot yet, and all that it waits for has.
func (b *Builder) HasTurn(op int32) bool {
	if b.general {
		return b.precedence.waits[op] == 0
	}
	job := b.Shop.Job[op]
	return b.Next[job] == op && b.Waits[job] == 0
}

// Placed reports whether op has a slot.
func (b *Builder) Placed(op int32) bool {
	if b.general {
		return b.precedence.waits[op] < 0
	}
	return op < b.Next[b.Shop.Job[op]]
}

// ReadyOn returns when all that op waits for, but machines, lets it start on one.
func (b *Builder) ReadyOn(op, machine int32) int64 {
	s, p, ready := b.Shop, &b.precedence, b.ReadyFor(op)
	if !b.general {
		return ready
	}
	ready = max(ready, s.EarliestOf(op))
	await := func(other int32, leaves int64) { ready = max(ready, leaves+s.TravelTime(b.Machine[other], machine)) }
	if s.chained(op) {
		await(op-1, p.handed[op-1])
	} else if s.Has.Travel {
		for last := range b.PartEnds(s.Job[op]) {
			await(last, b.End[last]+s.Lag[last])
		}
	}
	for _, other := range s.LinksOf(op) {
		await(other, b.End[other]+s.Lag[other])
	}
	for _, q := range s.TakesOf(op) {
		at, _ := p.supplies[q.Material].Reaches(p.taken[q.Material] + q.Amount)
		ready = max(ready, at)
	}
	return ready
}

// advance notes that op has its slot in a General shop, and adds those whose turn has so come to Freed.
func (b *Builder) advance(op int32) {
	s, p, job := b.Shop, &b.precedence, b.Shop.Job[op]
	p.waits[op], p.handed[op] = -1, b.End[op]+s.Lag[op]
	for _, q := range s.TakesOf(op) {
		p.taken[q.Material] += q.Amount
	}
	release := func(next int32) {
		p.waits[next]--
		if p.waits[next] == 0 {
			b.Freed = append(b.Freed, next)
		}
	}
	if op < s.Last(job) && s.chained(op+1) {
		release(op + 1)
	}
	for _, next := range p.followers[op] {
		release(next)
	}
	for b.Next[job] <= s.Last(job) && b.Placed(b.Next[job]) {
		b.Next[job]++
	}
	if b.Next[job] <= s.Last(job) || len(s.Feeds[job]) == 0 {
		return
	}
	var leaves int64
	for last := range b.ChainEnds(job) {
		leaves = max(leaves, b.End[last]+s.Lag[last])
	}
	for _, whole := range s.Feeds[job] {
		b.Ready[whole] = max(b.Ready[whole], leaves)
		b.Waits[whole]--
		for next := s.Open[whole]; b.Waits[whole] == 0 && next <= s.Last(whole); next++ {
			if !s.IsFixed(next) && (!s.chained(next) || s.IsFixed(next-1)) {
				release(next)
			}
		}
	}
}
