package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// How many rows each table of an explanation has.
const (
	briefRows = 20
	allRows   = math.MaxInt
)

func rowsFor(explain bool) int {
	if explain {
		return allRows
	}
	return briefRows
}

// writeExplanation writes the tables of jobs, machines and critical blocks. A table of more than
// limit rows keeps those that matter most.
func writeExplanation(w io.Writer, s *jobshop.Timetable, limit int) {
	e := jobshop.Explain(s)
	writeJobs(w, s.Shop(), e.Jobs, limit)
	writeMachines(w, s.Shop(), e.Machines, limit)
	writeBlocks(w, s, limit)
	writeCriticalLabels(w, s, limit)
}

func writeJobs(w io.Writer, shop *jobshop.Shop, jobs []jobshop.JobOutcome, limit int) {
	units, t := shop.Units(), table{align: "l"}
	if hasDueDates(shop) {
		t.add("job", "start", "completion", "due", "lateness")
	} else {
		t.add("job", "start", "completion")
	}
	shown := foremost(jobs, limit, func(a, b jobshop.JobOutcome) int {
		return cmp.Or(cmp.Compare(max(b.Lateness, 0), max(a.Lateness, 0)), cmp.Compare(b.Completion, a.Completion))
	})
	var labels [][]jobshop.Label
	for _, j := range shown {
		job, outcome := shop.Job(j), jobs[j]
		row := []string{job.Name, format.FormatTime(outcome.Start, units), format.FormatTime(outcome.Completion, units)}
		if outcome.Declined {
			row = []string{job.Name, "declined"}
		} else if job.Due != nil {
			row = append(row, format.FormatTime(*job.Due, units), units.Format(outcome.Lateness))
		}
		t.add(row...)
		if outcome.Route != "" {
			job.Labels = append(job.Labels, jobshop.Label{Name: "route", Value: outcome.Route})
		}
		labels = append(labels, job.Labels)
	}
	t.addLabels(labels)
	writeSection(w, &t, len(jobs)-len(shown), "job", "The latest are shown")
}

func writeMachines(w io.Writer, shop *jobshop.Shop, machines []jobshop.MachineUse, limit int) {
	units, t := shop.Units(), table{align: "l"}
	blocked := slices.ContainsFunc(machines, func(use jobshop.MachineUse) bool { return use.Blocked > 0 })
	add := func(cells ...string) {
		if !blocked {
			cells = cells[:len(cells)-1]
		}
		t.add(cells...)
	}
	add("machine", "busy", "setup", "idle", "closed", "in use", "blocked")
	shown := foremost(machines, limit, func(a, b jobshop.MachineUse) int { return cmp.Compare(load(b), load(a)) })
	for _, m := range shown {
		use := machines[m]
		add(shop.Machine(m).Name, units.Format(use.Busy), units.Format(use.Setup), units.Format(use.Idle),
			units.Format(use.Closed), fmt.Sprintf("%.0f %%", 100*load(use)), units.Format(use.Blocked))
	}
	writeSection(w, &t, len(machines)-len(shown), "machine", "The fullest are shown")
}

func writeBlocks(w io.Writer, s *jobshop.Timetable, limit int) {
	shop, blocks, t := s.Shop(), jobshop.CriticalBlocks(s), table{align: "lrrl"}
	t.add("critical block", "start", "end", "operations (job/step)")
	shown := foremost(blocks, limit, func(a, b jobshop.Block) int { return len(b.Operations) - len(a.Operations) })
	jobs := map[int]jobshop.Job{} // Shop.Job copies all of a job's operations
	for _, i := range shown {
		refs := blocks[i].Operations
		var names []string
		for _, ref := range refs[:min(len(refs), limit/2)] {
			if _, read := jobs[ref.Job]; !read {
				jobs[ref.Job] = shop.Job(ref.Job)
			}
			names = append(names, stepName(jobs[ref.Job], ref.Operation))
		}
		if more := len(refs) - len(names); more > 0 {
			names = append(names, fmt.Sprintf("and %d more", more))
		}
		first, last := refs[0], refs[len(refs)-1]
		t.add(shop.Machine(blocks[i].Machine).Name, format.FormatTime(s.Slot(first.Job, first.Operation).Start, shop.Units()),
			format.FormatTime(s.Slot(last.Job, last.Operation).End, shop.Units()), strings.Join(names, " "))
	}
	writeSection(w, &t, len(blocks)-len(shown), "block", "The longest are shown")
}

// stepName names an operation by its job and the planner's own step number, or else its position.
func stepName(job jobshop.Job, operation int) string {
	return job.Name + "/" + cmp.Or(job.Operations[operation].Step, strconv.Itoa(operation+1))
}

// writeCriticalLabels lists the operations of the critical path that have labels.
func writeCriticalLabels(w io.Writer, s *jobshop.Timetable, limit int) {
	shop, t, hidden := s.Shop(), table{align: "ll"}, 0
	t.add("critical operation", "machine")
	var labels [][]jobshop.Label
	job, read := jobshop.Job{}, -1
	for _, ref := range jobshop.CriticalPath(s) {
		if ref.Job != read {
			job, read = shop.Job(ref.Job), ref.Job
		}
		switch own := job.Operations[ref.Operation].Labels; {
		case len(own) == 0:
		case len(labels) == limit:
			hidden++
		default:
			t.add(stepName(job, ref.Operation), shop.Machine(s.Slot(ref.Job, ref.Operation).Machine).Name)
			labels = append(labels, own)
		}
	}
	if t.addLabels(labels); labels != nil {
		writeSection(w, &t, hidden, "operation", "The first are shown")
	}
}

// addLabels adds a column for each name among the labels of the rows below the heading.
func (t *table) addLabels(labels [][]jobshop.Label) {
	first, columns := len(t.rows[0]), map[string]int{}
	t.align += strings.Repeat("r", first-len(t.align))
	for i, own := range labels {
		for _, l := range own {
			column, known := columns[l.Name]
			if !known {
				column = first + len(columns)
				columns[l.Name], t.rows[0], t.align = column, append(t.rows[0], brief(l.Name)), t.align+"l"
			}
			row := append(t.rows[i+1], make([]string, max(0, column+1-len(t.rows[i+1])))...)
			if row[column] != "" { // two columns of the file had one name
				row[column] += ", "
			}
			row[column] += brief(l.Value)
			t.rows[i+1] = row
		}
	}
}

// foremost returns the positions, rising, of the n items that come first in an order.
func foremost[T any](items []T, n int, order func(a, b T) int) []int {
	positions := make([]int, len(items))
	for i := range positions {
		positions[i] = i
	}
	if len(items) > n {
		slices.SortFunc(positions, func(a, b int) int { return cmp.Or(order(items[a], items[b]), a-b) })
		positions = positions[:n]
		slices.Sort(positions)
	}
	return positions
}

func writeSection(w io.Writer, t *table, hidden int, noun, which string) {
	fmt.Fprintln(w)
	t.write(w)
	if hidden > 0 {
		fmt.Fprintf(w, "%s; --explain adds the other %s.\n", which, count(hidden, noun))
	}
}
