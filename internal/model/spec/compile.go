package spec

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// compiler checks an instance while it flattens it. Machines come first, then jobs one by one,
// then what ties the jobs together.
type compiler struct {
	instance Instance
	shop     Shop
	f        *flat.Shop
	families map[string]int32
	modeOn   []int32 // by machine, its latest entry in f.Modes
	fixedAt  []int64 // by machine, the start of its latest fixed operation
	modes    int
	latest   int64          // the last time that the instance names
	delay    float64        // bounds the time that all operations take, one after another
	price    float64        // bounds the price of them all
	amounts  float64        // the sum of all amounts of materials
	bearable map[load]int64 // see flat.Levels.Longest

	// For helpers.
	crews    map[string]int32
	key      []byte
	cycles   []calendar.Cycle  // by crew
	staffed  map[staffed]int64 // the longest duration for which there are helpers
	staffing flat.Staffing
	attended map[int32][]int64 // see flat.Shop.Settle
}

// Compile checks and copies an instance. Its error is an *Error. The caller sets the Clock.
func Compile(instance Instance, logistics Logistics) (Shop, error) {
	switch {
	case instance.NumJobs() <= 0:
		return Shop{}, Errorf("the shop has no jobs")
	case instance.NumMachines() <= 0:
		return Shop{}, Errorf("the shop has no machines")
	case instance.NumJobs() > MaxOperations:
		return Shop{}, Errorf("the shop exceeds the limit of %d operations", MaxOperations)
	case instance.NumMachines() > MaxMachines:
		return Shop{}, Errorf("the shop exceeds the limit of %d machines", MaxMachines)
	}
	c := compiler{f: new(flat.Shop), attended: map[int32][]int64{}, bearable: map[load]int64{}}
	c.shop = Shop{Flat: c.f, Given: &Given{givenModes: map[int32][]Mode{}, jobExtras: map[int]Job{}, Logistics: logistics.Clone()}}
	c.f.Jobs, c.f.Machines = instance.NumJobs(), instance.NumMachines()
	c.instance = instance
	for _, step := range []func() error{
		c.addMachines, c.addSetters, c.addTravel, c.addMaterials, c.addJobs,
		c.bindRoutes, c.bindFixed, c.bindExtras, c.linkJobs, c.linkOperations, c.bindMaterials,
	} {
		if err := step(); err != nil {
			return Shop{}, err
		}
	}
	c.f.Settle(c.attended, c.stays())
	horizon := float64(c.latest) + c.delay
	if horizon >= flat.MaxTime {
		return Shop{}, Errorf("the shop's times exceed the limit: their sum could overflow")
	}
	if c.price >= flat.MaxTime {
		return Shop{}, Errorf("the shop's prices exceed the limit: their sum could overflow")
	}
	c.f.Dearest = int64(math.Ceil(c.price * (1 + 1e-9)))
	c.f.Horizon = int64(horizon*(1+1e-9)) + 1 // covers the rounding of the float sum
	return c.shop, nil
}

func jobError(j int, name, format string, args ...any) error {
	err := Errorf("job %q: %s", name, fmt.Sprintf(format, args...))
	err.Job = j
	return err
}

func stepError(j, k int, step, fault string) error {
	err := Errorf("%s: %s", step, fault)
	err.Job, err.Operation = j, k
	return err
}

// operationError is for an operation that has been added.
func (c *compiler) operationError(op int32, format string, args ...any) error {
	j, k := c.shop.Position(op)
	return stepError(j, k, c.shop.Describe(op), fmt.Sprintf(format, args...))
}

// badAmount says what is wrong with a capacity, a load or an amount of a material, or returns "".
func badAmount(what string, amount int64) string {
	switch {
	case amount < 0:
		return what + " is negative"
	case amount > MaxAmount:
		return fmt.Sprintf("%s exceeds the limit of %d", what, int64(MaxAmount))
	}
	return ""
}

// BadTime says what is wrong with a time or a duration, or returns "".
func BadTime(what string, t int64) string {
	switch {
	case t < 0:
		return what + " is negative"
	case t >= flat.MaxTime:
		return what + " exceeds the limit: sums of times could overflow"
	}
	return ""
}

func (c *compiler) addJobs() error {
	f := c.f
	f.First, f.ModeAt = make([]int32, 1, f.Jobs+1), []int32{0}
	f.Release, f.Due, f.Weight = make([]int64, f.Jobs), make([]int64, f.Jobs), make([]int64, f.Jobs)
	f.Open, f.Ready = make([]int32, f.Jobs), make([]int64, f.Jobs)
	c.shop.JobNames, c.shop.After = make([]string, f.Jobs), make([][]int, f.Jobs)
	seen := make(map[string]bool, f.Jobs)
	for j := range f.Jobs {
		job := c.instance.Job(j)
		job.Name = jobName(job.Name, j)
		if seen[job.Name] {
			return jobError(j, job.Name, "two jobs have this name")
		}
		seen[job.Name] = true
		if fault := c.addJob(j, &job); fault != "" {
			return jobError(j, job.Name, "%s", fault)
		}
		c.makeRoom(j, &job)
		plain := plain(&job)
		for k := range job.Operations {
			if fault := c.addOperation(int32(j), &job, k, plain); fault != "" {
				return stepError(j, k, describe(job.Name, k, job.Operations[k].Step, job.Operations[k].Name), fault)
			}
		}
		f.First = append(f.First, int32(f.Ops))
	}
	return nil
}

// makeRoom grows the arrays for job j, and for the later jobs if they are like those so far.
// Left to append, a large shop would be copied five times over.
func (c *compiler) makeRoom(j int, job *Job) {
	f, ops, modes := c.f, len(job.Operations), 0
	for k := range job.Operations {
		modes += min(len(job.Operations[k].Modes), f.Machines)
	}
	const mostGrowth = 8
	growth := min(1.05*float64(f.Jobs)/float64(j+1), mostGrowth)
	f.Job, f.ModeAt, f.Family = grow(f.Job, ops, growth), grow(f.ModeAt, ops, growth), grow(f.Family, ops, growth)
	f.Lag, f.Resumable = grow(f.Lag, ops, growth), grow(f.Resumable, ops, growth)
	f.Modes = grow(f.Modes, min(modes, MaxModes), growth)
}

// grow makes room for n more elements. If it has to, it takes growth times the size needed.
func grow[E any](s []E, n int, growth float64) []E {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, int(float64(len(s)+n)*growth)-len(s))
}

func (c *compiler) addJob(j int, job *Job) (fault string) {
	f := c.f
	due, weight := int64(flat.NoDue), int64(1)
	if job.Due != nil {
		if due = *job.Due; due <= -flat.MaxTime || due >= flat.MaxTime {
			return BadTime("its due date", flat.MaxTime)
		}
		f.Has.Due = true
	}
	if job.Weight != nil {
		weight = *job.Weight
	}
	switch {
	case len(job.Operations) == 0:
		return "it has no operations"
	case f.Ops+len(job.Operations) > MaxOperations:
		return fmt.Sprintf("the shop exceeds the limit of %d operations", MaxOperations)
	case weight < 0:
		return "its weight is negative"
	}
	c.shop.JobNames[j], c.shop.After[j] = job.Name, slices.Clone(job.After)
	c.shop.jobLabels.add(j, job.Labels)
	f.Release[j], f.Due[j], f.Weight[j] = job.Release, due, weight
	f.Has.Releases = f.Has.Releases || job.Release > 0
	c.latest = max(c.latest, job.Release)
	if extras, ok := jobExtrasOf(*job); ok {
		c.shop.jobExtras[j] = extras
	}
	return cmp.Or(BadTime("its release", job.Release), badLimit("its deadline", job.Deadline), BadTime("its penalty", valueOr(job.Penalty, 0)))
}

func (c *compiler) addOperation(j int32, job *Job, k int, plain bool) (fault string) {
	f, op, o := c.f, int32(c.f.Ops), &job.Operations[k]
	if fault := BadTime("its lag", o.Lag); fault != "" {
		return fault
	}
	family := o.Family
	if family == "" {
		family = job.Name
	}
	f.Ops++
	f.Job, f.Lag, f.Resumable = append(f.Job, j), append(f.Lag, o.Lag), append(f.Resumable, o.Resumable)
	f.Family = append(f.Family, max(c.families[family], flat.PlainFamily))
	c.shop.opNames, c.shop.opFamilies = withLabel(c.shop.opNames, op, o.Name), withLabel(c.shop.opFamilies, op, o.Family)
	c.shop.opSteps = withLabel(c.shop.opSteps, op, o.Step)
	c.shop.opLabels.add(int(op), o.Labels)
	f.Has.Lags = f.Has.Lags || o.Lag > 0
	c.delay += float64(o.Lag) + float64(f.Travel.Longest)

	if fault = c.checkModes(o.Modes); fault != "" {
		return fault
	}
	if fault = c.addExtras(op, o); fault != "" {
		return fault
	}
	if o.Fixed != nil {
		fault = c.addFixed(op, o)
		if fault == "" && len(o.FixedHelpers) > 0 {
			c.noteAttendance(op, o)
		}
	} else {
		fault = c.addModes(op, o, plain)
	}
	f.ModeAt = append(f.ModeAt, int32(len(f.Modes)))
	if !c.asGiven(op, o) {
		c.shop.givenModes[op] = cloneEach(o.Modes)
	}
	return fault
}
