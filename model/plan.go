package model

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Plan is a schedule that is read by names. Any number of goroutines may read one. Its Schedule goes into
// [jobshop.Explain], packages format and plot, and all else that takes a [jobshop.Schedule].
type Plan struct {
	jobshop.Result

	names   *names
	unknown func(kind, name string) // is told of a name that the shop lacks, if not nil

	sort   sync.Once
	queues [][]jobshop.Ref // by machine, what it has a part in, by start
}

// PlanOf reads any schedule by names, such as one from a file. Of the result, it sets only the Schedule.
func PlanOf(s jobshop.Schedule) (*Plan, error) {
	t, err := jobshop.TimetableOf(s)
	if err != nil {
		return nil, err
	}
	return &Plan{Result: jobshop.Result{Schedule: t}, names: namesOf(t.Shop())}, nil
}

// names holds those of a shop.
type names struct {
	shop                   *jobshop.Shop
	jobs, machines         []string
	steps, routes          []string // by operation
	jobNamed, machineNamed map[string]int
}

func namesOf(shop *jobshop.Shop) *names {
	n := &names{shop: shop, jobNamed: map[string]int{}, machineNamed: map[string]int{}}
	for m := range shop.NumMachines() {
		n.machines = append(n.machines, shop.Machine(m).Name)
		n.machineNamed[n.machines[m]] = m
	}
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		n.jobs = append(n.jobs, job.Name)
		n.jobNamed[job.Name] = j
		for _, op := range job.Operations {
			n.steps = append(n.steps, cmp.Or(op.Name, op.Step))
			n.routes = append(n.routes, op.Route)
		}
	}
	return n
}

// Task is a step with its place in a plan.
type Task struct {
	_ [0]func()

	Job, Step, Machine string
	// Helpers are the people and tools that it starts with, one for each need.
	Helpers []string `json:",omitempty"`
	// Handovers tell who takes over from them, by rising time for each need.
	Handovers []Handover `json:",omitempty"`
	// Setter is who sets the machine up for it, if anybody.
	Setter string `json:",omitempty"`
	// Start and End are zero if the shop has no start date.
	Start, End time.Time `json:",omitzero"`
	// From and To are the same, as times since the plan's start. They are 0 if the shop has no unit.
	From, To time.Duration
	// Ref is its position in the shop.
	Ref jobshop.Ref
}

// Handover passes a task's need, at that position among its Helpers, To somebody else.
type Handover struct {
	_ [0]func()

	Need int
	To   string
	At   time.Time
}

// String returns a line such as "chair cut on saw with Ann, 2027-03-01 08:00 to 08:20".
func (t Task) String() string {
	text := strings.TrimSpace(t.Job+" "+t.Step) + " on " + t.Machine
	if len(t.Helpers) > 0 {
		text += " with " + strings.Join(t.Helpers, " and ")
	}
	if t.Start.IsZero() {
		return fmt.Sprintf("%s, %s to %s", text, brief(t.From), brief(t.To))
	}
	clock := "15:04"
	if t.Start.Second() != 0 || t.End.Second() != 0 {
		clock = time.TimeOnly
	}
	start := t.Start.Format(time.DateOnly + " " + clock)
	if t.Start.Format(time.DateOnly) != t.End.Format(time.DateOnly) {
		clock = time.DateOnly + " " + clock
	}
	return fmt.Sprintf("%s, %s to %s", text, start, t.End.Format(clock))
}

// brief writes a duration without its trailing zeros.
func brief(d time.Duration) string {
	text := d.String()
	if d%time.Minute == 0 {
		text = strings.TrimSuffix(text, "0s")
	}
	if d%time.Hour == 0 {
		text = strings.TrimSuffix(text, "0m")
	}
	return cmp.Or(text, "0")
}

// Tasks yields all steps that are done, job by job.
func (p *Plan) Tasks() iter.Seq[Task] {
	return func(yield func(Task) bool) { p.yieldTasks(0, p.names.shop.NumOperations(), yield) }
}

// Steps yields a job's steps in their order, without those that are not done. An unknown job has none.
func (p *Plan) Steps(job string) iter.Seq[Task] {
	return func(yield func(Task) bool) {
		if j, ok := p.lookUp("job", job, p.names.jobNamed); ok {
			first := flat.Of(p.names.shop).First
			p.yieldTasks(int(first[j]), int(first[j+1]), yield)
		}
	}
}

func (p *Plan) yieldTasks(from, to int, yield func(Task) bool) {
	for op := from; op < to; op++ {
		if p.placed(op) && !yield(p.task(p.names.shop.Ref(op))) {
			return
		}
	}
}

func (p *Plan) placed(op int) bool { return flat.TimesOf(p.Schedule).Machine[op] >= 0 }

// On yields the work list of a machine or a person, by start: what it does, helps with or sets up.
// An unknown one has none.
func (p *Plan) On(machine string) iter.Seq[Task] {
	return func(yield func(Task) bool) {
		m, ok := p.lookUp("machine or person", machine, p.names.machineNamed)
		if !ok {
			return
		}
		p.sort.Do(p.fillQueues)
		for _, ref := range p.queues[m] {
			if !yield(p.task(ref)) {
				return
			}
		}
	}
}

func (p *Plan) fillQueues() {
	shop := p.names.shop
	p.queues = make([][]jobshop.Ref, shop.NumMachines())
	for _, op := range flat.TimesOf(p.Schedule).ByStart() {
		ref := shop.Ref(int(op))
		placement := p.placement(ref)
		involved := append(placement.Helpers, placement.Machine)
		if placement.Setter != nil {
			involved = append(involved, *placement.Setter)
		}
		for _, h := range placement.Handovers {
			involved = append(involved, h.To)
		}
		for i, m := range involved {
			if m >= 0 && m < len(p.queues) && !slices.Contains(involved[:i], m) {
				p.queues[m] = append(p.queues[m], ref)
			}
		}
	}
}

// placement is quick in a shop without helpers, since rules read a plan for most moves.
func (p *Plan) placement(ref jobshop.Ref) jobshop.Placement {
	if has := &flat.Of(p.names.shop).Has; has.Helpers || has.Setters {
		return p.Schedule.Placement(ref.Job, ref.Operation)
	}
	return jobshop.Placement{Slot: p.Schedule.Slot(ref.Job, ref.Operation)}
}

func (p *Plan) task(ref jobshop.Ref) Task {
	n, at := p.names, p.placement(ref)
	units := n.shop.Units()
	t := Task{
		Job: n.jobs[ref.Job], Step: n.steps[n.shop.Number(ref.Job, ref.Operation)], Machine: n.machine(at.Machine), Ref: ref,
		Start: units.Time(at.Start), End: units.Time(at.End), From: units.Duration(at.Start), To: units.Duration(at.End),
	}
	for _, m := range at.Helpers {
		t.Helpers = append(t.Helpers, n.machine(m))
	}
	for _, h := range at.Handovers {
		t.Handovers = append(t.Handovers, Handover{Need: h.Need, To: n.machine(h.To), At: units.Time(h.At)})
	}
	if at.Setter != nil {
		t.Setter = n.machine(*at.Setter)
	}
	return t
}

// machine returns "" for a position that the shop lacks, as a schedule from elsewhere may hold.
func (n *names) machine(m int) string {
	if m < 0 || m >= len(n.machines) {
		return ""
	}
	return n.machines[m]
}

// Outcome is what a plan makes of a job.
type Outcome struct {
	_ [0]func()

	Job string
	// Declined tells that none of its steps is done. All that follows is then zero.
	Declined bool `json:",omitempty"`
	// Route is the one that it takes, if it has a choice.
	Route string `json:",omitempty"`
	// Start, End, From and To are those of its first and its last [Task].
	Start, End time.Time `json:",omitzero"`
	From, To   time.Duration
	// Late is how long after its due date it is complete, or 0.
	Late time.Duration
}

// Jobs yields the outcome of each job.
func (p *Plan) Jobs() iter.Seq[Outcome] {
	return func(yield func(Outcome) bool) {
		for j := range p.names.jobs {
			if !yield(p.outcome(j)) {
				return
			}
		}
	}
}

// Job returns the outcome of a job, and whether the shop has it.
func (p *Plan) Job(name string) (Outcome, bool) {
	j, ok := p.lookUp("job", name, p.names.jobNamed)
	if !ok {
		return Outcome{}, false
	}
	return p.outcome(j), true
}

func (p *Plan) outcome(j int) Outcome {
	o := Outcome{Job: p.names.jobs[j], Declined: p.Schedule.Declined(j)}
	if o.Declined {
		return o
	}
	shop, units, end := flat.Of(p.names.shop), p.names.shop.Units(), p.Schedule.Completion(j)
	start := end
	for op := int(shop.First[j]); op < int(shop.First[j+1]); op++ {
		if p.placed(op) {
			start = min(start, flat.TimesOf(p.Schedule).Start[op])
			o.Route = cmp.Or(o.Route, p.names.routes[op])
		}
	}
	o.Start, o.End = units.Time(start), units.Time(end)
	o.From, o.To = units.Duration(start), units.Duration(end)
	o.Late = units.Duration(max(0, end-shop.Due[j]))
	return o
}

// Makespan returns how long after the plan's start the last job is complete.
func (p *Plan) Makespan() time.Duration {
	return p.names.shop.Units().Duration(jobshop.Makespan(p.Schedule))
}

func (p *Plan) lookUp(kind, name string, positions map[string]int) (int, bool) {
	i, ok := positions[name]
	if !ok && p.unknown != nil {
		p.unknown(kind, name)
	}
	return i, ok
}
