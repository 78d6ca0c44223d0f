package flat

import (
	"cmp"
	"slices"
	"sort"
)

// Neighbours tells what each operation of a schedule waits for. It takes an infeasible schedule too.
type Neighbours struct {
	// Mate is, by operation, the next member of its run, round in a ring. Outside a run that is itself.
	Mate []int32

	t       *Times
	before  []wait            // by operation, the use of its machine before it or its run, or the one that made room
	helpers map[int32][]wait  // by operation, the same for its helpers and its setter
	leaving map[int32][]int32 // by operation, the blocking ones whose jobs must go on before it starts
	stocks  map[int32]supply  // by operation, the material that comes last for it
	barred  map[int32]bool    // see Barred
	parts   map[int32][]int32 // by job, what partEnds has found
}

// wait is an operation that lets another start at a time, or none if op is -1.
type wait struct {
	op    int32
	until int64
}

// supply is when a material suffices, and the operation that gives the last of it.
type supply struct {
	wait

	material int32
}

// Neighbours takes O(N log N).
func (t *Times) Neighbours() *Neighbours {
	s := t.Shop
	n := &Neighbours{t: t, Mate: make([]int32, s.Ops), before: slices.Repeat([]wait{{op: -1}}, s.Ops), parts: map[int32][]int32{}}
	n.helpers, n.leaving, n.stocks, n.barred = map[int32][]wait{}, map[int32][]int32{}, map[int32]supply{}, map[int32]bool{}
	for op := range n.Mate {
		n.Mate[op] = int32(op)
	}
	for m, uses := range t.Uses() {
		if s.IsCapacity(int32(m)) {
			n.followLoads(int32(m), uses)
			continue
		}
		n.followQueue(int32(m), uses)
		if s.Has.Blocking || s.Has.Keep {
			t.eachBlock(uses, func(holder int32, next Use) { n.leaving[next.Op] = append(n.leaving[next.Op], holder) })
		}
	}
	n.followMaterials()
	return n
}

// follow notes what a use of machine m waits for, if anything.
func (n *Neighbours) follow(m int32, use Use, before wait) {
	t := n.t
	switch {
	case use.Role == Own:
		n.before[use.Op] = before
	case before.op >= 0 && use.Start <= t.Start[use.Op]: // a relief does not hold up the start
		n.helpers[use.Op] = append(n.helpers[use.Op], wait{before.op, before.until + t.Start[use.Op] - use.Start})
	}
	if use.Role != Setting || use.Start <= 0 || use.Start >= MaxTime {
		return
	}
	for _, c := range [...]int32{m, t.Machine[use.Op]} {
		if t.Shop.Calendar[c].Stretch(use.Start-1).Start >= use.Start {
			n.barred[use.Op] = true
		}
	}
}

func (n *Neighbours) followQueue(m int32, uses []Use) {
	t := n.t
	holder := wait{op: -1} // of fixed operations that overlap, the one that ends last
	for _, use := range uses {
		n.follow(m, use, holder)
		if op, mate := use.Op, holder.op; mate >= 0 && t.Shop.IsOven(m) && t.Start[mate] == use.Start {
			n.before[op], n.Mate[op], n.Mate[mate] = n.before[mate], n.Mate[mate], op
		}
		if use.End >= holder.until {
			holder = wait{use.Op, use.End}
		}
	}
}

// followLoads lets each use of a capacity wait for the last that ended before it, if there was no room until then.
func (n *Neighbours) followLoads(m int32, uses []Use) {
	t, s := n.t, n.t.Shop
	load, ends := t.Load(uses), make([]wait, len(uses))
	for i, use := range uses {
		ends[i] = wait{use.Op, t.Until(use)}
		if ends[i].until > use.End {
			_, ends[i].op = t.LetsGo(use.Op)
		}
	}
	slices.SortStableFunc(ends, func(a, b wait) int { return cmp.Compare(a.until, b.until) })
	fullBefore := func(at, amount int64) bool {
		if at <= 0 || at >= MaxTime {
			return false
		}
		held, _ := load.At(at - 1)
		level, _ := s.Level(m, at-1)
		return held+amount > level || level == MaxTime && held+amount > s.Capacity[m]
	}
	for _, use := range uses {
		before := wait{op: -1}
		if i := sort.Search(len(ends), func(i int) bool { return ends[i].until > use.Start }); i > 0 && fullBefore(ends[i-1].until, use.Amount) {
			before = ends[i-1]
		}
		n.follow(m, use, before)
		if use.Start <= t.Start[use.Op] && fullBefore(use.Start, use.Amount) {
			n.barred[use.Op] = true
		}
	}
}

func (n *Neighbours) followMaterials() {
	t, s := n.t, n.t.Shop
	if !s.Has.Materials {
		return
	}
	type arrival struct {
		material int32
		time     int64
	}
	givers := map[arrival]int32{}
	for op := range int32(s.Ops) {
		for _, q := range s.GivesOf(op) {
			if t.Present(op) {
				givers[arrival{q.Material, t.End[op] + s.Lag[op]}] = op
			}
		}
	}
	supplies := t.Supplied()
	for material, takings := range t.Takings() {
		for _, take := range takings {
			if at, ok := supplies[material].Reaches(take.Total); ok && at > n.stocks[take.Op].until {
				giver, given := givers[arrival{int32(material), at}]
				if !given || giver == take.Op {
					giver = -1
				}
				n.stocks[take.Op] = supply{wait{giver, at}, int32(material)}
			}
		}
	}
}

// Barred reports whether a full capacity, or the hours of its setter, keep op from starting a tick sooner.
func (n *Neighbours) Barred(op int32) bool { return n.barred[op] }

// Supplied returns when there is enough of every material for op, and which of them comes last. The time
// is 0 if it waits for none.
func (n *Neighbours) Supplied(op int32) (at int64, material int32) {
	return n.stocks[op].until, n.stocks[op].material
}

// Unhindered returns when an unfixed operation could start if it waited for no unfixed one.
func (n *Neighbours) Unhindered(op int32) int64 {
	t, s := n.t, n.t.Shop
	ready := s.EarliestOf(op)
	if stock := n.stocks[op]; stock.op < 0 {
		ready = max(ready, stock.until)
	}
	if m := t.Machine[op]; t.Busy(op) {
		if before := n.before[op].op; before < 0 || s.IsFixed(before) {
			ready = max(ready, s.SetUp(op, m, s.Free[m], s.LastFamily[m]))
		}
		for _, helper := range t.Helpers(op) {
			ready = max(ready, s.Free[helper])
		}
	}
	return ready
}

// EachArrival visits the operations whose work op waits for, each with the start that it allows: the
// ends of its job's parts, its links, and the one before it in its chain.
func (n *Neighbours) EachArrival(op int32, visit func(other int32, until int64)) {
	t, s, previous := n.t, n.t.Shop, n.t.Previous(op)
	delay := func(other int32) int64 {
		if t.Machine[other] < 0 || t.Machine[op] < 0 {
			return s.Lag[other]
		}
		return s.Lag[other] + s.TravelTime(t.Machine[other], t.Machine[op])
	}
	if previous < 0 || s.IsFixed(previous) {
		for _, last := range n.partEnds(s.Job[op]) {
			if previous < 0 {
				visit(last, t.End[last]+delay(last))
			} else {
				visit(last, t.End[last]+s.Lag[last])
			}
		}
	}
	for _, other := range s.LinksOf(op) {
		if t.Present(other) {
			visit(other, t.End[other]+delay(other))
		}
	}
	if previous >= 0 {
		visit(previous, t.FirstLot(previous)+delay(previous))
	}
}

// partEnds returns those of a job's PartEnds that leave their machine last.
func (n *Neighbours) partEnds(job int32) []int32 {
	t, s := n.t, n.t.Shop
	ends, known := n.parts[job]
	if known || len(s.Parts[job]) == 0 {
		return ends
	}
	at := map[int32]int{} // by machine, its place in ends
	for op := range t.PartEnds(job) {
		if i, ok := at[t.Machine[op]]; !ok {
			at[t.Machine[op]], ends = len(ends), append(ends, op)
		} else if t.End[op]+s.Lag[op] >= t.End[ends[i]]+s.Lag[ends[i]] {
			ends[i] = op
		}
	}
	n.parts[job] = ends
	return ends
}

// EachWait visits the operations that an unfixed one waits for, each with the start that it allows:
// first those of EachArrival, then of its materials, helpers and setter, and last of its machine.
func (n *Neighbours) EachWait(op int32, visit func(other int32, until int64)) {
	t, s := n.t, n.t.Shop
	n.EachArrival(op, visit)
	if stock, ok := n.stocks[op]; ok && stock.op >= 0 {
		visit(stock.op, stock.until)
	}
	if !t.Busy(op) {
		return
	}
	for _, before := range n.helpers[op] {
		visit(before.op, before.until)
	}
	m := t.Machine[op]
	if before := n.before[op]; before.op >= 0 && before.until < MaxTime && (before.until >= s.Free[m] || !s.IsFixed(before.op)) {
		visit(before.op, s.SetUp(op, m, max(before.until, s.Free[m]), t.familyAfter(before.op, m)))
	}
	for _, holder := range n.leaving[op] {
		if leaves, next := t.LetsGo(holder); leaves > t.End[holder] && leaves < MaxTime {
			visit(next, s.SetUp(op, t.Machine[holder], leaves, t.familyAfter(holder, t.Machine[holder])))
		}
	}
}

// FirstLot returns when op has done the part of its work that lets its job go on.
func (t *Times) FirstLot(op int32) int64 {
	s := t.Shop
	if s.Lots == nil || s.Lots[op] == 1 || !t.Busy(op) || t.Start[op] < 0 || t.End[op] >= MaxTime {
		return t.End[op]
	}
	c := t.WorkingTime(op)
	if work := c.Worked(t.End[op]) - c.Worked(t.Start[op]); work > 0 {
		return c.Add(t.Start[op], s.Lot(op, work))
	}
	return t.End[op]
}
