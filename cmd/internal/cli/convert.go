package cli

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop/format"
)

const instanceExtensions = ".json, .txt (standard), .fjs (flexible), .csv, .tsv or .xlsx"

// Convert returns the command that writes an instance in another layout.
func Convert() *cobra.Command {
	c := &convert{reader: readerFlags{forAnyObjective: true}}
	cmd := &cobra.Command{
		Use:   "convert INSTANCE OUT",
		Short: "Write an instance in another format",
		Long: instanceHelp + ".\nOUT ends in " + instanceExtensions + ", perhaps with .gz,\n" +
			"or is - for JSON on standard output. A format that cannot hold a feature of the shop is refused.",
		Example: Examples("jobshop convert orders.xlsx orders.json", "jobshop convert workshop-50-1 template.xlsx", "jobshop convert ta41 - --to standard"),
		RunE:    Action(c.run),
	}
	flags := cmd.Flags()
	flags.Var(&parsed{set: func(text string) error {
		c.to = format.Layout(text)
		return oneOf(text, layouts...)
	}}, "to", "write the layout `NAME`, whatever OUT ends in: "+strings.Join(layouts, ", "))
	c.reader.define(flags)
	return cmd
}

type convert struct {
	reader readerFlags
	to     format.Layout
}

func (c *convert) run(ctx context.Context, env *Env, args []string) error {
	in, out := args[0], args[1]
	layout, err := c.layoutOf(env, out)
	if err == nil && out != stdin {
		err = checkOutputs([]string{out}, append(c.reader.files(), in)...)
	}
	if err != nil {
		return err
	}
	shop, err := c.reader.readShop(ctx, env, in)
	if err != nil {
		return err
	}
	write := func(w io.Writer) error { return format.Write(w, shop, layout, fileOptions(env)...) }
	if out == stdin {
		return buffered(env.Stdout, write)
	}
	return writeFile(out, write)
}

func (c *convert) layoutOf(env *Env, out string) (format.Layout, error) {
	if out == stdin && c.to == format.XLSX && terminalWidth(env.Stdout) > 0 {
		return "", Usagef("a workbook cannot be shown on a terminal: name a file")
	}
	if out == stdin || c.to != "" {
		return cmp.Or(c.to, format.JSON), nil
	}
	layout, err := format.LayoutOf(out)
	if err != nil {
		return "", Usagef("%s: the name must end in %s, or --to must give the layout", out, instanceExtensions)
	}
	return layout, nil
}
