package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/plot"
)

const (
	chartExtensions = ".svg, .png, .html or .txt"
	curveExtensions = chartExtensions + ", or .csv for the points"
	ganttHelp       = "draw a Gantt chart in `FILE`: " + chartExtensions + "; may be repeated"
)

func checkChartNames(flag string, paths []string) error {
	for _, path := range paths {
		if _, err := plot.FormatOf(path); err != nil {
			return Usagef("%s %s: the name must end in %s", flag, path, chartExtensions)
		}
	}
	return nil
}

func checkCurveNames(paths []string) error {
	for _, path := range paths {
		if _, err := plot.FormatOf(path); err != nil && extension(path) != ".csv" {
			return Usagef("--curve %s: the name must end in .csv, %s", path, chartExtensions)
		}
	}
	return nil
}

func writeGantts(paths []string, s jobshop.Schedule) error {
	return writeCharts(paths, func(w io.Writer, path string) error {
		f, err := plot.FormatOf(path)
		if err != nil {
			return err
		}
		return plot.Gantt{}.Write(w, f, s)
	})
}

func writeCurves(paths []string, curves ...*plot.Curve) error {
	return writeCharts(paths, func(w io.Writer, path string) error {
		if extension(path) == ".csv" {
			return plot.WriteCSV(w, curves...)
		}
		f, err := plot.FormatOf(path)
		if err != nil {
			return err
		}
		return plot.Convergence{Log: len(curves) > 1}.Write(w, f, curves...)
	})
}

func writeCharts(paths []string, draw func(w io.Writer, path string) error) error {
	var errs []error
	for _, path := range paths {
		errs = append(errs, writeFile(path, func(w io.Writer) error { return draw(w, path) }))
	}
	return errors.Join(errs...)
}

// writeSmallGantt draws a schedule as text, if it is small enough to read that way.
// The terminal has the given columns, or 0 if there is none.
func writeSmallGantt(w io.Writer, s *jobshop.Timetable, columns int) error {
	const mostOperations, mostMachines = 100, 15
	if s.Shop().NumOperations() > mostOperations || s.Shop().NumMachines() > mostMachines {
		return nil
	}
	fmt.Fprintln(w)
	return plot.Gantt{Width: min(max(cmp.Or(columns, 80), 40), 120)}.Write(w, plot.Text, s)
}
