package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

func valueOr(p *int64, otherwise int64) int64 {
	if p == nil {
		return otherwise
	}
	return *p
}

// extrasOf returns a copy of all the fields of an operation that the flat arrays and its texts do not
// give back, or nil if none is set. So a new field is kept without a word here.
func extrasOf(o Operation) *Operation {
	o.Name, o.Family, o.Step, o.Labels = "", "", "", nil
	o.Modes, o.Lag, o.Resumable, o.Fixed = nil, 0, false, nil
	if o.IsZero() {
		return nil
	}
	return new(o.Clone())
}

// jobExtrasOf is extrasOf for a job.
func jobExtrasOf(job Job) (_ Job, ok bool) {
	job.Name, job.Operations, job.Labels, job.After = "", nil, nil, nil
	job.Release, job.Due, job.Weight = 0, nil, nil
	return job.Clone(), !job.IsZero()
}

// plain reports whether a job keeps to the rules under which a quicker mode is always the better one.
func plain(job *Job) bool {
	for k := range job.Operations {
		o := &job.Operations[k]
		if extrasOf(*o) != nil || slices.ContainsFunc(o.Modes, func(m Mode) bool { return len(m.Needs) > 0 || m.Price != 0 }) {
			return false
		}
	}
	return true
}

// badLimit is BadTime for a limit, which may lie before time 0.
func badLimit(what string, t *int64) string {
	if t != nil && (*t <= -flat.MaxTime || *t >= flat.MaxTime) {
		return BadTime(what, flat.MaxTime)
	}
	return ""
}

// addExtras checks and keeps the extras of an operation whose modes are known to be sound.
func (c *compiler) addExtras(op int32, o *Operation) (fault string) {
	extras := extrasOf(*o)
	if extras == nil {
		return ""
	}
	switch {
	case o.Lots < 0:
		return "its number of lots is negative"
	case o.Lots > 1 && c.ovenOf(o.Modes) != "":
		return fmt.Sprintf("it has lots, and oven %q, which can do it, hands on a whole run at once", c.ovenOf(o.Modes))
	case o.MaxWait != nil && *o.MaxWait >= 0 && *o.MaxWait < o.Lag:
		return "its longest wait (maxWait) is shorter than its lag"
	case o.Fixed == nil && o.Latest != nil && o.Earliest > max(0, *o.Latest):
		return "its latest start is before its earliest"
	case o.Fixed == nil && len(o.FixedHelpers) > 0:
		return "it has fixed helpers, but is not fixed"
	}
	c.shop.extras = append(padded(c.shop.extras, int(op), nil), extras)
	c.latest = max(c.latest, o.Earliest)
	return cmp.Or(BadTime("its size", valueOr(o.Size, 1)), BadTime("its earliest start", o.Earliest),
		badLimit("its latest start", o.Latest), BadTime("its longest wait (maxWait)", valueOr(o.MaxWait, 0)),
		c.badQuantities("takes", o.Takes), c.badQuantities("gives", o.Gives))
}

// ovenOf returns the name of an oven in which the operation can take time, or "".
func (c *compiler) ovenOf(modes []Mode) string {
	for _, m := range modes {
		if m.Duration > 0 && c.f.IsOven(int32(m.Machine)) {
			return c.shop.Machines[m.Machine].Name
		}
	}
	return ""
}

// padded returns s with at least n elements.
func padded[E any](s []E, n int, filler E) []E {
	for len(s) < n {
		s = append(s, filler)
	}
	return s
}

// set makes an array by operation when its first value comes.
func set[E any](f *flat.Shop, has *bool, array *[]E, op int32, value, otherwise E) {
	if *array == nil {
		*has, *array = true, slices.Repeat([]E{otherwise}, f.Ops)
	}
	(*array)[op] = value
}

// bindExtras flattens the extras that bind, once all jobs are known.
func (c *compiler) bindExtras() error {
	f := c.f
	for i, x := range c.shop.extras {
		op := int32(i)
		if x == nil || f.IsFixed(op) {
			continue
		}
		if x.Earliest > 0 {
			set(f, &f.Has.Earliest, &f.Earliest, op, x.Earliest, 0)
		}
		if x.Latest != nil {
			set(f, &f.Has.Latest, &f.Latest, op, *x.Latest, flat.NoLimit)
		}
	}
	for j := range int32(f.Jobs) {
		if err := c.bindChains(j); err != nil {
			return err
		}
		c.bindJob(j)
	}
	if f.Has.Ovens || f.Has.Capacities {
		f.Size = make([]int64, f.Ops)
		for op := range int32(f.Ops) {
			f.Size[op] = valueOr(c.shop.Extras(op).Size, 1)
		}
	}
	if f.Has.Ovens {
		c.bindOvens()
	}
	if f.Has.Prices {
		f.Price = padded(f.Price, len(f.Modes), 0)
	}
	if f.Has.Helpers {
		c.bindHelpers()
	}
	return nil
}

// bindChains flattens the rules between neighbours in a job's chains.
func (c *compiler) bindChains(j int32) error {
	f := c.f
	if int(f.First[j]) >= len(c.shop.extras) {
		return nil
	}
	for op, next := range f.ChainArcs(j) {
		x := c.shop.Extras(op)
		if x.Lots > 1 {
			if oven := c.ovenOf(new(Buffer).modesOf(c.shop, next)); oven != "" {
				return c.operationError(op, "it has lots, and oven %q, which can do the next step, takes a whole run at once", oven)
			}
		}
		if f.IsFixed(next) {
			continue
		}
		if x.Lots > 1 {
			set(f, &f.Has.Lots, &f.Lots, op, int64(x.Lots), 1)
		}
		if x.MaxWait != nil {
			set(f, &f.Has.MaxWait, &f.MaxWait, op, *x.MaxWait, flat.NoLimit)
		}
		if x.Blocking {
			set(f, &f.Has.Blocking, &f.Blocking, op, true, false)
		}
		if x.Keep {
			set(f, &f.Has.Keep, &f.Keep, op, true, false)
		}
	}
	return nil
}

// bindJob flattens what binds a job that is not wholly fixed.
func (c *compiler) bindJob(j int32) {
	f, open := c.f, c.f.Open[j]
	if open == f.First[j+1] {
		return
	}
	if open > f.First[j] && f.Has.Lots && f.Lots[open-1] > 1 {
		f.Ready[j] = f.Release[j] // Settle adds the first lot
	}
	if f.Has.Earliest && !f.Branches(j) {
		f.Ready[j] = max(f.Ready[j], f.Earliest[open])
	}
	if deadline := c.shop.jobExtras[int(j)].Deadline; deadline != nil {
		f.Has.Deadlines, f.Deadline = true, padded(f.Deadline, f.Jobs, flat.NoLimit)
		f.Deadline[j] = *deadline
	}
}

func (c *compiler) bindOvens() {
	f, loads := c.f, map[string]int32{}
	f.Load = make([]int32, f.Ops)
	for op, family := range c.shop.opFamilies {
		if family != "" && loads[family] == 0 {
			loads[family] = int32(len(loads) + 1)
		}
		f.Load[op] = loads[family]
	}
}

func (c *compiler) bindHelpers() {
	f := c.f
	f.Crew, f.WithAt = padded(f.Crew, len(f.Modes), 0), make([]int32, f.Ops+1)
	for _, fixed := range f.Fixed {
		f.WithAt[fixed.Op+1] = int32(len(fixed.With))
	}
	for op := range f.Ops {
		for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
			f.WithAt[op+1] = max(f.WithAt[op+1], int32(len(f.NeedsOf(mode))))
		}
		f.WithAt[op+1] += f.WithAt[op]
	}
}
