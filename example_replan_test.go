package jobshop_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

// queue returns a schedule in which one machine does A, B and C, for 10 ticks each. C is due at 15.
func queue() *jobshop.Timetable {
	work := []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: 10}}}}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "press"}}, []jobshop.Job{
		{Name: "A", Operations: work}, {Name: "B", Operations: work}, {Name: "C", Operations: work, Due: new(int64(15))},
	})
	if err != nil {
		log.Fatal(err)
	}
	s := jobshop.NewTimetable(shop)
	for j := range int64(3) {
		s.Set(int(j), 0, jobshop.Slot{Start: 10 * j, End: 10*j + 10})
	}
	return s
}

// C would gain by passing B, but B was to start within the frozen time.
func ExampleWithFreeze() {
	old := queue()
	for _, length := range []int64{0, 8} {
		res, err := jobshop.Replan(context.Background(), old.Shop(), old, 5, auto.Optimizer{}, jobshop.WithFreeze(length),
			jobshop.WithObjective(jobshop.Objective{Tardiness: 1}), jobshop.WithIterationLimit(10))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("now is %d, frozen for %d: C starts at %d\n", res.Schedule.Shop().Now(), length, res.Schedule.Slot(2, 0).Start)
	}
	// Output:
	// now is 5, frozen for 0: C starts at 10
	// now is 5, frozen for 8: C starts at 20
}

func ExampleDiff() {
	old := queue()
	res, err := jobshop.Replan(context.Background(), old.Shop(), old, 5, auto.Optimizer{},
		jobshop.WithObjective(jobshop.Objective{Tardiness: 1, Moved: 2}), jobshop.WithIterationLimit(10))
	if err != nil {
		log.Fatal(err)
	}
	d, err := jobshop.Diff(old, res.Schedule)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d of %d moved, and the tardiness goes from %d to %d\n", d.After.Moved, d.Open, d.Before.Tardiness, d.After.Tardiness)
	for _, c := range d.Operations {
		fmt.Println(old.Shop().Job(c.Old.Job).Name, c.Kind)
	}
	// Output:
	// 2 of 2 moved, and the tardiness goes from 15 to 5
	// C order
	// B order
}

// A cost of one's own: A spoils while it waits for B to finish, and C should end near 20.
func ExampleObjective_custom() {
	own := func(s jobshop.Schedule) int64 {
		off := s.Slot(2, 0).End - 20
		return 5*max(0, s.Slot(1, 0).End-s.Slot(0, 0).End) + off*off
	}
	res, err := jobshop.Solve(context.Background(), queue().Shop(), auto.Optimizer{},
		jobshop.WithObjective(jobshop.Objective{Custom: own}), jobshop.WithIterationLimit(20))
	if err != nil {
		log.Fatal(err)
	}
	for j := range 3 {
		fmt.Println(res.Schedule.Shop().Job(j).Name, "starts at", res.Schedule.Slot(j, 0).Start)
	}
	// Output:
	// A starts at 20
	// B starts at 0
	// C starts at 10
}
