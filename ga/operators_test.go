package ga

import (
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
)

// chromosomes returns a shop, and an individual for each list of job numbers from 1.
func chromosomes(t *testing.T, lists ...[]int) (*flat.Shop, evolve.Population) {
	t.Helper()
	jobs := make([]jobshop.Job, slices.Max(lists[0]))
	for _, j := range lists[0] {
		jobs[j-1].Operations = append(jobs[j-1].Operations, jobshop.Operation{Modes: []jobshop.Mode{{Duration: 1}}})
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 1), jobs)
	if err != nil {
		t.Fatal(err)
	}
	s := flat.Of(shop)
	p := evolve.NewPopulation(s, len(lists), false, nil)
	for i, list := range lists {
		for k, j := range list {
			p[i].Order[k] = shop.Number(j-1, 0)
		}
		newBreeder(s).renumber(p[i])
	}
	return s, p
}

// The example of section III.C keeps job 1. Its printed parents do not hold the same operations, so
// the first one's eleventh gene is read as job 3, and the child's last two follow from that.
func TestJobPreservingCrossoverExample(t *testing.T) {
	s, p := chromosomes(t,
		[]int{1, 3, 2, 1, 2, 4, 1, 2, 3, 4, 3, 3},
		[]int{4, 2, 3, 1, 3, 2, 1, 3, 2, 1, 3, 4},
		[]int{1, 4, 2, 1, 3, 3, 1, 2, 3, 2, 3, 4})
	b, child := newBreeder(s), evolve.NewIndividual(s, false)
	b.byJobs, b.kept[0] = true, true
	b.cross(child, p[0], p[1])
	if diff := cmp.Diff(p[2].Order, child.Order); diff != "" {
		t.Error(diff)
	}
}

// Figures 3 and 4, cut down to the operations that both printed parents hold.
func TestMachineCrossoverExample(t *testing.T) {
	const o13, o12, o21, o22, o31, o32, o33, o43 = 0, 1, 2, 3, 4, 5, 6, 7
	var one, other, child evolve.Individual
	one.Machines = []int{o13: 3, o12: 2, o21: 4, o22: 3, o31: 2, o32: 4, o33: 2, o43: 4}
	other.Machines = []int{o12: 2, o13: 3, o21: 1, o22: 2, o31: 4, o33: 1, o32: 2, o43: 3}
	child.Order, child.Machines = []int{o13, o12, o21, o22, o31, o32, o33, o43}, make([]int, 8)
	crossMachines(&child, &one, &other, 2)
	if diff := cmp.Diff([]int{3, 2, 1, 2, 4, 2, 1, 3}, child.Machines); diff != "" {
		t.Error(diff)
	}
}

func TestVectorCrossoverDrawsFromTheNamedParent(t *testing.T) {
	s, p := chromosomes(t, []int{1, 1, 2, 2, 3, 3}, []int{3, 2, 1, 3, 2, 1}, []int{1, 3, 2, 1, 3, 2})
	b, child := newBreeder(s), evolve.NewIndividual(s, false)
	b.vector = []bool{true, false, false, true, false, true}
	b.cross(child, p[0], p[1])
	if diff := cmp.Diff(p[2].Order, child.Order); diff != "" {
		t.Error(diff)
	}
}

func drawParents(t *rapid.T) (b *breeder, child, one, other *evolve.Individual, rng *quickrand.Source) {
	_, s, rng := optimizertest.Draw(t)
	b, p := newBreeder(s), evolve.NewPopulation(s, 3, true, nil)
	for _, x := range p {
		x.Randomize(s, rng)
		b.renumber(x)
	}
	return b, p[0], p[1], p[2], rng
}

func TestCrossoversGiveValidChildren(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		b, child, one, other, rng := drawParents(t)
		b.plan(rng)
		b.cross(child, one, other)
		optimizertest.InJobOrder(t, b.shop, child.Order)
		for i, op := range child.Order {
			want := other.Machines[op]
			if i < b.point {
				want = one.Machines[op]
			}
			if child.Machines[op] != want {
				t.Fatalf("position %d has machine %d, want %d", i, child.Machines[op], want)
			}
		}
	})
}

func TestVectorCrossoverKeepsWhatParentsAgreeOn(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		b, child, one, other, _ := drawParents(t)
		b.vector = rapid.SliceOfN(rapid.Bool(), b.shop.Ops, b.shop.Ops).Draw(t, "vector")
		b.cross(child, one, other)
		before := func(x *evolve.Individual, a, b int) bool { return slices.Index(x.Order, a) < slices.Index(x.Order, b) }
		for i, a := range child.Order {
			for _, z := range child.Order[i+1:] {
				if before(one, z, a) && before(other, z, a) {
					t.Fatalf("%d precedes %d in %v, but in neither parent", a, z, child.Order)
				}
			}
		}
	})
}

func TestMutationStaysValidAndChangesAtMostOneMachine(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		b, child, parent, _, rng := drawParents(t)
		child.Copy(parent)
		b.mutate(child, rng)
		optimizertest.InJobOrder(t, b.shop, child.Order)
		optimizertest.Eligible(t, b.shop, child.Machines)
		if n := differences(child.Machines, parent.Machines); n > 1 {
			t.Fatalf("%d machines changed", n)
		}
	})
}

func TestMutationChangesBothRows(t *testing.T) {
	shop, err := ExampleShop(1) // each of its operations has a choice
	if err != nil {
		t.Fatal(err)
	}
	s, rng := flat.Of(shop), new(quickrand.Source)
	b, p, reordered := newBreeder(s), evolve.NewPopulation(s, 2, true, nil), 0
	for range 100 {
		p[0].Randomize(s, rng)
		b.renumber(p[0])
		p[1].Copy(p[0])
		b.mutate(p[1], rng)
		if n := differences(p[0].Machines, p[1].Machines); n != 1 {
			t.Fatalf("%d machines changed", n)
		}
		reordered += min(1, differences(p[0].Order, p[1].Order))
	}
	if reordered < 90 { // a move past only the job's own operations changes nothing
		t.Errorf("the order changed %d times in 100", reordered)
	}
}

func differences(a, b []int) (n int) {
	for i := range a {
		if a[i] != b[i] {
			n++
		}
	}
	return n
}

func TestNegativeCostsCountFromTheBest(t *testing.T) {
	s := search{parents: evolve.Population{{Cost: -7}, {Cost: -4}}, fitness: make([]float64, 2)}
	if s.weigh(); s.fitness[0] != 1 || s.fitness[1] != 0.25 {
		t.Errorf("the fitness is %v", s.fitness)
	}
}

func TestSelectionFollowsTheInverseOfCost(t *testing.T) {
	s := search{parents: evolve.Population{{Cost: 100}, {Cost: 300}}, fitness: make([]float64, 2)}
	s.weigh()
	rng, fitter := new(quickrand.Source), 0
	for range 10_000 {
		if s.selectParent(rng) == s.parents[0] {
			fitter++
		}
	}
	if fitter < 7300 || fitter > 7700 {
		t.Errorf("the fitter parent was drawn %d times in 10,000, want about 7,500", fitter)
	}
}
