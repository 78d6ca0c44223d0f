package format

import (
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
)

// jsonWriter writes JSON with one record to a line, which people can read and compare.
type jsonWriter struct {
	output
	units jobshop.Units
	more  bool // the next value needs a comma before it
}

// next begins a value, on a new line if indent is not empty.
func (w *jsonWriter) next(indent string) {
	if w.more {
		w.putByte(',')
	}
	if indent != "" {
		w.putByte('\n')
		w.put(indent)
	} else if w.more {
		w.putByte(' ')
	}
	w.more = false
}

func (w *jsonWriter) key(name string) *jsonWriter {
	w.next("")
	w.putByte('"')
	w.put(name)
	w.put(`": `)
	return w
}

func (w *jsonWriter) open(bracket byte) {
	w.next("")
	w.putByte(bracket)
}

func (w *jsonWriter) close(bracket byte) {
	w.putByte(bracket)
	w.more = true
}

func (w *jsonWriter) raw(value string) {
	w.next("")
	w.put(value)
	w.more = true
}

func (w *jsonWriter) text(text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		w.raw(`"` + text + `"`)
		return
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	w.raw(string(quoted))
}

func (w *jsonWriter) whole(n int64)    { w.raw(strconv.FormatInt(n, 10)) }
func (w *jsonWriter) time(ticks int64) { w.raw(w.units.Format(ticks)) }

func (w *jsonWriter) optionalText(name, text string) {
	if text != "" {
		w.key(name).text(text)
	}
}

func (w *jsonWriter) optionalTime(name string, ticks int64) {
	if ticks != 0 {
		w.key(name).time(ticks)
	}
}

// begin opens a document, with its version, the shop's name and its units.
func (w *jsonWriter) begin(nameField, name string) {
	w.open('{')
	w.key("version").whole(version)
	w.optionalText(nameField, name)
	if w.units.Unit > 0 {
		w.key("unit").text(unitName(w.units.Unit))
		if !w.units.Origin.IsZero() {
			w.key("origin").text(formatDate(w.units.Origin))
		}
	}
}

// records writes an array with each of its n objects on a new line.
func (w *jsonWriter) records(name, indent string, n int, fields func(i int)) {
	w.key(name).open('[')
	for i := range n {
		w.next(indent)
		w.open('{')
		fields(i)
		w.close('}')
	}
	w.close(']')
}

func (w *jsonWriter) end() error {
	w.put("}\n")
	return w.Flush()
}

func writeJSON(out io.Writer, shop *jobshop.Shop) error {
	w := &jsonWriter{output: newOutput(out), units: shop.Units()}
	w.begin("name", shop.Name())
	machines, jobs := partsOf(shop)
	implied := w.units.Decimals == 0
	eachTime(machines, jobs, func(t *int64) { implied = implied || *t%10 != 0 })
	if !implied {
		w.key("decimals").whole(int64(w.units.Decimals))
	}
	w.next(" ")
	w.records("machines", "  ", len(machines), func(m int) { w.machine(&machines[m]) })
	w.next(" ")
	w.records("jobs", "  ", len(jobs), func(j int) {
		job := &jobs[j]
		w.key("name").text(job.Name)
		w.optionalTime("release", job.Release)
		if job.Due != nil {
			w.key("due").time(*job.Due)
		}
		if job.Weight != nil {
			w.key("weight").whole(*job.Weight)
		}
		if len(job.After) > 0 {
			w.key("after").open('[')
			for _, other := range job.After {
				w.text(jobs[other].Name)
			}
			w.close(']')
		}
		w.records("operations", "   ", len(job.Operations), func(k int) { w.operation(&job.Operations[k], machines) })
	})
	return w.end()
}

func (w *jsonWriter) machine(machine *jobshop.Machine) {
	w.key("name").text(machine.Name)
	w.optionalTime("ready", machine.Ready)
	if len(machine.Downtime) > 0 {
		w.key("downtime").intervals(machine.Downtime)
	}
	if machine.Shifts.Period > 0 {
		w.key("shifts").open('{')
		w.key("period").time(machine.Shifts.Period)
		w.key("open").intervals(machine.Shifts.Open)
		w.close('}')
	}
	if len(machine.Setups) > 0 {
		w.records("setups", "   ", len(machine.Setups), func(i int) {
			w.optionalText("from", machine.Setups[i].From)
			w.key("to").text(machine.Setups[i].To)
			w.key("duration").time(machine.Setups[i].Duration)
		})
	}
}

func (w *jsonWriter) intervals(intervals []jobshop.Interval) {
	w.open('[')
	for _, interval := range intervals {
		w.open('[')
		w.time(interval.Start)
		w.time(interval.End)
		w.close(']')
	}
	w.close(']')
}

func (w *jsonWriter) operation(op *jobshop.Operation, machines []jobshop.Machine) {
	w.optionalText("name", op.Name)
	w.optionalText("family", op.Family)
	w.optionalTime("lag", op.Lag)
	if op.Resumable {
		w.key("resumable").raw("true")
	}
	w.records("modes", "", len(op.Modes), func(i int) {
		w.key("machine").text(machines[op.Modes[i].Machine].Name)
		w.key("duration").time(op.Modes[i].Duration)
	})
	if op.Fixed != nil {
		w.key("fixed").open('{')
		w.key("machine").text(machines[op.Fixed.Machine].Name)
		w.key("start").time(op.Fixed.Start)
		w.key("end").time(op.Fixed.End)
		w.close('}')
	}
}
