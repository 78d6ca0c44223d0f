package network

import "github.com/jobshop/jobshop/internal/model/flat"

// Purpose tells why a node uses a resource.
type Purpose uint8

// The purposes.
const (
	Works    Purpose = iota // it is the node's machine
	Helps                   // it serves a need
	Relieves                // it takes a need over while the helper is away
	Sets                    // it does the setup before the node
	Takes                   // it is a material
	Door                    // the use stands for the past or for the end of a queue
	blocks                  // a fixed operation keeps the resource until the node comes
)

// Values of Use.Resource for a use without a place.
const (
	unused = -1
	open   = -2 // it must get one
)

// Use is a node's claim on a resource.
type Use struct {
	Node       int32
	Resource   int32 // a machine, or a material after the machines
	Prev, Next int32 // in a queue
	Family     int32
	arcs       int32 // those that lead to it in a queue
	Setup      int64 // before it
	Purpose    Purpose
	Joins      bool  // it shares the run of Prev
	relay      bool  // others go on with the work while its helper is away
	keeps      bool  // it blocks until the node ends
	Moved      bool  // the node counts as moved; only for Works
	need       int32 // the position of its need, or of its material among those taken
	only       int32 // the one resource that will do, or -1
	hold       int64 // for how long it is held from the start, or 0 until the end; for a Door, until when
	amount     int64
	top        int64 // the level that a capacity must have throughout
}

// A resource is one kind of thing that work competes for.
type resource interface {
	// reset empties it, but for what the past has left.
	reset(n *Network, past *Past)
	// places adds those at which a use would fit.
	places(n *Network, w *want, out []Place) []Place
	// add gives a use a place, and makes the arcs that keep it there.
	add(n *Network, w *want, p *Place)
	remove(n *Network, u int32)
}

func (n *Network) newResource(machine int32) resource {
	switch {
	case n.Shop.Has.Capacities && n.Shop.Capacity[machine] > 0:
		return &capacity{pool: pool{id: machine}}
	case n.Shop.IsOven(machine):
		return &oven{newQueue(n, machine)}
	}
	q := newQueue(n, machine)
	return &q
}

// want is a use that seeks a place, with the shape that its node would have there.
type want struct {
	use, node   int32
	mode, crew  int32
	clock       int32
	early, late int64 // of the start
	duration    int64
	hold, ahead int64 // for how long it is held after the start, and before it
	amount      int64
	relay       bool
	reach       int // how many places to offer at most; 0 asks for the last alone
}

// Place is where a use can go.
type Place struct {
	// From and Until bound the start there, on Clock.
	From, Until int64
	Duration    int64
	// Push is the price of the delays that it passes on.
	Push float64
	// Score is the caller's own.
	Score    float64
	Setup    int64 // what it adds to the setup time
	Moved    int32 // and to the moved operations
	Clock    int32
	Mode     int32
	Resource int32 // or -1 if the mode takes no time
	After    int32 // the use before it in a queue
	crew     int32
	reach    int
	Joins    bool
}

func (w *want) place(resource int32) Place {
	return Place{From: w.early, Until: w.late, Duration: w.duration, Clock: w.clock, Mode: w.mode, Resource: resource, crew: w.crew, reach: w.reach}
}

// wantOf returns what a use asks for if its node gets a clock and a duration. It holds until the next call.
func (n *Network) wantOf(u, clock int32, duration int64) *want {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	w := &n.want
	*w = want{use: u, node: use.Node, mode: x.Mode, clock: clock, duration: duration, hold: duration, amount: use.amount, late: Never, relay: use.relay}
	w.early = n.Convert(x.Early, x.Clock, clock)
	if x.Late < far {
		w.late = n.ConvertEnd(x.Late+x.Duration, x.Clock, clock) - duration
	}
	switch {
	case use.Purpose == Sets:
		w.hold, w.ahead = 0, n.Uses[x.Use].Setup
	case use.hold > 0:
		w.hold = use.hold
	}
	return w
}

// PlacesIn adds the places that a lifted node has in a mode: up to reach, or for 0 the last.
func (n *Network) PlacesIn(v, mode int32, reach int, out []Place) []Place {
	m := n.Shop.Modes[mode]
	x := &n.Nodes[v]
	clock := n.clockOf[m.Machine]
	if m.Duration == 0 {
		clock = RealTime
	}
	w := n.wantOf(x.Use, clock, m.Duration)
	w.mode, w.reach = mode, reach
	if n.Shop.Has.Travel {
		n.addTravel(w, m.Machine)
	}
	if m.Duration == 0 {
		return append(out, w.place(-1))
	}
	return n.placesOn(m.Machine, w, out)
}

// placesOn asks a machine, and lets work that may not pause wait for a stretch that holds it.
func (n *Network) placesOn(machine int32, w *want, out []Place) []Place {
	first := len(out)
	out = n.resources[machine].places(n, w, out)
	if w.clock == RealTime || n.pauses(n.Nodes[w.node].Op, n.Shop.Modes[w.mode].Machine) {
		return out
	}
	kept := out[:first]
	for _, p := range out[first:] {
		p.From = n.Unbroken(w.clock, p.From, p.Duration)
		if p.From < far && p.From-n.Slack <= p.Until {
			kept = append(kept, p)
		}
	}
	return kept
}

func (n *Network) pauses(op, machine int32) bool {
	return n.Shop.Resumable[op] && !n.Shop.IsOven(machine)
}

// addTravel narrows a want by the ways to a machine and on from it.
func (n *Network) addTravel(w *want, machine int32) {
	x := &n.Nodes[w.node]
	for id := x.in; id != 0; id = n.arcs[id].nextIn {
		if a := n.arcs[id]; a.kind == chained {
			a.lag = n.Shop.Lag[a.source] + n.travel(&a, machine)
			w.early = max(w.early, n.arrivalOn(&a, n.Nodes[a.from].Early, w.clock))
		}
	}
	for id := x.out; id != 0; id = n.arcs[id].nextOut {
		a := &n.arcs[id]
		if to := &n.Nodes[a.to]; a.kind == chained && to.Machine >= 0 && to.Late < far {
			by := n.Opens(to.Clock, to.Late) - a.lag - n.Shop.TravelTime(machine, to.Machine)
			w.late = min(w.late, n.Worked(w.clock, by)-w.duration)
		}
	}
}

// Take gives a use a place. That may open further uses, of its own node or of a neighbour.
func (n *Network) Take(u int32, place *Place) {
	n.taken = *place
	p := &n.taken
	v := n.Uses[u].Node
	x := &n.Nodes[v]
	s := x.Shape
	s.Clock = p.Clock
	own := n.Uses[u].Purpose == Works
	if own {
		m := n.Shop.Modes[p.Mode]
		s.Mode, s.Machine, s.Duration, s.work = p.Mode, m.Machine, m.Duration, m.Duration
		if n.Shop.Has.Prices {
			n.Price += n.Shop.Price[p.Mode]
		}
	}
	s.fitted = s.fitted || s.Clock != RealTime && !n.pauses(x.Op, s.Machine) || p.Resource >= 0 && n.guards(u, p)
	if p.Resource >= 0 {
		n.change(u).Resource = p.Resource
	}
	if s != x.Shape || s.fitted {
		n.reshape(v, s)
	}
	if own {
		n.openNeeds(v)
	} else if n.Uses[u].Purpose == Helps {
		n.openReliefs(u, p.crew)
	}
	if p.Resource >= 0 {
		w := n.wantOf(u, x.Clock, x.Duration)
		n.resources[p.Resource].add(n, w, p)
	}
	if n.Shop.Has.Shared && n.shadowed(x) {
		n.strand(v)
	}
	n.recount(v)
}

// Lift takes a node's places away.
func (n *Network) Lift(v int32) {
	x := &n.Nodes[v]
	for u := x.Uses - 1; u >= x.Use; u-- {
		n.vacate(u, unused)
	}
	if n.Shop.Has.Prices {
		n.Price -= n.Shop.Price[x.Mode]
	}
	n.reshape(v, n.lifted(v))
	n.recount(v)
}

// lifted returns the shape that a node has without a place.
func (n *Network) lifted(v int32) Shape {
	x := &n.Nodes[v]
	s := x.Shape
	s.Mode, s.Machine, s.Clock, s.fitted = Lifted, -1, x.base, false
	s.Duration, s.work = x.least, x.least
	if modes := n.Shop.ModesOf(x.Op); len(modes) == 1 {
		s.Machine = modes[0].Machine
	}
	return s
}

// vacate takes a use's place away, and leaves it unused or open.
func (n *Network) vacate(u, state int32) {
	was := n.Uses[u].Resource
	if was == state {
		return
	}
	if was >= 0 {
		n.resources[was].remove(n, u)
	}
	use := n.change(u)
	use.Resource, use.top = state, 0
	if state == open {
		n.opened = append(n.opened, u)
	}
}

// Opened returns a mark for NextOpen.
func (n *Network) Opened() int { return len(n.opened) }

// NextOpen returns the first use that has been opened since a mark and has no place yet, or 0.
func (n *Network) NextOpen(since int) int32 {
	for _, u := range n.opened[since:] {
		if n.Uses[u].Resource == open {
			return u
		}
	}
	return 0
}

// bind makes the arcs by which one use waits for another to let go of a machine, and then for a setup.
// It returns the first of them, and the given siblings follow.
func (n *Network) bind(from, to, machine int32, setup int64, siblings int32) int32 {
	before, after := &n.Uses[from], &n.Uses[to]
	if after.Node == origin {
		return siblings
	}
	a := arc{from: before.Node, to: after.Node, via: n.clockOf[machine], setup: setup, site: machine, sibling: siblings, lead: before.hold}
	a.pauses = after.relay
	if after.Purpose == Sets {
		a.lag = n.Uses[n.Nodes[after.Node].Use].Setup
	}
	switch {
	case before.Purpose == blocks:
		a.from = origin
		a.sibling = n.addArc(a)
		return n.bindBlocker(a, before.Node, before.keeps)
	case before.Purpose == Sets:
		a.kind = leaves
	case before.hold > 0 && before.Purpose != Door:
		a.kind = attends
	}
	a.sibling = n.addArc(a)
	if follower, keeps := n.blocker(before); follower != 0 {
		return n.bindBlocker(a, follower, keeps)
	}
	return a.sibling
}

// bindBlocker lets an arc wait for the node that takes a job off the machine.
func (n *Network) bindBlocker(a arc, follower int32, keeps bool) int32 {
	if follower == a.to || n.shareRun(follower, a.to, a.site) {
		return a.sibling
	}
	a.from, a.kind = follower, leaves
	if keeps {
		a.kind = empties
	}
	return n.addArc(a)
}

// blocker returns the node for which a use keeps its machine, or 0, and whether it does so to that one's end.
func (n *Network) blocker(use *Use) (follower int32, keeps bool) {
	if !n.blocking || use.Purpose != Works {
		return 0, false
	}
	x := &n.Nodes[use.Node]
	keeps = n.Shop.Has.Keep && n.Shop.Keep[x.Op]
	if x.Loose || !keeps && !n.Shop.Blocks(x.Op) {
		return 0, false
	}
	return x.follower, keeps
}

// letsGo returns when a use lets go of its machine for a node, on a clock.
func (n *Network) letsGo(u, next, clock int32) int64 {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	var t int64
	switch {
	case use.Purpose == Door:
		return n.Worked(clock, use.hold)
	case use.Purpose == Sets:
		return n.Convert(x.Early, x.Clock, clock)
	case use.Purpose == blocks:
		return max(n.Convert(x.Early, x.Clock, clock), n.Worked(clock, use.hold))
	case use.hold > 0:
		t = n.ConvertEnd(x.Early+use.hold, x.Clock, clock)
	default:
		t = n.ConvertEnd(x.Early+x.Duration, x.Clock, clock)
	}
	if follower, keeps := n.blocker(use); follower != 0 && follower != next {
		f := &n.Nodes[follower]
		if keeps && f.Machine >= 0 && f.Machine != x.Machine {
			return max(t, n.ConvertEnd(f.Early+f.Duration, f.Clock, clock))
		}
		return max(t, n.Convert(f.Early, f.Clock, clock))
	}
	return t
}

// claims returns when a use takes its machine, on a clock: at the latest if latest starts are kept,
// and otherwise at present.
func (n *Network) claims(u, clock int32) int64 {
	use := &n.Uses[u]
	if use.Node == origin {
		return Never
	}
	x := &n.Nodes[use.Node]
	start := x.Early
	if n.Bounded {
		start = x.Late
	}
	if start >= far {
		return Never
	}
	if use.Purpose == Sets {
		return n.Worked(clock, n.Opens(x.Clock, start)-n.Uses[x.Use].Setup)
	}
	return n.Convert(start, x.Clock, clock)
}

// narrow confines a place to lie before a use that claims the machine at a time on the want's clock.
// It reports false if the place is then too tight.
func (n *Network) narrow(p *Place, w *want, next int32, claimed int64) bool {
	if claimed >= far {
		return p.From-n.Slack <= p.Until
	}
	until := claimed - w.hold
	if follower, _ := n.blocker(&n.Uses[w.use]); follower != 0 && follower != n.Uses[next].Node {
		f := &n.Nodes[follower]
		until = min(until, p.From+claimed-n.Convert(f.Early, f.Clock, w.clock))
	}
	if n.Bounded {
		p.Until = min(p.Until, until)
		return p.From-n.Slack <= p.Until
	}
	if p.From > until {
		p.Push += float64(float64(p.From-until) * (n.Nodes[n.Uses[next].Node].Flow + n.Idle))
	}
	return true
}

// isNew reports whether a use has no part in the count of moved operations.
func (n *Network) isNew(use *Use) bool {
	return use.Purpose != Works || n.Shop.Was[n.Nodes[use.Node].Op].Machine == flat.NewOperation
}
