package swarm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Bees is the paper's bees algorithm, which follows Pham and others (2006).
//
// A site is a schedule. In each iteration a bee at an elite site runs a tabu search, a bee at one of
// the next best sites makes one random N5 move, and each of these sites becomes the best that its
// bees found. The other sites are given up for random ones. The default budget is 5 iterations.
type Bees struct {
	_ [0]func()

	// Scouts (n) is the number of sites, from 1 to 1,000,000. They and their bees must fit in 256 MiB.
	// The default is 10, or fewer beyond 370,000 operations.
	Scouts int
	// Sites (m) is how many of them are kept and searched, from [jobshop.None] to Scouts. The default
	// is 8, or Scouts if that is less.
	Sites int
	// Elite (e) is how many of those get the tabu search, from [jobshop.None] to Sites. The default
	// is 3, or Sites if that is less.
	Elite int
	// EliteBees (nep) is the number of bees at each elite site, from 1 to 1,000. The default is 1.
	EliteBees int
	// SiteBees (nsp) is the number at each other kept site, from 1 to 1,000. The default is 2.
	SiteBees int
	// Decoder turns a scout's random preferences into a site, and restarts the default tabu search.
	// The default is [jobshop.GifflerThompson].
	Decoder jobshop.Decoder
	// LocalSearch is what a bee at an elite site runs. The default is 1,000 moves of [tabu.TSAB].
	LocalSearch jobshop.Optimizer
}

func (o Bees) withDefaults(shop *flat.Shop) (Bees, error) {
	p := evolve.Params{Of: "bees"}
	p.Int("Scouts", &o.Scouts, min(10, max(1, evolve.MaxCells/(9*shop.Ops))), 1, mostMembers)
	p.Int("Sites", &o.Sites, min(8, o.Scouts), 0, o.Scouts)
	p.Int("Elite", &o.Elite, min(3, o.Sites), 0, o.Sites)
	p.Int("EliteBees", &o.EliteBees, 1, 1, 1000)
	p.Int("SiteBees", &o.SiteBees, 2, 1, 1000)
	bees := o.Elite*o.EliteBees + (o.Sites-o.Elite)*o.SiteBees + o.Scouts - o.Sites
	p.Members("the number of sites and bees", new(o.Scouts+bees), 2, 2, math.MaxInt, 3*shop.Ops)
	o.LocalSearch = strongSearch(o.LocalSearch, o.Decoder)
	if o.Decoder == nil {
		o.Decoder = jobshop.GifflerThompson{}
	}
	return o, p.Err
}

// site is a schedule and its cost.
type site struct {
	schedule *jobshop.Timetable
	cost     int64
}

// settle makes the site the worker's schedule.
func (s *site) settle(w *evolve.Worker, cost int64) {
	if s.schedule == nil {
		s.schedule = jobshop.NewTimetable(w.Table.Shop())
	}
	evolve.CopyTimetable(s.schedule, w.Table)
	s.cost = cost
}

// rank puts the best site first.
func rank(sites []site) {
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(a.cost, b.cost) })
}

// observe reports a generation of n costs, of which the first is the best.
func observe(run *jobshop.Run, n int, cost func(i int) int64) {
	var sum float64
	for i := range n {
		sum += float64(cost(i))
	}
	run.Observe(cost(0), sum/float64(n))
}

// Optimize implements [jobshop.Optimizer].
func (o Bees) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "bees", flat.Price); err != nil {
		return err
	}
	shop := flat.Of(run.Shop())
	o, err := o.withDefaults(shop)
	if err != nil {
		return err
	}
	run.DefaultBudget(jobshop.Budget{Iterations: 5})
	pool, climbers := evolve.NewPool(run, o.Decoder), climbers(run)
	lists := evolve.NewPerWorker(run, func() *evolve.Preferences { return evolve.NewPreferences(shop) })
	scout := func(w *evolve.Worker, found *site, starts []*jobshop.Timetable, i int) {
		x := lists.Of(w)
		locate(w, x, starts, i)
		found.settle(w, x.Cost)
	}

	sites, starts := make([]site, o.Scouts), run.Starts()
	if !pool.Each(len(sites), func(w *evolve.Worker, i int) { scout(w, &sites[i], starts, i) }) {
		return pool.Err()
	}
	costOf := func(i int) int64 { return sites[i].cost }
	rank(sites)
	observe(run, len(sites), costOf)

	homes := o.recruit()
	finds := make([]site, len(homes))
	for pool.Next() {
		if !pool.Each(len(homes), func(w *evolve.Worker, bee int) {
			home := homes[bee]
			evolve.CopyTimetable(w.Table, sites[home].schedule)
			switch {
			case home < o.Elite:
				finds[bee].settle(w, w.Improve(o.LocalSearch))
			case home < o.Sites:
				finds[bee].settle(w, climbers.Of(w).nudge(w, sites[home].cost))
			default:
				scout(w, &finds[bee], nil, 0)
			}
		}) {
			break
		}
		adopt(sites, finds, homes)
		rank(sites)
		observe(run, len(sites), costOf)
	}
	return pool.Err()
}

// recruit returns, for each bee, the rank of its site. A site that is given up has one, the scout.
func (o Bees) recruit() []int {
	var homes []int
	for home := range o.Scouts {
		bees := 1
		if home < o.Elite {
			bees = o.EliteBees
		} else if home < o.Sites {
			bees = o.SiteBees
		}
		homes = append(homes, slices.Repeat([]int{home}, bees)...)
	}
	return homes
}

// adopt replaces each site with the best find of its bees. The finds keep the spare schedules.
func adopt(sites, finds []site, homes []int) {
	for bee, home := range homes {
		if first := bee == 0 || homes[bee-1] != home; first || finds[bee].cost < sites[home].cost {
			sites[home], finds[bee] = finds[bee], sites[home]
		}
	}
}
