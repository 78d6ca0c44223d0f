package schedule

import (
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/jsonfile"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func WriteJSON(out io.Writer, doc *Document) error {
	shop := doc.Schedule.Shop()
	w := &jsonfile.Writer{Output: stream.NewOutput(out), Units: shop.Units()}
	w.Begin("instance", shop.Name())
	w.OptionalText("algorithm", doc.Algorithm)
	w.Key("seed").Raw(strconv.FormatUint(doc.Seed, 10))
	w.Key("objective").Text(doc.Objective.String())
	w.Next(" ")
	w.Key("cost").Time(doc.Objective.Cost(doc.Schedule))
	w.Key("makespan").Time(jobshop.Makespan(doc.Schedule))
	if doc.Objective.Custom == nil {
		w.Key("lowerBound").Time(doc.LowerBound)
	}
	w.OptionalText("reason", string(doc.Reason))
	w.Key("seconds").Raw(strconv.FormatFloat(float64(doc.Elapsed.Microseconds())/1e6, 'f', -1, 64))
	w.Key("iterations").Whole(doc.Iterations)
	w.Key("evaluations").Whole(doc.Evaluations)
	f := flat.Of(shop)
	if f.History != nil {
		w.Key("now").Time(f.Now)
	}
	w.Next(" ")
	writeBreaches(w, doc.Schedule)
	writeDeclined(w, doc.Schedule)

	machines := machineNames(shop)
	var job jobshop.Job
	var done []int
	for op := range shop.NumOperations() {
		if flat.TimesOf(doc.Schedule).Present(int32(op)) {
			done = append(done, op)
		}
	}
	w.Records("operations", "  ", len(done), func(i int) {
		op := done[i]
		ref := shop.Ref(op)
		if i == 0 || shop.Ref(done[i-1]).Job != ref.Job {
			job = shop.Job(ref.Job)
		}
		slot := doc.Schedule.Placement(ref.Job, ref.Operation)
		w.Key("job").Whole(int64(ref.Job))
		w.Key("operation").Whole(int64(ref.Operation))
		w.Key("machine").Whole(int64(slot.Machine))
		with := slot.Helpers
		if len(with) > 0 {
			w.Values("with", len(with), func(i int) { w.Whole(int64(with[i])) })
		}
		w.Key("start").Time(slot.Start)
		w.Key("end").Time(slot.End)
		w.Key("jobName").Text(job.Name)
		w.OptionalText("operationName", job.Operations[ref.Operation].Name)
		w.Key("machineName").Text(machines[slot.Machine])
		if len(with) > 0 {
			w.Values("withNames", len(with), func(i int) { w.Text(machines[with[i]]) })
		}
		writeStaff(w, &slot, machines)
		if end, ok := measure.DateOf(slot.End, w.Units); ok {
			w.Key("startDate").Text(measure.FormatTime(slot.Start, w.Units))
			w.Key("endDate").Text(measure.FormatDate(end))
		}
		if f.Kept(int32(op)) && f.Has.Setups { // its job may have left the shop by the next replanning
			w.OptionalText("family", job.Operations[ref.Operation].Family)
		}
		w.History(f, op, func(m int) string { return machines[m] })
	})
	return w.End()
}

func declined(t *jobshop.Timetable) (names []string) {
	for j := range t.Shop().NumJobs() {
		if t.Declined(j) {
			names = append(names, t.Shop().Job(j).Name)
		}
	}
	return names
}

// writeDeclined names the declined jobs, which tells them from those that the shop gains later.
func writeDeclined(w *jsonfile.Writer, t *jobshop.Timetable) {
	if names := declined(t); names != nil {
		w.Values("declined", len(names), func(i int) { w.Text(names[i]) })
		w.Next(" ")
	}
}

// writeStaff writes an operation's setter and handovers.
func writeStaff(w *jsonfile.Writer, p *jobshop.Placement, machines []string) {
	if p.Setter != nil {
		w.Key("setter").Whole(int64(*p.Setter))
		w.Key("setterName").Text(machines[*p.Setter])
	}
	if len(p.Handovers) > 0 {
		w.Records("handovers", "", len(p.Handovers), func(i int) {
			h := &p.Handovers[i]
			w.Key("need").Whole(int64(h.Need))
			w.Key("at").Time(h.At)
			w.Key("to").Whole(int64(h.To))
			w.Key("toName").Text(machines[h.To])
		})
	}
}

// writeBreaches marks a schedule that breaks hard limits. Whoever reads it finds them again.
func writeBreaches(w *jsonfile.Writer, t *jobshop.Timetable) {
	breaches := jobshop.Breaches(t)
	if len(breaches) == 0 {
		return
	}
	w.Key("bestEffort").Raw("true")
	w.Records("brokenLimits", "  ", len(breaches), func(i int) {
		b := breaches[i]
		w.Key("job").Whole(int64(b.Job))
		w.Key("operation").Whole(int64(b.Operation))
		w.Key("rule").Text(b.Rule)
		w.Key("by").Time(b.By)
		w.Key("text").Text(b.Describe(t.Shop()))
	})
	w.Next(" ")
}

func machineNames(shop *jobshop.Shop) []string {
	names := make([]string, shop.NumMachines())
	for m := range names {
		names[m] = shop.Machine(m).Name
	}
	return names
}

// scheduleFromJSON checks a document's syntax and version, and returns the function that reads it.
func scheduleFromJSON(src *stream.Source, shopUnits jobshop.Units) (func(*Plan, *measure.Scale) error, error) {
	c, err := jsonfile.NewCursor(src)
	if err != nil {
		return nil, err
	}
	offsets := c.Index()
	if offsets["jobs"] > 0 && offsets["operations"] == 0 {
		return nil, report.Invalidf("this is a shop, not a schedule")
	}
	declared := c.Header(offsets)
	r := scheduleReader{}
	if shopUnits.Unit > 0 {
		r.unit = declared.Unit
	}
	if c.Err == nil && !declared.Origin.IsZero() && !shopUnits.Origin.IsZero() {
		if r.offset, err = measure.Since(shopUnits.Origin, declared.Origin); err != nil {
			return nil, err
		}
	}
	return func(p *Plan, s *measure.Scale) error {
		r := r
		r.Cursor = jsonfile.CursorAt(src, 0)
		r.plan, r.scale, p.locate, p.claims = p, s, src.At, map[string]int64{}
		r.readDocument()
		return r.Err
	}, c.Err
}

type scheduleReader struct {
	*jsonfile.Cursor
	plan   *Plan
	scale  *measure.Scale
	unit   time.Duration  // of the document's times
	offset measure.Amount // from the shop's origin to the document's
}

func (r *scheduleReader) length() int64 {
	at := r.At()
	a := r.Amount()
	a.Unit = r.unit
	ticks, err := r.scale.Ticks(a)
	r.Fail(at, err)
	return ticks
}

func (r *scheduleReader) readDocument() {
	doc, custom := &r.plan.doc, false
	for key := range r.Fields("version", "instance", "unit", "origin", "zone", "algorithm", "seed", "objective", "cost",
		"makespan", "lowerBound", "reason", "seconds", "iterations", "evaluations", "now", "bestEffort", "brokenLimits", "declined", "operations") {
		var err error
		at := r.At()
		switch key {
		case "algorithm":
			doc.Algorithm = r.Text()
		case "seed":
			if doc.Seed, err = strconv.ParseUint(string(r.Token()), 10, 64); err != nil {
				err = report.Invalidf("the seed must be a whole number from 0")
			}
		case "objective":
			var text string
			if text, custom = strings.CutSuffix(r.Text(), "custom"); text != "" || !custom {
				doc.Objective, err = jobshop.ParseObjective(strings.TrimSuffix(text, ","))
				r.plan.hasObjective = true
			}
		case "now":
			var offset int64
			offset, err = r.scale.Ticks(r.offset)
			r.plan.now = new(offset + r.length())
		case "cost", "makespan":
			r.plan.claims[key] = r.length()
		case "lowerBound":
			doc.LowerBound = r.length()
		case "reason":
			doc.Reason = jobshop.Reason(r.Text())
		case "seconds":
			seconds, parseErr := strconv.ParseFloat(string(r.Token()), 64)
			if doc.Elapsed = time.Duration(math.Round(seconds * 1e9)); parseErr != nil {
				err = report.Invalidf("the seconds must be a number")
			}
		case "iterations":
			doc.Iterations = r.Whole()
		case "evaluations":
			doc.Evaluations = r.Whole()
		case "declined":
			for range r.Items() {
				r.plan.declined = append(r.plan.declined, r.Text())
			}
		case "operations":
			r.readEntries()
		default:
			r.Skip()
		}
		r.Fail(at, err)
	}
	if custom { // a file cannot hold the caller's function, so its cost cannot be worked out again
		delete(r.plan.claims, "cost")
	}
}

func (r *scheduleReader) readEntries() {
	offset, err := r.scale.Ticks(r.offset)
	r.Fail(r.At(), err)
	for at := range r.Items() {
		e, times := entry{at: at, job: -1, operation: -1, machine: -1}, 0
		var family string
		var names []helper
		setter := helper{position: -1}
		for key := range r.Fields("job", "operation", "machine", "start", "end", "jobName", "operationName", "machineName",
			"with", "withNames", "setter", "setterName", "handovers", "startDate", "endDate", "family", "history") {
			switch key {
			case "job":
				e.job = r.Position()
			case "operation":
				e.operation = r.Position()
			case "machine":
				e.machine = r.Position()
			case "start":
				e.start, times = offset+r.length(), times+1
			case "end":
				e.end, times = offset+r.length(), times+1
			case "jobName":
				e.jobName = r.Text()
			case "operationName":
				e.opName = r.Text()
			case "machineName":
				e.machineName = r.Text()
			case "with":
				for range r.Items() {
					e.with = append(e.with, helper{position: r.Position()})
				}
			case "withNames":
				for range r.Items() {
					names = append(names, helper{r.Text(), -1})
				}
			case "setter":
				setter.position = r.Position()
			case "setterName":
				setter.name = r.Text()
			case "handovers":
				for range r.Items() {
					e.handovers = append(e.handovers, r.readHandover(offset))
				}
			case "family":
				family = r.Text()
			case "history":
				e.past = new(past)
				e.past.Record = r.History(r.length)
			default: // the dates repeat start and end for people
				r.Skip()
			}
		}
		if names != nil && e.with != nil && len(names) != len(e.with) {
			r.Failf(at, `"with" and "withNames" differ in length`)
		} else if names != nil {
			e.with = names
		}
		if setter.given() {
			e.setter = new(setter)
		}
		if e.past != nil {
			e.past.family = family
		}
		if times < 2 || e.operation < 0 || e.job < 0 && e.jobName == "" || e.machine < 0 && e.machineName == "" {
			r.Failf(at, `an operation needs "job", "operation", "machine", "start" and "end"`)
		}
		r.Fail(at, r.plan.add(e))
	}
}

func (r *scheduleReader) readHandover(offset int64) handover {
	at, timed := r.At(), false
	h := handover{need: -1, to: helper{position: -1}}
	for key := range r.Fields("need", "at", "to", "toName") {
		switch key {
		case "need":
			h.need = r.Position()
		case "at":
			h.at, timed = offset+r.length(), true
		case "to":
			h.to.position = r.Position()
		case "toName":
			h.to.name = r.Text()
		}
	}
	if h.need < 0 || !timed || !h.to.given() {
		r.Failf(at, `a handover needs "need", "at" and "to"`)
	}
	return h
}
