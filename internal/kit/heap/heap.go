// Package heap is a binary min-heap of numbered items, without the interface calls and boxing of
// container/heap.
package heap

import "cmp"

// Item is an ID with its key. Equal keys come out by rising ID, so the order is reproducible.
type Item[K cmp.Ordered] struct {
	Key K
	ID  int32
}

// Min holds its least item at index 0. The zero value is empty.
type Min[K cmp.Ordered] []Item[K]

func (a Item[K]) less(b Item[K]) bool { return a.Key < b.Key || a.Key == b.Key && a.ID < b.ID }

// Push adds an item in O(log n).
func (h *Min[K]) Push(key K, id int32) {
	item := Item[K]{key, id}
	*h = append(*h, item)
	s := *h
	i := len(s) - 1
	for i > 0 && item.less(s[(i-1)/2]) {
		s[i], i = s[(i-1)/2], (i-1)/2
	}
	s[i] = item
}

// Pop removes and returns the least item in O(log n). The heap must not be empty.
func (h *Min[K]) Pop() Item[K] {
	s := *h
	top, item := s[0], s[len(s)-1]
	s = s[:len(s)-1]
	*h = s
	i := 0
	for child := 1; child < len(s); child = 2*i + 1 {
		if child+1 < len(s) && s[child+1].less(s[child]) {
			child++
		}
		if !s[child].less(item) {
			break
		}
		s[i], i = s[child], child
	}
	if len(s) > 0 {
		s[i] = item
	}
	return top
}
