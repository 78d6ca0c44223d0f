package fjsp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/fjsp"
)

func ExampleBEDA() {
	// Either machine can do any step, each at its own speed.
	step := func(first, second int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: 0, Duration: first}, {Machine: 1, Duration: second}}}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{
		{Operations: []jobshop.Operation{step(3, 5), step(6, 2)}},
		{Operations: []jobshop.Operation{step(4, 4), step(2, 7)}},
		{Operations: []jobshop.Operation{step(5, 3), step(4, 6)}},
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, fjsp.BEDA{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, res.Reason)
	// Output: makespan 9 optimal
}
