package formattest

import (
	"fmt"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/decimal"
)

// Describe writes a shop on a few lines, with its times in units: a line for each machine that has
// more than a name, then one for each job.
func Describe(shop *jobshop.Shop) string {
	var lines []string
	f := shop.Units().Format
	for m := range shop.NumMachines() {
		machine, line := shop.Machine(m), ""
		if machine.Ready > 0 {
			line += " ready " + f(machine.Ready)
		}
		if machine.Batch > 0 {
			line += fmt.Sprint(" holds ", machine.Batch)
		}
		if machine.Capacity > 0 {
			line += fmt.Sprint(" capacity ", machine.Capacity)
		}
		line += labelled(" at ", machine.Site) + labelled(" set by ", names(shop, machine.Setters))
		if machine.Shifts.Once {
			line += " once"
		} else if machine.Shifts.Period > 0 {
			line += " every " + f(machine.Shifts.Period)
		}
		for i, open := range machine.Shifts.Open {
			line += fmt.Sprintf(" %s-%s", f(open.Start), f(open.End))
			if len(machine.Shifts.Levels) > 0 {
				line += fmt.Sprint("×", machine.Shifts.Levels[i])
			}
		}
		for _, away := range machine.Away {
			line += fmt.Sprintf(" away %s-%s×%d", f(away.Start), f(away.End), away.Amount)
		}
		for _, down := range machine.Downtime {
			line += fmt.Sprintf(" down %s-%s", f(down.Start), f(down.End))
		}
		for _, s := range machine.Setups {
			line += fmt.Sprintf(" %s>%s=%s", s.From, s.To, f(s.Duration))
		}
		if line != "" {
			lines = append(lines, machine.Name+line)
		}
	}
	for _, m := range shop.Logistics().Materials {
		line := m.Name + " " + decimal.Format(m.Stock, m.Decimals)
		for _, d := range m.Deliveries {
			line += fmt.Sprintf(" +%s at %s", decimal.Format(d.Amount, m.Decimals), f(d.Time))
		}
		lines = append(lines, line)
	}
	for _, trip := range shop.Logistics().Travel {
		lines = append(lines, fmt.Sprintf("%s>%s=%s", trip.From, trip.To, f(trip.Duration)))
	}
	for j := range shop.NumJobs() {
		lines = append(lines, describeJob(shop, shop.Job(j)))
	}
	return strings.Join(lines, "\n")
}

func describeJob(shop *jobshop.Shop, job jobshop.Job) string {
	f, line := shop.Units().Format, job.Name
	if job.Release > 0 {
		line += " from " + f(job.Release)
	}
	if job.Due != nil {
		line += " due " + f(*job.Due)
	}
	if job.Deadline != nil {
		line += " by " + f(*job.Deadline)
	}
	if job.Weight != nil {
		line += fmt.Sprint(" weight ", *job.Weight)
	}
	if job.Penalty != nil {
		line += " penalty " + f(*job.Penalty)
	}
	for _, other := range job.After {
		line += " after " + shop.Job(other).Name
	}
	var ops []string
	for _, op := range job.Operations {
		var modes []string
		for _, mode := range op.Modes {
			modes = append(modes, shop.Machine(mode.Machine).Name+"="+f(mode.Duration)+describeExtras(shop, mode))
		}
		text := strings.Join(modes, "|")
		if op.Family != "" {
			text += " as " + op.Family
		}
		if op.Lag > 0 {
			text += " lag " + f(op.Lag)
		}
		if op.Resumable {
			text += " pausing"
		}
		if op.Fixed != nil {
			text += fmt.Sprintf(" fixed %s %s-%s", shop.Machine(op.Fixed.Machine).Name, f(op.Fixed.Start), f(op.Fixed.End))
		}
		ops = append(ops, text+describeRules(shop, &op))
	}
	return line + ": " + strings.Join(ops, ", ")
}

func names(shop *jobshop.Shop, machines []int) string {
	var all []string
	for _, m := range machines {
		all = append(all, shop.Machine(m).Name)
	}
	return strings.Join(all, "/")
}

func describeExtras(shop *jobshop.Shop, mode jobshop.Mode) (text string) {
	for _, need := range mode.Needs {
		if text += "+" + names(shop, need.Among); need.For > 0 {
			text += ":" + shop.Units().Format(need.For)
		}
		if need.Amount > 0 {
			text += fmt.Sprint("×", need.Amount)
		}
		if need.Handover {
			text += " relieved"
		}
	}
	if mode.Price > 0 {
		text += " $" + shop.Units().Format(mode.Price)
	}
	return text
}

func describeRules(shop *jobshop.Shop, op *jobshop.Operation) (text string) {
	f := shop.Units().Format
	if len(op.FixedHelpers) > 0 {
		text += " with " + names(shop, op.FixedHelpers)
	}
	if op.Lots > 0 {
		text += fmt.Sprint(" lots ", op.Lots)
	}
	if op.Size != nil {
		text += fmt.Sprint(" size ", *op.Size)
	}
	if op.Earliest > 0 {
		text += " from " + f(op.Earliest)
	}
	if op.Latest != nil {
		text += " latest " + f(*op.Latest)
	}
	if op.MaxWait != nil {
		text += " waits " + f(*op.MaxWait)
	}
	if op.Blocking {
		text += " blocking"
	}
	if op.Keep {
		text += " keeping"
	}
	if op.Parallel {
		text += " apart"
	}
	for _, ref := range op.After {
		text += fmt.Sprintf(" after %s/%d", shop.Job(ref.Job).Name, ref.Operation+1)
	}
	for i, quantities := range [][]jobshop.Quantity{op.Takes, op.Gives} {
		for _, q := range quantities {
			m := shop.Logistics().Materials[q.Material]
			text += fmt.Sprintf(" %c%s %s", "-+"[i], decimal.Format(q.Amount, m.Decimals), m.Name)
		}
	}
	return text + labelled(" via ", op.Route)
}

func labelled(label, text string) string {
	if text == "" {
		return ""
	}
	return label + text
}
