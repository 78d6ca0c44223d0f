package format

import (
	"io"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/schedule"
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Document is a schedule, with what is known of the run that found it. Only Schedule is required.
// JSON holds all of it; a table holds the schedule alone.
type Document struct {
	_ [0]func()

	// Result's Cost is always the schedule's own, whatever a file or a caller claims.
	jobshop.Result
	// Algorithm names the optimizer.
	Algorithm string
}

// WriteSchedule writes a schedule as JSON, CSV, TSV or XLSX, in its shop's units and dates.
// [ReadSchedule] reads each of them. One that breaks hard limits is marked as a best effort.
func WriteSchedule(w io.Writer, doc Document, layout Layout, options ...Option) error {
	c, err := configure(options)
	if err != nil {
		return err
	}
	shop := doc.Schedule.Shop()
	if shop.NumJobs() == 0 {
		return report.Invalidf("there is no schedule to write")
	}
	if err := checkPlacements(doc.Schedule); err != nil {
		return err
	}
	own := &schedule.Document{Result: doc.Result, Algorithm: doc.Algorithm}
	switch layout {
	case JSON:
		return schedule.WriteJSON(w, own)
	case CSV, TSV, XLSX:
		return tabulate.WriteSheets(w, schedule.SheetsOf(own, string(layout)), string(layout), c)
	}
	return report.Unsupportedf("a schedule is written as .json, .csv, .tsv or .xlsx, not as %s", report.Quote(layout))
}

// checkPlacements refuses what no file can say. It checks no scheduling rule.
func checkPlacements(t *jobshop.Timetable) error {
	shop, times := t.Shop(), flat.TimesOf(t)
	unknown := func(m int) bool { return m < 0 || m >= shop.NumMachines() }
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		var fault string
		switch p := t.Placement(ref.Job, ref.Operation); {
		case p.Machine == jobshop.Absent:
			continue
		case unknown(p.Machine):
			fault = "has no machine"
		case len(p.Helpers) != len(times.Helpers(int32(op))):
			fault = "has helpers that fit none of its modes"
		case p.Setter != nil && unknown(*p.Setter):
			fault = "has a setter that the shop lacks"
		case slices.ContainsFunc(p.Handovers, func(h jobshop.Handover) bool { return unknown(h.To) }):
			fault = "is handed over to a helper that the shop lacks"
		default:
			continue
		}
		return report.Invalidf("job %s, step %d %s", report.Quote(shop.Job(ref.Job).Name), ref.Operation+1, fault)
	}
	return nil
}

// ReadSchedule reads a schedule of the given shop, in any layout that [WriteSchedule] writes. Jobs
// and machines are matched by name, and by position if the file has no names. Every operation must
// appear once, or is [jobshop.Absent] if it has a route or its job a penalty. The schedule need not be feasible: see [jobshop.Validate].
//
// If the file's times lie between the shop's ticks, the schedule belongs to a copy of the shop with
// finer [jobshop.Units].
func ReadSchedule(r io.Reader, instance jobshop.Instance, options ...Option) (Document, error) {
	return readDocument(fromReader(r), instance, options)
}

// ReadScheduleFile is [ReadSchedule] for a file.
func ReadScheduleFile(path string, instance jobshop.Instance, options ...Option) (Document, error) {
	return readDocument(fromFile(path), instance, options)
}

func readDocument(open opener, instance jobshop.Instance, options []Option) (Document, error) {
	p, err := readPlan(open, instance, options)
	var doc schedule.Document
	if err == nil {
		doc, err = p.Match()
	}
	return Document{Result: doc.Result, Algorithm: doc.Algorithm}, public(err, options)
}

// ReadOldSchedule reads a schedule that was made before the shop was edited, and returns the two
// arguments for [jobshop.Replan]. The old schedule belongs to a shop of the file's own jobs and
// machines. The current shop is the given one, or a copy with finer [jobshop.Units] if the file's
// times lie between its ticks.
func ReadOldSchedule(r io.Reader, instance jobshop.Instance, options ...Option) (current *jobshop.Shop, old *jobshop.Timetable, err error) {
	p, err := readPlan(fromReader(r), instance, options)
	if err == nil {
		old, err = p.Standalone()
	}
	if err != nil {
		return nil, nil, public(err, options)
	}
	return p.Shop, old, nil
}

func readPlan(open opener, instance jobshop.Instance, options []Option) (*schedule.Plan, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	shop, err := jobshop.ShopOf(instance)
	if err != nil {
		return nil, err
	}
	src, err := open(c)
	if err != nil {
		return nil, err
	}
	return schedule.Read(src, shop, c)
}

// ReadProgress reads what the floor has reported, for [jobshop.WithReports]: a table of progress, or the
// columns that are filled in on a schedule's work list. A schedule in which none is has no reports.
// [WithSheet] reads only that sheet, if the workbook has it. The current shop is the given one, or a
// copy with finer [jobshop.Units] if the file's times lie between its ticks.
func ReadProgress(r io.Reader, instance jobshop.Instance, options ...Option) (current *jobshop.Shop, reports []jobshop.Report, err error) {
	c, err := configure(options)
	if err != nil {
		return nil, nil, err
	}
	shop, err := jobshop.ShopOf(instance)
	if err != nil {
		return nil, nil, err
	}
	src, err := fromReader(r)(c)
	if err == nil {
		current, reports, err = schedule.ReadProgress(src, shop, c)
	}
	return current, reports, public(err, options)
}
