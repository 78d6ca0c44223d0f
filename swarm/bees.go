package swarm

import (
	"cmp"
	"context"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Bees is the paper's bees algorithm, which follows Pham and others (2006).
//
// A site is a schedule. In each iteration a bee at an elite site runs a tabu search, a bee at one of
// the next best sites makes one random N5 move, and each of these sites becomes the best that its
// bees found. The other sites are given up for random ones. The default budget is 5 iterations.
type Bees struct {
	_ [0]func()

	// Scouts (n) is the number of sites, from 1 to 1,000,000. The default is 10.
	Scouts int
	// Sites (m) is how many of them are kept and searched, from 1 to Scouts. The default is 8, or
	// Scouts if that is less.
	Sites int
	// Elite (e) is how many of those get the tabu search, from 1 to Sites. The default is 3, or Sites
	// if that is less.
	Elite int
	// EliteBees (nep) is the number of bees at each elite site, from 1 to 1,000. The default is 1.
	EliteBees int
	// SiteBees (nsp) is the number at each other kept site, from 1 to 1,000. The default is 2.
	SiteBees int
	// Decoder turns a scout's random preferences into a site. The default is [jobshop.GifflerThompson].
	Decoder jobshop.Decoder
	// LocalSearch is what a bee at an elite site runs. The default is 1,000 moves of [tabu.TSAB].
	LocalSearch jobshop.Optimizer
}

func (o Bees) withDefaults() (Bees, error) {
	p := evolve.Params{Of: "bees"}
	p.Int("Scouts", &o.Scouts, 10, 1, mostMembers)
	p.Int("Sites", &o.Sites, min(8, o.Scouts), 1, o.Scouts)
	p.Int("Elite", &o.Elite, min(3, o.Sites), 1, o.Sites)
	p.Int("EliteBees", &o.EliteBees, 1, 1, 1000)
	p.Int("SiteBees", &o.SiteBees, 2, 1, 1000)
	if o.Decoder == nil {
		o.Decoder = jobshop.GifflerThompson{}
	}
	o.LocalSearch = strongSearch(o.LocalSearch)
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

func observe(run *jobshop.Run, ranked []site) {
	var sum float64
	for _, s := range ranked {
		sum += float64(s.cost)
	}
	run.Observe(ranked[0].cost, sum/float64(len(ranked)))
}

// Optimize implements [jobshop.Optimizer].
func (o Bees) Optimize(_ context.Context, run *jobshop.Run) error {
	o, err := o.withDefaults()
	if err != nil {
		return err
	}
	shop := flat.Of(run.Shop())
	bees := o.Elite*o.EliteBees + (o.Sites-o.Elite)*o.SiteBees + o.Scouts - o.Sites
	if err := evolve.CheckSize("bees: the sites", o.Scouts+bees, 3*shop.Ops); err != nil {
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
	rank(sites)
	observe(run, sites)

	homes, finds := o.recruit(), make([]site, bees)
	for pool.Next() {
		if !pool.Each(bees, func(w *evolve.Worker, bee int) {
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
		observe(run, sites)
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
