package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop/format/xlsx"
)

// Template returns the command that writes a workbook to start from.
func Template() *cobra.Command {
	return &cobra.Command{
		Use:   "template OUT.xlsx",
		Short: "Write a workbook to start from",
		Long: "The workbook holds a small shop that uses every table, and a sheet that explains each column.\n" +
			"It solves as it is. A file that exists is left alone, since it may have been filled in.",
		Example: Examples("jobshop template orders.xlsx"),
		RunE:    Action(writeTemplate),
	}
}

func writeTemplate(_ context.Context, _ *Env, args []string) error {
	out := args[0]
	if extension(out) != ".xlsx" {
		return Usagef("%s: the name must end in .xlsx", out)
	}
	if info, err := os.Stat(out); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return Usagef("%s exists: delete it, or choose another name", out)
	}
	return writeFile(out, xlsx.WriteTemplate)
}
