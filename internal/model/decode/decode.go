// Package decode turns an order of operations into a schedule. The root's decoders document the three ways.
package decode

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// Decoding is the decoders' working memory.
type Decoding struct {
	flat.Builder

	entries, machines []int // the encoding

	rank   []int32   // by operation, its position in Order
	order  []int32   // the result of sequence
	queues [][]int32 // by machine, with room for every operation that it can do

	// For sequence, by job.
	listed, owed []int32

	due []bool // by operation, in a General shop: its entry has been read

	// For GifflerThompson.
	modes   []int32 // by operation
	soonest []contender

	timer timing.Timer
}

// Begin prepares to decode into t. It returns the first entry that is no operation or is there twice, or -1.
func (d *Decoding) Begin(t *flat.Times, entries, on []int) int {
	s := t.Shop
	d.entries, d.machines, d.rank, d.order = entries, on, flat.Resized(d.rank, s.Ops), slices.Grow(d.order[:0], s.Ops)
	if d.listed == nil {
		d.listed, d.owed, d.modes = make([]int32, s.Jobs), make([]int32, s.Jobs), make([]int32, s.Ops)
		d.Freed = make([]int32, 0, s.Jobs)
	}
	for i, op := range entries {
		if op < 0 || op >= s.Ops || d.rank[op] != 0 {
			return i
		}
		d.rank[op] = int32(i + 1)
	}
	d.Reset(t)
	return -1
}

// SemiActive puts each operation at the end of its machine's queue.
func (d *Decoding) SemiActive() {
	for op := range d.turns {
		d.Append(op, d.mode(op))
	}
}

// turns yields the unfixed operations in the order that the entries stand for. The caller places each
// before it asks for the next.
func (d *Decoding) turns(yield func(op int32) bool) {
	s := d.Shop
	if !s.Has.General() {
		for _, op := range d.sequence() {
			if !yield(op) {
				return
			}
		}
		return
	}
	d.due = flat.Resized(d.due, s.Ops)
	copy(d.listed, s.First)
	for _, entry := range d.entries {
		op, j := int32(entry), s.Job[entry]
		if !s.Branches(j) {
			op = d.listed[j]
			d.listed[j]++
		}
		d.due[op], d.Freed = true, append(d.Freed[:0], op)
		for i := 0; i < len(d.Freed); i++ { // those that it frees catch up
			if next := d.Freed[i]; d.due[next] && d.HasTurn(next) && !yield(next) {
				return
			}
		}
	}
}

// hurried counts steps. If the search has ended, it reports true and has filled the schedule the
// quickest way, since the other decoders can take seconds where thousands wait for one machine.
func (d *Decoding) hurried(steps int) bool {
	if !d.Meter.Spend(steps) {
		return false
	}
	d.Reset(d.Times)
	d.SemiActive()
	return true
}

// sequence returns the unfixed operations in the order that the entries' jobs stand for.
func (d *Decoding) sequence() []int32 {
	s, out := d.Shop, d.order[:0]
	copy(d.listed, s.First)
	if !s.Has.Assembly {
		for _, entry := range d.entries {
			j := s.Job[entry]
			if d.listed[j] >= s.Open[j] {
				out = append(out, d.listed[j])
			}
			d.listed[j]++
		}
		return out
	}
	copy(d.owed, d.Waits)
	for _, entry := range d.entries {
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

func (d *Decoding) catchUp(out, jobs []int32) []int32 {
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
func (d *Decoding) chosen(op int32) int32 {
	if first := d.Shop.ModeAt[op]; first+1 == d.Shop.ModeAt[op+1] {
		return first
	}
	if len(d.machines) == 0 {
		return -1
	}
	return d.SoonestOn(op, d.machines[op])
}

func (d *Decoding) mode(op int32) int32 {
	if mode := d.chosen(op); mode >= 0 {
		return mode
	}
	return d.Soonest(op)
}

func (d *Decoding) clearQueues() {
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

// KeepWaits delays the work of a complete schedule as little as longest waits and blocking ask, if its
// order allows that, and the shop is not General.
func (d *Decoding) KeepWaits() {
	if t := d.Times; t.Shop.Has.Couples() && !t.Shop.Has.General() {
		d.timer.Time(t, t.Plan(0))
	}
}
