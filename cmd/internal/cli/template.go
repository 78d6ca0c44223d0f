package cli

import (
	"context"
	"os"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop/format/xlsx"
)

// Template returns the command that writes a workbook to start from.
func Template() Command {
	return Command{
		Name: "template", Args: "OUT.xlsx", Summary: "write a workbook to start from",
		Details: "The workbook holds a small shop that uses every table, and a sheet that explains each column.\n" +
			"It solves as it is. A file that exists is left alone, since it may have been filled in.",
		Examples: []string{"template orders.xlsx"},
		Setup:    func(*pflag.FlagSet) Action { return writeTemplate },
	}
}

func writeTemplate(_ context.Context, _ *Env, args []string) error {
	if err := wantArgs(args, "OUT.xlsx"); err != nil {
		return err
	}
	out := args[0]
	if extension(out) != ".xlsx" {
		return Usagef("%s: the name must end in .xlsx", out)
	}
	if info, err := os.Stat(out); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return Usagef("%s exists: delete it, or choose another name", out)
	}
	return writeFile(out, xlsx.WriteTemplate)
}
