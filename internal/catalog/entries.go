package catalog

import (
	"github.com/jobshop/jobshop/swarm"
	"github.com/jobshop/jobshop/tabu"
)

var entries = []Entry{
	{"tsab", "Nowicki and Smutnicki's tabu search with back jumps", tabu.TSAB{}},
	{"pso", "particle swarm optimization", swarm.PSO{}},
	{"aco", "ant colony optimization", swarm.Ants{}},
	{"bees", "the bees algorithm", swarm.Bees{}},
}
