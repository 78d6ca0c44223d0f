// Package audit checks a schedule against its shop. It reads the jobs and machines as they were given,
// and on purpose shares no timing code with the decoders or the searches: they compute when work can
// end, and it counts the working time inside each slot.
package audit

import (
	"fmt"

	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// mostViolations is how many Check lists at most.
const mostViolations = 10_000

// Schedule is what Check reads.
type Schedule struct {
	*flat.Times

	Misfits map[int]spec.Placement // by operation, where the arrays could not hold it; see spec.Staff
}

// Flat returns flat times as a Schedule.
func Flat(t *flat.Times) Schedule { return Schedule{Times: t} }

// Violation is a broken rule; see jobshop.Violation.
type Violation struct {
	Job, Operation int
	Rule, Message  string
	More           []*Violation // the others that the schedule breaks
}

func (v *Violation) Error() string { return v.Message }

// Leniency is what a schedule may break on its way to being feasible.
type Leniency struct {
	Limits bool
}

// Check returns a *Violation with every broken rule, the hard limits last, or nil.
func Check(shop spec.Shop, s Schedule, allow Leniency) error {
	v := validator{shop: shop, t: s, machines: make([]machineRules, shop.Flat.Machines), families: map[string]int32{"": 0}}
	v.members, v.stays, v.named = map[int32]member{}, map[int32]stay{}, map[int32]int{}
	for m := range v.machines {
		v.machines[m] = v.rulesOf(m)
	}
	var buffer spec.Buffer
	for j := range shop.Flat.Jobs {
		job := buffer.Read(shop, j)
		v.checkJob(j, &job)
	}
	v.checkWaits()
	v.checkMaterials()
	v.checkMachines()
	if !allow.Limits {
		v.faults = append(v.faults, v.limits...)
	}
	if len(v.faults) == 0 {
		return nil
	}
	v.faults[0].More = v.faults[1:min(len(v.faults), mostViolations)]
	return v.faults[0]
}

type validator struct {
	shop     spec.Shop
	t        Schedule
	machines []machineRules
	families map[string]int32 // numbers those that setups name; none is 0
	sorter   radix.Sorter[booking]
	pair     [2]work // an operation and the one before it, in either order

	// By operation.
	members map[int32]member // those in ovens
	stays   map[int32]stay   // those that block or keep their machine
	named   map[int32]int    // the setter that it names, until its setup has claimed that

	faults, limits []*Violation
}

// length marks a number of ticks as a duration. In a message a plain int64 is a moment.
type length int64

// count marks a number as an amount.
type count int64

// broken notes that an operation breaks a rule.
func (v *validator) broken(op int32, rule, format string, args ...any) {
	v.note(&v.faults, op, rule, format, args)
}

// breach is broken for a hard limit.
func (v *validator) breach(op int32, rule, format string, args ...any) {
	v.note(&v.limits, op, rule, format, args)
}

func (v *validator) note(list *[]*Violation, op int32, rule, format string, args []any) {
	if len(*list) >= mostViolations {
		return
	}
	for i, arg := range args {
		switch arg := arg.(type) {
		case int64:
			args[i] = v.shop.Clock.Moment(arg)
		case length:
			args[i] = v.shop.Clock.Format(int64(arg))
		}
	}
	j, k := v.shop.Position(op)
	message := fmt.Sprintf("%s breaks the %s rule: %s", v.shop.Describe(op), rule, fmt.Sprintf(format, args...))
	*list = append(*list, &Violation{Job: j, Operation: k, Rule: rule, Message: message})
}

// fact reports whether an operation is fixed, and not merely frozen.
func (v *validator) fact(op int32) bool {
	f := v.shop.Flat
	return f.IsFixed(op) && !f.Frozen(f.FixedOf(op))
}

func (v *validator) known(machine int) bool { return machine >= 0 && machine < len(v.machines) }
