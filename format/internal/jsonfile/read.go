package jsonfile

import (
	"bytes"
	"errors"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func Read(src *stream.Source, c *option.Set) (*jobshop.Shop, error) {
	if bytes.Count(src.Data, []byte(`"modes":`)) > jobshop.MaxOperations {
		return nil, report.OverLimit(jobshop.MaxOperations, "operations")
	}
	cur, err := NewCursor(src)
	if err != nil {
		return nil, err
	}
	if cur.peek() == '[' {
		return readRecords(cur, nil, c)
	}
	start, offsets := cur.At(), cur.Index()
	if offsets["data"] > 0 && offsets["version"] == 0 {
		return readRecords(cur, offsets, c)
	}
	if offsets["operations"] > 0 && offsets["jobs"] == 0 {
		return nil, report.Invalidf("this is a schedule, not a shop")
	}
	declared := cur.Header(offsets)
	if cur.Err != nil {
		return nil, cur.Err
	}
	units, err := measure.StartUnits(declared, c)
	if err != nil {
		return nil, err
	}
	var r nativeReader
	decimals := map[int]int{}
	units, err = measure.Fit(units, func(s *measure.Scale) error {
		for again := true; again; again = r.coarse {
			r = nativeReader{Cursor: CursorAt(src, start), scale: s, decimals: decimals, machineNumbers: map[string]int{}, materialNumbers: map[string]int{}}
			r.readShop(offsets)
		}
		return r.Err
	})
	if err != nil {
		return nil, err
	}
	var history *flat.History
	if r.replanned {
		r.padHistory(r.operations)
		history = &r.history
	}
	shop, err := parts.Resume(r.machines, r.jobs, r.logistics, history, false)
	if err != nil {
		return nil, r.locate(err)
	}
	return shop.WithName(r.name).WithUnits(units), nil
}

// nativeReader reads the native layout.
type nativeReader struct {
	*Cursor
	scale    *measure.Scale
	decimals map[int]int // by material; kept from pass to pass
	coarse   bool        // they have grown in this pass

	name             string
	machines         []jobshop.Machine
	jobs             []jobshop.Job
	logistics        jobshop.Logistics
	machineNumbers   map[string]int
	materialNumbers  map[string]int
	machineAt, jobAt []int
	after            []afterName
	links            []link
	operations       int // read so far
	earlier          int // of those, in earlier jobs
	history          flat.History
	replanned        bool

	spareOperations []jobshop.Operation
	spareModes      []jobshop.Mode
}

// keysOf lists an object's keys: the first, those of its stored fields, and the rest.
func keysOf(first string, of field.Owner, rest ...string) []string {
	keys := []string{first}
	for _, f := range field.Stored[of] {
		keys = append(keys, f.Spec().Key)
	}
	return append(keys, rest...)
}

var (
	machineKeys   = keysOf("name", field.OfMachine, "capacity", "setters", "downtime", "shifts", "setups", "opened")
	jobKeys       = keysOf("name", field.OfJob, "after", "labels", "operations")
	operationKeys = keysOf("modes", field.OfOperation, "after", "takes", "gives", "fixed", "labels", "history")
	modeKeys      = keysOf("machine", field.OfMode, "needs")
)

// readStored reads the stored field that has a key into a part.
func (r *nativeReader) readStored(of field.Owner, part any, key string) field.ID {
	f := field.Stored[of][slices.IndexFunc(field.Stored[of], func(f field.ID) bool { return f.Spec().Key == key })]
	v, at := field.Value{}, r.At()
	switch f.Spec().Kind {
	case field.Label:
		v.Text = r.Text()
	case field.Flag:
		if r.boolean() {
			v.N = 1
		}
	case field.Whole:
		v.N = r.Whole()
		if f == field.Batch && v.N == 0 || f == field.Lots && v.N == 0 {
			r.Failf(at, "%s must be at least 1", report.Quote(key))
		}
	case field.Money:
		v.N = r.price()
	default:
		v.N = r.ticks(r.scale)
	}
	f.Put(part, v)
	return f
}

func (r *nativeReader) price() int64 {
	at := r.At()
	ticks, err := r.scale.Price(r.Amount())
	r.Fail(at, err)
	return ticks
}

// readShop reads the machines and materials first, since the rest names them.
func (r *nativeReader) readShop(offsets map[string]int) {
	start := r.At()
	if offsets["machines"] == 0 {
		r.Failf(start, `the field "machines" is missing`)
	}
	r.Seek(offsets["machines"])
	r.readMachines()
	if at := offsets["materials"]; at > 0 {
		r.Seek(at)
		r.readMaterials()
	}
	r.Seek(start)
	for key := range r.Fields("version", "name", "unit", "origin", "zone", "decimals", "now", "machines", "materials", "travel", "jobs") {
		switch key {
		case "name":
			r.name = r.Text()
		case "now":
			r.history.Now, r.replanned = r.ticks(r.scale), true
		case "travel":
			r.readTravel()
		case "jobs":
			for at := range r.Items() {
				r.jobs, r.jobAt = append(r.jobs, r.readJob()), append(r.jobAt, at)
			}
		default:
			r.Skip()
		}
	}
	r.linkJobs()
}

func (r *nativeReader) readJob() (job jobshop.Job) {
	at := r.At()
	r.earlier = r.operations
	for key := range r.Fields(jobKeys...) {
		switch key {
		case "name":
			job.Name = r.Text()
		case "after":
			for at := range r.Items() {
				r.after = append(r.after, afterName{len(r.jobs), at, r.Text()})
			}
		case "labels":
			job.Labels = r.readLabels()
		case "operations":
			job.Operations = readAll(r, &r.spareOperations, r.readOperation)
		default:
			r.readStored(field.OfJob, &job, key)
		}
	}
	if job.Name == "" {
		r.Failf(at, "the job has no name")
	} else if len(job.Operations) == 0 {
		r.Failf(at, "job %s has no operations", report.Quote(job.Name))
	}
	return job
}

// locate gives an error from NewShop the place of its machine, job or operation.
func (r *nativeReader) locate(err error) error {
	fault, ok := errors.AsType[*jobshop.InstanceError](err)
	switch {
	case ok && fault.Job >= 0:
		r.Seek(r.jobAt[fault.Job])
		if fault.Operation >= 0 {
			r.Seek(r.Index()["operations"])
			r.bracket()
			for range fault.Operation {
				r.Skip()
			}
		}
		return r.src.At(r.At()).Wrap(err)
	case ok && fault.Machine >= 0:
		return r.src.At(r.machineAt[fault.Machine]).Wrap(err)
	}
	return err
}
