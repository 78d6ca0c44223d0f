package cli

import (
	"encoding/csv"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// pendingFactories holds the files that cannot be solved yet, each with the reason.
var pendingFactories = map[string]string{
	"drying-room.json":      "auto does not search under this rule",
	"made-in-house.json":    "auto does not search under this rule",
	"one-pallet.json":       "auto does not search under this rule",
	"one-setter.json":       "auto does not search under this rule",
	"setter-goes-home.json": "auto does not search under this rule",
	"change-of-shift.json":  "auto does not search under this rule",
	"same-tank.json":        "auto does not search under this rule",
	"other-hall.json":       "auto does not search under this rule",
	"two-ways.json":         "auto does not search under this rule",
	"too-many-orders.json":  "auto does not search under this rule",

	"drying-room.csv":     "tables hold no capacities and sizes",
	"sent-out.csv":        "tables hold no capacities",
	"head-count.csv":      "tables hold no head counts and amounts",
	"steel-arrives.csv":   "tables hold no stock",
	"one-setter.csv":      "tables hold no setters",
	"change-of-shift.csv": "tables hold no handovers",
	"side-by-side.csv":    "tables hold no parallel steps",
	"fork.csv":            "tables hold no parallel steps",
	"other-hall.csv":      "tables hold no sites and travel",
	"two-ways.csv":        "tables hold no routes",
	"too-many-orders.csv": "tables hold no penalties",
}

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
			if reason, pending := pendingFactories[file]; pending {
				t.Skip(reason)
			}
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
