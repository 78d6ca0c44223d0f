package cli

import (
	"context"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
)

func TestTableLinesUpWideLetters(t *testing.T) {
	var got strings.Builder
	table := table{align: "l"}
	table.add("旋盤", "1")
	table.add("saw", "100", "")
	table.write(&got)
	if diff := cmp.Diff("旋盤    1\nsaw   100\n", got.String()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestCount(t *testing.T) {
	for n, want := range map[int]string{0: "0 jobs", 1: "1 job", 999: "999 jobs", 1234567: "1,234,567 jobs"} {
		if got := count(n, "job"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTicksUpTo(t *testing.T) {
	for text, want := range map[string]int64{"9.5": 950, "0.29": 29, "1.239": 123, "-0.001": -1, "1e3": 100_000, "1e30": math.MaxInt64 - 1} {
		value, _ := decimal(text)
		if got := ticksUpTo(value, jobshop.Units{Decimals: 2}); got != want {
			t.Errorf("%s gave %d, want %d", text, got, want)
		}
	}
}

func TestStatusLineStaysOnOneLine(t *testing.T) {
	var got strings.Builder
	line := statusLine{w: &got, width: 8}
	line.show("far too long")
	line.show("ok\n")
	line.clear()
	if diff := cmp.Diff("\rfar to…\rok     \r     \r", got.String()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestWatchShowsTheRun(t *testing.T) {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		var got strings.Builder
		slow := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			time.Sleep(150 * time.Millisecond)
			first := jobshop.NewTimetable(shop)
			err := jobshop.SemiActive{}.Decode(first, first.Encoding())
			run.Offer(first)
			time.Sleep(100 * time.Millisecond)
			return err
		})
		hooks, stop := (&statusLine{w: &got, width: 80}).watch(shop.Units())
		ranked := jobshop.Objective{Makespan: 1, Then: &jobshop.Objective{FlowTime: 1}}
		result, err := jobshop.Solve(t.Context(), shop, slow, jobshop.WithHooks(hooks), jobshop.WithObjective(ranked))
		stop()
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{"\r0.1 s  building a first schedule", "\r0.2 s  cost " + shop.Units().Format(result.Cost) + " "} {
			if !strings.Contains(got.String(), want) {
				t.Errorf("%q lacks %q", got.String(), want)
			}
		}
	})
}
