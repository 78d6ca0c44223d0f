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

func Write(out io.Writer, shop *jobshop.Shop) error {
	w := &Writer{Output: stream.NewOutput(out), Units: shop.Units()}
	w.Begin("name", shop.Name())
	machines, jobs := parts.Of(shop)
	implied := w.Units.Decimals == 0
	parts.EachTime(machines, jobs, func(t *int64) { implied = implied || *t%10 != 0 })
	parts.EachPrice(jobs, func(price *int64) { implied = implied || *price%10 != 0 })
	if !implied {
		w.Key("decimals").Whole(int64(w.Units.Decimals))
	}
	f := flat.Of(shop)
	if f.History != nil {
		w.Key("now").Time(f.Now)
	}
	w.Next(" ")
	w.Records("machines", "  ", len(machines), func(m int) {
		w.machine(&machines[m])
		if f.History != nil && f.History.Opened[m] != machines[m].Ready {
			w.Key("opened").Time(f.History.Opened[m])
		}
	})
	w.Next(" ")
	w.Records("jobs", "  ", len(jobs), func(j int) {
		job := &jobs[j]
		w.Key("name").Text(job.Name)
		w.stored(field.OfJob, job)
		if len(job.After) > 0 {
			w.Key("after").open('[')
			for _, other := range job.After {
				w.Text(jobs[other].Name)
			}
			w.close(']')
		}
		w.labels(job.Labels)
		w.Records("operations", "   ", len(job.Operations), func(k int) {
			w.operation(&job.Operations[k], machines)
			w.History(f, shop.Number(j, k), func(m int) string { return machines[m].Name })
		})
	})
	return w.End()
}

func (w *Writer) machine(machine *jobshop.Machine) {
	w.Key("name").Text(machine.Name)
	w.stored(field.OfMachine, machine)
	if len(machine.Downtime) > 0 {
		w.Key("downtime").intervals(machine.Downtime)
	}
	if machine.Shifts.Period > 0 {
		w.Key("shifts").open('{')
		w.Key("period").Time(machine.Shifts.Period)
		w.Key("open").intervals(machine.Shifts.Open)
		if machine.Shifts.Once {
			w.Key("once").Raw("true")
		}
		w.close('}')
	}
	if len(machine.Setups) > 0 {
		w.Records("setups", "   ", len(machine.Setups), func(i int) {
			w.OptionalText("from", machine.Setups[i].From)
			w.Key("to").Text(machine.Setups[i].To)
			w.Key("duration").Time(machine.Setups[i].Duration)
		})
	}
}

func (w *Writer) names(numbers []int, machines []jobshop.Machine) {
	w.open('[')
	for _, m := range numbers {
		w.Text(machines[m].Name)
	}
	w.close(']')
}

func (w *Writer) labels(labels []jobshop.Label) {
	if len(labels) == 0 {
		return
	}
	w.Key("labels").open('{')
	for _, l := range labels {
		w.Text(l.Name)
		w.Put(": ")
		w.more = false
		w.Text(l.Value)
	}
	w.close('}')
}

func (w *Writer) intervals(intervals []jobshop.Interval) {
	w.open('[')
	for _, interval := range intervals {
		w.open('[')
		w.Time(interval.Start)
		w.Time(interval.End)
		w.close(']')
	}
	w.close(']')
}

func (w *Writer) operation(op *jobshop.Operation, machines []jobshop.Machine) {
	w.stored(field.OfOperation, op)
	w.Records("modes", "", len(op.Modes), func(i int) {
		w.Key("machine").Text(machines[op.Modes[i].Machine].Name)
		w.stored(field.OfMode, &op.Modes[i])
		if needs := op.Modes[i].Needs; len(needs) > 0 {
			w.Records("needs", "", len(needs), func(n int) {
				if w.Key("among").names(needs[n].Among, machines); needs[n].For > 0 {
					w.Key("for").Time(needs[n].For)
				}
			})
		}
	})
	w.labels(op.Labels)
	if op.Fixed != nil {
		w.Key("fixed").open('{')
		w.Key("machine").Text(machines[op.Fixed.Machine].Name)
		w.Key("start").Time(op.Fixed.Start)
		w.Key("end").Time(op.Fixed.End)
		if len(op.FixedHelpers) > 0 {
			w.Key("with").names(op.FixedHelpers, machines)
		}
		w.close('}')
	}
}
