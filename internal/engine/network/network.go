// Package network compiles a shop, or a window of one, to a temporal network: nodes for operations, arcs
// with a least delay, and uses of resources. Every rule is an arc, a use, or a limit on one node's start.
// A most delay is an arc that points back.
//
// Each kind of resource answers where a use fits, and turns a place into arcs. The network keeps each
// node's earliest and latest start under those arcs, at a cost in proportion to what changes, and a trail
// on which every change can be undone.
//
// A node's times are read on its clock, which stops while it cannot work. Times then add up without a
// calendar wherever neighbours work alike.
package network

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Never is a time after all others, and the latest start of what has none.
const Never = flat.MaxTime

// Unlimited is the limit of a Retime that is never given up for its cost.
const Unlimited = math.MaxFloat64

// far is a time from which on calendars are not consulted.
const far = Never / 2

// origin is the node that starts and ends at time 0. Arcs from it carry what lies in the past.
const origin = 0

// Role tells what a node stands for.
type Role uint8

// The roles of nodes.
const (
	Operation   Role = iota + 1
	Completion       // of a job that branches or may change its route; Op is the job's last
	JobExit          // the arrival of an arc at an operation after the window
	LastLotExit      // the same for the last of several lots
	QueueExit        // the same, from the end of a queue
)

// Node is an operation, or a moment that costs something.
type Node struct {
	Early, Late int64 // bounds of its start
	in, out     int32 // the first arc of each list
	Rank        int32 // its position in Order, which is nearly by start
	Cause       int32 // the arc that sets Early, or 0
	stamp       uint32
	visits      int16
	recheck     bool // its neighbours must look at it again, even if it stays
	Role        Role
	Term        int32 // the caller's number for what it costs, or 0
	Parent      int32 // the source of Cause when Flow was found
	// Flow is what each tick of its delay costs: its own slope, and the flows of the nodes that it holds up.
	Flow float64
	gain float64 // its term of the bound in Retime
	Shape
	Op, job   int32
	least     int64 // the duration of its quickest mode
	Use, Uses int32 // its uses are Use to Uses-1, and the first is of its own machine
	base      int32 // the clock that all its modes share, or real time
}

// Shape is what a node's placement decides, apart from its times.
type Shape struct {
	Duration int64 // in an oven, that of its run
	was      int64 // Early when Flow was found
	floor    int64 // its start is at least this, whatever the arcs
	Bound    int64 // the latest start that the target leaves it
	Clock    int32
	fitted   bool // its start must suit a calendar or a level
	Present  bool
	Loose    bool  // its longest wait and its blocking do not bind yet
	Final    bool  // it ends a chain of its job
	Mode     int32 // or Lifted
	Machine  int32 // or -1
	follower int32 // the next node in its chain, or 0
	wired    int32 // the arcs that its job and its links send to it
	Limit    int64 // the latest start that the hard limits leave it
	Grace    int64 // by which it may pass Limit while latest starts are kept
	work     int64 // the duration of its mode
	release  int64 // in real time, as the next two
	latest   int64
	Hold     int64 // the search holds it back until then
}

// Lifted is the mode of a node that has no place. It keeps the arcs of its job, and counts as quick as it can be.
const Lifted = -1

// Tally counts what a schedule costs apart from its times.
type Tally struct{ Setup, Price, Moved, Penalty int64 }

// Network is one goroutine's working memory. Load fills it.
type Network struct {
	Shop  *flat.Shop
	Mean  float64 // duration of its operations
	Nodes []Node
	Uses  []Use
	Order []int32 // the nodes by rank; the first is the origin
	Tally

	// Lo and Hi are the ranks within which a change spreads, until Widen is called.
	Lo, Hi int32
	// Bounded tells that Late is kept. A node may then start up to Slack after it.
	Bounded bool
	Slack   int64
	// Idle is the price of each tick of delay, on top of a node's Flow.
	Idle  float64
	Judge Judge
	// CountsMoves tells that Moved is kept, which needs a replanned shop.
	CountsMoves bool

	clocks
	arcs       []arc
	spare      []int32 // arcs that are free for use
	resources  []resource
	crews      map[*flat.Need][]crew
	capacity   []*levels // by machine
	unions     map[[2]int32]int32
	linked     [][]int32 // by operation, those that have a link to it
	blocking   bool      // an operation may keep its machine
	setterUses int32     // that each node has
	trail
	timer
	aim

	times   *flat.Times // of what lies outside the window
	nodeOf  []int32     // by operation, its node or 0
	ends    []int32     // by job, its Completion or 0
	span    int64       // about when a schedule ends
	wanted  []int64     // by material, how much the window may take
	opened  []int32     // uses that have come to need a place
	keys    []int64     // by node, for sorting
	offers  []offer     // scratch for the pools
	want    want
	helpers []int32
	taken   Place
	places  []Place // scratch for Load
}

// New returns an empty network for a shop.
func New(shop *flat.Shop) *Network {
	n := &Network{Shop: shop, nodeOf: make([]int32, shop.Ops), ends: make([]int32, shop.Jobs), crews: map[*flat.Need][]crew{}}
	n.unions = map[[2]int32]int32{}
	n.wanted = make([]int64, len(shop.Materials))
	n.Mean = shop.MeanDuration()
	n.span = int64(2 * n.Mean * float64(shop.Ops) / float64(shop.Machines))
	n.blocking = shop.Has.Blocking || shop.Has.Keep
	n.cycles = shop.Has.MaxWait || shop.Has.Ovens
	if shop.Has.Setters {
		n.setterUses = 1
	}
	n.setClocks(shop)
	n.linked = Linked(shop)
	n.capacity = levelsOf(shop)
	for m := range int32(shop.Machines) {
		n.resources = append(n.resources, n.newResource(m))
	}
	for k := range shop.Materials {
		n.resources = append(n.resources, &stock{pool: pool{id: int32(shop.Machines + k)}})
	}
	return n
}

// NodeOf returns an operation's node, or 0 if it is outside the window.
func (n *Network) NodeOf(op int32) int32 { return n.nodeOf[op] }

// CompletionOf returns the node whose end completes a job, or 0 if there is none in the window.
func (n *Network) CompletionOf(job int32) int32 {
	if v := n.ends[job]; v != 0 {
		return v
	}
	return n.nodeOf[n.Shop.Last(job)]
}

// Start returns when a node starts in real time.
func (n *Network) Start(v int32) int64 {
	x := &n.Nodes[v]
	return n.Opens(x.Clock, x.Early)
}

// End returns when a node ends in real time.
func (n *Network) End(v int32) int64 {
	x := &n.Nodes[v]
	return n.Reach(x.Clock, x.Early+x.Duration)
}

// Placed reports whether a node is an operation that has a place.
func (x *Node) Placed() bool { return x.Role == Operation && x.Mode != Lifted }

// reshape gives a node another shape, and works out what follows from that.
func (n *Network) reshape(v int32, s Shape) {
	x := &n.Nodes[v]
	n.noteShape(v)
	if s.Clock != x.Clock {
		n.noteEarly(v)
		x.Early = n.Convert(x.Early, x.Clock, s.Clock)
		s.was = n.Convert(s.was, x.Clock, s.Clock)
		if n.Bounded {
			n.noteLate(v)
			x.Late = n.convertLate(x.Late, x.Clock, s.Clock)
		}
	}
	changed := n.bends(&x.Shape, &s)
	x.Shape = s
	n.derive(v)
	if changed {
		n.refreshArcs(v)
	}
}

// sited reports whether an arc can depend on the machines at its ends.
func (n *Network) sited() bool { return n.Shop.Has.Travel || n.Shop.Has.Keep }

// derive reads a node's limits on its clock.
func (n *Network) derive(v int32) {
	x := &n.Nodes[v]
	x.floor = n.Worked(x.Clock, max(x.release, x.Hold))
	x.Limit = Never
	if x.Role != Operation || !x.Present {
		x.Bound = Never
		return
	}
	latest := x.latest
	for u := x.Use + 1; n.Shop.Has.Closes && u < x.Uses; u++ {
		if use := &n.Uses[u]; use.Resource >= 0 && (use.Purpose == Sets || use.hold > 0) {
			latest = min(latest, n.dials[n.clockOf[use.Resource]].closes-use.hold)
		}
	}
	if latest < far {
		x.Limit = n.Worked(x.Clock, latest+1) - 1
	}
	endBy := n.dials[x.Clock].closes
	if x.Final {
		endBy = min(endBy, n.Shop.DeadlineOf(n.Shop.Job[x.Op]))
	}
	if endBy < far {
		x.Limit = min(x.Limit, n.Worked(x.Clock, endBy)-x.Duration)
	}
	x.Bound = n.aimed(x)
}

// HoldBack keeps a node from starting before a real time.
func (n *Network) HoldBack(v int32, until int64) {
	s := n.Nodes[v].Shape
	s.Hold = until
	n.reshape(v, s)
}

// Exact reports whether the network's own count of limits and moved operations can be relied on. It does not
// see a level fall while a job blocks a capacity, nor the order of what starts together.
func (n *Network) Exact() bool {
	has := &n.Shop.Has
	varies := slices.ContainsFunc(n.capacity, func(l *levels) bool { return l != nil && l.varies })
	blind := n.blocking && varies || n.CountsMoves && (has.Ovens || has.Capacities || has.Absences() || has.Handovers)
	return !blind
}
