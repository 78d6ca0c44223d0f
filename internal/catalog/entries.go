package catalog

import (
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/eda"
	"github.com/jobshop/jobshop/eo"
	"github.com/jobshop/jobshop/exact"
	"github.com/jobshop/jobshop/fjsp"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/swarm"
	"github.com/jobshop/jobshop/tabu"
	"github.com/jobshop/jobshop/window"
)

var entries = []Entry{
	{"auto", "picks and chains the tuned searches to suit the shop and the budget", auto.Optimizer{}},
	{"dispatch", "priority rules: a first schedule at once, at any size", dispatch.Optimizer{}},
	{"tabu", "the tuned tabu search", tabu.Optimizer{}},
	{"memetic", "a population of tabu searches joined by path relinking", memetic.Optimizer{}},
	{"window", "improves a large schedule one time slice at a time", window.Optimizer{}},
	{"exact", "clause learning: proves a schedule optimal, or raises the lower bound", exact.Optimizer{}},
	{"tsab", "Nowicki and Smutnicki's tabu search with back jumps", tabu.TSAB{}},
	{"eda", "estimation of distribution with edge and block models", eda.Optimizer{}},
	{"eo", "extremal optimization", eo.Optimizer{}},
	{"ga", "a genetic algorithm for shops with parallel machines", ga.Optimizer{}},
	{"pso", "particle swarm optimization", swarm.PSO{}},
	{"aco", "ant colony optimization", swarm.Ants{}},
	{"bees", "the bees algorithm", swarm.Bees{}},
	{"beda", "bi-population estimation of distribution for flexible shops", fjsp.BEDA{}},
}
