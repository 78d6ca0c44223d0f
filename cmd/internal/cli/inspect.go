package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Inspect returns the command that shows how a file is read.
func Inspect() *cobra.Command {
	c := &inspect{reader: readerFlags{forAnyObjective: true}}
	cmd := &cobra.Command{
		Use:   "inspect INSTANCE",
		Short: "Show how each sheet and column is read, and the totals",
		Long: instanceHelp + ".\nCheck the totals against the source. Once they are right, --save keeps the flags that it took,\n" +
			"and --settings stands for them in every command.",
		Example: Examples("jobshop inspect orders.xlsx", "jobshop inspect export.csv --columns job=Los --unit min --save export.settings",
			"jobshop solve export.csv --settings export.settings"),
		RunE: Action(c.run),
	}
	cmd.Flags().Var(nonEmpty(&c.save), "save", "write the flags for reading files to `FILE`, for --settings")
	c.reader.define(cmd.Flags())
	return cmd
}

type inspect struct {
	reader readerFlags
	save   string
}

func (c *inspect) run(ctx context.Context, env *Env, args []string) error {
	if c.save != "" {
		if err := checkOutputs([]string{c.save}, append(c.reader.tables(), args[0])...); err != nil {
			return err
		}
	}
	found, readErr := c.reader.inspect(ctx, env, args[0])
	err := buffered(env.Stdout, func(w io.Writer) error {
		for _, t := range found.Tables {
			writeReading(w, t)
		}
		if found.Shop != nil {
			writeTotals(w, found)
		}
		return nil
	})
	if err := cmp.Or(readErr, err); err != nil || c.save == "" {
		return err
	}
	return writeFile(c.save, func(w io.Writer) error { return writeSettings(w, c.reader.settings(), c.save) })
}

func writeReading(w io.Writer, reading format.TableReading) {
	where := words.Printable(reading.File)
	if reading.Sheet != "" {
		where += fmt.Sprintf(", sheet %q", reading.Sheet)
	}
	if reading.Line > 0 {
		fmt.Fprintf(w, "%s: %s, below line %d\n", where, reading.Kind, reading.Line)
	} else {
		fmt.Fprintf(w, "%s: %s\n", where, cmp.Or(reading.Kind, "not read"))
	}
	columns := table{align: "llll"}
	for _, c := range reading.Columns {
		columns.add("", brief(c.Header), cmp.Or(c.Field, "(a label)"), c.Unit)
	}
	columns.write(w)
	fmt.Fprintln(w)
}

func writeTotals(w io.Writer, found format.Inspection) {
	shop := found.Shop
	units := shop.Units()
	fmt.Fprintf(w, "%s, %s, %s\n", count(shop.NumJobs(), "job"), count(shop.NumOperations(), "step"), count(shop.NumMachines(), "machine"))
	work, length := "Work", units.Format
	if units.Unit > 0 {
		fmt.Fprintf(w, "Times are in %s", unitName(units))
		if !units.Origin.IsZero() {
			fmt.Fprintf(w, ", from %s", format.FormatTime(0, units))
		}
		fmt.Fprintln(w)
		work, length = "Hours", func(ticks int64) string {
			return strconv.FormatFloat(float64(ticks)/float64(units.Ticks())*units.Unit.Hours(), 'f', 2, 64)
		}
	} else {
		fmt.Fprintln(w, "Times have no unit: --unit gives one")
	}
	loads := table{align: "lrrrrl"}
	loads.add("Machine", "Steps", work, "Possible steps", "Possible "+strings.ToLower(work), "Open")
	for m, load := range found.Loads {
		machine := shop.Machine(m)
		loads.add(brief(machine.Name), strconv.Itoa(load.SureSteps), length(load.Sure), strconv.Itoa(load.PossibleSteps), length(load.Possible), openTime(&machine))
	}
	fmt.Fprintln(w)
	loads.write(w)
	writeMaterials(w, shop)
}

// writeMaterials sets what there is of each material against what all steps take, on whichever route.
func writeMaterials(w io.Writer, shop *jobshop.Shop) {
	materials := shop.Logistics().Materials
	if len(materials) == 0 {
		return
	}
	taken, given := make([]int64, len(materials)), make([]int64, len(materials))
	for j := range shop.NumJobs() {
		for _, op := range shop.Job(j).Operations {
			for _, q := range op.Takes {
				taken[q.Material] += q.Amount
			}
			for _, q := range op.Gives {
				given[q.Material] += q.Amount
			}
		}
	}
	t := table{align: "lrrrr"}
	t.add("Material", "On hand", "To come", "Made", "Taken")
	for m, material := range materials {
		var coming int64
		for _, delivery := range material.Deliveries {
			coming += delivery.Amount
		}
		amount := flat.Of(shop).Materials[m].Format
		t.add(brief(material.Name), amount(material.Stock), amount(coming), amount(given[m]), amount(taken[m]))
	}
	fmt.Fprintln(w)
	t.write(w)
}

func openTime(machine *jobshop.Machine) string {
	open := "always"
	if machine.Shifts.Period > 0 {
		open = "in shifts"
	}
	if n := len(machine.Downtime); n > 0 {
		open += ", but for " + count(n, "closure")
	}
	if machine.Capacity == jobshop.MaxAmount {
		open += ", for any number at once"
	} else if machine.Capacity > 0 {
		open += fmt.Sprintf(", for up to %d at once", machine.Capacity)
	}
	return open
}
