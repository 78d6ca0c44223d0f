package model

import (
	"slices"
	"time"

	"github.com/jobshop/jobshop"
)

// Job is an order: steps that run one after another. [jobshop.Job] defines the rules. The methods that set
// one return the job.
type Job struct {
	name     string
	steps    []*Step
	position map[string]int // of the named steps, once there are too many to look through
	edits    []func(*build, *jobshop.Job)
}

// Job returns the job of that name, and adds it if it is new.
func (m *Model) Job(name string) *Job {
	job := m.jobs.get(name)
	job.name = name
	return job
}

// Step returns the job's step of that name. If it is new, or the name is empty, it is added after the others.
// So two rows with one name are two ways to do one step, and work that is done twice needs two names.
func (j *Job) Step(name string) *Step {
	if k := j.find(name); k >= 0 {
		return j.steps[k]
	}
	return j.add(name)
}

// find returns the position of a step, or -1.
func (j *Job) find(name string) int {
	if name == "" {
		return -1
	}
	if j.position == nil {
		return slices.IndexFunc(j.steps, func(s *Step) bool { return s.name == name })
	}
	if k, ok := j.position[name]; ok {
		return k
	}
	return -1
}

func (j *Job) add(name string) *Step {
	const few = 128
	step := &Step{job: j, name: name}
	step.modes = step.room[:0]
	j.steps = append(j.steps, step)
	if len(j.steps) > few {
		if j.position == nil {
			j.position = map[string]int{}
			for k, other := range j.steps {
				j.position[other.name] = k
			}
		}
		j.position[name] = len(j.steps) - 1
	}
	return step
}

func (j *Job) edit(f func(*build, *jobshop.Job)) *Job {
	j.edits = append(j.edits, f)
	return j
}

// Release is the earliest start of its steps.
func (j *Job) Release(at time.Time) *Job {
	return j.edit(func(b *build, job *jobshop.Job) { job.Release = b.earliest(at) })
}

// Due is when it should be complete. It counts under an objective such as the tardiness.
func (j *Job) Due(at time.Time) *Job {
	return j.edit(func(b *build, job *jobshop.Job) { job.Due = b.latest(at) })
}

// Deadline is when it must be complete: a hard limit.
func (j *Job) Deadline(at time.Time) *Job {
	return j.edit(func(b *build, job *jobshop.Job) { job.Deadline = b.latest(at) })
}

// Weight multiplies its tardiness, earliness and flow time. The default is 1.
func (j *Job) Weight(weight int64) *Job {
	return j.edit(func(_ *build, job *jobshop.Job) { job.Weight = new(weight) })
}

// After names jobs that must be complete before it starts.
func (j *Job) After(jobs ...string) *Job {
	jobs = slices.Clone(jobs)
	return j.edit(func(b *build, job *jobshop.Job) {
		for _, name := range jobs {
			job.After = append(job.After, b.lookUp("job", name, b.model.jobs.position))
		}
	})
}

// Penalty makes it optional: declining it adds this to the cost, in which a tick counts as 1.
func (j *Job) Penalty(cost int64) *Job {
	return j.edit(func(_ *build, job *jobshop.Job) { job.Penalty = new(cost) })
}

// Label adds text of your own, which goes into work lists.
func (j *Job) Label(name, value string) *Job {
	return j.edit(func(_ *build, job *jobshop.Job) {
		job.Labels = append(job.Labels, jobshop.Label{Name: name, Value: value})
	})
}
