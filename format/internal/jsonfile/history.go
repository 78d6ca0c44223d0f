package jsonfile

import (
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
	case r.Machine == flat.GoneMachine:
		w.Key("machine").Text("")
	default:
		w.Key("machine").Text(machineName(int(r.Machine)))
		w.Key("turn").Whole(r.Turn)
	}
	w.close('}')
}

// History reads what [Writer.History] wrote. A machine that has a name is left as flat.GoneMachine,
// for the caller to look up.
func (c *Cursor) History(length func() int64) (r flat.Record, machine string) {
	r = flat.Record{Machine: flat.NewOperation, Setup: flat.UnknownSetup}
	for key := range c.Fields("kept", "setup", "removed", "machine", "turn") {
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
			r.Machine, machine = flat.GoneMachine, c.Text()
		case "turn":
			r.Turn = c.Whole()
		}
	}
	return r, machine
}

// readHistory reads the history of the operation that is being read.
func (r *nativeReader) readHistory() {
	record, name := r.History(func() int64 { return r.ticks(r.scale) })
	if m, ok := r.machineNumbers[name]; ok {
		record.Machine = int32(m)
	}
	r.padHistory(r.operations - 1)
	r.history.Ops = append(r.history.Ops, record)
}

// padHistory takes the operations that have no history, up to the n-th, as new.
func (r *nativeReader) padHistory(n int) {
	for len(r.history.Ops) < n {
		r.history.Ops = append(r.history.Ops, flat.Record{Machine: flat.NewOperation})
	}
}
