package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Shop is a checked shop in both its forms, with the way in which its times are shown.
type Shop struct {
	*Given

	Flat  *flat.Shop
	Clock Clock
}

// Clock writes times for messages.
type Clock interface {
	Format(ticks int64) string // as a number
	Moment(tick int64) string  // as a date, if times are dates
}

// Given is what the flat arrays leave out. It is never changed once built.
type Given struct {
	Machines []Machine
	JobNames []string
	After    [][]int

	opNames    []string // by operation; shorter than that when the last ones have none
	opFamilies []string // likewise
	opSteps    []string // likewise
	extras     []Extras // likewise
	opLabels   labelLists
	jobLabels  labelLists
	givenModes map[int32][]Mode // by operation, where they differ from the flat ones
	needs      [][]Need         // by crew
	deadlines  map[int]int64    // by job
}

// Position returns the job of an operation, and its place there.
func (s Shop) Position(op int32) (job, step int) {
	j := s.Flat.Job[op]
	return int(j), int(op - s.Flat.First[j])
}

// Describe names an operation for people, who count steps from 1.
func (s Shop) Describe(op int32) string {
	j, k := s.Position(op)
	return describe(s.JobNames[j], k, labelOf(s.opNames, op))
}

func describe(job string, k int, name string) string {
	if name != "" {
		return fmt.Sprintf("job %q, step %d (%q)", job, k+1, name)
	}
	return fmt.Sprintf("job %q, step %d", job, k+1)
}

// Text returns an operation with nothing but its name, family, step and labels.
func (s Shop) Text(op int32) Operation {
	return Operation{Name: labelOf(s.opNames, op), Family: labelOf(s.opFamilies, op), Step: labelOf(s.opSteps, op), Labels: s.opLabels.of(int(op))}
}

// FamilyOf returns the family that selects an operation's setups.
func (s Shop) FamilyOf(op int32) string {
	return cmp.Or(labelOf(s.opFamilies, op), s.JobNames[s.Flat.Job[op]])
}

// Limit returns the deadline, latest start or longest wait of an operation as it was given, whether it
// binds or not, or flat.NoLimit.
func (s Shop) Limit(op int32, rule flat.Rules) int64 {
	j := s.Flat.Job[op]
	switch deadline, ok := s.deadlines[int(j)]; {
	case rule == flat.Deadlines && ok && op == s.Flat.Last(j):
		return deadline
	case rule == flat.Latest && int(op) < len(s.extras):
		return valueOr(s.extras[op].Latest, flat.NoLimit)
	case rule == flat.MaxWait && int(op) < len(s.extras):
		return valueOr(s.extras[op].MaxWait, flat.NoLimit)
	}
	return flat.NoLimit
}

// FrozenBreaches returns the hard limits that frozen work breaks, in every schedule.
func (s Shop) FrozenBreaches() (breaches []flat.Breach) {
	f := s.Flat
	check := func(op int32, rule flat.Rules, value int64) {
		if limit := s.Limit(op, rule); value > limit {
			breaches = append(breaches, flat.Breach{Op: op, Rule: rule, By: value - limit})
		}
	}
	for i, fixed := range f.Fixed {
		if op := fixed.Op; f.Frozen(fixed) {
			if op > f.First[f.Job[op]] {
				check(op-1, flat.MaxWait, fixed.Start-f.Fixed[i-1].End)
			}
			check(op, flat.Latest, fixed.Start)
			check(op, flat.Deadlines, fixed.End)
		}
	}
	return breaches
}

// Buffer lets a loop over a shop's jobs reuse the memory of one.
type Buffer struct {
	operations []Operation
	modes      []Mode
	fixed      []Slot
}

// Read returns job j, which is good until the next call. Its operations are the buffer's own, and all
// that they refer to must stay as it is.
func (b *Buffer) Read(s Shop, j int) Job {
	f := s.Flat
	first, limit := f.First[j], f.First[j+1]
	b.operations = slices.Grow(b.operations[:0], int(limit-first))
	b.modes = slices.Grow(b.modes[:0], int(f.ModeAt[limit]-f.ModeAt[first]))
	b.fixed = slices.Grow(b.fixed[:0], int(f.Open[j]-first))
	for op := first; op < limit; op++ {
		from := len(b.modes)
		if given, ok := s.givenModes[op]; ok {
			b.modes = append(b.modes, given...)
		} else {
			for k := f.ModeAt[op]; k < f.ModeAt[op+1]; k++ {
				m := Mode{Machine: int(f.Modes[k].Machine), Duration: f.Modes[k].Duration}
				if f.Has.Helpers {
					m.Needs = s.needs[f.Crew[k]]
				}
				if f.Has.Prices {
					m.Price = f.Price[k]
				}
				b.modes = append(b.modes, m)
			}
		}
		o := s.Text(op)
		o.Modes, o.Lag, o.Resumable = slices.Clip(b.modes[from:]), f.Lag[op], f.Resumable[op]
		if int(op) < len(s.extras) {
			o.Extras = s.extras[op]
		}
		if op < f.Open[j] {
			b.fixed = append(b.fixed, s.FixedSlot(op))
			o.Fixed = &b.fixed[op-first]
		}
		b.operations = append(b.operations, o)
	}
	job := Job{Name: s.JobNames[j], Operations: b.operations, Release: f.Release[j], After: slices.Clip(s.After[j])}
	job.Labels = s.jobLabels.of(j)
	if f.Due[j] != flat.NoDue {
		job.Due = new(f.Due[j])
	}
	if deadline, ok := s.deadlines[j]; ok {
		job.Deadline = new(deadline)
	}
	if f.Weight[j] != 1 {
		job.Weight = new(f.Weight[j])
	}
	return job
}

// FixedSlot returns the slot of a fixed operation.
func (s Shop) FixedSlot(op int32) Slot {
	fixed := s.Flat.FixedOf(op)
	return Slot{int(fixed.Machine), fixed.Start, fixed.End}
}

func labelOf(labels []string, op int32) string {
	if int(op) < len(labels) {
		return labels[op]
	}
	return ""
}

// withLabel records an operation's label, and spends no memory on a shop that has none.
func withLabel(labels []string, op int32, label string) []string {
	if label == "" {
		return labels
	}
	return append(append(labels, make([]string, int(op)-len(labels))...), label)
}

func jobName(name string, j int) string {
	if name == "" {
		return "J" + strconv.Itoa(j+1)
	}
	return name
}

func machineName(name string, m int) string {
	if name == "" {
		return "M" + strconv.Itoa(m)
	}
	return name
}

// SlotOf returns an operation's slot in a schedule.
func SlotOf(t *flat.Times, op int32) Slot { return Slot{int(t.Machine[op]), t.Start[op], t.End[op]} }
