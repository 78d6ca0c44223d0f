//go:build !amd64 || purego

package graph

func (g *graph[T]) sweep(heads, tails []int32) { g.sweepGo(heads, tails) }
