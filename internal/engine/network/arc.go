package network

// kind tells which moments of its two nodes an arc ties together.
type kind uint8

// The kinds that resources make come first.
const (
	follows  kind = iota // the source's end, or for the origin lead, and then a setup
	attends              // lead after the source's start
	leaves               // the source's start
	empties              // the source's end, or its start if it is on the machine at site
	together             // they start at once
	gives                // the source's end and its lag

	chained   // the source's end, its lag and the travel
	firstLot  // the same from the end of its first lot
	lastLot   // the same from its end, to the start of the target's last lot
	waits     // the source's start, less a longest wait, to the target's end
	completes // the source's end and a lag, without travel
)

// arc holds a node back after another. Read on the source's clock, lead after its start, a time passes
// a setup on the clock via and a lag in real time. The target's start plus back is no earlier than that.
type arc struct {
	from, to        int32
	nextOut, nextIn int32
	delay           int64 // all of that as one sum, unless it is bent
	bent            bool
	pauses          bool // the target may start while via stands still, since it needs the machine only while that works
	cyclic          bool // it is meant to lie on a cycle
	kind            kind
	via             int32
	sibling         int32 // the next arc of the same use or the same wiring
	site            int32 // the machine of a source in the past, or the one that is being emptied
	source          int32 // the operation that has the lag and the lots
	lead, back      int64
	setup, lag      int64
}

// addArc makes an arc, whose sibling is the one given, and returns its number.
func (n *Network) addArc(a arc) int32 {
	var id int32
	if last := len(n.spare) - 1; last >= 0 {
		id = n.spare[last]
		n.spare = n.spare[:last]
		n.arcs[id] = a
	} else {
		id = int32(len(n.arcs))
		n.arcs = append(n.arcs, a)
	}
	n.arcs[id].cyclic = a.kind == together || a.kind == waits
	n.refresh(&n.arcs[id])
	n.attach(id)
	n.edits = append(n.edits, edit{arcAdded, id})
	return id
}

// dropArcs removes an arc and its siblings.
func (n *Network) dropArcs(id int32) {
	for ; id != 0; id = n.arcs[id].sibling {
		n.detach(id)
		n.edits = append(n.edits, edit{arcDropped, id})
	}
}

// attach enters an arc in the lists of its nodes. The origin keeps none, since it never moves.
func (n *Network) attach(id int32) {
	a := &n.arcs[id]
	to := &n.Nodes[a.to]
	a.nextIn, to.in = to.in, id
	if a.from != origin {
		from := &n.Nodes[a.from]
		a.nextOut, from.out = from.out, id
	}
}

func (n *Network) detach(id int32) {
	a := &n.arcs[id]
	link := &n.Nodes[a.to].in
	for *link != id {
		link = &n.arcs[*link].nextIn
	}
	*link = a.nextIn
	if a.from == origin {
		return
	}
	link = &n.Nodes[a.from].out
	for *link != id {
		link = &n.arcs[*link].nextOut
	}
	*link = a.nextOut
}

func (n *Network) refreshArcs(v int32) {
	for id := n.Nodes[v].in; id != 0; id = n.arcs[id].nextIn {
		n.refresh(&n.arcs[id])
	}
	for id := n.Nodes[v].out; id != 0; id = n.arcs[id].nextOut {
		n.refresh(&n.arcs[id])
	}
}

// refresh suits an arc to the shapes of its nodes.
func (n *Network) refresh(a *arc) {
	from, to := &n.Nodes[a.from], &n.Nodes[a.to]
	if a.from != origin {
		a.lead = n.leadOf(a, from)
	}
	switch a.kind {
	case chained, firstLot, lastLot:
		a.lag = n.Shop.Lag[a.source] + n.travel(a, to.Machine)
		if a.kind == lastLot {
			a.back = to.work - n.Shop.Lot(a.source, to.work)
		}
	case waits:
		a.back = to.Duration
	default:
	}
	clock := to.Clock
	a.bent = from.Clock != clock || (a.setup != 0 || a.pauses) && a.via != clock || clock != RealTime && (a.lag != 0 || a.kind == waits)
	a.delay = a.lead + a.setup + a.lag - a.back
	if a.from == origin {
		a.delay = n.arrivalOn(a, 0, clock)
		a.bent = false
	}
}

func (n *Network) leadOf(a *arc, from *Node) int64 {
	switch a.kind {
	case attends:
		return a.lead
	case leaves, together, waits:
		return 0
	case firstLot:
		return n.Shop.Lot(a.source, from.work)
	case empties:
		if from.Machine < 0 || from.Machine == a.site {
			return 0
		}
	default:
	}
	return from.Duration
}

// travel returns how long the way along an arc of a job takes, if that leads to a machine.
func (n *Network) travel(a *arc, machine int32) int64 {
	if !n.Shop.Has.Travel {
		return 0
	}
	site := a.site
	if a.from != origin {
		site = n.Nodes[a.from].Machine
	}
	if site < 0 || machine < 0 {
		return 0
	}
	return n.Shop.TravelTime(site, machine)
}

// arrivalOn returns the least start on a clock that an arc leaves its target, given its source's start.
func (n *Network) arrivalOn(a *arc, start int64, clock int32) int64 {
	var t int64
	if own := n.Nodes[a.from].Clock; a.lead > 0 {
		t = n.Reach(own, start+a.lead)
	} else {
		t = n.Opens(own, start)
	}
	if a.setup != 0 || a.pauses {
		t = n.Reach(a.via, n.Worked(a.via, t)+a.setup)
	}
	t += a.lag
	if a.kind == waits && a.back > 0 {
		return n.Worked(clock, t-1) + 1 - a.back
	}
	return n.Worked(clock, t) - a.back
}

// arrival returns the least start that an arc leaves its target.
func (n *Network) arrival(a *arc, start int64) int64 {
	if !a.bent {
		return start + a.delay
	}
	return n.arrivalOn(a, start, n.Nodes[a.to].Clock)
}

// departure is the inverse of arrival: the greatest start that an arc leaves its source.
func (n *Network) departure(a *arc, start int64) int64 {
	if start >= far {
		return Never
	}
	if !a.bent {
		return start - a.delay
	}
	return n.departureOn(a, start)
}

func (n *Network) departureOn(a *arc, start int64) int64 {
	t := start + a.back
	if clock := n.Nodes[a.to].Clock; a.kind == waits && a.back > 0 {
		t = n.Reach(clock, t)
	} else {
		t = n.Opens(clock, t)
	}
	t -= a.lag
	if a.setup != 0 || a.pauses {
		t = n.Opens(a.via, n.Worked(a.via, t)-a.setup)
	}
	own := n.Nodes[a.from].Clock
	if a.lead > 0 {
		return n.Worked(own, t) - a.lead
	}
	return n.Worked(own, t+1) - 1
}

// Ready returns when a node's job, links and release let it start on a clock.
func (n *Network) Ready(v, clock int32) int64 {
	x := &n.Nodes[v]
	ready := x.floor
	if clock != x.Clock {
		ready = n.Worked(clock, max(x.release, x.Hold))
	}
	for id := x.in; id != 0; id = n.arcs[id].nextIn {
		a := &n.arcs[id]
		switch start := n.Nodes[a.from].Early; {
		case a.kind < gives:
		case !a.bent && clock == x.Clock:
			ready = max(ready, start+a.delay)
		default:
			ready = max(ready, n.arrivalOn(a, start, clock))
		}
	}
	return ready
}

// JobFlow returns the part of a node's flow that comes from the nodes that wait for it through their jobs.
func (n *Network) JobFlow(v int32) (flow float64) {
	for id := n.Nodes[v].out; id != 0; id = n.arcs[id].nextOut {
		a := &n.arcs[id]
		if to := &n.Nodes[a.to]; a.kind >= gives && to.Cause == id {
			flow += to.Flow
		}
	}
	return flow
}

// Queued reports whether a node waits for a resource, and not for its job.
func (n *Network) Queued(v int32) bool {
	cause := n.Nodes[v].Cause
	return cause != 0 && n.arcs[cause].kind <= gives
}

// Before returns the node before one in its chain, or 0.
func (n *Network) Before(v int32) int32 {
	for id := n.Nodes[v].wired; id != 0; id = n.arcs[id].sibling {
		if from := n.arcs[id].from; from != origin && n.Nodes[from].follower == v {
			return from
		}
	}
	return 0
}

// After returns the node after one in its chain, or 0.
func (n *Network) After(v int32) int32 { return n.Nodes[v].follower }

// Holder returns the node whose arc sets another's start, or 0.
func (n *Network) Holder(v int32) int32 { return n.arcs[n.Nodes[v].Cause].from }
