package jobshop

import (
	"slices"

	"github.com/jobshop/jobshop/internal/flat"
)

// Encoding is a schedule in the form that is easy to mutate: every one decodes to a feasible schedule.
type Encoding struct {
	_ extensible

	// Order holds the number of each operation once (see [Shop.Number]), the most urgent first.
	// It need not respect the order within a job.
	Order []int
	// Machines holds a machine for each operation number. If it is empty, or an entry cannot do
	// its operation (use -1), the decoder takes the machine that ends the operation soonest.
	Machines []int
}

// Decoder turns an encoding into a feasible schedule of dst's shop, replacing what dst held.
// It fails, with [ErrInvalid], only on an encoding of the wrong shape.
//
// One Decoder may fill different timetables at the same time. The ones here honour every
// scheduling rule, and allocate nothing after their first call on a timetable.
type Decoder interface {
	Decode(dst *Timetable, e Encoding) error
}

// SemiActive puts each operation at the end of its machine's queue, as early as it can, in O(N).
//
// It reads Order as a sequence of jobs: the k-th entry that belongs to a job stands for that job's
// k-th operation. The entries of a job that waits for others take effect once those are complete.
type SemiActive struct{ _ extensible }

// Decode implements [Decoder].
func (SemiActive) Decode(dst *Timetable, e Encoding) error {
	d, err := dst.startDecoding(e)
	if err != nil {
		return err
	}
	for _, op := range d.sequence(e.Order) {
		d.Append(op, d.mode(op, e.Machines))
	}
	return nil
}

// GapFilling reads Order as [SemiActive] does, but puts each operation into the first idle gap of
// its machine that holds it without delaying another. Without setups the schedule is active.
// It takes O(N·Q) at worst, with Q operations a machine.
type GapFilling struct{ _ extensible }

// Decode implements [Decoder].
func (GapFilling) Decode(dst *Timetable, e Encoding) error {
	d, err := dst.startDecoding(e)
	if err != nil {
		return err
	}
	d.clearQueues()
	s := d.Shop
	for _, op := range d.sequence(e.Order) {
		mode, limit := s.ModeAt[op], s.ModeAt[op+1]
		if chosen := d.chosen(op, e.Machines); chosen >= 0 {
			mode, limit = chosen, chosen+1
		}
		best := d.firstGap(op, s.Modes[mode])
		for mode++; mode < limit; mode++ {
			if g := d.firstGap(op, s.Modes[mode]); g.end < best.end {
				best = g
			}
		}
		d.Put(op, best.machine, best.start, best.end)
		if best.end > best.start {
			queue := append(d.queues[best.machine], op)
			copy(queue[best.index+1:], queue[best.index:])
			queue[best.index], d.queues[best.machine] = op, queue
		}
	}
	return nil
}

type gap struct {
	machine, index int32
	start, end     int64
}

func (d *decoding) firstGap(op int32, mode flat.Mode) gap {
	s, m := d.Shop, mode.Machine
	ready, queue := d.Ready[s.Job[op]], d.queues[m]
	if mode.Duration == 0 {
		return gap{m, 0, ready, ready}
	}
	// No gap before an operation that starts too soon can hold this one.
	i := len(queue)
	for i > 0 && d.Start[queue[i-1]] >= ready+mode.Duration {
		i--
	}
	free, family := s.Free[m], s.LastFamily[m]
	for ; ; i++ {
		if i > 0 {
			free, family = d.End[queue[i-1]], s.Family[queue[i-1]]
		}
		if i < len(queue) && free+mode.Duration > d.Start[queue[i]] {
			continue
		}
		start, end := s.Place(op, mode, ready, free, family)
		if i == len(queue) || s.SetUp(queue[i], m, end, s.Family[op]) <= d.Start[queue[i]] {
			return gap{m, int32(i), start, end}
		}
	}
}

// decoding is the decoders' working memory.
type decoding struct {
	flat.Builder

	rank   []int32   // by operation, its position in Order
	order  []int32   // the result of sequence
	queues [][]int32 // by machine, with room for every operation that it can do

	// For sequence, by job.
	listed, owed []int32

	// For GifflerThompson.
	modes   []int32 // by job, the mode of its next operation
	soonest []contender
	freed   []int32
}

func (t *Timetable) startDecoding(e Encoding) (*decoding, error) {
	n := t.Shop().NumOperations()
	switch {
	case n == 0:
		return nil, invalidf("the timetable has no shop: make it with NewTimetable")
	case len(e.Order) != n:
		return nil, invalidf("the encoding orders %d operations, and the shop has %d", len(e.Order), n)
	case len(e.Machines) != 0 && len(e.Machines) != n:
		return nil, invalidf("the encoding has machines for %d operations, and the shop has %d", len(e.Machines), n)
	}
	if t.scratch == nil {
		jobs := t.shop.NumJobs()
		t.scratch = &decoding{
			rank: make([]int32, n), order: make([]int32, 0, n),
			listed: make([]int32, jobs), owed: make([]int32, jobs), modes: make([]int32, jobs), freed: make([]int32, 0, jobs),
		}
	}
	d := t.scratch
	clear(d.rank)
	for i, op := range e.Order {
		if op < 0 || op >= n || d.rank[op] != 0 {
			return nil, invalidf("entry %d of the encoding's order is %d: it must hold each number from 0 to %d once", i, op, n-1)
		}
		d.rank[op] = int32(i + 1)
	}
	d.Reset(t.times())
	return d, nil
}

// sequence returns the unfixed operations in the order that the jobs in order stand for.
func (d *decoding) sequence(order []int) []int32 {
	s, out := d.Shop, d.order[:0]
	copy(d.listed, s.First)
	if !s.Has.Assembly {
		for _, entry := range order {
			j := s.Job[entry]
			if d.listed[j] >= s.Open[j] {
				out = append(out, d.listed[j])
			}
			d.listed[j]++
		}
		return out
	}
	copy(d.owed, d.Waits)
	for _, entry := range order {
		j, from := s.Job[entry], len(out)
		if d.owed[j] == 0 && d.listed[j] >= s.Open[j] {
			out = append(out, d.listed[j])
		}
		d.listed[j]++
		for ; from < len(out); from++ { // a job that this completes lets others catch up
			if part := s.Job[out[from]]; out[from] == s.Last(part) {
				out = d.catchUp(out, s.Feeds[part])
			}
		}
	}
	return out
}

func (d *decoding) catchUp(out, jobs []int32) []int32 {
	for _, j := range jobs {
		if d.owed[j]--; d.owed[j] == 0 {
			for op := d.Shop.Open[j]; op < d.listed[j]; op++ {
				out = append(out, op)
			}
		}
	}
	return out
}

// chosen returns the mode that the encoding or the shop settles for op, or -1.
func (d *decoding) chosen(op int32, machines []int) int32 {
	if first := d.Shop.ModeAt[op]; first+1 == d.Shop.ModeAt[op+1] {
		return first
	}
	if len(machines) == 0 {
		return -1
	}
	return d.Shop.ModeOn(op, machines[op])
}

func (d *decoding) mode(op int32, machines []int) int32 {
	if mode := d.chosen(op, machines); mode >= 0 {
		return mode
	}
	return d.Soonest(op)
}

func (d *decoding) clearQueues() {
	if d.queues == nil {
		room := make([]int, d.Shop.Machines)
		for _, mode := range d.Shop.Modes {
			room[mode.Machine]++
		}
		for _, n := range room {
			d.queues = append(d.queues, slices.Grow([]int32(nil), n))
		}
	}
	for m := range d.queues {
		d.queues[m] = d.queues[m][:0]
	}
}
