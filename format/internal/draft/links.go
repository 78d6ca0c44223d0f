package draft

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// links is the column in which a row names the operations before it, or -1.
type links struct {
	column   int
	key      int  // the column whose cells it names
	forwards bool // it names those after it instead
}

// surveyLinks finds the column of predecessors, which may be the one that could also list jobs.
func (s *survey) surveyLinks(t *table.Table, r *cell.Reader) {
	if t.RowIsJob() || t.InTurn {
		t.Drop(field.Previous)
		t.Drop(field.Next)
		return
	}
	if t.Has(field.Previous) || t.Has(field.After) { // successors say the same again
		t.Dismiss(field.Next)
	}
	if t.Has(field.After) && !t.Has(field.Previous) && !namesJobs(t, r) {
		if s.links = bestKey(t, r, t.Column[field.After], s); s.links.column >= 0 {
			t.Column[field.Previous], t.Column[field.After] = t.Column[field.After], -1
			t.Settled[field.After] = true
		}
	} else if t.Has(field.Previous) || t.Has(field.Next) {
		column := max(t.Column[field.Previous], t.Column[field.Next])
		if s.links = bestKey(t, r, column, s); s.links.column < 0 && t.Holds(column) {
			r.Fail(t.At(t.Header, column+1), report.Invalidf("its cells name no step, operation or ID: name those, or give %s if the column is only a label", t.Flag(t.FieldsOf(column)[0], "-")))
		}
		s.links.forwards = t.Has(field.Next)
	}
	if s.links.column >= 0 && s.links.key == s.order && s.order == t.Column[field.Operation] && s.prefix != "" {
		s.order, s.name, s.prefix = -1, s.order, "" // names such as T7, whose numbers mean nothing
	}
}

// namesJobs reports whether the column After makes sense as a list of other jobs.
func namesJobs(t *table.Table, r *cell.Reader) bool {
	after, job := map[string]string{}, ""
	for row := range r.Body(t) {
		job = cmp.Or(label.Fold(row.Get(field.Job)), job)
		var text string
		if row.Filled(field.After) {
			text = label.Fold(row.List(t.Column[field.After]))
		}
		if text != "" && after[job] != "" && text != after[job] {
			return false
		}
		after[job] = cmp.Or(after[job], text)
	}
	isJob := func(name string) bool { _, ok := after[label.Fold(name)]; return ok }
	for job, text := range after {
		if text != "" && slices.ContainsFunc(lists.Known(text, isJob), func(name string) bool { return !isJob(name) || label.Fold(name) == job }) {
			return false
		}
	}
	return true
}

// bestKey returns the links of a column to the column that has most of the names in it, if any has.
func bestKey(t *table.Table, r *cell.Reader, column int, s *survey) links {
	keys := append([]int{s.order, s.name}, append(t.LabelColumns(), t.Column[field.Machine])...)
	values, cells := make([]map[string]bool, len(keys)), map[string]bool{}
	for k := range values {
		values[k] = map[string]bool{}
	}
	for row := range r.Body(t) {
		for k, key := range keys {
			if key >= 0 && key < len(row.Cells) {
				values[k][label.Fold(row.Cells[key].Text)] = true
			}
		}
		if row.Given(column) {
			cells[row.List(column)] = true
		}
	}
	best, most := links{column: -1}, 0
	for k, key := range keys {
		has, found := func(name string) bool { return values[k][label.Fold(name)] }, 0
		for text := range cells {
			if slices.ContainsFunc(lists.Known(text, has), has) {
				found++
			}
		}
		if found > most {
			best, most = links{column: column, key: key}, found
		}
	}
	return best
}

// stepRef is a row of a job.
type stepRef struct{ job, step int }

// foreignLink is a name that no row of its own job has.
type foreignLink struct {
	stepRef
	name string
}

// linkSteps orders each job's rows by their links, and turns links between jobs into waits.
func (d *draft) linkSteps(t *table.Table) {
	if d.survey.links.column < 0 {
		return
	}
	owners := map[string][]stepRef{} // the first row of each id in each job
	for j, job := range d.jobs {
		for k := range job.steps {
			if id := job.steps[k].id; id != "" && (owners[id] == nil || owners[id][len(owners[id])-1].job != j) {
				owners[id] = append(owners[id], stepRef{j, k})
			}
		}
	}
	known := func(name string) bool { return owners[label.Fold(name)] != nil || d.isJob(name) }
	var foreign []foreignLink
	for j := range d.jobs {
		if d.Err == nil {
			foreign = append(foreign, d.chain(t, j, known)...)
		}
	}
	for _, link := range foreign {
		if d.Err == nil {
			d.linkJobs(t, link, owners[label.Fold(link.name)])
		}
	}
}

// chain orders one job's rows. Those that share an id are one operation, known by its first row.
func (d *draft) chain(t *table.Table, j int, known func(string) bool) (foreign []foreignLink) {
	job, s := d.jobs[j], d.survey
	at := func(k int) report.Place { return t.At(job.steps[k].line, s.links.column+1) }
	first, node := map[string]int{}, make([]int, len(job.steps))
	for k := range job.steps {
		step := &job.steps[k]
		if other, twice := first[step.id]; !twice || step.id == "" {
			first[step.id], node[k] = k, k
		} else if node[k] = other; s.order >= 0 && step.order != job.steps[other].order {
			d.Fail(at(k), report.Invalidf("two steps of job %s are called %s, so links to it are ambiguous", report.Quote(job.Name), report.Quote(step.id)))
		}
	}
	next, waits, asNumbered := make([][]int, len(node)), make([]int, len(node)), s.order >= 0
	links := 0
	for k := range job.steps {
		if job.steps[k].links == "" {
			continue
		}
		named := map[float64]int{} // by step
		for _, name := range lists.Known(job.steps[k].links, known) {
			from, own := first[label.Fold(name)]
			if other, twice := named[job.steps[from].order]; own && twice && other != from && s.order >= 0 {
				d.Fail(at(k), report.Invalidf("%s names both line %d and line %d, which share a step, so that only one is done: give each a step of its own, or make work that runs side by side a job of its own",
					report.Quote(t.Headings[s.links.column].Text), job.steps[other].line, job.steps[from].line))
			} else if own {
				named[job.steps[from].order] = from
			}
			to := node[k]
			if !own || from == to && d.isJob(name) {
				foreign = append(foreign, foreignLink{stepRef{j, k}, name})
				continue
			}
			if s.links.forwards {
				from, to = to, from
			}
			next[from], links, asNumbered = append(next[from], to), links+1, asNumbered && job.steps[from].order < job.steps[to].order
			waits[to]++
		}
	}
	if asNumbered && (links == 0 || s.order != s.links.key) {
		return foreign
	}
	var ready []int
	for k := range node {
		if node[k] == k && waits[k] == 0 {
			ready = append(ready, k)
		}
	}
	turn := 0.0
	for ; len(ready) == 1; turn++ {
		k := ready[0]
		job.steps[k].order, ready = turn, ready[:0]
		for _, other := range next[k] {
			if waits[other]--; waits[other] == 0 {
				ready = append(ready, other)
			}
		}
	}
	if len(ready) > 1 {
		d.Fail(at(ready[1]), report.Invalidf("nothing puts this operation before or after the one on line %d, but the operations of job %s run one after another: "+
			"link the two, or make work that runs side by side a job of its own", job.steps[ready[0]].line, report.Quote(job.Name)))
	} else if k := slices.IndexFunc(waits, func(n int) bool { return n > 0 }); k >= 0 {
		d.Fail(at(k), report.Invalidf("the operations of job %s wait for each other", report.Quote(job.Name)))
	}
	for k := range node {
		job.steps[k].order = job.steps[node[k]].order
	}
	return foreign
}

// linkJobs follows a link to another job, or to its operation among the owners.
func (d *draft) linkJobs(t *table.Table, link foreignLink, owners []stepRef) {
	l, job := d.survey.links, d.jobs[link.job]
	at := t.At(job.steps[link.step].line, l.column+1)
	atEnd := func(ref stepRef, last bool) bool {
		steps := d.jobs[ref.job].steps
		return !slices.ContainsFunc(steps, func(s draftStep) bool {
			return last && s.order > steps[ref.step].order || !last && s.order < steps[ref.step].order
		})
	}
	others, fits := d.jobsNamed(link.name), atEnd(link.stepRef, l.forwards)
	switch {
	case len(owners) == 1 && owners[0].job != link.job:
		others, fits = []int{owners[0].job}, fits && atEnd(owners[0], !l.forwards)
	case others == nil && (link.name == "0" || link.name == "-1" || slices.Contains([]string{"start", "end"}, label.Fold(link.name))):
		return
	case others == nil:
		d.Fail(at, report.Invalidf("job %s has no operation %s, and nor has exactly one other job", report.Quote(job.Name), report.Quote(link.name)))
	}
	if !fits {
		d.Fail(at, report.Invalidf("only the first operation of a job can wait for another job, and only for its last: split the job at %s", report.Quote(link.name)))
	}
	for _, other := range others {
		waiting, awaited := job, other
		if l.forwards {
			waiting, awaited = d.jobs[other], link.job
		}
		if !slices.Contains(waiting.After, awaited) {
			waiting.After = append(waiting.After, awaited)
		}
	}
}
