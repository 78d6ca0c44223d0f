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
			plan := filepath.Join(t.TempDir(), "plan.json")
			if cost := decode(t, run(t, fmt.Sprintf("%s -o '%s'", solve, plan))).Cost; fmt.Sprint(cost) != optimum {
				t.Errorf("the cost is %v, want %s", cost, optimum)
			}
			contains(t, run(t, fmt.Sprintf("check %s '%s'", shop, plan)), "schedule feasible", "cost "+optimum+" (")
			contains(t, run(t, fmt.Sprintf("diff %s %s '%[3]s' '%[3]s'", file, flags, plan)), "moved 0 of")
		})
	}
}
