package jobshop

import (
	"sync"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// HardRule is a rule of the caller's own, such as "these two orders never on the same day". It returns a
// [Breach] with the Ref and By of each operation at fault, and none if the schedule keeps the rule.
//
// The search moves those operations first, and tries to start each By ticks later. So let By be that delay
// where a delay would help, and name each operation that could give way. A By below 1 counts as 1.
//
// It must depend on the schedule alone, and neither change nor keep it. It sees fixed operations too, and
// [Absent] ones. One run never calls it concurrently, but calls it for most moves, so it sets the pace.
type HardRule func(s *Timetable) []Breach

// WithHardRule adds a hard limit of the caller's own, under a name for messages. The search holds work back
// where the rule asks for that. If it finds no schedule that keeps the rule, the error is a [*LimitError].
//
// Packages auto, tabu, memetic and window honour it, and the library's other optimizers return
// [ErrUnsupported]. The lower bound ignores it, so a run is optimal only if the rule costs nothing. It is no
// part of the shop: [Validate] and files do not know it, and [Replan] must be given it again.
func WithHardRule(name string, rule HardRule) Option {
	return func(c *config) {
		c.require(rule != nil, "the hard rule %q is nil", name)
		c.require(name != "" && !isHardLimit(name), "a hard rule of your own cannot be named %q", name)
		c.hardRules = append(c.hardRules, hardRule{name, rule})
	}
}

type hardRule struct {
	name  string
	check HardRule
}

// hardRules are those of one call to Solve.
type hardRules struct {
	sync.Mutex
	list []hardRule
}

// ownBreaches asks the caller's rules. Any goroutine may call it. One that panics ends the run as a hook
// does, and counts as broken.
func (p *problem) ownBreaches(times *flat.Times) (all []Breach) {
	t := &Timetable{shop: p.shop}
	*t.times() = *times
	for _, rule := range p.hardRules.list {
		from, answered := len(all), false
		p.calls.Do(func() {
			p.hardRules.Lock()
			defer p.hardRules.Unlock()
			all = append(all, rule.check(t)...)
			answered = true
		})
		if !answered {
			all = append(all, Breach{Ref: Ref{-1, -1}})
		}
		for i := from; i < len(all); i++ {
			all[i].Rule = rule.name
			all[i].By = min(max(all[i].By, 1), flat.MaxCustom)
		}
	}
	return all
}

// faults is ownBreaches in the terms of the searches.
func (p *problem) faults(times *flat.Times) []flat.Breach {
	breaches := p.ownBreaches(times)
	faults := make([]flat.Breach, len(breaches))
	for i, b := range breaches {
		faults[i] = flat.Breach{Op: int32(p.shop.Number(b.Job, b.Operation)), Rule: flat.OwnRules, By: b.By}
	}
	return faults
}
