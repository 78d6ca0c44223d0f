// Orderbook schedules a program's own order book by making it a jobshop.Instance, and minimises
// the weighted tardiness. It works in calendar time, over a holiday and a change of the clocks.
package main

import (
	"context"
	"fmt"
	"log"
	"time"
	_ "time/tzdata" // for systems without a database of time zones

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

type order struct {
	customer string
	copies   int
	due      time.Time
	urgent   bool
}

// printShop prints each order and then binds it.
type printShop struct {
	orders   []order
	units    jobshop.Units
	shifts   jobshop.Shifts
	holidays []time.Time
}

const press, binder = 0, 1

func (p printShop) NumJobs() int     { return len(p.orders) }
func (p printShop) NumMachines() int { return 2 }

func (p printShop) Machine(m int) jobshop.Machine {
	name := []string{press: "press", binder: "binder"}[m]
	return jobshop.Machine{Name: name, Shifts: p.shifts, Downtime: p.units.Holidays(p.holidays...)}
}

func (p printShop) Job(j int) jobshop.Job {
	o := p.orders[j]
	on := func(machine int, perCopy time.Duration) []jobshop.Mode {
		return []jobshop.Mode{{Machine: machine, Duration: p.units.Length(time.Duration(o.copies) * perCopy)}}
	}
	job := jobshop.Job{Name: o.customer, Due: new(p.units.At(o.due)), Operations: []jobshop.Operation{
		{Name: "print", Modes: on(press, 20*time.Second), Lag: p.units.Length(15 * time.Minute)}, // the ink dries
		{Name: "bind", Modes: on(binder, 10*time.Second), Resumable: true},
	}}
	if o.urgent {
		job.Weight = new(int64(5))
	}
	return job
}

func main() {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		log.Fatal(err)
	}
	march := func(day, hour int) time.Time { return time.Date(2027, time.March, day, hour, 0, 0, 0, berlin) }
	book := printShop{
		units:    jobshop.Units{Unit: time.Minute, Origin: march(25, 8)},
		holidays: []time.Time{march(26, 0), march(29, 0)},
		orders: []order{
			{customer: "library", copies: 600, due: march(30, 12)},
			{customer: "school", copies: 400, due: march(30, 9)},
			{customer: "theatre", copies: 800, due: march(25, 16), urgent: true},
		},
	}
	weekdays := []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday}
	book.shifts, err = book.units.Weekly(march(25, 8).AddDate(1, 0, 0), jobshop.Shift{Days: weekdays, Start: 8 * time.Hour, End: 16 * time.Hour})
	if err != nil {
		log.Fatal(err)
	}
	shop, err := jobshop.ShopOf(book)
	if err != nil {
		log.Fatal(err)
	}
	// With its units the shop has dates in files and charts too.
	res, err := jobshop.Solve(context.Background(), shop.WithUnits(book.units), auto.Optimizer{},
		jobshop.WithObjective(jobshop.Objective{Tardiness: 1}), jobshop.WithEvaluationLimit(10_000))
	if err != nil {
		log.Fatal(err)
	}

	explanation := jobshop.Explain(res.Schedule)
	for j, outcome := range explanation.Jobs {
		fmt.Printf("%-8s done %s, lateness %v\n", book.orders[j].customer,
			book.units.Time(outcome.Completion).Format("Mon 2 Jan 15:04 MST"), book.units.Duration(outcome.Lateness))
	}
	fmt.Println("weighted tardiness:", book.units.Duration(res.Cost))
	fmt.Println("bottleneck:", book.Machine(explanation.Bottleneck).Name)
}
