package jobshop

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// Builder fills a timetable one operation at a time. The caller chooses
// what comes next and where; the builder puts it at the end of that machine's queue, as early as the
// rules allow, with helpers and runs as a [Decoder] has them. It is the ground for a [Decoder] or a dispatching rule of one's own.
//
// It keeps every rule but those that call for other choices: routes, penalties, handovers, keep, and
// materials that unfixed operations give. A shop with those gives [ErrUnsupported]. It holds work back for
// longest waits and blocking only in a shop without capacities, materials, setters, parallel chains, links
// and travel.
//
// The first error sticks: nothing is placed after it, and [Builder.Finish] returns it. So a loop
// needs no other check. A Builder belongs to one goroutine.
type Builder struct {
	_ extensible

	dst        *Timetable
	shop       *Shop
	state      flat.Builder
	candidates []Candidate
	err        error
}

// Candidate is one way to go on with a schedule: an operation whose turn has come, and a machine for
// it. Take candidates from the [Builder] and hand them back whole, so that a program also carries
// the choices of rules that it does not know.
type Candidate struct {
	_ extensible

	Ref
	// Number is the operation's number; see [Shop.Number].
	Number int
	// Slot is the one that the operation would get if it were placed next.
	Slot
	// Ready is when its job lets it start, and so since when it waits for the machine.
	Ready int64
	// Duration and Setup are the working times of the operation and of the setup before it.
	Duration, Setup int64
	// Price is that of its mode.
	Price int64
	// Choice tells the operation's modes on one machine apart. With 0 the builder takes the one that
	// ends soonest.
	Choice int
}

// NewBuilder begins a schedule of dst's shop, replacing what dst held. The fixed operations have
// their slots from the start, and every other has machine -1 until it is placed.
func NewBuilder(dst *Timetable) *Builder {
	b := &Builder{dst: dst, shop: dst.Shop()}
	if b.sound() {
		b.fail(b.shop.buildable())
	}
	if b.sound() {
		t := dst.times()
		dst.misfits = nil
		for op := range t.Machine {
			t.Machine[op], t.Start[op], t.End[op] = -1, 0, 0
			t.Dismiss(int32(op))
		}
		b.state.Reset(t)
	}
	return b
}

func (b *Builder) sound() bool {
	switch {
	case b == nil:
		return false
	case b.shop.NumOperations() == 0:
		b.fail(errNoShop())
	case b.dst.Shop() != b.shop:
		b.fail(invalidf("the timetable was given another shop while it was being built"))
	}
	return b.err == nil
}

func (b *Builder) fail(err error) { b.err = cmp.Or(b.err, err) }

// Candidates returns the next operation of each chain in each of its modes, by job, in
// O(jobs × modes) if no job has several. It leaves out those that wait for others, and is empty once all is placed.
// The caller may reorder the slice, which the next call overwrites.
func (b *Builder) Candidates() []Candidate {
	if !b.sound() {
		return nil
	}
	f := b.shop.flat()
	b.candidates = b.candidates[:0]
	for job := range int32(f.Jobs) {
		for op := b.turnFrom(job, b.state.Next[job]); op >= 0; op = b.turnFrom(job, op+1) {
			for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
				b.candidates = append(b.candidates, b.candidate(op, mode))
			}
		}
	}
	return b.candidates
}

// turnFrom returns a job's first operation from op on whose turn has come, or -1.
func (b *Builder) turnFrom(job, op int32) int32 {
	for f := b.shop.flat(); op < f.First[job+1]; op++ {
		if b.state.HasTurn(op) {
			return op
		}
		if !f.Branches(job) {
			break
		}
	}
	return -1
}

// Next returns the candidate for one job's next operation, in O(modes). If the machine cannot do it
// (use -1), Next takes the one that ends it soonest, as an [Encoding] does. It reports false if the
// job is complete, waits for another, or does not exist.
func (b *Builder) Next(job, machine int) (Candidate, bool) {
	op := int32(-1)
	if b.sound() && job >= 0 && job < b.shop.NumJobs() {
		op = b.turnFrom(int32(job), b.state.Next[job])
	}
	if op < 0 {
		return Candidate{Ref: Ref{-1, -1}, Number: -1, Slot: Slot{Machine: -1}}, false
	}
	mode := b.state.SoonestOn(op, machine)
	if mode < 0 {
		mode = b.state.Soonest(op)
	}
	return b.candidate(op, mode), true
}

func (b *Builder) candidate(op, mode int32) Candidate {
	f := b.shop.flat()
	m := f.Modes[mode]
	c := Candidate{Ref: b.shop.Ref(int(op)), Number: int(op), Ready: b.state.ReadyOn(op, m.Machine), Duration: m.Duration}
	c.Machine = int(m.Machine)
	if f.Has.Shared {
		c.Choice = int(mode) + 1
	}
	if f.Has.Prices {
		c.Price = f.Price[mode]
	}
	c.Start, c.End = b.state.Try(op, mode)
	if m.Duration > 0 && f.Has.Setups {
		c.Setup = f.Setups[m.Machine].Between(b.state.Family[m.Machine], f.Family[op])
	}
	return c
}

// Place adds the candidate's operation, which its Ref names, on its machine. It works out the times
// afresh, so a candidate stays good while others are placed. It fails with [ErrInvalid] if it is not
// the operation's turn, or the machine cannot do it.
func (b *Builder) Place(c Candidate) {
	if !b.sound() {
		return
	}
	f, op := b.shop.flat(), int32(b.shop.Number(c.Job, c.Operation))
	if op < 0 {
		b.fail(invalidf("there is no operation %d of job %d to place", c.Operation, c.Job))
		return
	}
	switch mode := f.ModeOn(op, c.Machine); {
	case f.IsFixed(op):
		b.refuse(op, "is fixed")
	case b.state.Placed(op):
		b.refuse(op, "is placed twice")
	case op > f.First[c.Job] && !f.BeginsChain(op) && !b.state.Placed(op-1):
		b.refuse(op, "is placed before the step that precedes it")
	case !b.state.HasTurn(op):
		b.refuse(op, "is placed before a job or a step that it waits for is complete")
	case mode < 0:
		b.refuse(op, "cannot run on machine "+strconv.Itoa(c.Machine))
	case c.Choice > int(mode) && c.Choice <= int(f.ModeAt[op+1]) && int(f.Modes[c.Choice-1].Machine) == c.Machine:
		b.state.Append(op, int32(c.Choice-1))
	default:
		b.state.Append(op, b.state.SoonestOn(op, c.Machine))
	}
}

func (b *Builder) refuse(op int32, fault string) {
	b.fail(invalidf("%s %s", b.shop.describe(int(op)), fault))
}

// Finish returns nil if the timetable is complete, and otherwise the first error or an operation
// that is missing. Only then are the slots final: treat the times seen before as the earliest
// possible. An order that cannot keep the hard limits gives [ErrInfeasible]. As with a decoder, work that overruns the last of shifts listed once is left to
// [Validate] and [Solve] to report.
func (b *Builder) Finish() error {
	if b == nil {
		return errNoShop()
	}
	if !b.sound() {
		return b.err
	}
	f := b.shop.flat()
	for job, op := range b.state.Next {
		if op < f.First[job+1] {
			return invalidf("%s is not placed", b.shop.describe(int(op)))
		}
	}
	if f.Has.Couples() && !f.Has.General() {
		new(timing.Timer).Time(b.state.Times, b.state.Plan(0))
	}
	return b.dst.built(b.state.Stuck)
}

// buildable refuses a shop with a rule that a Builder does not keep.
func (s *Shop) buildable() error {
	f := s.flat()
	if others := f.Rules(flat.Weights{}) &^ (f.Buildable() | flat.Limits); others != 0 {
		return fmt.Errorf("%w: decoders and builders do not honour the rule %q in this shop: use auto", ErrUnsupported, others)
	}
	return nil
}

// built returns what is wrong with a timetable that has been filled, given flat.Builder.Stuck.
func (t *Timetable) built(stuck int32) error {
	if stuck < 0 {
		return t.brokenLimit()
	}
	ref := t.shop.Ref(int(stuck))
	message := "in this order of operations, no working time holds " + t.shop.describe(int(stuck)) + " with its setup and its loads"
	return &Violation{Job: ref.Job, Operation: ref.Operation, Rule: "calendar", message: message}
}
