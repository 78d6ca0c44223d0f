package memetic

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/parallel"
)

// lookahead is how many children are under way in a reproducible run, whatever the workers.
const lookahead = 8

// nursery searches children on the run's workers. When the run must be reproducible they come out
// in the order in which they went in. Against the clock they come out as they are done.
type nursery struct {
	problem    *search.Problem
	ordered    bool
	pending    []*child
	todo, done chan *child // a nil child says that a worker has failed
	closed     atomic.Bool
	closing    sync.Once
	workers    parallel.Group
}

func openNursery(problem *search.Problem) *nursery {
	n, room := &nursery{problem: problem, ordered: problem.Reproducible()}, problem.Run.Workers()+1
	if n.ordered {
		room = lookahead
	}
	n.todo, n.done = make(chan *child, room), make(chan *child, room+1)
	n.workers.OnFail = func() {
		n.closed.Store(true)
		n.done <- nil
	}
	for range min(room, problem.Run.Workers()) {
		n.workers.Go(n.work)
	}
	return n
}

func (n *nursery) hasRoom() bool { return len(n.pending) < cap(n.todo) }

func (n *nursery) add(c *child) {
	c.goal = n.problem.Goal()
	n.pending = append(n.pending, c)
	n.todo <- c
}

// take waits for the next child.
func (n *nursery) take() *child {
	for {
		if i := slices.IndexFunc(n.pending, func(c *child) bool { return c.grown }); i == 0 || i > 0 && !n.ordered {
			c := n.pending[i]
			n.pending = slices.Delete(n.pending, i, i+1)
			return c
		}
		if c := <-n.done; c != nil {
			c.grown = true
		} else {
			n.close() // repeats the failure, and so never returns
		}
	}
}

// close ends the workers. Against the clock, what they were still searching counts too.
func (n *nursery) close() {
	n.closed.Store(true)
	n.closing.Do(func() { close(n.todo) })
	n.workers.Wait()
	for _, c := range n.pending {
		if !n.ordered && c.member != nil {
			n.problem.Run.Count(c.moves)
			n.problem.Offer(c.plan)
		}
	}
}

func (n *nursery) work() {
	w := newWorker(n.problem, func() bool { return n.closed.Load() || n.problem.Run.Stopped() })
	for c := range n.todo {
		if !n.closed.Load() {
			w.grow(c)
			n.done <- c
		}
	}
}
