package reinsert

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// gap is a place for a stage.
type gap struct {
	before, after int32 // its neighbours on the machine; none for a stage that takes no machine
	mode          int32
	least, most   int64
	head, tail    int64 // of before and after
	rest          int64 // a lower bound on the tail of the stage if it goes here
}

// placer is the search for a job's best places, stage by stage, by branch and bound. The other jobs
// keep their order, and are pushed later as far as need be.
type placer struct {
	from       int32 // the job's first stage
	ban        struct{ stage, before int32 }
	gaps       []gap
	gapsAt     []int // the gaps of the job's stage k are gaps[gapsAt[k+1]:gapsAt[k]]
	path, best []gap
	length     int64   // the longest path through the job that is of interest
	price      int64   // and the greatest cost, unless that is the longest path
	thorough   bool    // it also lets the job go before work that could be over by the time it comes
	levels     []ranks // for each stage, what is pending when it is placed
}

// insert gives a job the places in which it costs least, if that is at most a limit.
func (c *chains) insert(job int32, limit int64, rng *quickrand.Source) (cost int64, ok bool) {
	const passes, mostWork = 200, 2_000_000
	from, to := c.first[job], c.first[job+1]
	c.from, c.length, c.price, c.best = from, never/2, limit, c.best[:0]
	c.thorough = c.waits && rng.IntN(5) == 0
	if c.longest {
		c.length = min(limit/c.weights.Makespan, never/2)
		c.findTails()
	}
	lo, hi := c.neighbourhood(job)
	if !c.listGaps(int(to-from), lo, hi) {
		return 0, false
	}
	// Without waits, a push changes nothing before it in time, and the tails tell what it costs.
	frontier := int64(-1)
	switch {
	case !c.longest:
		frontier = never
	case c.waits:
		frontier = hi + (hi-lo)/4
	}
	c.path = slices.Grow(c.path[:0], int(to-from))
	c.work = min(passes*len(c.order), mostWork)
	clear(c.level(0))
	c.descend(0, c.level(0), frontier)
	c.undo(0)
	if ok = len(c.best) > 0 && c.adopt(); ok {
		c.rankByHeads()
		cost = c.cost()
	}
	return cost, ok && cost <= limit
}

// neighbourhood returns the time around a job's old place in which it seeks a new one.
func (c *chains) neighbourhood(job int32) (lo, hi int64) {
	const jobs = 12 // either way
	start, end := c.span(job)
	at, reach := int(c.keptStages[c.first[job]].rank), jobs*len(c.order)/c.shop.Jobs
	lo = min(c.keptStages[c.keptOrder[max(0, at-reach)]].head, start-(end-start))
	at = int(c.keptStages[c.first[job+1]-1].rank)
	hi = max(c.keptStages[c.keptOrder[min(len(c.order)-1, at+reach)]].head, end+(end-start))
	return lo - 1, hi
}

// level returns room for the pending stages for a depth of the search.
func (c *chains) level(k int) ranks {
	if k == len(c.levels) {
		c.levels = append(c.levels, make(ranks, len(c.pending)))
	}
	return c.levels[k]
}

// listGaps finds, from the last stage back, the gaps between two times from which the job could
// be completed if its pushes did not affect one another.
func (c *chains) listGaps(stages int, lo, hi int64) bool {
	s, shop := c.stages, c.shop
	c.gapsAt = slices.Grow(c.gapsAt[:0], stages+1)[:stages+1]
	c.gaps, c.gapsAt[stages], c.gapsAt[stages-1] = append(c.gaps[:0], gap{}), 0, 1
	for k := stages - 2; k >= 0; k-- {
		x, next := c.from+int32(k), c.gaps[c.gapsAt[k+2]:c.gapsAt[k+1]]
		op := c.steps[x].op
		if op < 0 {
			c.consider(c.way(x, -1), next)
		}
		for mode := shop.ModeAt[max(op, 0)]; op >= 0 && mode < shop.ModeAt[op+1]; mode++ {
			g, machine := c.way(x, mode), shop.Modes[mode].Machine
			if shop.Modes[mode].Duration == 0 {
				c.consider(g, next)
				continue
			}
			for g.before = c.entry[machine]; ; g.before = g.after + 1 {
				g.after = s[g.before].out
				g.head, g.tail = max(c.floor[x], s[g.before].head+c.setup(machine, g.before, x)), s[g.after].tail+c.setup(machine, x+1, g.after)
				if g.head+g.least+g.tail <= c.length && !c.banned(x, g.before) && (g.after == c.none || s[g.after+1].head > lo) {
					c.consider(g, next)
				}
				if g.after == c.none || s[g.after+1].head > hi {
					break
				}
			}
		}
		if c.gapsAt[k] = len(c.gaps); c.gapsAt[k] == c.gapsAt[k+1] {
			return false
		}
	}
	slices.SortStableFunc(c.gaps[c.gapsAt[1]:], func(a, b gap) int { return cmp.Compare(a.head+a.rest, b.head+b.rest) })
	return true
}

func (c *chains) banned(x, before int32) bool { return c.ban.stage == x && c.ban.before == before }

func (c *chains) consider(g gap, next []gap) {
	rest := int64(never)
	for i := range next {
		if tail := max(g.tail, next[i].rest); max(next[i].head, g.head+g.least)+tail <= c.length {
			rest = min(rest, tail)
		}
	}
	if rest < never {
		g.rest = g.least + rest
		c.gaps = append(c.gaps, g)
	}
}

// descend tries each gap for the job's stage k. Only pushes up to the frontier have been passed on.
func (c *chains) descend(k int, pending ranks, frontier int64) {
	s, x := c.stages, c.from+int32(k)
	if k == len(c.gapsAt)-2 {
		c.best = append(c.best[:0], c.path[:k]...)
		if c.longest {
			c.length = c.through(k) - 1
		} else {
			c.price = c.cost() - 1
		}
		return
	}
	closed := int32(-2) // a mode whose later gaps are all out of reach
	for i := c.gapsAt[k+1]; i < c.gapsAt[k] && c.work > 0; i++ {
		g := &c.gaps[i]
		if g.mode == closed || max(s[x].head, g.head)+g.rest > c.length || c.needless(x, g, pending) {
			continue
		}
		front := max(frontier, s[g.before].key)
		if front > frontier {
			c.spread(pending, front)
		}
		mark, next := len(c.trail), c.level(k+1)
		copy(next, pending)
		c.work -= 1 + len(next)/8
		c.path = append(c.path[:k], *g)
		switch {
		case !c.enter(x, g, next, front) || !c.promising(k):
			if k > 0 {
				closed = g.mode
			}
		case s[x].head+g.rest <= c.length && c.leave(x, g, next, front) && c.promising(k+1):
			c.descend(k+1, next, front)
		}
		c.unlink(x)
		c.loosen(x)
		c.undo(mark)
		c.ceiling[x], c.ceiling[x+1] = never, never
	}
}

// needless reports whether the work after a gap is over before the stage could begin, so that the
// next gap is as good. With waits that is only likely: later stages may drag that work along.
func (c *chains) needless(x int32, g *gap, pending ranks) bool {
	if g.after == c.none || c.thorough || c.banned(x, g.after+1) {
		return false
	}
	over, ready := &c.stages[g.after+1], c.stages[x].head
	if over.head <= ready && !c.waits {
		c.spread(pending, over.key)
	}
	return over.head <= ready
}

// through returns the longest path that leaves the job by the machine of one of its first k stages.
func (c *chains) through(k int) (length int64) {
	for i := range k {
		length = max(length, c.stages[c.from+int32(i)+1].head+c.path[i].tail)
	}
	return length
}

func (c *chains) promising(k int) bool {
	if c.longest {
		return c.through(k) <= c.length
	}
	c.work -= c.shop.Jobs / 4
	return c.cost() <= c.price
}

// enter lets a stage wait for the work before its gap.
func (c *chains) enter(x int32, g *gap, pending ranks, frontier int64) bool {
	if c.stages[x].mode = g.mode; g.before == c.none {
		return c.pin(x, 0, pending, frontier)
	}
	before := g.before
	for c.stages[before].out != g.after { // earlier stages of the job are in the same gap
		before = c.stages[before].out + 1
	}
	c.link(c.shop.Modes[g.mode].Machine, before, x)
	return c.pin(x, c.stages[before].head+c.stages[before].setup, pending, frontier)
}

// leave lets the job's next stage, and the work after the gap, wait for a stage.
func (c *chains) leave(x int32, g *gap, pending ranks, frontier int64) bool {
	v := &c.stages[x]
	v.least, v.most = g.least, g.most
	return c.pin(x+1, v.head+v.least, pending, frontier)
}

// pin raises a stage and passes that on. If the push comes back to it, there is a cycle. Without waits,
// so there is if any push of a later stage does.
func (c *chains) pin(x int32, head int64, pending ranks, frontier int64) bool {
	v := &c.stages[x]
	c.trail, v.head = append(c.trail, change{x, v.head}), max(v.head, head)
	c.ceiling[x] = v.head
	pending.add(v)
	ok := c.spread(pending, frontier)
	if c.waits {
		c.ceiling[x] = never
	}
	return ok
}

// adopt gives the job the best places found. With waits, a cycle may yet show beyond the frontier.
func (c *chains) adopt() bool {
	s, pending := c.stages, c.pending
	clear(pending)
	for k := range c.best {
		x, g := c.from+int32(k), &c.best[k]
		c.enter(x, g, pending, -2)
		s[x].least, s[x].most = g.least, g.most
		c.ceiling[x] = never
	}
	pending.add(&s[c.from+int32(len(c.best))])
	c.work = (20 + len(c.best)) * len(c.order)
	ok := c.spread(pending, never)
	c.trail = c.trail[:0]
	return ok
}
