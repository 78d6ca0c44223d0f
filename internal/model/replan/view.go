package replan

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// view is a shop as a flat.Builder can time it: with only the operations that a schedule has, and
// without materials.
type view struct {
	shop  *flat.Shop
	inner []int32 // by operation of the whole shop, its number here, or -1
	outer []int32 // the other way round
}

func narrow(shop spec.Shop, t *flat.Times) (*view, error) {
	f := shop.Flat
	v := &view{shop: f, inner: slices.Repeat([]int32{-1}, f.Ops)}
	refs, positions := make([]spec.Ref, f.Ops), slices.Repeat([]int{-1}, f.Jobs)
	var next spec.Ref
	for j := range f.Jobs {
		for op := f.First[j]; op < f.First[j+1]; op++ {
			if t.Present(op) {
				v.inner[op], v.outer = int32(len(v.outer)), append(v.outer, op)
				refs[op], positions[j] = next, next.Job
				next.Operation++
			}
		}
		if next.Operation > 0 {
			next = spec.Ref{Job: next.Job + 1}
		}
	}
	if !f.Has.Absences() && !f.Has.Materials {
		return v, nil
	}
	var jobs []spec.Job
	for j, position := range positions {
		if position < 0 {
			continue
		}
		job := new(spec.Buffer).Read(shop, j)
		all, parts := job.Operations, job.After
		job.Operations, job.After, job.Penalty = nil, nil, nil
		for _, part := range parts {
			if positions[part] >= 0 {
				job.After = append(job.After, positions[part])
			}
		}
		for k, o := range all {
			links := o.After
			o.After, o.Route, o.Takes, o.Gives = nil, "", nil, nil
			for _, link := range links {
				if other := f.First[link.Job] + int32(link.Operation); t.Present(other) {
					o.After = append(o.After, refs[other])
				}
			}
			if t.Present(f.First[j] + int32(k)) {
				job.Operations = append(job.Operations, o)
			}
		}
		jobs = append(jobs, job)
	}
	narrowed, err := spec.Compile(spec.Lists{Machines: shop.Machines, Jobs: jobs}, spec.Logistics{Travel: shop.Logistics.Travel})
	if err != nil {
		return nil, err
	}
	history := &flat.History{Now: f.Now, Opened: f.History.Opened}
	for _, op := range v.outer {
		history.Ops = append(history.Ops, f.History.Ops[op])
	}
	v.shop = narrowed.Flat
	return v, v.shop.Resume(history)
}

// inward returns a schedule of the whole shop as one of the view.
func (v *view) inward(t *flat.Times) *flat.Times {
	if v.shop == t.Shop {
		return t
	}
	inner := new(flat.NewTimes(v.shop))
	for op, outer := range v.outer {
		transfer(inner, int32(op), t, outer)
	}
	return inner
}

// outward returns a schedule of the view as one of the whole shop, which like leaves out the rest.
func (v *view) outward(t, like *flat.Times) *flat.Times {
	if v.shop == like.Shop {
		return t
	}
	outer := new(like.Clone())
	for op, to := range v.outer {
		transfer(outer, to, t, int32(op))
	}
	return outer
}

func transfer(dst *flat.Times, to int32, src *flat.Times, from int32) {
	set(dst, to, spec.PlacementOf(src, from))
}

// set gives op a placement, or if there is no room for its staff, as many of its helpers as fit.
func set(t *flat.Times, op int32, p spec.Placement) {
	spec.Staff(t, op, p)
	put(t, op, p.Slot, p.Helpers)
}
