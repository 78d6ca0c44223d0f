package format

import (
	"io"
	"math"
	"strconv"
	"time"

	"github.com/jobshop/jobshop"
)

func writeScheduleJSON(out io.Writer, doc *Document) error {
	shop := doc.Schedule.Shop()
	w := &jsonWriter{output: newOutput(out), units: shop.Units()}
	w.begin("instance", shop.Name())
	w.optionalText("algorithm", doc.Algorithm)
	w.key("seed").raw(strconv.FormatUint(doc.Seed, 10))
	w.key("objective").text(doc.Objective.String())
	w.next(" ")
	w.key("cost").time(doc.Objective.Cost(doc.Schedule))
	w.key("makespan").time(jobshop.Makespan(doc.Schedule))
	w.key("lowerBound").time(doc.LowerBound)
	w.optionalText("reason", string(doc.Reason))
	w.key("seconds").raw(strconv.FormatFloat(float64(doc.Elapsed.Microseconds())/1e6, 'f', -1, 64))
	w.key("iterations").whole(doc.Iterations)
	w.key("evaluations").whole(doc.Evaluations)
	w.next(" ")

	machines := machineNames(shop)
	var job jobshop.Job
	w.records("operations", "  ", shop.NumOperations(), func(op int) {
		ref := shop.Ref(op)
		if ref.Operation == 0 {
			job = shop.Job(ref.Job)
		}
		slot := doc.Schedule.Slot(ref.Job, ref.Operation)
		w.key("job").whole(int64(ref.Job))
		w.key("operation").whole(int64(ref.Operation))
		w.key("machine").whole(int64(slot.Machine))
		w.key("start").time(slot.Start)
		w.key("end").time(slot.End)
		w.key("jobName").text(job.Name)
		w.optionalText("operationName", job.Operations[ref.Operation].Name)
		w.key("machineName").text(machines[slot.Machine])
		if end, ok := dateOf(slot.End, w.units); ok {
			w.key("startDate").text(FormatTime(slot.Start, w.units))
			w.key("endDate").text(formatDate(end))
		}
	})
	return w.end()
}

func machineNames(shop *jobshop.Shop) []string {
	names := make([]string, shop.NumMachines())
	for m := range names {
		names[m] = shop.Machine(m).Name
	}
	return names
}

// scheduleFromJSON checks a document's syntax and version, and returns the function that reads it.
func scheduleFromJSON(src *source, shopUnits jobshop.Units) (func(*plan, *scale) error, error) {
	c, err := newCursor(src)
	if err != nil {
		return nil, err
	}
	offsets := c.index()
	if offsets["jobs"] > 0 && offsets["operations"] == 0 {
		return nil, invalidf("this is a shop, not a schedule")
	}
	declared := c.header(offsets)
	r := scheduleReader{cursor: *c}
	if shopUnits.Unit > 0 {
		r.unit = declared.Unit
	}
	if c.err == nil && !declared.Origin.IsZero() && !shopUnits.Origin.IsZero() {
		if r.offset, err = since(shopUnits.Origin, declared.Origin); err != nil {
			return nil, err
		}
	}
	return func(p *plan, s *scale) error {
		r := r
		r.plan, r.scale, p.locate, p.claims = p, s, src.at, map[string]int64{}
		r.readDocument()
		return r.err
	}, c.err
}

type scheduleReader struct {
	cursor
	plan   *plan
	scale  *scale
	unit   time.Duration // of the document's times
	offset amount        // from the shop's origin to the document's
}

func (r *scheduleReader) length() int64 {
	at := r.at
	a := r.amount()
	a.unit = r.unit
	ticks, err := r.scale.ticks(a)
	r.fail(at, err)
	return ticks
}

func (r *scheduleReader) readDocument() {
	doc := &r.plan.doc
	for field := range r.fields("version", "instance", "unit", "origin", "algorithm", "seed", "objective", "cost",
		"makespan", "lowerBound", "reason", "seconds", "iterations", "evaluations", "operations") {
		var err error
		at := r.at
		switch field {
		case "algorithm":
			doc.Algorithm = r.text()
		case "seed":
			if doc.Seed, err = strconv.ParseUint(string(r.token()), 10, 64); err != nil {
				err = invalidf("the seed must be a whole number from 0")
			}
		case "objective":
			doc.Objective, err = jobshop.ParseObjective(r.text())
		case "cost", "makespan":
			r.plan.claims[field] = r.length()
		case "lowerBound":
			doc.LowerBound = r.length()
		case "reason":
			doc.Reason = jobshop.Reason(r.text())
		case "seconds":
			seconds, parseErr := strconv.ParseFloat(string(r.token()), 64)
			if doc.Elapsed = time.Duration(math.Round(seconds * 1e9)); parseErr != nil {
				err = invalidf("the seconds must be a number")
			}
		case "iterations":
			doc.Iterations = r.whole()
		case "evaluations":
			doc.Evaluations = r.whole()
		case "operations":
			r.readEntries()
		default:
			r.skip()
		}
		r.fail(at, err)
	}
}

func (r *scheduleReader) readEntries() {
	offset, err := r.scale.ticks(r.offset)
	r.fail(r.at, err)
	for at := range r.items() {
		e, times := entry{at: at, job: -1, operation: -1, machine: -1}, 0
		for field := range r.fields("job", "operation", "machine", "start", "end", "jobName", "operationName", "machineName", "startDate", "endDate") {
			switch field {
			case "job":
				e.job = r.position()
			case "operation":
				e.operation = r.position()
			case "machine":
				e.machine = r.position()
			case "start":
				e.start, times = offset+r.length(), times+1
			case "end":
				e.end, times = offset+r.length(), times+1
			case "jobName":
				e.jobName = r.text()
			case "operationName":
				e.opName = r.text()
			case "machineName":
				e.machineName = r.text()
			default: // the dates repeat start and end for people
				r.skip()
			}
		}
		if times < 2 || e.operation < 0 || e.job < 0 && e.jobName == "" || e.machine < 0 && e.machineName == "" {
			r.failf(at, `an operation needs "job", "operation", "machine", "start" and "end"`)
		}
		r.fail(at, r.plan.add(e))
	}
}
