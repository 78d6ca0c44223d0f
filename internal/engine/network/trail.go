package network

// trail records every change since the last Commit.
type trail struct {
	edits  []edit
	shapes []Shape
	uses   []Use
	ties   []int32
	starts []earlyChange
	lates  []lateChange
}

// edit is a change of structure. What it replaced is the last entry of the list for its kind.
type edit struct {
	kind editKind
	id   int32
}

type editKind uint8

const (
	arcAdded editKind = iota
	arcDropped
	reshaped
	useChanged
	tieAdded // id is the pool's
	tieDropped
)

type earlyChange struct {
	node, cause int32
	early       int64
}

type lateChange struct {
	node int32
	late int64
}

// Mark is a state to which the network can go back.
type Mark struct {
	edits, starts, lates, opened, deferred int
	Tally
}

// Mark returns the present state.
func (n *Network) Mark() Mark {
	return Mark{len(n.edits), len(n.starts), len(n.lates), len(n.opened), len(n.deferred), n.Tally}
}

func (n *Network) noteShape(v int32) {
	n.shapes = append(n.shapes, n.Nodes[v].Shape)
	n.edits = append(n.edits, edit{reshaped, v})
}

func (n *Network) noteEarly(v int32) {
	x := &n.Nodes[v]
	n.starts = append(n.starts, earlyChange{v, x.Cause, x.Early})
}

func (n *Network) noteLate(v int32) {
	n.lates = append(n.lates, lateChange{v, n.Nodes[v].Late})
}

// change returns a use that is about to be changed.
func (n *Network) change(u int32) *Use {
	n.uses = append(n.uses, n.Uses[u])
	n.edits = append(n.edits, edit{useChanged, u})
	return &n.Uses[u]
}

func pop[E any](s *[]E) E {
	last := len(*s) - 1
	e := (*s)[last]
	*s = (*s)[:last]
	return e
}

// Undo goes back to a state.
func (n *Network) Undo(m Mark) {
	n.Visits += int64(len(n.edits) - m.edits)
	for len(n.edits) > m.edits {
		n.revert(pop(&n.edits))
	}
	for i := len(n.starts) - 1; i >= m.starts; i-- {
		c := &n.starts[i]
		x := &n.Nodes[c.node]
		x.Early, x.Cause = c.early, c.cause
	}
	for i := len(n.lates) - 1; i >= m.lates; i-- {
		n.Nodes[n.lates[i].node].Late = n.lates[i].late
	}
	n.starts = n.starts[:m.starts]
	n.lates = n.lates[:m.lates]
	n.opened = n.opened[:m.opened]
	n.deferred = n.deferred[:m.deferred]
	n.Tally = m.Tally
}

func (n *Network) revert(e edit) {
	switch e.kind {
	case arcAdded:
		n.detach(e.id)
		n.spare = append(n.spare, e.id)
	case arcDropped:
		n.attach(e.id)
	case reshaped:
		x := &n.Nodes[e.id]
		s := pop(&n.shapes)
		changed := n.bends(&x.Shape, &s)
		x.Shape = s
		if changed {
			n.refreshArcs(e.id)
		}
	case useChanged:
		n.Uses[e.id] = pop(&n.uses)
	case tieAdded:
		n.poolOf(e.id).forgetLast()
	case tieDropped:
		n.poolOf(e.id).revive(pop(&n.ties))
	}
}

// bends reports whether a change of shape changes a node's arcs.
func (n *Network) bends(a, b *Shape) bool {
	return a.Clock != b.Clock || a.Duration != b.Duration || a.work != b.work || a.Machine != b.Machine && n.sited()
}

// Commit forgets the way back.
func (n *Network) Commit() {
	n.Visits += int64(len(n.edits))
	for _, e := range n.edits {
		switch e.kind {
		case arcDropped:
			n.spare = append(n.spare, e.id)
		case tieDropped:
			n.poolOf(e.id).compact()
		default:
		}
	}
	n.edits, n.shapes, n.uses, n.ties = n.edits[:0], n.shapes[:0], n.uses[:0], n.ties[:0]
	n.starts, n.lates = n.starts[:0], n.lates[:0]
	n.opened, n.deferred = n.opened[:0], n.deferred[:0]
}

// Changed returns the nodes that may have another start or end than at the last Commit, each once.
// The list holds until the next call.
func (n *Network) Changed() []int32 {
	n.stamp++
	n.changed = n.changed[:0]
	for i := range n.starts {
		if v := n.starts[i].node; n.Nodes[v].stamp != n.stamp {
			n.Nodes[v].stamp = n.stamp
			n.changed = append(n.changed, v)
		}
	}
	return n.changed
}
