package plot

import (
	"errors"
	"io"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Gantt draws a schedule with one row for each machine, person and tool. It marks the chains of
// operations that drive the cost, setups, an oven's load, setters and reliefs, blocked and closed time, hard limits, work
// past a due date and the time of replanning. Each capacity and material has a
// curve of its load or stock. Where operations are too small to see, it shows how
// busy each machine is instead.
//
// The zero value draws the whole schedule.
type Gantt struct {
	_ [0]func()

	// Title heads the chart. The default is the shop's name.
	Title string
	// Width is in pixels, from 600 to 8000 with a default of 1200, or for Text in columns, from 40
	// to 1000 with a default of 80. HTML fills the browser's window. The height follows the shop.
	Width int
	// From and To are the ticks at the ends of the time axis, to print one part of a long schedule.
	// To defaults to the makespan.
	From, To int64
	// Linear keeps the time axis even. By default nights, weekends and other long times in which
	// the whole shop is closed are folded into narrow strips.
	Linear bool
	// Colour is what the bars' colours stand for. The default suits the shop; see [Colouring].
	// HTML begins with it and lets the reader change it, and Text has no colours.
	Colour Colouring
	// Objective decides which chains are marked: the critical path for the makespan, which is the
	// default, and otherwise the [jobshop.CriticalPathTo] the jobs that add most to the cost.
	Objective jobshop.Objective
	// Faults lets Write draw a schedule that breaks rules, such as a plan that is being edited by hand.
	// The chart is then headed as infeasible, and marks and lists the faults.
	Faults bool
}

// Write writes the chart of a feasible schedule. One that breaks only hard limits, such as that of a
// [jobshop.LimitError], is marked as a best effort. For any other, unless Faults is set, it writes nothing
// and returns the error of [jobshop.Validate]. A field out of range gives [jobshop.ErrInvalid].
func (g Gantt) Write(w io.Writer, f Format, s jobshop.Schedule) error {
	width, err := f.width(g.Width, 1200)
	if err != nil {
		return err
	}
	t, err := jobshop.TimetableOf(s)
	if err != nil {
		return err
	}
	var faults []*jobshop.Violation
	err = jobshop.Validate(t)
	if violation, ok := errors.AsType[*jobshop.Violation](err); err != nil && (!ok || !violation.IsLimit()) {
		if !ok || !g.Faults {
			return err
		}
		faults, t = violation.All(), drawable(t)
	}
	switch makespan := jobshop.Makespan(t); {
	case g.Colour < 0 || g.Colour > ByCompletion:
		return invalidf("there is no %v", g.Colour)
	case g.From < 0:
		return invalidf("From is %d, and must not be negative", g.From)
	case g.To != 0 && (g.To <= g.From || g.To > flat.MaxTime):
		return invalidf("To is %d, and must be after From, %d, and at most %d", g.To, g.From, int64(flat.MaxTime))
	case g.To == 0 && g.From > 0 && g.From >= makespan:
		return invalidf("From is %d, and must be before the makespan, %d", g.From, makespan)
	}
	b := newBoard(g, t, faults...)
	if f == HTML {
		return buffered(w, b.writeHTML)
	}
	return f.write(w, b, width, b.title, b.summary)
}
