package reinsert

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const never = flat.MaxTime

// chains is the board of a shop whose times add up. It is the alternative graph of Mascis and
// Pacciarelli (2002), with each job a chain of stages.
type chains struct {
	paths
	shop    *flat.Shop
	weights flat.Weights
	first   []int32 // by job, its first stage; a job that is wholly fixed has none
	steps   []step  // by stage
	entry   []int32 // by machine, its door, or the stage at which a job that now blocks it leaves
	dates   []date
	longest bool    // the cost is the longest path
	end     []int64 // by operation, for the last of each job

	keptStages []stage
	keptOrder  []int32
	placer
}

// step is what a stage is for.
type step struct {
	op          int32 // the operation that starts at it, or -1 for a buffer or the job's end
	least, most int64 // the time until the next stage, besides the operation's duration
}

// date is the latest time of a stage.
type date struct {
	stage int32
	at    int64
}

func fitsChains(shop *flat.Shop, w *flat.Weights) bool {
	has, held := &shop.Has, map[int32]bool{}
	for _, f := range shop.Fixed {
		if shop.Blocks(f.Op) && f.End > f.Start {
			if held[f.Machine] || shop.Free[f.Machine] > shop.Ready[shop.Job[f.Op]] {
				return false
			}
			held[f.Machine] = true
		}
	}
	return !has.Calendars && !setsUpForItself(shop) && !has.Assembly && !has.Helpers && !has.Lots && !has.Ovens &&
		w.Earliness|w.Moved == 0 && w.Custom == nil
}

// setsUpForItself reports whether a job may need a setup on a machine that it does not leave.
func setsUpForItself(shop *flat.Shop) bool {
	for op := int32(0); shop.Has.Setups && int(op) < shop.Ops; op++ {
		if !shop.Blocks(op) && shop.WaitAfter(op) != 0 {
			continue
		}
		for _, mode := range shop.ModesOf(op) {
			m, family := mode.Machine, shop.Family[op]
			if shop.IsFixed(op) {
				family = shop.LastFamily[m]
			}
			if shop.ModeOn(op+1, int(m)) >= 0 && shop.Setups[m].Between(family, shop.Family[op+1]) > 0 {
				return true
			}
		}
	}
	return false
}

func newChains(shop *flat.Shop, w flat.Weights) *chains {
	c := &chains{shop: shop, weights: w, end: make([]int64, shop.Ops)}
	for _, f := range shop.Fixed {
		c.end[f.Op] = f.End
	}
	for j := range int32(shop.Jobs) {
		c.first = append(c.first, int32(len(c.steps)))
		for op := shop.Open[j]; op <= shop.Last(j); op++ {
			c.addStages(op)
		}
	}
	c.first = append(c.first, int32(len(c.steps)))
	c.longest = w.OnlyMakespan() && len(c.dates) == 0
	c.prepare(shop.Free, shop.Has.MaxWait || shop.Has.Setups)
	for m := range int32(shop.Machines) {
		c.entry = append(c.entry, c.door(m))
	}
	for _, f := range shop.Fixed {
		if shop.Blocks(f.Op) && f.End > f.Start {
			c.entry[f.Machine] = c.first[shop.Job[f.Op]]
		}
	}
	return c
}

func (c *chains) addStages(op int32) {
	shop, job := c.shop, c.shop.Job[op]
	add := func(s step, floor, latest int64) {
		if latest != flat.NoLimit {
			c.dates = append(c.dates, date{int32(len(c.steps)), latest})
		}
		c.steps, c.floor = append(c.steps, s), append(c.floor, floor)
	}
	lag, wait := shop.Lag[op], shop.WaitAfter(op)
	floor, latest := shop.EarliestOf(op), shop.LatestOf(op)
	if op > shop.First[job] && shop.IsFixed(op-1) && shop.WaitAfter(op-1) != flat.NoLimit {
		c.dates = append(c.dates, date{int32(len(c.steps)), c.end[op-1] + shop.WaitAfter(op-1)})
	}
	switch {
	case op == shop.Last(job):
		add(step{op, 0, never}, floor, latest)
		add(step{-1, -never, never}, 0, shop.DeadlineOf(job))
	case shop.Blocks(op) || wait == 0:
		add(step{op, lag, wait}, floor, latest)
	case wait == flat.NoLimit:
		add(step{op, 0, never}, floor, latest)
		add(step{-1, lag, never}, 0, flat.NoLimit)
	default:
		add(step{op, 0, 0}, floor, latest)
		add(step{-1, lag, wait}, 0, flat.NoLimit)
	}
}

// way returns the gap of a stage in a mode, without a place in the machine's queue.
func (c *chains) way(x, mode int32) gap {
	g := gap{before: c.none, after: c.none, mode: mode, least: c.steps[x].least, most: c.steps[x].most, head: c.floor[x]}
	if mode >= 0 {
		duration := c.shop.Modes[mode].Duration
		g.least, g.most = g.least+duration, min(g.most+duration, never)
	}
	return g
}

// setup returns the time that a machine needs between the stages at which it is left and taken.
func (c *chains) setup(machine, left, taken int32) int64 {
	shop := c.shop
	if !shop.Has.Setups || taken == c.none {
		return 0
	}
	family := shop.LastFamily[machine]
	if left != c.entry[machine] {
		family = shop.Family[c.steps[left-1].op]
	}
	return shop.Setups[machine].Between(family, shop.Family[c.steps[taken].op])
}

func (c *chains) join(machine, left, taken int32) {
	s := c.stages
	s[left].out, s[left].setup, s[taken].in = taken, c.setup(machine, left, taken), left
}

// link lets x take the machine that is left at before.
func (c *chains) link(machine, before, x int32) {
	after := c.stages[before].out
	c.join(machine, before, x)
	c.join(machine, x+1, after)
}

// unlink takes x off the machine of its mode.
func (c *chains) unlink(x int32) {
	s := c.stages
	if before, after := s[x].in, s[x+1].out; before != c.none {
		c.join(c.shop.Modes[s[x].mode].Machine, before, after)
		s[x].in, s[x+1].out, s[x+1].setup = c.none, c.none, 0
	}
}

func (c *chains) load(t *flat.Times) int64 {
	s, shop, plan := c.stages, c.shop, t.Plan(0)
	stageOf, last := make([]int32, shop.Ops), append([]int32(nil), c.entry...)
	c.order = c.order[:0]
	for i, step := range c.steps {
		x, mode := int32(i), int32(-1)
		var head int64
		if step.op >= 0 {
			mode, head, stageOf[step.op] = plan.Mode[step.op], t.Start[step.op], x
		} else {
			head = t.End[c.steps[x-1].op]
		}
		g := c.way(x, mode)
		s[x] = stage{head: head, least: g.least, most: g.most, mode: mode, in: c.none, out: c.none}
		c.order = append(c.order, x)
	}
	for m := range int32(shop.Machines) {
		c.join(m, c.door(m), c.none)
	}
	for _, op := range plan.Order {
		if m := shop.Modes[plan.Mode[op]]; m.Duration > 0 {
			c.link(m.Machine, last[m.Machine], stageOf[op])
			last[m.Machine] = stageOf[op] + 1
		}
	}
	c.rankByHeads()
	if !c.findHeads() { // the schedule's own times will do
		for x := range c.steps {
			s[x].head = s[x].key
		}
	}
	c.rankByHeads()
	return c.cost()
}

func (c *chains) write(t *flat.Times) {
	for x, step := range c.steps {
		if v := &c.keptStages[x]; step.op >= 0 {
			m := c.shop.Modes[v.mode]
			t.Machine[step.op], t.Start[step.op], t.End[step.op] = m.Machine, v.head, v.head+m.Duration
		}
	}
}

func (c *chains) keep() {
	c.keptStages, c.keptOrder = append(c.keptStages[:0], c.stages...), append(c.keptOrder[:0], c.order...)
}

func (c *chains) revert() {
	copy(c.stages, c.keptStages)
	copy(c.order, c.keptOrder)
}

func (c *chains) span(job int32) (start, end int64) {
	return c.keptStages[c.first[job]].head, c.keptStages[c.first[job+1]-1].head
}

func (c *chains) move(jobs []int32, limit int64, rng *quickrand.Source) (cost int64, ok bool) {
	c.remove(jobs, rng)
	for i, job := range jobs {
		if c.rankFirst(c.first[job], c.first[job+1]); i == 0 && !c.findHeads() {
			return 0, false
		}
		if cost, ok = c.insert(job, limit, rng); !ok {
			break
		}
	}
	return cost, ok
}

// remove leaves the jobs in the graph, but on no machine. Half the time it bans one of the first
// job's stages from its place, so that the job does not simply return.
func (c *chains) remove(jobs []int32, rng *quickrand.Source) {
	s := c.stages
	for i := len(jobs) - 1; i >= 0; i-- {
		from, end := c.first[jobs[i]], c.first[jobs[i]+1]-1
		if c.ban.stage = -1; i == 0 && (len(jobs) == 1 || rng.IntN(2) == 0) {
			c.ban.stage = from + int32(rng.IntN(int(end-from)))
		}
		for x := from; x < end; x++ {
			if x == c.ban.stage {
				c.ban.before = s[x].in
			}
			c.unlink(x)
			c.loosen(x)
		}
	}
}

// loosen lets a stage without a place bound the job's later ones from below, where the cost needs that.
func (c *chains) loosen(x int32) {
	v := &c.stages[x]
	switch v.least, v.most, v.mode = c.steps[x].least, never, -1; {
	case c.longest:
		v.least = -never
	case c.steps[x].op >= 0:
		v.least += c.shop.Modes[c.shop.Shortest(c.steps[x].op)].Duration
	}
}

// cost returns the cost of the heads. While jobs are out, that is a lower bound.
func (c *chains) cost() int64 {
	s, shop, w := c.stages, c.shop, &c.weights
	for j, next := range c.first[1:] {
		if next > c.first[j] {
			c.end[shop.First[j+1]-1] = s[next-1].head
		}
	}
	var excess int64
	for _, d := range c.dates {
		excess = min(excess+max(0, s[d.stage].head-d.at), never)
	}
	var setups int64
	for x := 0; w.Setup != 0 && x < len(s); x++ {
		setups += s[x].setup
	}
	cost := w.Cost(shop, c.end, setups)
	if w.Price != 0 && shop.Has.Prices {
		for x := range c.steps {
			if s[x].mode >= 0 {
				cost += w.Price * shop.Price[s[x].mode]
			}
		}
	}
	return w.Fined(cost, excess)
}
