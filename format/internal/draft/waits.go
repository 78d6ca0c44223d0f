package draft

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// applyWaits turns what the rows wait for into chains, links, and jobs that wait for others.
func (d *draft) applyWaits() {
	if d.Err != nil || d.survey.links.column < 0 {
		return
	}
	seen := map[[2]jobshop.Ref]bool{}
	link := func(before, after jobshop.Ref) {
		if op := d.operation(after); !seen[[2]jobshop.Ref{before, after}] {
			seen[[2]jobshop.Ref{before, after}], op.After = true, append(op.After, before)
		}
	}
	var foreign []wait
	for _, w := range d.waits {
		if w.before.line > 0 && w.after.line > 0 && (w.before.job == w.after.job || d.survey.links.adds) {
			link(d.operationsAt(w.before, true)[0], d.operationsAt(w.after, false)[0])
		} else {
			foreign = append(foreign, w)
		}
	}
	for j, job := range d.jobs {
		if job.linked {
			d.formChains(j)
		}
	}
	for _, w := range foreign {
		befores, afters := d.operationsAt(w.before, true), d.operationsAt(w.after, false)
		if job := d.jobs[w.after.job]; d.isWhole(w.before, true) && d.isWhole(w.after, false) {
			if !slices.Contains(job.After, w.before.job) {
				job.After = append(job.After, w.before.job)
			}
			continue
		}
		for _, before := range befores {
			for _, after := range afters {
				link(before, after)
			}
		}
	}
}

func (d *draft) operation(ref jobshop.Ref) *jobshop.Operation {
	return &d.jobs[ref.Job].Operations[ref.Operation]
}

// operationsAt returns a row's operation, or for a whole job those with which it may end, or else begin.
func (d *draft) operationsAt(row rowOf, ends bool) (refs []jobshop.Ref) {
	job := d.jobs[row.job]
	if row.line > 0 {
		return []jobshop.Ref{{Job: row.job, Operation: job.operationAt[row.line]}}
	}
	ops := job.Operations
	for k := range ops {
		starts := k == 0 || ops[k].Parallel || ops[k-1].Route != ""
		finishes := k == len(ops)-1 || ops[k+1].Parallel || ops[k+1].Route != ""
		if ends && finishes || !ends && starts {
			refs = append(refs, jobshop.Ref{Job: row.job, Operation: k})
		}
	}
	return refs
}

// isWhole reports whether a row is its job, or the only one with which that ends, or else begins.
func (d *draft) isWhole(row rowOf, ends bool) bool {
	return row.line == 0 || slices.Equal(d.operationsAt(row, ends), d.operationsAt(rowOf{job: row.job}, ends))
}

// formChains replaces by the chain the links that say no more, and begins a new one at each step
// that does not wait for the one above.
func (d *draft) formChains(j int) {
	job, first := d.jobs[j], 0
	ops := job.Operations
	for k := 1; k < len(ops); k++ {
		op := &ops[k]
		if !slices.Contains(op.After, jobshop.Ref{Job: j, Operation: k - 1}) || ops[k-1].Route != "" && ops[k-1].Route != op.Route {
			op.Parallel, first = true, k
		}
		op.After = slices.DeleteFunc(op.After, func(ref jobshop.Ref) bool {
			before := &ops[ref.Operation]
			chained := ref.Operation >= first && (ref.Operation == k-1 || before.Lag == 0 && before.MaxWait == nil && d.book.side[field.Travel] == nil)
			if !chained && bindsNext(before) {
				d.Fail(d.book.main().At(job.steps[ref.Operation].line, 0), report.Invalidf("lots, a longest wait, blocking and keeping bind one next step, and job %s forks or joins here, "+
					"at line %d: put a step between them, or take that rule off this row", report.Quote(job.Name), job.steps[k].line))
			}
			return chained
		})
	}
}

// bindsNext reports whether an operation has a rule that holds only along a chain.
func bindsNext(op *jobshop.Operation) bool {
	return op.Lots > 1 || op.MaxWait != nil || op.Blocking || op.Keep
}

// surveyRoutes makes a label of a column like "Routing" that never differs within a job. One that is
// called just "Route", and whose names cover several steps or leave some out, holds alternatives.
func surveyRoutes(t *table.Table, r *cell.Reader) {
	if t.Has(field.Route) || t.Settled[field.Route] {
		return
	}
	varies := false
	for _, i := range t.LabelColumns(field.Product) {
		if !field.Route.Hinted(&t.Headings[i]) {
			continue
		}
		first, seen := map[string]string{}, map[[2]string]bool{}
		job, differs, shared := "", false, false
		for row := range r.Body(t) {
			job = cmp.Or(label.Fold(row.Get(field.Job)), job)
			name := label.Fold(row.Text(i))
			first[job] = cmp.Or(first[job], name)
			differs, shared = differs || name != "" && name != first[job], shared || name == "" || seen[[2]string{job, name}]
			seen[[2]string{job, name}] = true
		}
		if differs && shared && t.Headings[i].Is("route routing alternative") {
			t.Take(field.Route, i)
			return
		}
		if differs && i == t.Column[field.Product] && !t.Settled[field.Product] { // "Variant"
			t.Drop(field.Product)
		}
		varies = varies || differs
	}
	t.Settled[field.Route] = !varies || t.RowIsJob() || t.InTurn
}

// checkRoutes refuses a job with one "alternative" route, since its other steps may be meant as the usual one.
func (d *draft) checkRoutes(job *draftJob) {
	t := d.book.main()
	k := slices.IndexFunc(job.steps, func(s draftStep) bool { return s.Route != "" })
	if k < 0 || t.Settled[field.Route] || !t.Headings[t.Column[field.Route]].Says("alternative alternate alt") {
		return
	}
	route := job.steps[k].Route
	if slices.ContainsFunc(job.steps, func(s draftStep) bool { return s.Route == "" }) &&
		!slices.ContainsFunc(job.steps, func(s draftStep) bool { return s.Route != "" && s.Route != route }) {
		d.Fail(t.At(job.steps[k].line, t.Column[field.Route]+1), report.Invalidf("job %s has only the route %s, and steps without a route are always done: name a route for the steps that it replaces, or give %s to do them all",
			report.Quote(job.Name), report.Quote(route), t.Flag(field.Route, t.Headings[t.Column[field.Route]].Text)))
	}
}
