// Byname turns the rows of a database, with their string IDs and dates, into a plan with people and materials.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/model"
)

func march(day, hour int) time.Time { return time.Date(2027, time.March, day, hour, 0, 0, 0, time.UTC) }

var (
	machines = []struct{ id, group string }{{"SAW-1", "sawing"}, {"WELD-1", "welding"}, {"WELD-2", "welding"}}
	staff    = []struct {
		id       string
		skills   []string
		from, to time.Duration
	}{
		{"E-17", []string{"sawyer", "welder"}, 6 * time.Hour, 14 * time.Hour},
		{"E-42", []string{"welder"}, 14 * time.Hour, 22 * time.Hour},
	}
	receipts = []struct {
		item   string
		on     time.Time
		amount int64
	}{{"tube", march(1, 6), 10}, {"tube", march(2, 9), 20}}
	orders = []struct {
		id  string
		due time.Time
	}{{"SO-1001", march(2, 18)}, {"SO-1002", march(1, 16)}}
	routing = []struct {
		order, step, group, skill string
		takes                     time.Duration
		item                      string
		amount                    int64
	}{
		{"SO-1001", "cut", "sawing", "sawyer", 2 * time.Hour, "tube", 12},
		{"SO-1001", "weld", "welding", "welder", 3 * time.Hour, "", 0},
		{"SO-1002", "cut", "sawing", "sawyer", 3 * time.Hour, "tube", 8},
		{"SO-1002", "weld", "welding", "welder", 6 * time.Hour, "", 0},
	}
)

func main() {
	m := model.Model{Start: march(1, 6)}
	for _, row := range machines {
		m.Machines(row.id).In(row.group)
	}
	for _, row := range staff {
		m.People(row.id).Can(row.skills...).Shifts(jobshop.Shift{Start: row.from, End: row.to})
	}
	for _, row := range receipts {
		m.Material(row.item).Delivery(row.on, row.amount)
	}
	for _, row := range orders {
		m.Job(row.id).Due(row.due)
	}
	for _, row := range routing {
		step := m.Job(row.order).Step(row.step).On(row.group, row.takes).Needs(row.skill)
		if row.item != "" {
			step.Takes(row.item, row.amount)
		}
	}

	objective := jobshop.Objective{Tardiness: 1, Then: &jobshop.Objective{FlowTime: 1}}
	plan, err := m.Solve(context.Background(), jobshop.WithObjective(objective), jobshop.WithTimeLimit(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}

	const when = "Mon 15:04"
	for order := range plan.Jobs() {
		fmt.Printf("%s is done %s, late by %v\n", order.Job, order.End.Format(when), order.Late)
	}
	for _, row := range staff {
		for task := range plan.On(row.id) {
			fmt.Printf("%s: %s %s from %s\n", row.id, task.Step, task.Job, task.Start.Format(when))
		}
	}
}
