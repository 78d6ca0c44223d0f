package draft

import (
	"cmp"
	"slices"
	"strings"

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
	adds     bool // they are waited for besides the step above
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
		s.links.forwards, s.links.adds = t.Has(field.Next), t.Headings[column].Key == "alsoafter"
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
	var jobs label.Roster
	for row := range r.Body(t) {
		jobs.Spelling(row.Get(field.Job))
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
		found := 0
		has := func(name string) bool {
			_, _, qualified := splitLink(name, &jobs, func(_ int, id string) bool { return values[k][id] })
			return values[k][label.Fold(name)] || qualified
		}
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

// splitLink reads a name like "Frame/20" as a job and the id of one of its steps.
func splitLink(name string, jobs *label.Roster, has func(job int, id string) bool) (job int, id string, ok bool) {
	for i := 1; i < min(len(name), 200); i++ {
		if strings.IndexByte("/:.-_# ", name[i]) < 0 {
			continue
		}
		if job, ok := jobs.Lookup(name[:i]); ok && has(job, label.Fold(name[i+1:])) {
			return job, label.Fold(name[i+1:]), true
		}
	}
	return 0, "", false
}

// rowOf is a row of a job, or with line 0 the whole job.
type rowOf struct{ job, line int }

// wait says that one row or job comes after another.
type wait struct{ before, after rowOf }

// linker finds the rows that the links name.
type linker struct {
	*draft
	table  *table.Table
	rows   []map[string][]int // the steps of each job, by id
	owners map[string][]int   // the jobs that have an id
}

// linkSteps notes what each row waits for, and orders the rows of each job by that.
func (d *draft) linkSteps(t *table.Table) {
	if d.survey.links.column < 0 {
		return
	}
	l := linker{draft: d, table: t, rows: make([]map[string][]int, len(d.jobs)), owners: map[string][]int{}}
	for j, job := range d.jobs {
		l.rows[j] = map[string][]int{}
		for k := range job.steps {
			id := job.steps[k].id
			if l.rows[j][id] == nil {
				l.owners[id] = append(l.owners[id], j)
			}
			l.rows[j][id] = append(l.rows[j][id], k)
		}
	}
	own, inner := make([][][2]int, len(d.jobs)), false
	for j := range d.jobs {
		own[j] = l.follow(j)
		inner = inner || own[j] != nil
	}
	for j, job := range d.jobs {
		switch {
		case d.Err != nil || d.survey.links.adds:
		case own[j] != nil || inner && d.survey.order < 0:
			l.order(j, own[j])
		case len(job.steps) > 1 && job.steps[0].order != job.steps[len(job.steps)-1].order:
			d.Note("unlinked", l.at(&job.steps[0]), "the steps of job %s name none of each other, so they are taken in their order", report.Quote(job.Name))
		}
	}
}

func (l *linker) at(step *draftStep) report.Place {
	return l.table.At(step.line, l.survey.links.column+1)
}

func (l *linker) has(job int, id string) bool { return id != "" && l.rows[job][id] != nil }

func (l *linker) known(name string) bool {
	_, _, qualified := splitLink(name, &l.jobNames, l.has)
	return l.owners[label.Fold(name)] != nil || l.isJob(name) || qualified
}

// follow notes the links of a job's rows, and returns those within the job as pairs of steps.
// Rows of one step that a link names together, or that name each other, are set apart: all are needed.
func (l *linker) follow(j int) (own [][2]int) {
	job := l.jobs[j]
	for k := range job.steps {
		step := &job.steps[k]
		if step.links == "" {
			continue
		}
		link := func(other rowOf) {
			w := wait{other, rowOf{j, step.line}}
			if l.survey.links.forwards {
				w.before, w.after = w.after, w.before
			}
			if l.waits = append(l.waits, w); len(l.waits) > maxChoices {
				l.Fail(l.at(step), report.OverLimit(maxChoices, "links"))
			}
		}
		named := map[float64]*draftStep{step.order: step}
		for _, name := range lists.Known(step.links, l.known) {
			owner, rows := l.find(j, step, name)
			for i := 0; i < len(rows) && l.Err == nil; i++ {
				other := &l.jobs[owner].steps[rows[i]]
				link(rowOf{owner, other.line})
				if owner != j {
					continue
				}
				if twin := named[other.order]; twin != nil && twin.id != other.id {
					twin.apart, other.apart = true, true
				}
				named[other.order] = other
				own = append(own, [2]int{rows[i], k})
			}
			for i, whole := 0, l.jobsNamed(name); rows == nil && i < len(whole); i++ {
				link(rowOf{job: whole[i]})
			}
		}
	}
	return own
}

// find returns the job and the rows that a name in a step's cell stands for. A whole job has no rows.
func (l *linker) find(j int, step *draftStep, name string) (owner int, rows []int) {
	id := label.Fold(name)
	if l.has(j, id) && (id != step.id || !l.isJob(name)) {
		return j, l.rows[j][id]
	}
	if owner, id, ok := splitLink(name, &l.jobNames, l.has); ok && !l.isJob(name) {
		return owner, l.rows[owner][id]
	}
	switch owners := l.owners[id]; {
	case len(owners) == 1 && owners[0] != j:
		return owners[0], l.rows[owners[0]][id]
	case !l.isJob(name) && !slices.Contains([]string{"0", "-1", "start", "end"}, id):
		l.Fail(l.at(step), report.Invalidf("job %s has no operation %s, and nor has exactly one other job: name another's as in JOB/STEP", report.Quote(l.jobs[j].Name), report.Quote(name)))
	}
	return j, nil
}

// operationsOf returns for each row the first of those that are one operation with it.
func (l *linker) operationsOf(job *draftJob) []int {
	type operation struct {
		id, route string
		order     float64
	}
	first, byID, node := map[operation]int{}, map[operation]float64{}, make([]int, len(job.steps))
	for k := range job.steps {
		step := &job.steps[k]
		key := operation{id: step.id, route: step.Route}
		if order, twice := byID[key]; twice && order != step.order && step.id != "" && l.survey.order >= 0 {
			l.Fail(l.at(step), report.Invalidf("two steps of job %s are called %s, so links to it are ambiguous", report.Quote(job.Name), report.Quote(step.id)))
		}
		byID[key] = step.order
		if l.survey.order >= 0 && !step.apart || step.id == "" {
			key.id, key.order = "", step.order
		}
		if _, twice := first[key]; !twice {
			first[key] = k
		}
		node[k] = first[key]
	}
	return node
}

// order puts a job's rows after all that they wait for. It keeps the order of their numbers if that
// will do, and otherwise follows each chain as far as it goes.
func (l *linker) order(j int, links [][2]int) {
	job := l.jobs[j]
	node := l.operationsOf(job)
	next, waits := make([][]int, len(node)), make([]int, len(node))
	asListed := !slices.ContainsFunc(job.steps, func(s draftStep) bool { return bindsNext(&s.Operation) })
	for _, link := range links {
		from, to := node[link[0]], node[link[1]]
		if l.survey.links.forwards {
			from, to = to, from
		}
		next[from], asListed = append(next[from], to), asListed && from < to
		waits[to]++
	}
	var ready []int
	for k := len(node) - 1; k >= 0; k-- {
		if node[k] == k && (waits[k] == 0 || asListed) {
			ready = append(ready, k)
		}
	}
	for turn := 1.0; len(ready) > 0; turn++ {
		k := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		l.survey.ownSteps = l.survey.ownSteps || l.survey.order >= 0 && job.steps[k].order != turn
		job.steps[k].order = turn
		for _, other := range slices.Backward(next[k]) {
			if waits[other]--; waits[other] == 0 && !asListed {
				ready = append(ready, other)
			}
		}
	}
	var circle []string
	for k := range node {
		if waits[k] > 0 {
			circle = append(circle, job.steps[k].id)
		}
		job.steps[k].order = job.steps[node[k]].order
	}
	if k := slices.IndexFunc(waits, func(n int) bool { return n > 0 }); k >= 0 {
		l.Fail(l.at(&job.steps[k]), report.Invalidf("the operations %s of job %s wait for each other", report.List(circle), report.Quote(job.Name)))
	}
	job.linked = true
}
