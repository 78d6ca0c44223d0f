package cli

import "github.com/spf13/cobra"

// Jobshop returns the program jobshop, which searches on this machine.
func Jobshop() *cobra.Command {
	program := &cobra.Command{
		Use:  "jobshop",
		Long: "jobshop schedules job shops: which machine does each operation, and when.",
		Example: Examples(
			"jobshop solve ta41 --time 5s",
			"jobshop solve orders.xlsx --out plan.xlsx --gantt plan.html",
			"jobshop check orders.xlsx plan.xlsx",
		),
	}
	program.AddCommand(
		Algorithms(),
		Bench(Local{}),
		Check(),
		Convert(),
		Diff(),
		Inspect(),
		Promise(),
		Solve(Local{}),
		Template(),
		Version(),
		Why(),
	)
	return program
}
