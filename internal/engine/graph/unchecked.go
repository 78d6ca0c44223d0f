package graph

import "unsafe"

// unchecked is a slice by node without its bounds checks, which take a third of the time of the
// hottest loops and most of their registers. It may be indexed only by nodes that the graph itself
// holds, and by their job neighbours: sentinels keep those in range. The race detector's pointer
// checks cover every use in the tests.
type unchecked[E any] struct{ first unsafe.Pointer }

func uncheck[E any](s []E) unchecked[E] { return unchecked[E]{unsafe.Pointer(unsafe.SliceData(s))} }

func (u unchecked[E]) at(v int) *E { return (*E)(unsafe.Add(u.first, v*int(unsafe.Sizeof(*new(E))))) }
