package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/plot"
)

const chartExtensions = ".svg, .png, .html or .txt"

// chartFlags say which charts to draw, and how.
type chartFlags struct {
	gantts, curves []string

	title, from, to, scale string
	width                  int
	gantt                  plot.Gantt
	axis                   plot.Axis
}

func (c *chartFlags) defineGantt(flags *pflag.FlagSet) {
	flags.StringArrayVar(&c.gantts, "gantt", nil, "draw a Gantt chart in `FILE`: "+chartExtensions+"; may be repeated")
	flags.Var(nonEmpty(&c.from), "gantt-from", "begin the Gantt chart at this `TIME`, a number or a date")
	flags.Var(nonEmpty(&c.to), "gantt-to", "end it at this `TIME`")
	flags.BoolVar(&c.gantt.Linear, "gantt-linear", false, "do not fold the nights and weekends when the shop is closed")
	flags.Var(&parsed{set: func(text string) error {
		var names []string
		for by := plot.ByJob; by <= plot.ByCompletion; by++ {
			if names = append(names, by.String()); text == by.String() {
				c.gantt.Colour = by
			}
		}
		return oneOf(text, names...)
	}}, "gantt-colour", "colour its bars by `WHAT`: job, family, lateness or completion (default job for up to 20 jobs)")
}

// defineCurve adds the flags for curves, which show what the help calls subject.
func (c *chartFlags) defineCurve(flags *pflag.FlagSet, subject string) {
	flags.StringArrayVar(&c.curves, "curve", nil, "draw "+subject+" in `FILE`: "+chartExtensions+", or .csv for the points")
	flags.Var(&parsed{set: func(text string) error {
		c.axis = map[string]plot.Axis{"evaluations": plot.Evaluations, "iterations": plot.Iterations, "time": plot.Elapsed}[text]
		return oneOf(text, "evaluations", "iterations", "time")
	}}, "curve-axis", "draw cost against `EFFORT`: evaluations (the default), iterations or time")
	flags.Var(&parsed{set: func(text string) error {
		c.scale = text
		return oneOf(text, "linear", "log")
	}}, "curve-scale", "that axis's `SCALE`: linear or log (default log for several curves)")
}

// defineLook adds the flags that both kinds of chart share.
func (c *chartFlags) defineLook(flags *pflag.FlagSet) {
	flags.StringVar(&c.title, "chart-title", "", "head the charts with `TEXT`")
	flags.Var(wholeNumber(&c.width, 40, 8000), "chart-width", "make the charts `N` pixels wide, from 600, or N columns of text, up to 1000")
}

func (c *chartFlags) paths() []string { return slices.Concat(c.gantts, c.curves) }

// check finds what is wrong with the flags before anything is read.
func (c *chartFlags) check() error {
	for i, path := range c.paths() {
		f, err := plot.FormatOf(path)
		switch {
		case err != nil && i < len(c.gantts):
			return Usagef("--gantt %s: the name must end in %s", path, chartExtensions)
		case err != nil && extension(path) != ".csv":
			return Usagef("--curve %s: the name must end in .csv, %s", path, chartExtensions)
		case err != nil || c.width == 0:
		case f == plot.Text && c.width > 1000:
			return Usagef("--chart-width is %d, and %s can have at most 1000 columns", c.width, path)
		case f != plot.Text && c.width < 600:
			return Usagef("--chart-width is %d, and %s needs at least 600 pixels", c.width, path)
		}
	}
	switch {
	case len(c.gantts) == 0 && (c.from != "" || c.to != "" || c.gantt.Linear):
		return Usagef("--gantt-from, --gantt-to and --gantt-linear need --gantt")
	case len(c.gantts) == 0 && c.gantt.Colour != 0:
		return Usagef("--gantt-colour needs --gantt")
	case len(c.curves) == 0 && (c.axis != plot.Evaluations || c.scale != ""):
		return Usagef("--curve-axis and --curve-scale need --curve")
	case len(c.paths()) == 0 && (c.title != "" || c.width != 0):
		return Usagef("--chart-title and --chart-width need a chart to draw")
	}
	return nil
}

// readTimes reads the ends of the Gantt chart, as [parseTime] does.
func (c *chartFlags) readTimes(given, current jobshop.Units) (err error) {
	if c.gantt.From, err = parseTime("--gantt-from", c.from, given, current); err != nil {
		return err
	}
	if c.gantt.To, err = parseTime("--gantt-to", c.to, given, current); err == nil && c.to != "" && c.gantt.To <= c.gantt.From {
		return Usagef("--gantt-to %s is not after the chart's beginning", c.to)
	}
	return err
}

func (c *chartFlags) writeGantts(result jobshop.Result) error {
	c.gantt.Title, c.gantt.Width, c.gantt.Objective = c.title, c.width, result.Objective
	return writeEach(c.gantts, func(w io.Writer, path string) error {
		f, err := plot.FormatOf(path)
		if err != nil {
			return err
		}
		return c.gantt.Write(w, f, result.Schedule)
	})
}

func (c *chartFlags) writeCurves(curves ...*plot.Curve) error {
	chart := plot.Convergence{Title: c.title, Width: c.width, Axis: c.axis, Log: c.scale == "log" || c.scale == "" && len(curves) > 1}
	return writeEach(c.curves, func(w io.Writer, path string) error {
		if extension(path) == ".csv" {
			return plot.WriteCSV(w, curves...)
		}
		f, err := plot.FormatOf(path)
		if err != nil {
			return err
		}
		return chart.Write(w, f, curves...)
	})
}

// writeSmallGantt draws a schedule as text, if it is small enough to read that way.
// The terminal has the given columns, or 0 if there is none.
func writeSmallGantt(w io.Writer, result jobshop.Result, columns int) error {
	const mostOperations, mostMachines = 100, 15
	s := result.Schedule
	if s.Shop().NumOperations() > mostOperations || s.Shop().NumMachines() > mostMachines {
		return nil
	}
	fmt.Fprintln(w)
	return plot.Gantt{Width: min(max(cmp.Or(columns, 80), 40), 120), Objective: result.Objective}.Write(w, plot.Text, s)
}
