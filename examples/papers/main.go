// Papers gives each paper's algorithm the same number of evaluations on one shop, and draws how
// they converge in papers.svg, in the current folder.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/eda"
	"github.com/jobshop/jobshop/eo"
	"github.com/jobshop/jobshop/fjsp"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/plot"
	"github.com/jobshop/jobshop/swarm"
	"github.com/jobshop/jobshop/tabu"
)

var papers = []struct {
	name      string
	optimizer jobshop.Optimizer
}{
	{"eda", eda.Optimizer{}},
	{"eo", eo.Optimizer{}},
	{"ga", ga.Optimizer{}},
	{"pso", swarm.PSO{}},
	{"aco", swarm.Ants{}},
	{"bees", swarm.Bees{}},
	{"beda", fjsp.BEDA{}},
	{"tsab", tabu.TSAB{}},
}

func main() {
	shop, err := benchmark.Random(10, 10, 1)
	if err != nil {
		log.Fatal(err)
	}
	var curves []*plot.Curve
	for _, paper := range papers {
		curve := &plot.Curve{Name: paper.name}
		res, err := jobshop.Solve(context.Background(), shop, paper.optimizer,
			jobshop.WithEvaluationLimit(10_000), jobshop.WithHooks(curve.Hooks()))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%-4s %d\n", paper.name, res.Cost)
		curves = append(curves, curve)
	}

	var chart bytes.Buffer
	if err := (plot.Convergence{Log: true}).Write(&chart, plot.SVG, curves...); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile("papers.svg", chart.Bytes(), 0o666); err != nil {
		log.Fatal(err)
	}
	fmt.Println("wrote papers.svg")
}
