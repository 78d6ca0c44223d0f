package flat

import "slices"

// Resized returns n zero values, in the memory of s if it is large enough.
func Resized[E any](s []E, n int) []E {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
