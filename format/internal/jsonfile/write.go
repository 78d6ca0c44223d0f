package jsonfile

import (
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Writer writes JSON with one record to a line, which people can read and compare.
type Writer struct {
	stream.Output
	Units jobshop.Units
	more  bool // the next value needs a comma before it
}

// Next begins a value, on a new line if indent is not empty.
func (w *Writer) Next(indent string) {
	if w.more {
		w.PutByte(',')
	}
	if indent != "" {
		w.PutByte('\n')
		w.Put(indent)
	} else if w.more {
		w.PutByte(' ')
	}
	w.more = false
}

func (w *Writer) Key(name string) *Writer {
	w.Next("")
	w.PutByte('"')
	w.Put(name)
	w.Put(`": `)
	return w
}

func (w *Writer) open(bracket byte) {
	w.Next("")
	w.PutByte(bracket)
}

func (w *Writer) close(bracket byte) {
	w.PutByte(bracket)
	w.more = true
}

func (w *Writer) Raw(value string) {
	w.Next("")
	w.Put(value)
	w.more = true
}

func (w *Writer) Text(text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		w.Raw(`"` + text + `"`)
		return
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	w.Raw(string(quoted))
}

func (w *Writer) Whole(n int64)    { w.Raw(strconv.FormatInt(n, 10)) }
func (w *Writer) Time(ticks int64) { w.Raw(w.Units.Format(ticks)) }

func (w *Writer) OptionalText(name, text string) {
	if text != "" {
		w.Key(name).Text(text)
	}
}

// stored writes the stored fields that a part uses.
func (w *Writer) stored(of field.Owner, part any) {
	for _, f := range field.Stored[of] {
		switch v, given := f.Get(part); {
		case !given:
		case f.Spec().Kind == field.Label:
			w.Key(f.Spec().Key).Text(v.Text)
		case f.Spec().Kind == field.Flag:
			w.Key(f.Spec().Key).Raw("true")
		case f.Spec().Kind == field.Whole:
			w.Key(f.Spec().Key).Whole(v.N)
		default:
			w.Key(f.Spec().Key).Time(v.N)
		}
	}
}

// Begin opens a document, with its version, the shop's name and its units.
func (w *Writer) Begin(nameField, name string) {
	w.open('{')
	w.Key("version").Whole(version)
	w.OptionalText(nameField, name)
	if w.Units.Unit > 0 {
		w.Key("unit").Text(measure.UnitName(w.Units.Unit))
		if !w.Units.Origin.IsZero() {
			w.Key("origin").Text(measure.FormatDate(measure.Portable(w.Units).Origin))
			w.OptionalText("zone", measure.ZoneName(w.Units.Origin))
		}
	}
}

// Records writes an array with each of its n objects on a new line.
func (w *Writer) Records(name, indent string, n int, fields func(i int)) {
	w.Key(name).open('[')
	for i := range n {
		w.Next(indent)
		w.open('{')
		fields(i)
		w.close('}')
	}
	w.close(']')
}

// Values writes a list on one line.
func (w *Writer) Values(name string, n int, value func(i int)) {
	w.Key(name).open('[')
	for i := range n {
		value(i)
	}
	w.close(']')
}

func (w *Writer) End() error {
	w.Put("}\n")
	return w.Flush()
}

// shopWriter writes the native layout.
type shopWriter struct {
	*Writer
	machines  []jobshop.Machine
	jobs      []jobshop.Job
	logistics jobshop.Logistics
	steps     map[stepName][]jobshop.Ref // nil until a link needs it
}

func Write(out io.Writer, shop *jobshop.Shop) error {
	w := &shopWriter{Writer: &Writer{Output: stream.NewOutput(out), Units: shop.Units()}, logistics: shop.Logistics()}
	w.machines, w.jobs = parts.Of(shop)
	w.Begin("name", shop.Name())
	if !w.impliesDecimals() {
		w.Key("decimals").Whole(int64(w.Units.Decimals))
	}
	f := flat.Of(shop)
	if f.History != nil {
		w.Key("now").Time(f.Now)
	}
	w.Next(" ")
	w.Records("machines", "  ", len(w.machines), func(m int) {
		w.machine(&w.machines[m])
		if f.History != nil && f.History.Opened[m] != w.machines[m].Ready {
			w.Key("opened").Time(f.History.Opened[m])
		}
	})
	w.materialsAndTravel()
	w.Next(" ")
	w.Records("jobs", "  ", len(w.jobs), func(j int) {
		job := &w.jobs[j]
		w.Key("name").Text(job.Name)
		w.stored(field.OfJob, job)
		if len(job.After) > 0 {
			w.Values("after", len(job.After), func(i int) { w.Text(w.jobs[job.After[i]].Name) })
		}
		w.labels(job.Labels)
		w.Records("operations", "   ", len(job.Operations), func(k int) {
			w.operation(j, &job.Operations[k])
			w.History(f, shop.Number(j, k), func(m int) string { return w.machines[m].Name })
		})
	})
	return w.End()
}

// impliesDecimals reports whether a reader finds the shop's decimals from its numbers.
func (w *shopWriter) impliesDecimals() bool {
	implied := w.Units.Decimals == 0
	see := func(ticks *int64) { implied = implied || *ticks%10 != 0 }
	parts.EachTime(w.machines, w.jobs, see)
	parts.EachLogisticsTime(w.logistics, see)
	parts.EachPrice(w.jobs, see)
	parts.EachPenalty(w.jobs, see)
	return implied
}

func (w *shopWriter) flag(key string, set bool) {
	if set {
		w.Key(key).Raw("true")
	}
}

// names writes a list of machines, unless it is empty.
func (w *shopWriter) names(key string, machines []int) {
	if len(machines) > 0 {
		w.Values(key, len(machines), func(i int) { w.Text(w.machines[machines[i]].Name) })
	}
}

// ownKey is Key for the user's text.
func (w *shopWriter) ownKey(name string) {
	w.Text(name)
	w.Put(": ")
	w.more = false
}

func (w *shopWriter) labels(labels []jobshop.Label) {
	if len(labels) == 0 {
		return
	}
	w.Key("labels").open('{')
	for _, l := range labels {
		w.ownKey(l.Name)
		w.Text(l.Value)
	}
	w.close('}')
}

func (w *shopWriter) operation(job int, op *jobshop.Operation) {
	w.stored(field.OfOperation, op)
	w.links(job, op.After)
	w.quantities("takes", op.Takes)
	w.quantities("gives", op.Gives)
	w.Records("modes", "", len(op.Modes), func(i int) {
		w.Key("machine").Text(w.machines[op.Modes[i].Machine].Name)
		w.stored(field.OfMode, &op.Modes[i])
		if needs := op.Modes[i].Needs; len(needs) > 0 {
			w.Records("needs", "", len(needs), func(n int) { w.need(&needs[n]) })
		}
	})
	w.labels(op.Labels)
	if op.Fixed != nil {
		w.Key("fixed").open('{')
		w.Key("machine").Text(w.machines[op.Fixed.Machine].Name)
		w.Key("start").Time(op.Fixed.Start)
		w.Key("end").Time(op.Fixed.End)
		w.names("with", op.FixedHelpers)
		w.close('}')
	}
}

func (w *shopWriter) need(need *jobshop.Need) {
	w.names("among", need.Among)
	if need.For > 0 {
		w.Key("for").Time(need.For)
	}
	if need.Amount > 0 {
		w.Key("amount").Whole(need.Amount)
	}
	w.flag("handover", need.Handover)
}
