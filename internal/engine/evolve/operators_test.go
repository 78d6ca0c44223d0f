package evolve_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestRouletteFollowsTheWeights(t *testing.T) {
	for _, c := range []struct{ weights, want []float64 }{
		{[]float64{0, 1, 0, 3, 0}, []float64{0, 0.25, 0, 0.75, 0}},
		{[]float64{1e-200, 4e-200}, []float64{0.2, 0.8}},
		{[]float64{0, 0}, []float64{0.5, 0.5}},
	} {
		const draws = 20_000
		rng, got := quickrand.Source(1), make([]float64, len(c.weights))
		for range draws {
			got[evolve.Roulette(c.weights, &rng)] += 1.0 / draws
		}
		for i, want := range c.want {
			if math.Abs(got[i]-want) > want/20 {
				t.Errorf("weights %v were drawn in shares %v", c.weights, got)
			}
		}
	}
}

func TestShuffleReachesEveryOrderEqually(t *testing.T) {
	rng, seen := quickrand.Source(1), map[[3]int]int{}
	for range 6000 {
		order := [3]int{0, 1, 2}
		evolve.Shuffle(order[:], &rng)
		seen[order]++
	}
	for order, n := range seen {
		if n < 900 || n > 1100 {
			t.Errorf("%v came %d times in 6000", order, n)
		}
	}
}

func TestShiftIsDeleteAndInsert(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		items := rapid.SliceOfN(rapid.Int(), 2, 9).Draw(t, "items")
		from, to := evolve.TwoOf(len(items), new(quickrand.Source(rapid.Uint64().Draw(t, "seed"))))
		if from == to {
			t.Fatalf("TwoOf gave %d twice", from)
		}
		want := slices.Insert(slices.Delete(slices.Clone(items), from, from+1), to, items[from])
		evolve.Shift(items, from, to)
		if diff := cmp.Diff(want, items); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestCrossJobsKeepsPositionsOfOneParentAndOrderOfTheOther(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, s, rng := optimizertest.Draw(t)
		p, kept := evolve.NewPopulation(s, 3, false, nil), make([]bool, s.Jobs)
		child, a, b := p[0].Order, p[1].Order, p[2].Order
		evolve.Shuffle(a, rng)
		evolve.Shuffle(b, rng)
		if evolve.ChooseJobs(kept, rng); s.Jobs > 1 && (!slices.Contains(kept, true) || !slices.Contains(kept, false)) {
			t.Fatalf("%v is no proper subset", kept)
		}
		evolve.CrossJobs(s, child, a, b, kept)
		optimizertest.Permutation(t, s, child)
		isKept := func(op int) bool { return kept[s.Job[op]] }
		for i, op := range a {
			if isKept(op) && child[i] != op {
				t.Fatalf("operation %d left position %d", op, i)
			}
		}
		if diff := cmp.Diff(slices.DeleteFunc(b, isKept), slices.DeleteFunc(child, isKept)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestRenumberKeepsTheSequenceOfJobs(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, s, rng := optimizertest.Draw(t)
		x := evolve.NewIndividual(s, true)
		x.Randomize(s, rng)
		optimizertest.Eligible(t, s, x.Machines)
		before := slices.Clone(x.Order)
		evolve.Renumber(s, x.Order, make([]int32, s.Jobs))
		optimizertest.InJobOrder(t, s, x.Order)
		if !slices.EqualFunc(before, x.Order, func(a, b int) bool { return s.Job[a] == s.Job[b] }) {
			t.Fatalf("%v became %v", before, x.Order)
		}
	})
}

func checkLists(t *rapid.T, s *flat.Shop, p *evolve.Preferences) {
	t.Helper()
	var all []int
	for m := range s.Machines {
		for _, op := range p.List(m) {
			if all = append(all, op); p.Machines[op] != m {
				t.Fatalf("operation %d of machine %d is in list %d", op, p.Machines[op], m)
			}
		}
	}
	optimizertest.Permutation(t, s, all)
}

func TestPreferencesMoveBetweenLists(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, s, rng := optimizertest.Draw(t)
		p, original := evolve.NewPreferences(s), evolve.NewPreferences(s)
		original.Randomize(rng)
		p.Copy(original)
		checkLists(t, s, p)
		op, target := rng.IntN(s.Ops), rng.IntN(s.Machines)
		without := func(m int) []int {
			return slices.DeleteFunc(slices.Clone(original.List(m)), func(other int) bool { return other == op })
		}
		index := rng.IntN(len(without(target)) + 1)
		p.Move(op, target, index)
		checkLists(t, s, p)
		for m := range s.Machines {
			want := without(m)
			if m == target {
				want = slices.Insert(want, index, op)
			}
			if !slices.Equal(want, p.List(m)) {
				t.Fatalf("list %d is %v, want %v", m, p.List(m), want)
			}
		}
	})
}

func TestPreferencesOfAnActiveScheduleDecodeToIt(t *testing.T) {
	plain := jobshoptest.Config{Without: jobshoptest.AllFeatures &^ (jobshoptest.Flexible | jobshoptest.Releases)}
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(plain).Draw(t, "shop")
		s, first, second := flat.Of(shop), jobshop.NewTimetable(shop), jobshop.NewTimetable(shop)
		if err := (jobshop.GifflerThompson{}).Decode(first, jobshoptest.Encodings(shop).Draw(t, "encoding")); err != nil {
			t.Fatal(err)
		}
		p := evolve.NewPreferences(s)
		p.Read(first, 0)
		checkLists(t, s, p)
		if err := (jobshop.GifflerThompson{}).Decode(second, p.Encoding); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(flat.TimesOf(first).Start, flat.TimesOf(second).Start); diff != "" {
			t.Fatal(diff)
		}
	})
}
