package jsonfile

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/report"
)

// afterName is a job's name that can only be looked up once all jobs are read.
type afterName struct {
	job, at int
	name    string
}

// link is an operation's link as the file gives it, which likewise waits for all jobs.
type link struct {
	at        int
	of        jobshop.Ref
	job, name string // job is empty for its own
	position  int    // -1 with a name
}

// stepName is the name of an operation in a job. Several may share one.
type stepName struct {
	job  int
	name string
}

func stepsByName(jobs []jobshop.Job) map[stepName][]jobshop.Ref {
	steps := map[stepName][]jobshop.Ref{}
	for j := range jobs {
		for k := range jobs[j].Operations {
			if key := (stepName{j, jobs[j].Operations[k].Name}); key.name != "" {
				steps[key] = append(steps[key], jobshop.Ref{Job: j, Operation: k})
			}
		}
	}
	return steps
}

func (r *nativeReader) readLinks() {
	for at := range r.Items() {
		l := link{at: at, of: jobshop.Ref{Job: len(r.jobs), Operation: r.operations - r.earlier - 1}, position: -1}
		for key := range r.Fields("job", "operation") {
			switch {
			case key == "job":
				l.job = r.Text()
			case r.peek() == '"':
				l.name = r.Text()
			default:
				l.position = r.Position()
			}
		}
		if l.name == "" && l.position < 0 {
			r.Failf(at, `a link needs "operation": a name, or a position from 0`)
		}
		r.links = append(r.links, l)
	}
}

func (r *nativeReader) linkJobs() {
	if len(r.after)+len(r.links) == 0 || r.Err != nil {
		return
	}
	numbers := make(map[string]int, len(r.jobs))
	for j, job := range r.jobs {
		numbers[job.Name] = j
	}
	find := func(at, own int, name string) int {
		j, ok := numbers[name]
		if !ok {
			r.Failf(at, "job %s comes after unknown job %s", report.Quote(r.jobs[own].Name), report.Quote(name))
		}
		return j
	}
	for _, after := range r.after {
		job := &r.jobs[after.job]
		job.After = append(job.After, find(after.at, after.job, after.name))
	}
	if len(r.links) == 0 {
		return
	}
	steps := stepsByName(r.jobs)
	for _, l := range r.links {
		j := l.of.Job
		if l.job != "" {
			j = find(l.at, j, l.job)
		}
		op, other := &r.jobs[l.of.Job].Operations[l.of.Operation], &r.jobs[j]
		switch named := steps[stepName{j, l.name}]; {
		case l.position >= len(other.Operations):
			r.Failf(l.at, "job %s has no operation %d: they go from 0 to %d", report.Quote(other.Name), l.position, len(other.Operations)-1)
		case l.position >= 0:
			op.After = append(op.After, jobshop.Ref{Job: j, Operation: l.position})
		case len(named) == 0:
			r.Failf(l.at, "job %s has no operation named %s", report.Quote(other.Name), report.Quote(l.name))
		default:
			op.After = append(op.After, named...)
		}
	}
}

// links writes an operation's links, each by name if that tells the operation apart.
func (w *shopWriter) links(own int, links []jobshop.Ref) {
	if len(links) == 0 {
		return
	}
	if w.steps == nil {
		w.steps = stepsByName(w.jobs)
	}
	w.Records("after", "", len(links), func(i int) {
		ref := links[i]
		if ref.Job != own {
			w.Key("job").Text(w.jobs[ref.Job].Name)
		}
		if name := w.jobs[ref.Job].Operations[ref.Operation].Name; len(w.steps[stepName{ref.Job, name}]) == 1 {
			w.Key("operation").Text(name)
		} else {
			w.Key("operation").Whole(int64(ref.Operation))
		}
	})
}
