package textfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// jobFeature names a feature of the job that a text layout cannot hold, or returns "".
func jobFeature(job *jobshop.Job, layout string, machines int) string {
	if feature := field.OfJob.FeatureOf(job, field.Due); feature != "" {
		return feature
	} else if len(job.After) > 0 {
		return "wait for other jobs"
	}
	for k := range job.Operations {
		op := &job.Operations[k]
		feature := field.OfOperation.FeatureOf(op, field.Lag)
		for i := range op.Modes {
			feature = cmp.Or(feature, field.OfMode.FeatureOf(&op.Modes[i]))
			if len(op.Modes[i].Needs) > 0 {
				return "people and tools"
			}
		}
		switch {
		case len(op.Modes) > 1 && layout != option.Flexible:
			return "choice of machines"
		case op.Fixed != nil && op.Lag == 0:
			return "fixed operations"
		case len(op.Takes)+len(op.Gives) > 0:
			return "materials"
		case len(op.After) > 0:
			return "links"
		case feature != "":
			return feature
		}
	}
	if layout == option.Taillard && len(job.Operations) != machines {
		return "number of operations"
	}
	return ""
}

// checkText refuses a shop with more than modes, and notes labels that will be lost.
func checkText(shop *jobshop.Shop, layout string, c *option.Set) error {
	if logistics := shop.Logistics(); len(logistics.Materials)+len(logistics.Travel) > 0 {
		return report.Unsupportedf("%s text cannot hold materials or travel times: write .json", layout)
	}
	named := false
	for m := range shop.NumMachines() {
		machine := shop.Machine(m)
		if feature := field.MachineFeature(&machine); feature != "" {
			return report.Unsupportedf("%s text cannot hold the %s of machine %s: write .json or .xlsx", layout, feature, report.Quote(machine.Name))
		}
		named = named || machine.Name != "M"+strconv.Itoa(m)
	}
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		if feature := jobFeature(&job, layout, shop.NumMachines()); feature != "" {
			instead := ".json, .csv or .xlsx"
			if jobFeature(&job, option.Flexible, 0) == "" {
				instead = ".fjs, " + instead
			}
			return report.Unsupportedf("%s text cannot hold the %s of job %s: write %s", layout, feature, report.Quote(job.Name), instead)
		}
		named = named || job.Name != "J"+strconv.Itoa(j+1)
		for _, op := range job.Operations {
			named = named || op.Name != "" || op.Step != ""
		}
	}
	if named {
		c.Note(fmt.Sprintf("%s text has no names: jobs and machines keep only their order", layout))
	}
	if shop.Units().Unit > 0 {
		c.Note(fmt.Sprintf("%s text has no units or dates: its times are in %s", layout, measure.UnitName(shop.Units().Unit)))
	}
	return nil
}

func Write(out io.Writer, shop *jobshop.Shop, layout string, c *option.Set) error {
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
		if layout == option.Flexible {
			put(&body, strconv.Itoa(len(ops)))
		}
		for _, op := range ops {
			if modes += len(op.Modes); layout == option.Flexible {
				put(&body, strconv.Itoa(len(op.Modes)))
			}
			for _, mode := range op.Modes {
				switch layout {
				case option.Standard:
					put(&body, strconv.Itoa(mode.Machine))
				case option.Flexible:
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
	case option.Flexible:
		text = fmt.Appendf(text, " %.3g\n%s", float64(modes)/float64(shop.NumOperations()), body.Bytes())
	case option.Taillard:
		text = fmt.Appendf(text, "\nTimes\n%sMachines\n%s", body.Bytes(), routes.Bytes())
	default:
		// Other programs may not expect a comment, so it is only written where it is needed.
		text = fmt.Appendf(text, "\n%s", body.Bytes())
		if _, err := chooseReading(&stream.Source{Data: text}, section{end: len(text)}, &option.Set{Note: c.Note}); err != nil {
			text = append([]byte(standardMark), text...)
		}
	}
	_, err := out.Write(text)
	return err
}
