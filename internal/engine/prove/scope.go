package prove

import (
	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A scope is the part of a plan that a search may change. Each operation may move within a range of
// places in the plan's order, and keeps its mode if that is one place. The zero value frees everything.
type scope struct {
	modes       []int32
	first, last []int32 // by operation
}

// keepAll returns the scope that holds the plan alone.
func keepAll(shop *flat.Shop, plan flat.Plan) scope {
	s := scope{plan.Mode, make([]int32, shop.Ops), make([]int32, shop.Ops)}
	for i, op := range plan.Order {
		s.first[op], s.last[op] = int32(i), int32(i)
	}
	return s
}

// free lets operations move within a range of places that includes their own.
func (s scope) free(ops []int32, first, last int) {
	for _, op := range ops {
		s.first[op], s.last[op] = int32(first), int32(last)
	}
}

// mode returns the mode that an operation must keep, or -1.
func (s scope) mode(op int32) int32 {
	if s.modes == nil || s.first[op] < s.last[op] {
		return -1
	}
	return s.modes[op]
}

// keeps reports whether one operation must stay before another if they share a resource.
func (s scope) keeps(a, b int32) bool { return s.modes != nil && s.last[a] < s.first[b] }

// screen returns the first operation that is sure to follow op on a resource, or -1. What must stay
// after that one needs no arc from op.
func (s scope) screen(r *resource, op int32) int32 {
	screen := int32(-1)
	for _, t := range r.tasks {
		if t.Present == learn.True && s.keeps(op, t.op) && (screen < 0 || s.last[t.op] < s.last[screen]) {
			screen = t.op
		}
	}
	return screen
}
