package calendar

import "math/bits"

// lengths finds the next entry of a list that is long enough, in time logarithmic in its distance.
// It is a complete binary tree of maxima: node i has children 2i and 2i+1, and the second half
// holds the list.
type lengths []int64

func newLengths(n int, length func(i int) int64) lengths {
	leaves := 1 << bits.Len(uint(max(n, 1)-1))
	tree := make(lengths, 2*leaves)
	for i := range n {
		tree[leaves+i] = length(i)
	}
	for i := leaves - 1; i > 0; i-- {
		tree[i] = max(tree[2*i], tree[2*i+1])
	}
	return tree
}

// next returns the first position from i on whose length is at least the given positive one, or -1.
func (tree lengths) next(i int, length int64) int {
	leaves := len(tree) / 2
	if i >= leaves {
		return -1
	}
	for i += leaves; tree[i] < length; {
		i++
		if i >>= bits.TrailingZeros(uint(i)); i == 1 {
			return -1
		}
	}
	for i < leaves {
		if i *= 2; tree[i] < length {
			i++
		}
	}
	return i - leaves
}
