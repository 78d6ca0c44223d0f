package swarm

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestRecruitsAsInTableThree(t *testing.T) {
	o, err := Bees{}.withDefaults(flat.Of(classic(t, 3, 3)))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]int{0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9}, o.recruit()); diff != "" {
		t.Error(diff)
	}
}

func TestEachSiteBecomesTheBestFindOfItsBees(t *testing.T) {
	shop := flat.Of(classic(t, 3, 3))
	testkit.Check(t, func(t *rapid.T) {
		few := rapid.IntRange(1, 6)
		o, err := Bees{Scouts: 2 * few.Draw(t, "scouts"), EliteBees: few.Draw(t, "elite bees"), SiteBees: few.Draw(t, "site bees")}.withDefaults(shop)
		if err != nil {
			t.Fatal(err)
		}
		homes, sites, found := o.recruit(), make([]site, o.Scouts), make([][]int64, o.Scouts)
		var finds []site
		for _, home := range homes {
			cost := rapid.Int64Range(1, 9).Draw(t, "cost")
			finds, found[home] = append(finds, site{cost: cost}), append(found[home], cost)
		}
		adopt(sites, finds, homes)
		for i, s := range sites {
			if s.cost != slices.Min(found[i]) {
				t.Fatalf("site %d costs %d after finds of %v", i, s.cost, found[i])
			}
		}
	})
}
