package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	Machines  []Machine
	Logistics Logistics
	JobNames  []string
	After     [][]int

	opNames    []string     // by operation; shorter than that when the last ones have none
	opFamilies []string     // likewise
	opSteps    []string     // likewise
	extras     []*Operation // likewise, and nil where there are none; see extrasOf
	none       Operation
	opLabels   labelLists
	jobLabels  labelLists
	givenModes map[int32][]Mode // by operation, where they differ from the flat ones
	needs      [][]Need         // by crew
	jobExtras  map[int]Job      // by job, the fields that neither the flat arrays nor the above give back
}

// Position returns the job of an operation, and its place there.
func (s Shop) Position(op int32) (job, step int) {
	j := s.Flat.Job[op]
	return int(j), int(op - s.Flat.First[j])
}

// Describe names an operation for people, by its Step, or else counting from 1.
func (s Shop) Describe(op int32) string {
	j, k := s.Position(op)
	return describe(s.JobNames[j], k, labelOf(s.opSteps, op), labelOf(s.opNames, op))
}

func describe(job string, k int, step, name string) string {
	if step == "" {
		step = strconv.Itoa(k + 1)
	} else if strings.Trim(step, "0123456789.") != "" {
		step = strconv.Quote(step)
	}
	if name != "" {
		return fmt.Sprintf("job %q, step %s (%q)", job, step, name)
	}
	return fmt.Sprintf("job %q, step %s", job, step)
}

// Text returns an operation with nothing but its name, family, step and labels.
func (s Shop) Text(op int32) (o Operation) {
	s.addText(&o, op)
	return o
}

func (g *Given) addText(o *Operation, op int32) {
	o.Name, o.Family, o.Step = labelOf(g.opNames, op), labelOf(g.opFamilies, op), labelOf(g.opSteps, op)
	o.Labels = g.opLabels.of(int(op))
}

// FamilyOf returns the family that selects an operation's setups.
func (s Shop) FamilyOf(op int32) string {
	return cmp.Or(labelOf(s.opFamilies, op), s.JobNames[s.Flat.Job[op]])
}

// Extras returns the fields of an operation that few shops use. The caller must not change them.
func (g *Given) Extras(op int32) *Operation {
	if int(op) < len(g.extras) && g.extras[op] != nil {
		return g.extras[op]
	}
	return &g.none
}

// Limit returns the deadline, latest start or longest wait of an operation as it was given, whether it
// binds or not, or flat.NoLimit.
func (s Shop) Limit(op int32, rule flat.Rules) int64 {
	j := s.Flat.Job[op]
	switch {
	case rule == flat.Deadlines && (op == s.Flat.Last(j) || s.Flat.Branches(j)):
		return valueOr(s.jobExtras[int(j)].Deadline, flat.NoLimit)
	case rule == flat.Latest:
		return valueOr(s.Extras(op).Latest, flat.NoLimit)
	case rule == flat.MaxWait:
		return valueOr(s.Extras(op).MaxWait, flat.NoLimit)
	}
	return flat.NoLimit
}

// FrozenBreaches returns the hard limits that frozen work breaks, in every schedule, and running work
// that pauses until after the last shift.
func (s Shop) FrozenBreaches() (breaches []flat.Breach) {
	f := s.Flat
	check := func(op int32, rule flat.Rules, value int64) {
		if limit := s.Limit(op, rule); value > limit {
			breaches = append(breaches, flat.Breach{Op: op, Rule: rule, By: value - limit})
		}
	}
	for i, fixed := range f.Fixed {
		pausing := f.Kept(fixed.Op) && f.Resumable[fixed.Op] && fixed.End > f.Now
		if over := f.Overrun(fixed); over > 0 && (pausing || f.Frozen(fixed)) {
			breaches = append(breaches, flat.Breach{Op: fixed.Op, Rule: flat.Closes, By: over})
		}
		if op := fixed.Op; f.Frozen(fixed) {
			if i > 0 && f.Job[f.Fixed[i-1].Op] == f.Job[op] && !f.BeginsChain(op) {
				check(f.Fixed[i-1].Op, flat.MaxWait, fixed.Start-f.Fixed[i-1].End)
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
	b.fixed = slices.Grow(b.fixed[:0], int(limit-first))
	for op := first; op < limit; op++ {
		o := *s.Extras(op)
		s.addText(&o, op)
		o.Modes, o.Lag, o.Resumable = b.modesOf(s, op), f.Lag[op], f.Resumable[op]
		if f.IsFixed(op) {
			b.fixed = append(b.fixed, s.FixedSlot(op))
			o.Fixed = &b.fixed[len(b.fixed)-1]
		}
		b.operations = append(b.operations, o)
	}
	job := s.jobExtras[j]
	job.Name, job.Operations, job.Release = s.JobNames[j], b.operations, f.Release[j]
	job.After, job.Labels = slices.Clip(s.After[j]), s.jobLabels.of(j)
	if f.Due[j] != flat.NoDue {
		job.Due = new(f.Due[j])
	}
	if f.Weight[j] != 1 {
		job.Weight = new(f.Weight[j])
	}
	return job
}

// modesOf adds an operation's modes, as they were given, to the buffer.
func (b *Buffer) modesOf(s Shop, op int32) []Mode {
	if given, ok := s.givenModes[op]; ok {
		from := len(b.modes)
		b.modes = append(b.modes, given...)
		return slices.Clip(b.modes[from:])
	}
	f, from := s.Flat, len(b.modes)
	for k := f.ModeAt[op]; k < f.ModeAt[op+1]; k++ {
		m := Mode{Machine: int(f.Modes[k].Machine), Duration: f.Modes[k].Duration}
		if int(k) < len(f.Crew) {
			m.Needs = s.needs[f.Crew[k]]
		}
		if int(k) < len(f.Price) {
			m.Price = f.Price[k]
		}
		b.modes = append(b.modes, m)
	}
	return slices.Clip(b.modes[from:])
}

// ModeOf returns the position among its given modes of the one that an operation's slot stands for, or -1.
func (s Shop) ModeOf(t *flat.Times, op int32) int {
	f, given := s.Flat, s.givenModes[op]
	mode := t.ModeOf(op)
	switch {
	case mode < 0:
		return -1
	case given == nil:
		return int(mode - f.ModeAt[op])
	}
	helpers, best := PlacementOf(t, op).Helpers, -1
	for i := range given {
		m := &given[i]
		if !m.Takes(int(t.Machine[op]), helpers) {
			continue
		}
		if m.Duration == f.Modes[mode].Duration && (!f.Has.Prices || f.IsFixed(op) || m.Price == f.Price[mode]) {
			return i
		}
		if best < 0 {
			best = i
		}
	}
	return best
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

// PlacementOf returns an operation's placement in a schedule, but for its mode.
func PlacementOf(t *flat.Times, op int32) Placement {
	p := Placement{Slot: SlotOf(t, op)}
	for _, helper := range t.Helpers(op) {
		p.Helpers = append(p.Helpers, int(helper))
	}
	setter, handovers := t.SetterOf(op), t.Handovers[op]
	if t.Shop.Kept(op) {
		record := &t.Shop.History.Ops[op]
		setter, handovers = *cmp.Or(record.Setter, new(int32(flat.Nobody))), record.Handovers
	}
	if setter != flat.Nobody {
		p.Setter = new(int(setter))
	}
	for _, h := range handovers {
		p.Handovers = append(p.Handovers, Handover{Need: int(h.Need), To: int(h.To), At: h.At})
	}
	return p
}

// Staff gives an operation the helpers, setter and handovers of a placement. If the arrays cannot hold
// them, it leaves the operation with none, and reports false.
func Staff(t *flat.Times, op int32, p Placement) (ok bool) {
	unknown := func(m int) bool { return m < 0 || m >= t.Shop.Machines }
	stray := func(h Handover) bool { return unknown(h.To) || h.Need < 0 || h.Need >= len(p.Helpers) }
	room := t.Shop.Room(t.With, op)
	t.Dismiss(op)
	if t.Shop.Kept(op) {
		p.Setter, p.Handovers = nil, nil // the history has them
	}
	if p.Setter != nil && t.Setter == nil && t.Shop.Outline { // it has no setups to tell of setters
		t.Setter = slices.Repeat([]int32{flat.Nobody}, t.Shop.Ops)
	}
	if len(p.Helpers) > len(room) || slices.ContainsFunc(p.Helpers, unknown) || slices.ContainsFunc(p.Handovers, stray) ||
		p.Setter != nil && (t.Setter == nil || unknown(*p.Setter)) {
		return false
	}
	for i, helper := range p.Helpers {
		room[i] = int32(helper)
	}
	if p.Setter != nil {
		t.Setter[op] = int32(*p.Setter)
	}
	var handovers []flat.Handover
	for _, h := range p.Handovers {
		handovers = append(handovers, flat.Handover{Need: int32(h.Need), To: int32(h.To), At: h.At})
	}
	t.SetHandovers(op, handovers)
	return true
}
