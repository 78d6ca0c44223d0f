package model

import (
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
)

// Fault is a task that breaks a rule of your own.
type Fault struct {
	_ [0]func()

	Task Task
	// By is how much later it would have to start. Where no delay would help, leave it 0.
	By time.Duration
}

type rule struct {
	name  string
	check func(*Plan) []Fault
}

// Rule adds a hard rule of your own, such as "these two orders never on the same day". The function returns
// the faults of a plan, and the search moves those tasks or holds them back; see [jobshop.HardRule]. It must not
// keep the plan, whose result holds only the Schedule. If it asks for a name that the shop lacks, solving fails.
func (m *Model) Rule(name string, check func(*Plan) []Fault) {
	m.rules = append(m.rules, rule{name, check})
}

// referee applies a model's rules in one run, which never calls two at once.
type referee struct {
	names *names
	err   error
	stop  func() // ends the run
}

func (r *referee) options(rules []rule) (options []jobshop.Option) {
	for _, rule := range rules {
		options = append(options, jobshop.WithHardRule(rule.name, r.hardRule(rule)))
	}
	return options
}

func (r *referee) hardRule(rule rule) jobshop.HardRule {
	if rule.check == nil {
		return nil
	}
	unknown := func(kind, name string) {
		if r.err == nil {
			r.err = fault(fmt.Sprintf("rule %q: there is no %s %q", rule.name, kind, name))
			r.stop()
		}
	}
	return func(s *jobshop.Timetable) []jobshop.Breach {
		if r.names == nil {
			r.names = namesOf(s.Shop())
		}
		faults := rule.check(&Plan{Result: jobshop.Result{Schedule: s}, names: r.names, unknown: unknown})
		breaches := make([]jobshop.Breach, len(faults))
		for i, f := range faults {
			breaches[i] = jobshop.Breach{Ref: f.Task.Ref, By: s.Shop().Units().Length(f.By)}
		}
		return breaches
	}
}
