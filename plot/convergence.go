package plot

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

// Axis is what a [Convergence] chart measures effort in.
type Axis int

// The measures of effort. Only Elapsed differs between two runs with the same seed and count.
const (
	Evaluations Axis = iota
	Iterations
	Elapsed
)

// String returns the axis's name, such as "Evaluations".
func (a Axis) String() string {
	if a < Evaluations || a > Elapsed {
		return fmt.Sprintf("Axis(%d)", int(a))
	}
	return [...]string{"Evaluations", "Iterations", "Elapsed"}[a]
}

// of returns the effort up to a snapshot: a count, or microseconds.
func (a Axis) of(p jobshop.Progress) int64 {
	return [...]int64{p.Evaluations, p.Iterations, p.Elapsed.Microseconds()}[a]
}

func (a Axis) format(effort int64) string {
	if a == Elapsed {
		return jobshop.Units{Decimals: 6}.Format(effort)
	}
	return words.Grouped(effort)
}

func (a Axis) caption() string {
	if a == Elapsed {
		return "Seconds"
	}
	return a.String()
}

// Convergence draws cost against effort for runs on one shop: each run's best cost so far, the
// mean of its current schedules if it reports one, and the lower bound.
//
// The zero value counts evaluations on a linear axis.
type Convergence struct {
	_ [0]func()

	// Title heads the chart. The default names the shop.
	Title string
	// Width is in pixels, from 600 to 8000 with a default of 960, or for Text in columns, from 40
	// to 1000 with a default of 80.
	Width int
	// Axis is the measure of effort. The default is Evaluations.
	Axis Axis
	// Log makes that axis logarithmic, which suits runs of very different lengths.
	Log bool
}

// Write writes one chart of all the curves. As Text it is a table of the best cost by effort.
// With no curve, a curve that has recorded nothing, or a field out of range, it writes nothing
// and returns [jobshop.ErrInvalid].
func (c Convergence) Write(w io.Writer, f Format, curves ...*Curve) error {
	width, err := f.width(c.Width, 960)
	if err != nil {
		return err
	}
	if c.Axis < Evaluations || c.Axis > Elapsed {
		return invalidf("there is no %v", c.Axis)
	}
	traces, err := tracesOf(curves)
	if err != nil {
		return err
	}
	r := newRace(c, traces)
	return f.write(w, r, width, r.title, r.summary)
}

// WriteCSV writes the points of the curves as a table, for a chart of your own. Its columns are
// curve, seconds, iterations, evaluations, best, mean and bound, with costs in the shop's units.
// A name that a spreadsheet would take for a formula gets a leading apostrophe.
func WriteCSV(w io.Writer, curves ...*Curve) error {
	traces, err := tracesOf(curves)
	if err != nil {
		return err
	}
	rows := [][]string{{"curve", "seconds", "iterations", "evaluations", "best", "mean", "bound"}}
	for _, t := range traces {
		name := strings.TrimSpace(t.name)
		if strings.IndexAny(name, "=+-@") == 0 {
			name = "'" + name
		}
		for _, p := range t.points {
			rows = append(rows, []string{
				name, Elapsed.format(Elapsed.of(p)), strconv.FormatInt(p.Iterations, 10), strconv.FormatInt(p.Evaluations, 10),
				t.units.Format(p.Cost), strconv.FormatFloat(p.GenerationMean/float64(t.units.Ticks()), 'f', -1, 64),
				t.units.Format(p.LowerBound),
			})
		}
	}
	return buffered(w, func(w *bufio.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

func tracesOf(curves []*Curve) ([]trace, error) {
	if len(curves) == 0 {
		return nil, invalidf("there is no curve")
	}
	traces := make([]trace, len(curves))
	for i, c := range curves {
		t := c.trace()
		if t.name = cmp.Or(t.name, fmt.Sprint("run ", i+1)); len(t.points) == 0 {
			return nil, invalidf("curve %q is empty: give its Hooks to a run first", t.name)
		}
		traces[i] = t
	}
	return traces, nil
}

// race is what a convergence chart shows, whatever its format.
type race struct {
	Convergence
	title, summary string
	traces         []trace
	units          jobshop.Units
	bound          int64
	first, last    int64 // the ends of the axis of effort
}

func newRace(c Convergence, traces []trace) *race {
	r := &race{Convergence: c, traces: traces, units: traces[0].units, title: "Convergence", last: 1}
	if shop := traces[0].shop; shop != "" {
		r.title += " on " + shop
	}
	r.title = words.Clean(cmp.Or(c.Title, r.title))
	best, earliest := traces[0].last().Cost, c.Axis.of(traces[0].points[0])
	for _, t := range traces {
		best, r.bound = min(best, t.last().Cost), max(r.bound, t.last().LowerBound)
		earliest, r.last = min(earliest, c.Axis.of(t.points[0])), max(r.last, c.Axis.of(t.last()))
	}
	if c.Log {
		for r.first = 1; r.first <= earliest/10; {
			r.first *= 10
		}
		r.last = max(r.last, 10*r.first)
	}
	r.summary = fmt.Sprintf("Best cost %s, lower bound %s", r.units.Format(best), r.units.Format(r.bound))
	if gap := (jobshop.Result{Cost: best, LowerBound: r.bound}).Gap(); gap > 0 {
		r.summary += fmt.Sprintf(", gap %.1f%%", 100*gap)
		if gap > 0.1 {
			r.summary += " (the bound may be weak)"
		}
	}
	return r
}

// efforts returns round amounts of effort along the axis, about count of them at most.
func (r *race) efforts(count int) []timeline.Notch {
	if !r.Log {
		return timeline.NumberNotches(0, r.last, float64(r.last)/float64(count), r.Axis.format)
	}
	var notches []timeline.Notch
	for effort := r.first; ; effort *= 10 {
		if notches = append(notches, timeline.Notch{At: float64(effort), Text: r.Axis.format(effort)}); effort > r.last/10 {
			return notches
		}
	}
}

// writeText writes a row for each curve, with its best cost at round amounts of effort.
func (r *race) writeText(w *bufio.Writer, width int) {
	names, column := words.Cells(r.Axis.caption()), len(r.Axis.format(r.last))
	for _, t := range r.traces {
		names = max(names, min(words.Cells(t.name), width/4))
		for _, p := range t.points {
			column = max(column, len(r.units.Format(p.Cost)))
		}
	}
	column = max(column, len("end")) + 2
	room := max(0, (width-names)/column-1)
	efforts := slices.DeleteFunc(r.efforts(max(1, room)), func(n timeline.Notch) bool { return n.At == 0 })
	efforts = efforts[max(0, len(efforts)-room):]
	fmt.Fprint(w, words.Pad(r.Axis.caption(), names))
	for _, n := range efforts {
		fmt.Fprintf(w, "%*s", column, n.Text)
	}
	fmt.Fprintf(w, "%*s\n", column, "end")
	for _, t := range r.traces {
		fmt.Fprint(w, words.Pad(t.name, names))
		for _, n := range efforts {
			cost := "-"
			for _, p := range t.points {
				if float64(r.Axis.of(p)) <= n.At {
					cost = r.units.Format(p.Cost)
				}
			}
			fmt.Fprintf(w, "%*s", column, cost)
		}
		fmt.Fprintf(w, "%*s\n", column, r.units.Format(t.last().Cost))
	}
}
