package cli

import (
	"encoding/csv"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestEveryFactoryIsSolvedFromItsFile(t *testing.T) {
	list := testkit.Shared(t, "factory/expected.csv")
	rows, err := csv.NewReader(strings.NewReader(get(t, list))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Dir(list))
	for _, row := range rows[1:] {
		file, flags, objective, optimum, word := row[1], strings.ReplaceAll(row[2], `"`, "'"), row[3], row[4], row[5]
		t.Run(file, func(t *testing.T) {
			shop := fmt.Sprintf("%s %s --objective %s", file, flags, objective)
			solve := "solve " + shop + " --evaluations 20000 --json"
			if word != "" {
				contains(t, failing(t, solve).stderr, word)
				return
			}
			dir := t.TempDir() + string(filepath.Separator)
			if cost := decode(t, run(t, fmt.Sprintf("%s -o '%splan.json' -o '%[2]splan.csv' -o '%[2]splan.xlsx'", solve, dir))).Cost; fmt.Sprint(cost) != optimum {
				t.Errorf("the cost is %v, want %s", cost, optimum)
			}
			run(t, fmt.Sprintf("convert %s %s '%sshop.xlsx'", file, flags, dir))
			for _, plan := range []string{dir + "plan.json", dir + "plan.csv", dir + "plan.xlsx"} {
				contains(t, run(t, fmt.Sprintf("check %s '%s'", shop, plan)), "schedule feasible", "cost "+optimum+" (")
				contains(t, run(t, fmt.Sprintf("check '%sshop.xlsx' '%s'", dir, plan)), "schedule feasible")
				contains(t, run(t, fmt.Sprintf("diff %s %s '%[3]s' '%[3]s'", file, flags, plan)), "moved 0 of")
				contains(t, run(t, fmt.Sprintf("solve %s %s --start '%s' --now 3 --evaluations 20000", file, flags, plan)), objective+" "+optimum)
			}
		})
	}
}

func TestInspectTotalsCapacitiesAndMaterials(t *testing.T) {
	contains(t, run(t, "inspect ../../../examples/workshop/workshop.xlsx"), "Casting 30 20 0 48", "for any number at once", "Setter setter")
}
