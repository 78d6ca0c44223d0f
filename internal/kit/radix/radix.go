// Package radix sorts by integer keys in linear time. On a large shop that is several times
// quicker than a comparison sort.
package radix

import (
	"math"
	"math/bits"
	"slices"
)

// Sorter keeps its buffers between calls. The zero value is ready.
type Sorter[E any] struct{ from, to []entry[E] }

type entry[E any] struct {
	key  int64
	item E
}

// Sort puts the items in order of rising key, keeping the order of equals, and returns them.
// It asks for each key once.
func (s *Sorter[E]) Sort(items []E, key func(E) int64) []E {
	const few = 48 // below this, clearing the counters costs more than sorting by insertion
	s.from = slices.Grow(s.from[:0], len(items))
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for _, item := range items {
		k := key(item)
		s.from, least, most = append(s.from, entry[E]{k, item}), min(least, k), max(most, k)
	}
	if len(items) < few {
		s.byInsertion()
	} else {
		s.byDigits(least, bits.Len64(uint64(most-least)))
	}
	for i := range s.from {
		items[i] = s.from[i].item
	}
	return items
}

func (s *Sorter[E]) byInsertion() {
	for i, e := range s.from {
		for ; i > 0 && s.from[i-1].key > e.key; i-- {
			s.from[i] = s.from[i-1]
		}
		s.from[i] = e
	}
}

// byDigits sorts by each byte of key - least in turn, the lowest first.
func (s *Sorter[E]) byDigits(least int64, width int) {
	from, to := s.from, slices.Grow(s.to[:0], len(s.from))[:len(s.from)]
	for shift := 0; shift < width; shift += 8 {
		var at [256]int32
		for i := range from {
			at[byte(uint64(from[i].key-least)>>shift)]++
		}
		var sum int32
		for digit, count := range at {
			at[digit], sum = sum, sum+count
		}
		for i := range from {
			digit := byte(uint64(from[i].key-least) >> shift)
			to[at[digit]] = from[i]
			at[digit]++
		}
		from, to = to, from
	}
	s.from, s.to = from, to
}
