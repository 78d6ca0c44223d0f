package cli

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/xlsx"
)

const (
	scheduleExtensions = ".json, .csv, .tsv or .xlsx"
	outHelp            = "write the schedule to `FILE`: " + scheduleExtensions + "; may be repeated"
)

var layouts = []string{
	string(format.JSON), string(format.Standard), string(format.Flexible), string(format.Taillard),
	string(format.CSV), string(format.TSV), string(format.XLSX),
}

var readLayouts = append(slices.Clone(layouts), string(format.Workers), string(format.Patterson))

// fileOptions go to every reader and writer.
func fileOptions(env *Env) []format.Option {
	return []format.Option{xlsx.Workbooks(), format.WithFlagNames(), format.WithNotes(func(note string) { env.Notef("note: %s", note) })}
}

func checkScheduleNames(paths []string) error {
	for _, path := range paths {
		if path == stdin {
			return Usagef("--out needs a file: 'solve --json' prints the schedule")
		}
		layout, err := format.LayoutOf(path)
		if err != nil || !slices.Contains([]format.Layout{format.JSON, format.CSV, format.TSV, format.XLSX}, layout) {
			return Usagef("--out %s: the name must end in %s", path, scheduleExtensions)
		}
	}
	return nil
}

// checkScheduleFits refuses, before the search, a workbook that could not hold the schedule.
func checkScheduleFits(shop *jobshop.Shop, paths []string) error {
	const sheetRows = 1 << 20
	for _, path := range paths {
		if layout, _ := format.LayoutOf(path); layout == format.XLSX && shop.NumOperations() >= sheetRows {
			return fmt.Errorf("%s: a sheet cannot hold %s: write .csv or .json", path, count(shop.NumOperations(), "operation"))
		}
	}
	return nil
}

func writeSchedules(env *Env, paths []string, doc format.Document) error {
	return writeEach(paths, func(w io.Writer, path string) error {
		layout, err := format.LayoutOf(path)
		if err != nil {
			return err
		}
		return format.WriteSchedule(w, doc, layout, fileOptions(env)...)
	})
}

// unitName returns the unit in the plural, or "" if it is unknown.
func unitName(units jobshop.Units) string {
	names := map[time.Duration]string{
		0: "", time.Second: "seconds", time.Minute: "minutes", time.Hour: "hours", 24 * time.Hour: "days", 7 * 24 * time.Hour: "weeks",
	}
	if name, ok := names[units.Unit]; ok {
		return name
	}
	return "units of " + units.Unit.String()
}
