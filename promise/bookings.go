package promise

import (
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// bookings holds what some of a schedule's operations take of each machine and material. Unlike a
// Builder it takes them in any order, so that work can go into a gap or have its place before all other.
type bookings struct {
	t      *flat.Times
	queues [][]booking  // by plain machine or oven, by rising start
	loads  []flat.Steps // by capacity
	stocks []flat.Steps // by material
}

// booking is a use of a machine until it lets go, or a whole run of an oven.
type booking struct {
	flat.Use

	members []int32 // the run's other operations
	size    int64
}

func newBookings(t *flat.Times) *bookings {
	f, past := t.Shop, t.Clone()
	b := &bookings{t: t, queues: make([][]booking, f.Machines), loads: make([]flat.Steps, f.Machines)}
	for op := range int32(f.Ops) {
		if !f.IsFixed(op) {
			past.Omit(op)
		}
	}
	b.stocks = past.Stocks()
	for m, uses := range past.Uses() {
		if f.IsCapacity(int32(m)) {
			b.loads[m] = past.Load(uses)
		}
	}
	return b
}

// after returns the position of the first booking of a machine that ends after a time.
func (b *bookings) after(m int32, t int64) int {
	return sort.Search(len(b.queues[m]), func(i int) bool { return b.queues[m][i].End > t })
}

// free is what a check returns if it has no objection. Otherwise it returns a later start to try.
const free = -1

// busy checks that a machine has room for a use. It passes over the setter's hold for one operation.
func (b *bookings) busy(m int32, use flat.Use, resetting int32) int64 {
	f := b.t.Shop
	if use.Start < f.Free[m] {
		return f.Free[m]
	}
	if !f.IsCapacity(m) {
		for _, other := range b.queues[m][b.after(m, use.Start):] {
			if other.Start >= use.End {
				break
			}
			if other.Role != flat.Setting || other.Op != resetting {
				return other.End
			}
		}
		return free
	}
	for now, steps := use.Start, 0; now < use.End; steps++ {
		level, ends := f.Level(m, now)
		load, changes := b.loads[m].At(now)
		now = min(ends, changes)
		if load+use.Amount > level || steps > mostTries {
			return now
		}
	}
	return free
}

// short checks that the stocks allow what op takes, until it gives that back or for ever.
func (b *bookings) short(op int32) int64 {
	t, f := b.t, b.t.Shop
	for _, taken := range f.TakesOf(op) {
		stock, back := b.stocks[taken.Material], int64(0)
		for _, given := range f.GivesOf(op) {
			if given.Material == taken.Material {
				back = given.Amount
			}
		}
		for i := stock.Index(flat.MaxTime - 1); i >= stock.Index(t.Start[op]); i-- {
			need := taken.Amount
			if stock[i].Time >= t.End[op]+f.Lag[op] {
				need -= back
			}
			if stock[i].Value < need {
				_, until := stock.At(stock[i].Time)
				return until
			}
		}
	}
	return free
}

// changeover is the setup before an operation, and who does it.
type changeover struct {
	op, setter int32
	setup      int64
}

// setUp checks the setup before op, after work of a family that ends at a time, and finds its setter.
// It passes over the setter's hold for one operation.
func (b *bookings) setUp(op int32, since int64, family, resetting int32) (changeover, int64) {
	t, f, m := b.t, b.t.Shop, b.t.Machine[op]
	c, start := changeover{op: op, setter: flat.Nobody}, t.Start[op]
	if ready := f.SetUp(op, m, since, family); ready > start {
		return c, ready
	}
	if !f.Has.Setters || f.Setters[m] == nil {
		return c, free
	}
	c.setup = f.Setups[m].Between(family, f.Family[op])
	if c.setup == 0 {
		return c, free
	}
	next := int64(flat.MaxTime)
	for _, setter := range append([]int32{t.SetterOf(op)}, f.Setters[m]...) { // its own comes first
		if !slices.Contains(f.Setters[m], setter) {
			continue
		}
		both, meet := f.Meetings.Of(f.Calendar[m], f.Calendar[setter])
		if !meet || c.setup > both.Longest() {
			continue
		}
		begins, _ := both.Place(start-c.setup, c.setup, false)
		begins = max(begins, b.busy(setter, flat.Use{Start: begins, End: begins + c.setup, Amount: 1}, resetting))
		if begins+c.setup == start {
			c.setter = setter
			return c, free
		}
		next = min(next, begins+c.setup)
	}
	return c, next
}

// before returns when a machine is free of the bookings before a position, and of which family.
func (b *bookings) before(m int32, i int) (since int64, family int32) {
	if i == 0 {
		return b.t.Shop.Free[m], b.t.Shop.LastFamily[m]
	}
	return b.queues[m][i-1].End, b.t.Shop.Family[b.queues[m][i-1].Op]
}

// runFor returns the run that op, with its present start, can join, or nil.
func (b *bookings) runFor(op int32) *booking {
	t, f, m := b.t, b.t.Shop, b.t.Machine[op]
	if i := b.after(m, t.Start[op]); f.IsOven(m) && i < len(b.queues[m]) {
		run := &b.queues[m][i]
		if run.Start == t.Start[op] && t.End[run.Op] >= t.End[op] && f.Load[run.Op] == f.Load[op] && run.size+f.Size[op] <= f.Batch[m] {
			return run
		}
	}
	return nil
}

// check tests op's placement against the bookings. If it is free, it returns the setups that this changes.
func (b *bookings) check(op int32) (changes []changeover, next int64) {
	t, f, m := b.t, b.t.Shop, b.t.Machine[op]
	next = b.short(op)
	if next != free || !t.Busy(op) || b.runFor(op) != nil {
		return nil, next
	}
	t.EachUse(op, func(m int32, use flat.Use) {
		if until := b.busy(m, use, -1); until != free {
			next = max(next, until-(use.Start-t.Start[op]))
		}
	})
	if next != free || !f.Has.Setups || f.IsCapacity(m) {
		return nil, next
	}
	i := b.after(m, t.Start[op])
	since, family := b.before(m, i)
	own, next := b.setUp(op, since, family, -1)
	if next != free || i == len(b.queues[m]) || b.queues[m][i].Role != flat.Own {
		return []changeover{own}, next
	}
	follower := b.queues[m][i]
	other, next := b.setUp(follower.Op, t.End[op], f.Family[op], follower.Op)
	if next != free {
		return nil, follower.End
	}
	return []changeover{own, other}, free
}

// enter books op's placement, which keeps its machine until a time, and some changed setups.
func (b *bookings) enter(op int32, leaves int64, changes []changeover) {
	t, f := b.t, b.t.Shop
	for _, q := range f.TakesOf(op) {
		b.stocks[q.Material] = b.stocks[q.Material].Add(t.Start[op], flat.MaxTime, -q.Amount)
	}
	for _, q := range f.GivesOf(op) {
		b.stocks[q.Material] = b.stocks[q.Material].Add(min(t.End[op]+f.Lag[op], flat.MaxTime), flat.MaxTime, q.Amount)
	}
	if !t.Busy(op) {
		return
	}
	if run := b.runFor(op); run != nil {
		run.members, run.size = append(run.members, op), run.size+f.Size[op]
		t.End[op] = t.End[run.Op]
		b.setSetter(op, t.SetterOf(run.Op))
		return
	}
	t.EachUse(op, func(m int32, use flat.Use) {
		if use.Role == flat.Own {
			use.End = leaves
		}
		b.add(m, use)
	})
	for _, c := range changes {
		b.change(c, c.op != op)
	}
}

func (b *bookings) add(m int32, use flat.Use) {
	if b.t.Shop.IsCapacity(m) {
		b.loads[m] = b.loads[m].Add(use.Start, use.End, use.Amount)
		return
	}
	b.queues[m] = slices.Insert(b.queues[m], b.after(m, use.Start), booking{Use: use, size: use.Amount})
}

// change gives a booked operation its setter, in place of any that it held. One from a capacity stays held.
func (b *bookings) change(c changeover, held bool) {
	t, m := b.t, b.t.Machine[c.op]
	if was := t.SetterOf(c.op); held && was != flat.Nobody {
		b.queues[was] = slices.DeleteFunc(b.queues[was], func(e booking) bool { return e.Op == c.op && e.Role == flat.Setting })
	}
	b.setSetter(c.op, c.setter)
	if i := b.after(m, t.Start[c.op]); i < len(b.queues[m]) {
		for _, member := range b.queues[m][i].members {
			b.setSetter(member, c.setter)
		}
	}
	if c.setter != flat.Nobody {
		b.add(c.setter, flat.Use{Op: c.op, Role: flat.Setting, Start: t.Start[c.op] - c.setup, End: t.Start[c.op], Amount: 1})
	}
}

func (b *bookings) setSetter(op, setter int32) {
	if b.t.Setter != nil {
		b.t.Setter[op] = setter
	}
}

// force books op's placement without a check, with the setup that its neighbour so far calls for.
func (b *bookings) force(op int32) {
	t, f := b.t, b.t.Shop
	var changes []changeover
	if setter := t.SetterOf(op); setter != flat.Nobody && t.Busy(op) {
		_, family := b.before(t.Machine[op], b.after(t.Machine[op], t.Start[op]))
		if setup := f.Setups[t.Machine[op]].Between(family, f.Family[op]); setup > 0 && setup <= t.Start[op] {
			changes = append(changes, changeover{op, setter, setup})
		}
	}
	leaves, _ := t.LetsGo(op)
	b.enter(op, leaves, changes)
}
