package cli

// Jobshop returns the program jobshop, which searches on this machine.
func Jobshop() Program {
	return Program{
		Name:    "jobshop",
		Summary: "jobshop schedules job shops: which machine does each operation, and when.",
		Examples: []string{
			"solve ta41 --time 5s",
			"solve orders.xlsx --objective tardiness --out plan.xlsx --gantt plan.html",
			"check orders.xlsx plan.xlsx",
		},
		Commands: []Command{Solve(Local{}), Check(), Diff(), Convert(), Template(), Bench(Local{}), Algorithms(), Version()},
	}
}
