package jobshoptest_test

import (
	"fmt"
	"log"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

// In a test, rapid.Check draws from the generators, and shrinks a failing shop to a small one.
func ExampleShops() {
	plain := jobshoptest.Config{MaxOperations: 30, Without: jobshoptest.Setups | jobshoptest.Calendars}
	schedules := rapid.Custom(func(t *rapid.T) jobshop.Schedule {
		shop := jobshoptest.Shops(plain).Draw(t, "shop")
		schedule := jobshop.NewTimetable(shop)
		if err := (jobshop.GapFilling{}).Decode(schedule, jobshoptest.Encodings(shop).Draw(t, "encoding")); err != nil {
			t.Fatal(err)
		}
		return schedule
	})
	fmt.Println(jobshop.Validate(schedules.Example(1)))
	// Output: <nil>
}

func ExampleOptimum() {
	shop, err := jobshoptest.Classic(3, 3, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, objective := range []jobshop.Objective{{Makespan: 1}, {FlowTime: 1}} {
		optimum, err := jobshoptest.Optimum(shop, objective)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(objective, optimum)
	}
	// Output:
	// makespan 284
	// flowtime 637
}
