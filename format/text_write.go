package format

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/jobshop/jobshop"
)

// machineFeature names a feature of the machine beyond its name, or returns "".
func machineFeature(machine *jobshop.Machine) string {
	switch {
	case len(machine.Setups) > 0:
		return "setups"
	case machine.Shifts.Period > 0:
		return "shifts"
	case len(machine.Downtime) > 0:
		return "downtime"
	case machine.Ready > 0:
		return "ready time"
	}
	return ""
}

// jobFeature names a feature of the job that a text layout cannot hold, or returns "".
func jobFeature(job *jobshop.Job, layout Layout, machines int) string {
	switch {
	case job.Due != nil:
		return "due date"
	case job.Release > 0:
		return "release"
	case job.Weight != nil:
		return "weight"
	case len(job.After) > 0:
		return "wait for other jobs"
	}
	for _, op := range job.Operations {
		switch {
		case len(op.Modes) > 1 && layout != Flexible:
			return "choice of machines"
		case op.Lag > 0:
			return "lags"
		case op.Fixed != nil:
			return "fixed operations"
		case op.Family != "":
			return "families"
		case op.Resumable:
			return "resumable operations"
		}
	}
	if layout == Taillard && len(job.Operations) != machines {
		return "number of operations"
	}
	return ""
}

// checkText refuses a shop with more than modes, and notes labels that will be lost.
func checkText(shop *jobshop.Shop, layout Layout, c *config) error {
	named := false
	for m := range shop.NumMachines() {
		machine := shop.Machine(m)
		if feature := machineFeature(&machine); feature != "" {
			return unsupportedf("%s text cannot hold the %s of machine %s: write .json or .xlsx", layout, feature, quote(machine.Name))
		}
		named = named || machine.Name != "M"+strconv.Itoa(m)
	}
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		if feature := jobFeature(&job, layout, shop.NumMachines()); feature != "" {
			instead := ".json, .csv or .xlsx"
			if jobFeature(&job, Flexible, 0) == "" {
				instead = ".fjs, " + instead
			}
			return unsupportedf("%s text cannot hold the %s of job %s: write %s", layout, feature, quote(job.Name), instead)
		}
		named = named || job.Name != "J"+strconv.Itoa(j+1)
		for _, op := range job.Operations {
			named = named || op.Name != ""
		}
	}
	if named {
		c.Note(fmt.Sprintf("%s text has no names: jobs and machines keep only their order", layout))
	}
	if shop.Units().Unit > 0 {
		c.Note(fmt.Sprintf("%s text has no units or dates: its times are in %s", layout, unitName(shop.Units().Unit)))
	}
	return nil
}

func writeText(out io.Writer, shop *jobshop.Shop, layout Layout, c *config) error {
	if err := checkText(shop, layout, c); err != nil {
		return err
	}
	var body, routes bytes.Buffer
	put := func(b *bytes.Buffer, word string) {
		if b.Len() > 0 && b.Bytes()[b.Len()-1] != '\n' {
			b.WriteByte(' ')
		}
		b.WriteString(word)
	}
	modes := 0
	for j := range shop.NumJobs() {
		ops := shop.Job(j).Operations
		if layout == Flexible {
			put(&body, strconv.Itoa(len(ops)))
		}
		for _, op := range ops {
			if modes += len(op.Modes); layout == Flexible {
				put(&body, strconv.Itoa(len(op.Modes)))
			}
			for _, mode := range op.Modes {
				switch layout {
				case Standard:
					put(&body, strconv.Itoa(mode.Machine))
				case Flexible:
					put(&body, strconv.Itoa(mode.Machine+1))
				default:
					put(&routes, strconv.Itoa(mode.Machine+1))
				}
				put(&body, shop.Units().Format(mode.Duration))
			}
		}
		body.WriteByte('\n')
		routes.WriteByte('\n')
	}

	text := fmt.Appendf(nil, "%d %d", shop.NumJobs(), shop.NumMachines())
	switch layout {
	case Flexible:
		text = fmt.Appendf(text, " %.3g\n%s", float64(modes)/float64(shop.NumOperations()), body.Bytes())
	case Taillard:
		text = fmt.Appendf(text, "\nTimes\n%sMachines\n%s", body.Bytes(), routes.Bytes())
	default:
		// Other programs may not expect a comment, so it is only written where it is needed.
		text = fmt.Appendf(text, "\n%s", body.Bytes())
		if _, err := chooseReading(&source{data: text}, section{end: len(text)}, &config{Note: c.Note}); err != nil {
			text = append([]byte(standardMark), text...)
		}
	}
	_, err := out.Write(text)
	return err
}
