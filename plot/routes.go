package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// routeLabels names the route that a job takes, and the steps that are left out.
func routeLabels(source *jobshop.Job, done []bar) []jobshop.Label {
	if len(done) == 0 || len(done) == len(source.Operations) {
		return nil
	}
	var route string
	var absent []string
	for k, op := range source.Operations {
		if len(done) > 0 && done[0].operation == k {
			route, done = cmp.Or(route, op.Route), done[1:]
		} else {
			absent = append(absent, cmp.Or(strings.TrimSpace(op.Step+" "+op.Name), fmt.Sprint("operation ", k+1)))
		}
	}
	return []jobshop.Label{{Name: "Route", Value: route}, {Name: "Left out", Value: strings.Join(absent, ", ")}}
}

// describeDeclined names the first few declined jobs, or returns "".
func (b *board) describeDeclined() string {
	const most = 3
	var names []string
	for i := range b.jobs {
		if b.jobs[i].declined() {
			names = append(names, words.Shorten(b.jobs[i].name, 24, words.Cells))
		}
	}
	if names == nil {
		return ""
	}
	listed := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		listed += ", …"
	}
	return fmt.Sprintf("%s declined (%s)", words.Counted(len(names), "job"), listed)
}

// passLatenessToParts finds the parts that delay a late job: those that arrive after the step which
// waits for them should have started, had the rest of that job gone as planned and ended in time.
func (b *board) passLatenessToParts() {
	t := flat.TimesOf(b.schedule)
	f := t.Shop
	if b.late == 0 {
		return
	}
	tooLate := make([]int64, f.Jobs) // by how much a job should come sooner
	for j := range b.jobs {
		tooLate[j] = b.jobs[j].lateness
	}
	pass := func(part, op int32) {
		from, to := &b.jobs[f.Job[op]], &b.jobs[f.Job[part]]
		if from == to || !t.Present(part) {
			return
		}
		slack := t.Start[op] - t.End[part] - f.Lag[part] - f.TravelTime(t.Machine[part], t.Machine[op])
		by, whole := tooLate[f.Job[op]]-max(slack, 0), cmp.Or(from.delays, from)
		if by > 0 && whole.lateness > to.shownLateness() {
			to.delays = whole
		}
		tooLate[f.Job[part]] = max(tooLate[f.Job[part]], by)
	}
	for _, op := range slices.Backward(f.Topological()) {
		if !t.Present(op) || tooLate[f.Job[op]] <= 0 {
			continue
		}
		for _, other := range f.LinksOf(op) {
			pass(other, op)
		}
		for _, part := range f.Parts[f.Job[op]] {
			if end := t.Ending(part); end >= 0 && t.Previous(op) < 0 {
				pass(end, op)
			}
		}
	}
}
