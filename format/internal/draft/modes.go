package draft

import (
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// choice is the machines or groups that a cell offers for one operation.
type choice struct {
	names   []string
	helpers []string // each is needed as well, and may be a list
	at      report.Place
}

// listOf takes a cell of machines apart.
func (d *draft) listOf(text string) lists.List {
	list, ok := d.machineLists[text]
	if ok {
		return list
	}
	switch {
	case d.Config.Lists == "" || d.isListed(text):
		list = d.survey.machines.Read(text, d.isListed)
	case d.Config.Lists == option.Name:
		list = lists.Whole(text)
	default:
		if list = d.survey.machines.Read(text, d.isListed); list.Mark == lists.None {
			list = lists.Cut(text)
		}
		list.Guess = false
	}
	d.machineLists[text] = list
	return list
}

// choice reads a cell of machines, which goes with a cell of times.
func (d *draft) choice(r *cell.Row, column int, text, times string) choice {
	list := d.listOf(text)
	c := choice{names: list.Names, at: r.At(column)}
	if d.Config.Lists == option.Both && len(c.names) > 1 {
		if together := lists.Together(text); len(together) > 1 {
			c.names, c.helpers = lists.Whole(together[0]).Names, together[1:]
		}
	}
	switch n := len(c.names); {
	case n == 1 && list.Divisible && len(lists.Times(times, len(lists.Cut(text).Names), false)) > 1:
		c.names = lists.Cut(text).Names
	case n == 1 && list.Divisible:
		d.Note("divisible", c.at, "%s is read as one machine; if it is a list, give --lists either or --lists both", report.Quote(text))
	case n == 1 || d.Config.Lists != "":
	case list.Mark == lists.Arrow:
		r.FailAt(column, "%s looks like a route, where one operation should be; if it is one machine's name, give --lists name", report.Quote(text))
	case list.Guess && (list.Mark == lists.Plus || len(lists.Times(times, n, false)) != n), list.Mark != lists.Bar && slices.ContainsFunc(c.names, d.survey.isHelper):
		r.FailAt(column, "%s can be read in several ways: give --lists name if it is one machine, --lists either if any one of %s will do, "+
			"or --lists both if the first needs the rest as helpers", report.Quote(text), report.List(c.names))
	}
	for _, name := range c.names {
		if name == "" {
			r.FailAt(column, "the machine is missing")
		} else if (lists.IsPlaceholder(name) || lists.IsAnyone(name) || sheet.IsError(name)) && !d.isListed(name) && d.Config.Lists != option.Name {
			r.FailAt(column, "%s names no machine: list those that can do the work, or give --lists name if one is called so", report.Quote(name))
		}
	}
	return c
}

// timesFor returns a cell's times: one for all of n machines, or one for each.
func timesFor(r *cell.Row, column int, text string, n int, route bool) []string {
	times := lists.Times(text, n, route)
	if len(times) > 1 && len(times) != n {
		r.FailAt(column, "there are %d durations for %d machines", len(times), n)
		return times[:1]
	}
	return times
}

func (d *draft) addModes(r *cell.Row, step *draftStep, c choice, length timing) {
	times, setups := timesFor(r, length.column, length.text, len(c.names), false), []string{""}
	if length.setups != "" {
		setups = timesFor(r, r.Table.Column[field.Setup], length.setups, len(c.names), false)
	}
	first := len(step.Modes)
	for i, name := range c.names {
		if d.Err != nil {
			return
		}
		var mode jobshop.Mode
		if setup := setups[i%len(setups)]; setup != "" {
			column := r.Table.Column[field.Setup]
			mode.Duration = r.DurationOf(column, setup, "setup", cell.Once)
			if r.Heading(column).Pieces > 0 {
				r.FailAt(column, "a setup for each piece is part of the cycle time: add it there")
			}
		}
		setup := mode.Duration
		mode.Duration += runTime(r, length, times[i%len(times)])
		if step.firstLot != nil && mode.Duration > 0 {
			step.setupShare = larger(step.setupShare, big.NewRat(setup, mode.Duration))
		}
		if len(d.rates) > 0 {
			mode.Price = unpriced
		}
		r.Store(field.OfMode, &mode)
		machines, earlier := d.resolve(name, c.at), step.Modes[first:]
		for _, mode.Machine = range machines {
			if len(d.groups) > 0 && slices.ContainsFunc(earlier, func(m jobshop.Mode) bool { return m.Machine == mode.Machine }) {
				continue // two groups have it
			}
			mode.Needs = d.needs(r, mode.Machine, c)
			step.Modes = append(step.Modes, mode)
		}
		if d.modes += len(machines); d.modes > jobshop.MaxModes {
			d.Fail(c.at, report.OverLimit(jobshop.MaxModes, "modes"))
		}
	}
}

// isRoute reports whether a cell lists the machines that a job visits in turn.
func (d *draft) isRoute(r *cell.Row, text, times string) bool {
	t := r.Table
	if t.InTurn || d.Config.Lists != "" {
		return d.Config.Lists == option.Route || t.InTurn && d.Config.Lists != option.Either
	}
	list := d.listOf(text)
	divisible := list.Divisible
	if divisible {
		list = lists.Cut(text)
	}
	n := len(list.Names)
	if list.Mark == lists.Arrow {
		return !divisible || len(lists.Times(times, n, true)) == n
	}
	if !d.survey.oneRow || t.Has(field.Step) || t.Has(field.Operation) || !t.Loose && strings.Contains(text+times, "|") {
		return false
	}
	if n == 1 && !d.isListed(text) {
		n = len(lists.Route(text, times))
	}
	if n > 1 && !isOneTime(times) && len(lists.Times(times, n, n > 2 || !strings.Contains(times, ","))) == n {
		r.FailAt(t.Column[field.Machine], "%s could be a route, or a choice of machines for one operation: give --lists route or --lists either", report.Quote(text))
	}
	return false
}

var groupedTime = regexp.MustCompile(`^\d{1,3} \d{3}$|^[\d.,]+ ?\pL`)

// isOneTime reports whether a cell with a space in it is like "1 200" or "1h 30min".
func isOneTime(text string) bool {
	return groupedTime.MatchString(text) && !strings.ContainsAny(text, ";|>") && !strings.Contains(text, ", ")
}

// readRouteCell adds a step for each stop of a route.
func (d *draft) readRouteCell(r *cell.Row, job *draftJob, text string, length timing) {
	t, column := r.Table, r.Table.Column[field.Machine]
	var stops, times []string
	if length.column >= 0 {
		if stops = []string{text}; !d.isListed(text) {
			stops = lists.Route(text, length.text)
		}
		times = lists.Times(length.text, len(stops), true)
	} else {
		for _, stop := range lists.TimedRoute(text) {
			stops, times = append(stops, stop[0]), append(times, stop[1])
		}
		if length.column = column; stops == nil {
			r.FailAt(column, "%s is not a route such as \"Saw (3) > Drill (2)\"", report.Quote(text))
		}
	}
	switch {
	case len(times) != len(stops):
		r.FailAt(length.column, "the route %s has %d steps, and needs a time for each, not %d; if it is one machine's name, give --lists name", report.Quote(text), len(stops), len(times))
	case len(stops) > 1 && len(job.steps) > 0 || len(job.steps) > 1 && job.steps[0].line == job.steps[1].line:
		r.FailAt(t.Column[field.Job], "job %s already has a row, on line %d, and a route holds all of a job's steps", report.Quote(job.Name), job.steps[0].line)
	case len(stops) > 1 && (r.Filled(field.FixedStart) || r.Filled(field.FixedEnd)):
		r.FailAt(t.Column[field.FixedStart], "a whole route cannot be fixed: give each of its steps a row")
	}
	setups := timesFor(r, t.Column[field.Setup], length.setups, len(stops), true)
	for k, stop := range stops {
		if d.Err != nil {
			return
		}
		step := d.newStep(r, job)
		if len(stops) > 1 {
			step.order, step.number = float64(k+1), ""
			if names := lists.Route(step.Name, ""); len(names) == len(stops) {
				step.Name = names[k]
			}
		}
		length.text, length.setups = times[k], setups[k%len(setups)]
		c := choice{names: lists.Whole(stop).Names, at: r.At(column)}
		if list := d.listOf(stop); !list.Guess {
			c = d.choice(r, column, stop, times[k])
		} else {
			d.Note("divisible", c.at, "%s is read as one machine; put | between machines of which any will do", report.Quote(stop))
		}
		if d.addModes(r, step, c, length); len(stops) == 1 {
			d.readFixed(r, step)
		}
	}
}
