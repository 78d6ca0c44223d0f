package format

import (
	"io"

	"github.com/jobshop/jobshop"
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
// [ReadSchedule] reads each of them.
func WriteSchedule(w io.Writer, doc Document, layout Layout, options ...Option) error {
	c, err := configure(options)
	if err != nil {
		return err
	}
	shop := doc.Schedule.Shop()
	if shop.NumJobs() == 0 {
		return invalidf("there is no schedule to write")
	}
	for op := range shop.NumOperations() {
		if ref := shop.Ref(op); doc.Schedule.Slot(ref.Job, ref.Operation).Machine < 0 {
			return invalidf("job %s, step %d has no machine", quote(shop.Job(ref.Job).Name), ref.Operation+1)
		}
	}
	switch layout {
	case JSON:
		return writeScheduleJSON(w, &doc)
	case CSV, TSV, XLSX:
		return writeSheets(w, sheetsOf(&doc, layout), layout, c)
	}
	return unsupportedf("a schedule is written as .json, .csv, .tsv or .xlsx, not as %s", quote(layout))
}

// ReadSchedule reads a schedule of the given shop, in any layout that [WriteSchedule] writes. Jobs
// and machines are matched by name, and by position if the file has no names. Every operation must
// appear once, but the schedule need not be feasible: see [jobshop.Validate].
//
// If the file's times lie between the shop's ticks, the schedule belongs to a copy of the shop with
// finer [jobshop.Units].
func ReadSchedule(r io.Reader, instance jobshop.Instance, options ...Option) (Document, error) {
	p, err := readPlan(fromReader(r), instance, options)
	if err != nil {
		return Document{}, err
	}
	return p.document()
}

// ReadScheduleFile is [ReadSchedule] for a file.
func ReadScheduleFile(path string, instance jobshop.Instance, options ...Option) (Document, error) {
	p, err := readPlan(fromFile(path), instance, options)
	if err != nil {
		return Document{}, err
	}
	return p.document()
}

// ReadOldSchedule reads a schedule that was made before the shop was edited, and returns the two
// arguments for [jobshop.Replan]. The old schedule belongs to a shop of the file's own jobs and
// machines. The current shop is the given one, or a copy with finer [jobshop.Units] if the file's
// times lie between its ticks.
func ReadOldSchedule(r io.Reader, instance jobshop.Instance, options ...Option) (current *jobshop.Shop, old *jobshop.Timetable, err error) {
	p, err := readPlan(fromReader(r), instance, options)
	if err != nil {
		return nil, nil, err
	}
	if old, err = p.standalone(); err != nil {
		return nil, nil, err
	}
	return p.shop, old, nil
}

func readPlan(open opener, instance jobshop.Instance, options []Option) (*plan, error) {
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
	var read func(*plan, *scale) error
	if src.isJSON() {
		read, err = scheduleFromJSON(src, shop.Units())
	} else {
		read, err = scheduleFromTable(src, c)
	}
	if err != nil {
		return nil, src.whole().wrap(err)
	}
	var p *plan
	_, err = fit(shop.Units(), func(s *scale) (err error) {
		p = &plan{file: src.file, config: c}
		if err = read(p, s); err == nil && !s.coarse() {
			p.shop, err = refine(shop, s)
		}
		return err
	})
	if err == nil && len(p.entries) == 0 {
		err = invalidf("the schedule has no operations")
	}
	return p, src.whole().wrap(err)
}
