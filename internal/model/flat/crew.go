package flat

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// patience is how many more helpers a picker tries once it has a crew.
const patience = 48

// picker chooses the helpers with which an operation ends soonest, and among equals those who have
// been idle least, which leaves the longer gaps to other work. It takes the best for each need in
// turn, and goes back while that may pay.
type picker struct {
	shop     *Shop
	builder  *Builder // whose loads and setters count too, if not nil
	free     []int64  // by machine
	op, mode int32
	whole    int64
	needs    []Need
	chosen   []int32 // by need, the caller's choice or Nobody

	crew    []int32  // so far
	options []option // those of each need so far, end to end
	steps   int      // that are left
	stuck   bool     // a need has found all its helpers taken
	seen    []bool   // by need, for the matching

	best       []int32
	start, end int64
}

type option struct {
	helper     int32
	start, end int64
}

// pick leaves the crew in best, and reports whether it found one within the given steps.
func (p *picker) pick(from int64, chosen []int32, steps int) bool {
	p.needs, p.chosen = p.shop.NeedsOf(p.mode), chosen
	p.crew, p.options, p.steps, p.stuck, p.end = Resized(p.crew, len(p.needs)), p.options[:0], steps, false, math.MaxInt64
	for i := 1; i < len(p.needs); i++ {
		soonest := int64(MaxTime)
		for _, helper := range p.among(i) {
			soonest = min(soonest, p.free[helper])
		}
		from = max(from, soonest)
	}
	p.fill(0, from)
	return p.end < math.MaxInt64
}

func (p *picker) among(need int) []int32 {
	all := p.needs[need].Among
	if need < len(p.chosen) && p.chosen[need] != Nobody {
		if i, ok := slices.BinarySearch(all, p.chosen[need]); ok {
			return all[i : i+1]
		}
	}
	return all
}

func (p *picker) fill(need int, from int64) {
	if p.stuck && !p.matchable(need) {
		return
	}
	first := len(p.options)
	p.list(need, from)
	p.stuck = p.stuck || len(p.options) == first
	for len(p.options) > first && p.steps > 0 {
		o := p.takeBest(first)
		if o.end >= p.end {
			break
		}
		if p.crew[need] = o.helper; need+1 == len(p.needs) {
			p.best, p.start, p.end, p.steps = append(p.best[:0], p.crew...), o.start, o.end, min(p.steps, patience)
			break
		}
		p.fill(need+1, max(from, p.free[o.helper]))
		p.steps -= len(p.needs[need+1].Among)
	}
	p.options = p.options[:first]
}

// list adds the helpers who can serve a need, each with the slot that the crew so far would get.
func (p *picker) list(need int, from int64) {
	s, soonest := p.shop, int64(math.MaxInt64)
	for _, helper := range p.among(need) {
		at := max(from, p.free[helper])
		if need+1 == len(p.needs) && at+s.Modes[p.mode].Duration > soonest || slices.Contains(p.crew[:need], helper) {
			continue
		}
		p.crew[need] = helper
		if start, end, ok := p.place(p.crew[:need+1], at); ok {
			p.options, soonest = append(p.options, option{helper, start, end}), min(soonest, end)
		}
	}
}

func (p *picker) place(crew []int32, from int64) (start, end int64, ok bool) {
	if p.builder != nil {
		return p.builder.place(p.op, p.mode, crew, from, p.whole)
	}
	return p.shop.PlaceWith(p.op, p.mode, crew, from, p.whole)
}

func (p *picker) takeBest(first int) option {
	options, best := p.options[first:], 0
	for i, o := range options {
		b := options[best]
		if o.end < b.end || o.end == b.end && (o.start < b.start || o.start == b.start && p.free[o.helper] > p.free[b.helper]) {
			best = i
		}
	}
	o := options[best]
	options[best], p.options = options[len(options)-1], p.options[:len(p.options)-1]
	return o
}

// matchable reports whether the needs from first on can each have a helper of their own.
func (p *picker) matchable(first int) bool {
	for need := first; need < len(p.needs); need++ {
		p.crew[need] = Nobody
	}
	for need := first; need < len(p.needs); need++ {
		if p.seen = Resized(p.seen, len(p.needs)); !p.augment(first, need) {
			return false
		}
	}
	return true
}

func (p *picker) augment(first, need int) bool {
	p.seen[need] = true
	for _, helper := range p.among(need) {
		if rival := slices.Index(p.crew, helper); rival < 0 || rival >= first && !p.seen[rival] && p.augment(first, rival) {
			p.crew[need] = helper
			return true
		}
	}
	return false
}

// Staffing tells whether a mode can have its helpers at all. It serves a shop that is being built.
type Staffing struct{ picker picker }

// Staffed is what Staffing finds.
type Staffed int

// The findings.
const (
	Possible      Staffed = iota
	TooFew                // there are not enough different helpers
	NeverTogether         // no crew has enough working time in common with the machine
	TooManyCrews          // none of those that were tried has, and there are more
)

// Check looks for a crew that can do a mode, which must be Listable.
func (st *Staffing) Check(s *Shop, op, mode int32) Staffed {
	const steps = 1 << 20
	p := &st.picker
	p.shop, p.op, p.mode = s, op, mode
	if p.free == nil {
		p.free = make([]int64, s.Machines)
	}
	switch {
	case p.pick(0, nil, steps):
		return Possible
	case !p.matchable(0):
		return TooFew
	case p.steps <= 0:
		return TooManyCrews
	}
	return NeverTogether
}

// Listable reports whether the common working time of a mode's machine with any of its crews can be listed.
func (s *Shop) Listable(mode int32) bool {
	groups := [][]*calendar.Calendar{{s.Calendar[s.Modes[mode].Machine]}}
	for _, need := range s.NeedsOf(mode) {
		var group []*calendar.Calendar
		for _, helper := range need.Among {
			group = append(group, s.Calendar[helper])
		}
		groups = append(groups, group)
	}
	return calendar.Listable(groups...)
}
