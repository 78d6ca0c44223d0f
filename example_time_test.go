package jobshop_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

// The night in which the clocks go forward has seven hours, so the work ends on the next.
func ExampleUnits_Weekly() {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		log.Fatal(err)
	}
	saturday := time.Date(2027, time.March, 27, 12, 0, 0, 0, berlin)
	units := jobshop.Units{Unit: time.Minute, Origin: saturday}
	nights, err := units.Weekly(saturday.AddDate(1, 0, 0), jobshop.Shift{Start: 22 * time.Hour, End: 6 * time.Hour})
	if err != nil {
		log.Fatal(err)
	}
	shop, err := jobshop.NewShop(
		[]jobshop.Machine{{Name: "kiln", Shifts: nights}},
		[]jobshop.Job{{Operations: []jobshop.Operation{{Resumable: true, Modes: []jobshop.Mode{{Duration: units.Length(8 * time.Hour)}}}}}})
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop.WithUnits(units), auto.Optimizer{})
	if err != nil {
		log.Fatal(err)
	}
	slot := res.Schedule.Slot(0, 0)
	fmt.Println(units.Time(slot.Start))
	fmt.Println(units.Time(slot.End))
	fmt.Println(units.Duration(slot.End - slot.Start))
	// Output:
	// 2027-03-27 22:00:00 +0100 CET
	// 2027-03-28 23:00:00 +0200 CEST
	// 24h0m0s
}

func ExampleUnits_At() {
	origin := time.Date(2027, time.March, 1, 8, 0, 0, 0, time.UTC)
	units := jobshop.Units{Unit: time.Minute, Origin: origin}
	t := origin.Add(90 * time.Second)
	fmt.Println("due:", units.At(t))
	fmt.Println("release:", units.From(t))
	fmt.Println("downtime:", units.Between(t, t.Add(time.Hour)))
	fmt.Println("holiday:", units.Holidays(origin.AddDate(0, 0, 1)))
	// Output:
	// due: 1
	// release: 2
	// downtime: {1 62}
	// holiday: [{960 2400}]
}
