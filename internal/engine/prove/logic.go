package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// oneOf returns so many Bools. Exactly one is true if another Bool is, and otherwise none.
func (m *model) oneOf(n int, when lcg.Bool) []lcg.Bool {
	switch {
	case n == 1 || when == lcg.False:
		return slices.Repeat([]lcg.Bool{when}, n)
	case n == 2 && when == lcg.True:
		first := m.NewBool()
		return []lcg.Bool{first, first.Not()}
	}
	bools := make([]lcg.Bool, n, n+1)
	for i := range bools {
		bools[i] = m.NewBool()
		m.Clause(bools[i].Not(), when)
	}
	m.Clause(append(bools, when.Not())...)
	m.atMostOne(bools)
	return bools
}

func (m *model) atMostOne(bools []lcg.Bool) {
	const pairwise = 6
	for len(bools) > pairwise { // one Bool stands for the first few
		some := m.NewBool()
		m.atMostOne(append(slices.Clone(bools[:pairwise-1]), some.Not()))
		bools = append(slices.Clone(bools[pairwise-1:]), some)
	}
	for i, a := range bools {
		for _, b := range bools[:i] {
			m.Clause(a.Not(), b.Not())
		}
	}
}

// anyOf returns a Bool that is true exactly if one of some others is.
func (m *model) anyOf(bools ...lcg.Bool) lcg.Bool {
	bools = slices.Compact(slices.DeleteFunc(slices.Clone(bools), func(b lcg.Bool) bool { return b == lcg.False }))
	switch {
	case len(bools) == 0:
		return lcg.False
	case len(bools) == 1:
		return bools[0]
	case slices.Contains(bools, lcg.True) || bools[0] == bools[1].Not():
		return lcg.True
	}
	some := m.NewBool()
	for _, b := range bools {
		m.Clause(b.Not(), some)
	}
	m.Clause(append(bools, some.Not())...)
	return some
}

// both returns a Bool that is true exactly if two others are.
func (m *model) both(a, b lcg.Bool) lcg.Bool {
	switch {
	case a == lcg.True:
		return b
	case b == lcg.True:
		return a
	}
	return m.allOf(a, b)
}

// allOf is both for any number of Bools.
func (m *model) allOf(bools ...lcg.Bool) lcg.Bool {
	negations := make([]lcg.Bool, len(bools))
	for i, b := range bools {
		negations[i] = b.Not()
	}
	return m.anyOf(negations...).Not()
}

func constant(value bool) lcg.Bool {
	if value {
		return lcg.True
	}
	return lcg.False
}

// either returns two Bools. One of them is true if a and b both are, and otherwise neither is.
func (m *model) either(a, b lcg.Bool) (first, second lcg.Bool) {
	if first = m.NewBool(); a == lcg.True && b == lcg.True {
		return first, first.Not()
	}
	second = m.NewBool()
	for _, order := range [...]lcg.Bool{first, second} {
		m.Clause(order.Not(), a)
		m.Clause(order.Not(), b)
		m.Prefer(order.Not())
	}
	m.Clause(first.Not(), second.Not())
	m.Clause(first, second, a.Not(), b.Not())
	return first, second
}

// prefer has the search try a value first.
func (m *model) prefer(b lcg.Bool, value bool) {
	if !value {
		b = b.Not()
	}
	m.Prefer(b)
}
