package cli

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop/format"
)

const instanceExtensions = ".json, .txt (standard), .fjs (flexible), .csv, .tsv or .xlsx"

// Convert returns the command that writes an instance in another layout.
func Convert() Command {
	return Command{
		Name: "convert", Args: "INSTANCE OUT", Summary: "write an instance in another format",
		Details: instanceHelp + ".\nOUT ends in " + instanceExtensions + ", perhaps with .gz,\n" +
			"or is - for JSON on standard output. A format that cannot hold a feature of the shop is refused.",
		Examples: []string{"convert orders.xlsx orders.json", "convert workshop-50-1 template.xlsx", "convert ta41 - --to standard"},
		Setup: func(flags *pflag.FlagSet) Action {
			c := &convert{}
			flags.Var(&parsed{set: func(text string) error {
				c.to = format.Layout(text)
				return oneOf(text, layouts...)
			}}, "to", "write the layout `NAME`, whatever OUT ends in: "+strings.Join(layouts, ", "))
			c.reader.define(flags)
			return c.run
		},
	}
}

type convert struct {
	reader readerFlags
	to     format.Layout
}

func (c *convert) run(ctx context.Context, env *Env, args []string) error {
	if err := wantArgs(args, "INSTANCE", "OUT"); err != nil {
		return err
	}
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
