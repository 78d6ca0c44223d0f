package jobshop_test

import (
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// wantOptimum checks that auto reaches a cost within a fixed effort, and does not beat it.
func wantOptimum(t failer, shop *jobshop.Shop, objective jobshop.Objective, want int64) {
	t.Helper()
	res := solve(t, shop, auto.Optimizer{}, jobshop.WithObjective(objective), jobshop.WithTarget(want), jobshop.WithEvaluationLimit(200_000))
	if res.Cost != want || res.LowerBound > want {
		var text strings.Builder
		err := format.Write(&text, shop, format.JSON)
		t.Fatalf("%v: cost %d with bound %d, want %d (%v)\n%s", objective, res.Cost, res.LowerBound, want, err, &text)
	}
}

// Each case is a small shop of a kind that schedulers are known to get wrong.
func TestCases(t *testing.T) {
	dir := filepath.Join("testdata", "cases")
	file, err := os.Open(filepath.Join(dir, "expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%d rows, and error %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		name, objectiveName, want := row[0], row[1], row[2]
		t.Run(name, func(t *testing.T) {
			shop, err := format.ReadFile(filepath.Join(dir, name))
			if objectiveName == "error" {
				if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
					t.Fatalf("got %v, want ErrInvalid naming %q", err, want)
				}
				return
			}
			objective, parseErr := jobshop.ParseObjective(objectiveName)
			if err := errors.Join(err, parseErr); err != nil {
				t.Fatal(err)
			}
			best := optimum(t, shop, objective)
			if got := shop.Units().Format(best); got != want {
				t.Fatalf("enumeration gives %s, want %s", got, want)
			}
			wantOptimum(t, shop, objective, best)
		})
	}
}

func TestAutoMatchesEnumeration(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 8, MaxMachines: 3}).Draw(t, "shop")
		for _, objective := range append(slices.Clone(objectives), regular(t)) {
			wantOptimum(t, shop, objective, optimum(t, shop, objective))
		}
	})
}
