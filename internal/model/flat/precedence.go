package flat

// precedence is what a Builder knows of the waits in a General shop, where a job may have several
// operations whose turn has come.
type precedence struct {
	of *Shop

	// By operation.
	previous  []int32 // in its chain, or -1
	next      []int32
	waits     []int32   // how many things it still waits for, or -1 once it has a slot
	handed    []int64   // when its first lot is done, plus its lag
	followers [][]int32 // those with a link to it

	taken    []int64 // by material
	supplies []Steps // by material, what has come by each time
}

func (p *precedence) reset(t *Times, absent []bool) {
	s := t.Shop
	if p.of != s {
		p.of, p.followers, p.supplies = s, make([][]int32, s.Ops), s.Supplies(nil)
		for op := range int32(s.Ops) {
			for _, other := range s.LinksOf(op) {
				p.followers[other] = append(p.followers[other], op)
			}
		}
	}
	p.chain(t, absent)
	p.countWaits()
	p.handed, p.taken = Resized(p.handed, s.Ops), Resized(p.taken, len(s.Materials))
	for _, f := range s.Fixed {
		p.handed[f.Op] = f.End + s.Lag[f.Op]
		if s.Has.Lots && s.Lots[f.Op] > 1 {
			p.handed[f.Op] = s.FirstLot(f) + s.Lag[f.Op]
		}
	}
}

// chain omits the absent operations, and closes the chains over them. They and the fixed ones count as placed.
func (p *precedence) chain(t *Times, absent []bool) {
	s, last := t.Shop, int32(-1)
	p.previous, p.next, p.waits = Resized(p.previous, s.Ops), Resized(p.next, s.Ops), Resized(p.waits, s.Ops)
	for op := range int32(s.Ops) {
		p.previous[op], p.next[op] = -1, -1
		if absent != nil && absent[op] {
			t.Omit(op)
			p.waits[op] = -1
			continue
		}
		if s.IsFixed(op) {
			p.waits[op] = -1
		} else {
			t.Machine[op] = max(t.Machine[op], -1)
		}
		if last >= s.First[s.Job[op]] && !s.BeginsChain(op) {
			p.previous[op], p.next[last] = last, op
		}
		last = op
	}
}

// leads reports whether no unfixed operation comes before op in its chain.
func (p *precedence) leads(op int32) bool { return p.previous[op] < 0 || p.of.IsFixed(p.previous[op]) }

// countWaits counts the unplaced operations for which each one waits. All the parts of its job count as
// one, at the start of each chain.
func (p *precedence) countWaits() {
	s := p.of
	for op := range int32(s.Ops) {
		if p.waits[op] < 0 {
			continue
		}
		if !p.leads(op) || len(s.Needs[s.Job[op]]) > 0 {
			p.waits[op]++
		}
		for _, other := range s.LinksOf(op) {
			if p.waits[other] >= 0 {
				p.waits[op]++
			}
		}
	}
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
	if before := p.previous[op]; before >= 0 {
		await(before, p.handed[before])
	} else if s.Has.Travel {
		for last := range b.PartEnds(s.Job[op]) {
			await(last, b.End[last]+s.Lag[last])
		}
	}
	for _, other := range s.LinksOf(op) {
		if b.Present(other) {
			await(other, b.End[other]+s.Lag[other])
		}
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
	if p.next[op] >= 0 {
		release(p.next[op])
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
			if p.leads(next) {
				release(next)
			}
		}
	}
}
