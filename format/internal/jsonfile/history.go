package jsonfile

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// History writes what a replanned shop knows of an operation, in a shop or a schedule.
func (w *Writer) History(f *flat.Shop, op int, machineName func(int) string) {
	if f.History == nil || !f.Kept(int32(op)) && f.Was[op].Machine == flat.NewOperation {
		return
	}
	r := f.History.Ops[op]
	w.Key("history").open('{')
	switch {
	case f.Kept(int32(op)):
		w.Key("kept").Raw("true")
		if r.Setup >= 0 {
			w.Key("setup").Time(r.Setup)
		}
		if r.Removed {
			w.Key("removed").Raw("true")
		}
		if r.Told {
			w.Key("told").Raw("true")
		}
		if r.Setter != nil {
			w.Key("setter").Text(machineName(int(*r.Setter)))
		}
		if len(r.Handovers) > 0 {
			w.Values("handovers", len(r.Handovers), func(i int) {
				w.open('{')
				w.Key("need").Whole(int64(r.Handovers[i].Need))
				w.Key("at").Time(r.Handovers[i].At)
				w.Key("to").Text(machineName(int(r.Handovers[i].To)))
				w.close('}')
			})
		}
	case r.Machine == flat.GoneMachine:
		w.Key("machine").Text("")
	default:
		w.Key("machine").Text(machineName(int(r.Machine)))
		w.Key("turn").Whole(r.Turn)
		if len(r.With) > 0 {
			w.Values("with", len(r.With), func(i int) { w.Text(nameOrGone(r.With[i], machineName)) })
		}
	}
	w.close('}')
}

func nameOrGone(machine int32, name func(int) string) string {
	if machine < 0 {
		return ""
	}
	return name(int(machine))
}

// Record is an operation's history as a file has it, with machines by name.
type Record struct {
	flat.Record

	machine string
	with    []string
	setter  *string
	reliefs []string // by handover
}

// Resolve returns the record with its machines looked up. One that is not found has left the shop.
func (r Record) Resolve(lookup func(name string) (int, bool)) flat.Record {
	find := func(name string) int32 {
		if m, ok := lookup(name); ok {
			return int32(m)
		}
		return flat.GoneMachine
	}
	if r.Machine == flat.GoneMachine {
		r.Machine = find(r.machine)
	}
	for _, name := range r.with {
		r.With = append(r.With, find(name))
	}
	if r.setter != nil {
		r.Setter = new(find(*r.setter))
	}
	r.Handovers = slices.Clone(r.Handovers)
	for i, name := range r.reliefs {
		r.Handovers[i].To = find(name)
	}
	return r.Record
}

// History reads what [Writer.History] wrote.
func (c *Cursor) History(length func() int64) (r Record) {
	r.Record = flat.Record{Machine: flat.NewOperation, Setup: flat.UnknownSetup}
	for key := range c.Fields("kept", "setup", "removed", "machine", "turn", "with", "told", "setter", "handovers") {
		switch at := c.At(); key {
		case "kept":
			r.Kept = c.boolean()
		case "setup":
			if r.Setup = length(); r.Setup < 0 {
				c.Failf(at, "the setup is negative")
			}
		case "removed":
			r.Removed = c.boolean()
		case "machine":
			r.Machine, r.machine = flat.GoneMachine, c.Text()
		case "turn":
			r.Turn = c.Whole()
		case "told":
			r.Told = c.boolean()
		case "setter":
			r.setter = new(c.Text())
		case "handovers":
			for range c.Items() {
				h, relief := c.handover(length)
				r.Handovers, r.reliefs = append(r.Handovers, h), append(r.reliefs, relief)
			}
		case "with":
			for range c.Items() {
				r.with = append(r.with, c.Text())
			}
		}
	}
	return r
}

func (c *Cursor) handover(length func() int64) (h flat.Handover, to string) {
	for key := range c.Fields("need", "at", "to") {
		switch key {
		case "need":
			h.Need = int32(min(max(c.Whole(), -1), math.MaxInt32))
		case "at":
			h.At = length()
		case "to":
			to = c.Text()
		}
	}
	return h, to
}

// readHistory reads the history of the operation that is being read.
func (r *nativeReader) readHistory() {
	record := r.History(func() int64 { return r.ticks(r.scale) }).Resolve(func(name string) (int, bool) {
		m, ok := r.machineNumbers[name]
		return m, ok
	})
	r.padHistory(r.operations - 1)
	r.history.Ops = append(r.history.Ops, record)
}

// padHistory takes the operations that have no history, up to the n-th, as new.
func (r *nativeReader) padHistory(n int) {
	for len(r.history.Ops) < n {
		r.history.Ops = append(r.history.Ops, flat.Record{Machine: flat.NewOperation})
	}
}
