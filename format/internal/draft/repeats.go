package draft

import (
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// firstRow is where a job first had a row with some cells.
type firstRow struct {
	line, step int
	labels     []jobshop.Label
}

// repeats finds the rows of a job that differ only in their labels, as an export has one for each component.
type repeats struct {
	table   *table.Table
	columns []int // those that are no labels
	seed    maphash.Seed
	seen    map[uint64]firstRow
	last    uint64 // of the row above
}

// newRepeats returns nil for a table in which such rows are refused anyway.
func (d *draft) newRepeats(t *table.Table) *repeats {
	s := d.survey
	if t.RowIsJob() || s.order >= 0 && s.labels == nil && d.Config.Repeats == "" {
		return nil
	}
	all := &repeats{table: t, seed: maphash.MakeSeed(), seen: map[uint64]firstRow{}}
	for i := range t.Headings {
		if t.Taken[i] && i != t.Column[field.Job] && !slices.Contains(s.labels, i) || s.links.column >= 0 && i == s.links.key {
			all.columns = append(all.columns, i)
		}
	}
	return all
}

// isRepeat reports whether a row is no further operation. Its labels then go to the one that it repeats.
func (d *draft) isRepeat(all *repeats, r *cell.Row, name string, jobs []*draftJob) bool {
	if all == nil {
		return false
	}
	key, empty := maphash.String(all.seed, label.Fold(name)), true
	for _, i := range all.columns {
		key, empty = maphash.Comparable(all.seed, [2]uint64{key, maphash.String(all.seed, label.Fold(r.Text(i)))}), empty && r.Text(i) == ""
	}
	labels, above := r.Labels(nil, d.survey.labels), all.last
	first, repeated := all.seen[key]
	if empty && labels != nil && r.Get(field.Job) == "" { // it only adds labels to the row above
		first, repeated = all.seen[above]
	} else {
		all.last = key
		if !repeated {
			all.seen[key] = firstRow{r.Line, len(jobs[0].steps), labels}
		}
		repeated = repeated && d.countsOnce(r, first, labels, key == above)
	}
	for _, job := range jobs {
		if repeated && first.step < len(job.steps) {
			job.steps[first.step].addLabels(labels)
			d.readComponents(r, job, &job.steps[first.step])
		}
	}
	return repeated
}

// countsOnce settles a row that repeats another of its job.
func (d *draft) countsOnce(r *cell.Row, first firstRow, labels []jobshop.Label, adjacent bool) bool {
	var differing []string
	pieces := false
	for _, l := range slices.Concat(labels, first.labels) {
		if slices.Contains(labels, l) != slices.Contains(first.labels, l) && !slices.Contains(differing, l.Name) {
			h := field.ParseHeading(l.Name)
			differing = append(differing, l.Name)
			pieces = pieces || h.Says("line lot batch serial split pass coat") && !h.Says("component material bom")
		}
	}
	how := "is the same as line " + strconv.Itoa(first.line)
	if differing != nil {
		how += ", but for " + report.List(differing)
	}
	switch numbered := d.survey.order >= 0; {
	case d.Config.Repeats == option.Once, numbered && differing != nil && !pieces:
		d.Note("repeat", r.At(-1), "this row %s, and is no further work; nor is any other like it", how)
		return true
	case numbered:
		r.FailAt(-1, "this row %s: give --repeats once if it is the same work, or else a step or a job of its own", how)
	case d.Config.Repeats == "" && (differing != nil || adjacent):
		r.FailAt(-1, "this row %s: give --repeats once if it is the same work, or --repeats each if that is done again", how)
	}
	return false
}

func (s *draftStep) addLabels(labels []jobshop.Label) {
	for _, l := range labels {
		if !slices.Contains(s.Labels, l) {
			s.Labels = append(s.Labels, l)
		}
	}
}

// checkRowOrder refuses rows without steps that could as well be the machines that can do a job:
// those of a table that goes machine by machine, or that lists products.
func (d *draft) checkRowOrder(r *cell.Row, job *draftJob, afterAnother bool) {
	t, s := r.Table, d.survey
	if len(job.steps) == 0 || s.order >= 0 || s.links.column >= 0 || t.RowIsJob() || t.InTurn || d.Config.Rows != "" {
		return
	}
	byMachine := t.Has(field.Machine) && t.Column[field.Machine] < t.Column[field.Job]
	if afterAnother && (s.name < 0 || byMachine) || s.name < 0 && (byMachine || t.ByProduct()) {
		r.FailAt(t.Column[field.Job], "%s has another row on line %d, and no column numbers the steps: give --rows steps if its rows are done in their order, "+
			"--rows alternatives if any one of them will do, or --columns step=HEADER", report.Quote(r.Get(field.Job)), job.steps[0].line)
	}
}
