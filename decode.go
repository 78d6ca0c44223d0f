package jobshop

import "github.com/jobshop/jobshop/internal/model/decode"

// Encoding is a schedule in the form that is easy to mutate: every one decodes to a feasible
// schedule, unless the shop has hard limits.
type Encoding struct {
	_ extensible

	// Order holds the number of each operation once (see [Shop.Number]), the most urgent first.
	// It need not respect the order within a job.
	Order []int
	// Machines holds a machine for each operation number. If it is empty, or an entry cannot do
	// its operation (use -1), the decoder takes the machine that ends the operation soonest.
	Machines []int
}

// Check returns an error that wraps [ErrInvalid] if e has the wrong shape for the shop.
// A [Decoder] of one's own begins with it.
func (e Encoding) Check(shop *Shop) error {
	if err := e.checkLengths(shop.NumOperations()); err != nil {
		return err
	}
	seen := make([]bool, len(e.Order))
	for i, op := range e.Order {
		if op < 0 || op >= len(seen) || seen[op] {
			return e.badEntry(i)
		}
		seen[op] = true
	}
	return nil
}

func (e Encoding) checkLengths(operations int) error {
	switch {
	case len(e.Order) != operations:
		return invalidf("the encoding orders %d operations, and the shop has %d", len(e.Order), operations)
	case len(e.Machines) != 0 && len(e.Machines) != operations:
		return invalidf("the encoding has machines for %d operations, and the shop has %d", len(e.Machines), operations)
	}
	return nil
}

func (e Encoding) badEntry(i int) error {
	return invalidf("entry %d of the encoding's order is %d: it must hold each number from 0 to %d once", i, e.Order[i], len(e.Order)-1)
}

// Decoder turns an encoding into a feasible schedule of dst's shop, replacing what dst held.
// It fails, with [ErrInvalid], on an encoding of the wrong shape, and with [ErrInfeasible] on one whose
// order cannot keep the hard limits; dst then holds a schedule that keeps all other rules.
//
// One Decoder may fill different timetables at the same time: an optimizer's workers call it
// concurrently, unless [WithWorkers] is 1. The ones here honour the rules that a [Builder] does, and
// without longest waits and blocking allocate nothing after their first call on a timetable. They take the
// helpers who end an operation soonest, and let it join an oven's latest run if that stays as it is.
// They know no objective, so they place no idle time for earliness. To write another, see [Builder].
type Decoder interface {
	Decode(dst *Timetable, e Encoding) error
}

// SemiActive puts each operation at the end of its machine's queue, as early as it can, in O(N).
//
// It reads Order as a sequence of jobs: the k-th entry that belongs to a job stands for that job's
// k-th operation. The entries of a job that waits for others take effect once those are complete.
// In a job with parallel chains each entry stands for itself. Work starts on a capacity in this order.
type SemiActive struct{ _ extensible }

// Decode implements [Decoder].
func (SemiActive) Decode(dst *Timetable, e Encoding) error {
	return dst.decode(e, (*decode.Decoding).SemiActive)
}

// GapFilling reads Order as [SemiActive] does, but puts each operation into the first idle gap of
// its machine that holds it without delaying another. Without setups the schedule is active.
// Work with helpers or a setter, or in an oven, fills no gap. On a capacity work goes wherever it fits.
// It takes O(N·Q) at worst, with Q operations a machine.
type GapFilling struct{ _ extensible }

// Decode implements [Decoder].
func (GapFilling) Decode(dst *Timetable, e Encoding) error {
	return dst.decode(e, (*decode.Decoding).GapFilling)
}

// GifflerThompson is the decoder of Giffler and Thompson (1960). It finds the operation that could
// end first, and gives that machine to whichever competitor for it comes first in Order. So Order
// is a list of preferences, and only its order among the operations of one machine matters.
// It takes O(N·(Q + log M)), with Q operations waiting at each of M machines.
type GifflerThompson struct {
	_ extensible

	// NonDelay, from 0 to 1, narrows the competitors. At 0, the default, all that could start
	// before that first end compete, and the schedule is active. At 1 only those that could start
	// earliest do, and no machine idles while work waits for it.
	NonDelay float64
}

// Decode implements [Decoder].
func (g GifflerThompson) Decode(dst *Timetable, e Encoding) error {
	if !(g.NonDelay >= 0 && g.NonDelay <= 1) {
		return invalidf("NonDelay is %v, and must be from 0 to 1", g.NonDelay)
	}
	return dst.decode(e, func(d *decode.Decoding) { d.GifflerThompson(g.NonDelay) })
}

func (t *Timetable) decode(e Encoding, fill func(*decode.Decoding)) error {
	n := t.Shop().NumOperations()
	if n == 0 {
		return errNoShop()
	}
	if t.scratch == nil {
		t.scratch = new(decode.Decoding)
	}
	if err := e.checkLengths(n); err != nil {
		return err
	}
	if err := t.shop.buildable(); err != nil {
		return err
	}
	if i := t.scratch.Begin(t.times(), e.Order, e.Machines); i >= 0 {
		return e.badEntry(i)
	}
	t.misfits = nil
	fill(t.scratch)
	t.scratch.KeepWaits()
	return t.built(t.scratch.Stuck)
}
