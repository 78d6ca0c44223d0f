//go:build !purego

package graph

import "unsafe"

// sweep is sweepGo. That takes half the time of a move, and the compiler runs out of registers in it.
func (g *graph[T]) sweep(heads, tails []int32) {
	if unsafe.Sizeof(g.makespan) != 4 {
		g.sweepGo(heads, tails)
		return
	}
	sweep32(heads, tails, uncheck(g.end).first, uncheck(g.tail).first, uncheck(g.dur).first, uncheck(g.prev).first, uncheck(g.next).first)
}

//go:noescape
func sweep32(heads, tails []int32, end, tail, dur, prev, next unsafe.Pointer)
