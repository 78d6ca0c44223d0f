package cli

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// Whatever the rules, each plan that is written passes check as it passed solve, and can be replanned.
func TestAnyPlanGoesRoundThroughItsFile(t *testing.T) {
	inFolder(t)
	testkit.Check(t, func(t *rapid.T) {
		var shop bytes.Buffer
		if err := format.Write(&shop, anyplan.Shop(t), format.JSON); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile("shop.json", shop.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
		plan, start, now := "plan"+rapid.SampledFrom([]string{".json", ".csv"}).Draw(t, "layout"), "", 0
		_ = os.Remove(plan) // another shop's labels would count as additions
		for range 3 {
			solved := execute(t.Context(), Jobshop(), "", "solve shop.json --best-effort --evaluations 20 -w 1 -o "+plan+start)
			if solved.status != exitDone && !strings.Contains(solved.stdout, "BEST EFFORT") {
				t.Fatalf("solve%s: %s\n%s", start, solved.stderr, &shop)
			}
			if checked := execute(t.Context(), Jobshop(), "", "check shop.json --best-effort "+plan); checked.status != solved.status || checked.stdout == "" {
				t.Fatalf("after solve%s, which gave the status %d: %s\n%s", start, solved.status, checked.stderr, &shop)
			}
			now += rapid.IntRange(0, 15).Draw(t, "later")
			start = fmt.Sprintf(" --start %s --now %d --freeze %d", plan, now, rapid.SampledFrom([]int{0, 0, 8}).Draw(t, "freeze"))
		}
	})
}
