package flat_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func drawSemiActive(t *rapid.T) *jobshop.Timetable {
	shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 70}).Draw(t, "shop")
	s := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(s, jobshoptest.Encodings(shop).Draw(t, "encoding")); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPlanRebuildsItsSchedule(t *testing.T) {
	var b flat.Builder
	testkit.Check(t, func(t *rapid.T) {
		want := flat.TimesOf(drawSemiActive(t))
		got := flat.NewTimes(want.Shop)
		b.Build(&got, want.Plan(0).Clone())
		if diff := cmp.Diff([]any{want.Machine, want.Start, want.End}, []any{got.Machine, got.Start, got.End}); diff != "" {
			t.Fatalf("(-schedule +rebuilt):\n%s", diff)
		}
	})
}

func TestTailsAndHorizonHold(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := drawSemiActive(t)
		f, makespan := flat.Of(s.Shop()), jobshop.Makespan(s)
		if makespan > f.Horizon {
			t.Fatalf("makespan %d lies past the horizon %d", makespan, f.Horizon)
		}
		for op, tail := range f.Tails() {
			if end := flat.TimesOf(s).End[op]; end+tail > makespan {
				t.Fatalf("operation %d ends at %d with a tail of %d, and the makespan is %d", op, end, tail, makespan)
			}
		}
	})
}

func TestSetupsReadTheSameDenseOrSparse(t *testing.T) {
	pairs := map[[2]int32]int64{{flat.NoFamily, 2}: 4, {2, 3}: 7}
	for _, families := range []int{4, 1_000_000} {
		s := flat.NewSetups(pairs, families, 1)
		got := []int64{s.Between(flat.NoFamily, 2), s.Between(2, 3), s.Between(3, 2), s.Between(flat.PlainFamily, 2), s.Longest}
		if diff := cmp.Diff([]int64{4, 7, 0, 0, 7}, got); diff != "" {
			t.Errorf("%d families (-want +got):\n%s", families, diff)
		}
	}
}
