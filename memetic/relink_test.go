package memetic

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestAChildKeepsWhatItsParentsAgreeOn(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop")
		parent := func(label string) *member {
			timetable := jobshop.NewTimetable(shop)
			if err := (jobshop.SemiActive{}).Decode(timetable, jobshoptest.Encodings(shop).Draw(t, label)); err != nil {
				t.Fatal(err)
			}
			return newMember(flat.Of(shop), flat.TimesOf(timetable).Plan(0))
		}
		mother, father, rng := parent("mother"), parent("father"), quickrand.Source(rapid.Uint64().Draw(t, "seed"))
		child := relink(flat.Of(shop), mother, father, &rng)
		places := func(p flat.Plan) map[int32]int {
			place := map[int32]int{}
			for i, op := range p.Order {
				place[op] = i
			}
			return place
		}
		hers, his := places(mother.plan), places(father.plan)
		if len(places(child)) != len(hers) {
			t.Fatalf("the child has %d operations of %d", len(places(child)), len(hers))
		}
		for i, a := range child.Order {
			if mode := child.Mode[a]; mode != mother.plan.Mode[a] && mode != father.plan.Mode[a] {
				t.Fatalf("operation %d has neither parent's mode", a)
			}
			for _, b := range child.Order[:i] {
				if hers[a] < hers[b] && his[a] < his[b] {
					t.Fatalf("both parents have %d before %d, and the child has not", a, b)
				}
			}
		}
	})
}

func TestCullingPrefersCostAmongTheDistant(t *testing.T) {
	for least, want := range map[float64]int64{1: 30, 5: 11} {
		var p population
		for cost, place := range map[int64]int32{10: 0, 11: 2, 30: 9} {
			p.add(&member{plan: flat.Plan{Mode: []int32{0}, Cost: cost}, rank: []int32{place}, distances: map[*member]float64{}})
		}
		p.cull(least)
		if dropped := 10 + 11 + 30 - p.members[0].plan.Cost - p.members[1].plan.Cost; dropped != want {
			t.Errorf("at a least distance of %v, cost %d was dropped, want %d", least, dropped, want)
		}
	}
}
