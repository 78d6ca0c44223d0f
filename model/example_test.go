package model_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/model"
)

var monday = time.Date(2027, time.March, 1, 8, 0, 0, 0, time.UTC)

func Example() {
	var m model.Model
	m.Machines("saw", "drill")
	m.Job("table").Step("cut").On("saw", 40*time.Minute).Then("bore").On("drill", 10*time.Minute)
	m.Job("chair").Step("cut").On("saw", 20*time.Minute).Then("bore").On("drill", 40*time.Minute)

	plan, err := m.Solve(context.Background(), jobshop.WithTimeLimit(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	for task := range plan.Tasks() {
		fmt.Println(task)
	}
	// Output:
	// table cut on saw, 20m to 1h
	// table bore on drill, 1h to 1h10m
	// chair cut on saw, 0 to 20m
	// chair bore on drill, 20m to 1h
}

// Each step can be done on any machine, at that machine's pace.
func Example_flexibleShop() {
	machines := []string{"mill", "lathe", "centre"}
	minutes := [][][]time.Duration{ // by job, step and machine
		{{3, 1, 5}, {2, 4, 6}, {2, 3, 1}},
		{{2, 3, 4}, {1, 5, 4}, {2, 1, 4}},
		{{2, 1, 4}, {2, 3, 4}, {3, 1, 5}},
	}
	var m model.Model
	m.Machines(machines...)
	for j, steps := range minutes {
		for _, takes := range steps {
			step := m.Job(fmt.Sprint("job ", j)).Step("")
			for i, machine := range machines {
				step.On(machine, takes[i]*time.Minute)
			}
		}
	}
	plan, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Makespan(), plan.Reason)
	// Output: 6m0s optimal
}

// All jobs pass the same stages, and each stage is a group of like machines.
func Example_hybridFlowShop() {
	var m model.Model
	m.Machines("mixer 1", "mixer 2").In("mix")
	m.Machines("press").In("form")
	m.Machines("dryer 1", "dryer 2", "dryer 3").In("dry")
	for j, hours := range [][]time.Duration{{4, 1, 6}, {2, 2, 5}, {3, 1, 7}, {5, 2, 3}} {
		for i, stage := range []string{"mix", "form", "dry"} {
			m.Job(fmt.Sprint("lot ", j)).Step(stage).On(stage, hours[i]*time.Hour)
		}
	}
	plan, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Makespan(), plan.Reason)
	// Output: 13h0m0s optimal
}

// Activities wait for each other, share a crew, and use up a budget. The roof has a quick way and a cheap one.
func Example_project() {
	var m model.Model
	m.Machines("site").Capacity(10)
	m.People("crew").Capacity(4)
	m.Material("budget").Stock(10)
	crew := func(n int64) model.Need { return model.Need{Of: "crew", Amount: n} }
	m.Job("walls").Step("").On("site", 5*time.Hour).Need(crew(3)).Takes("budget", 4)
	m.Job("drains").Step("").On("site", 3*time.Hour).Need(crew(2)).Takes("budget", 2)
	m.Job("wiring").After("walls").Step("").On("site", 2*time.Hour).Need(crew(1))
	m.Job("roof").After("walls").Step("").Takes("budget", 4).
		Mode(model.Mode{On: "site", Takes: 2 * time.Hour, Needs: []model.Need{crew(4)}}).
		Mode(model.Mode{On: "site", Takes: 4 * time.Hour, Needs: []model.Need{crew(1)}})

	plan, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Makespan(), plan.Reason)
	// Output: 9h0m0s optimal
}

// A job with a penalty may be declined, and of a job's routes exactly one is done.
func Example_optionalWork() {
	var m model.Model
	m.Machines("laser", "saw", "drill")
	m.Job("frame").Step("burn").Route("laser").On("laser", 50*time.Minute).
		Then("cut").Route("by hand").On("saw", 20*time.Minute).
		Then("bore").Route("by hand").On("drill", 20*time.Minute)
	m.Job("sign").Penalty(100).Step("burn").On("laser", 30*time.Minute)
	m.Job("favour").Penalty(10).Step("burn").On("laser", 60*time.Minute)

	plan, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for job := range plan.Jobs() {
		fmt.Printf("%s: declined %t, route %q\n", job.Job, job.Declined, job.Route)
	}
	// Output:
	// frame: declined false, route "by hand"
	// sign: declined false, route ""
	// favour: declined true, route ""
}

// Sanding may pause for lunch and overnight. A coat of paint must be done in one stretch.
func Example_breaks() {
	m := model.Model{Start: monday}
	m.Machines("sander", "booth").Shifts(
		jobshop.Shift{Start: 8 * time.Hour, End: 12 * time.Hour},
		jobshop.Shift{Start: 13 * time.Hour, End: 17 * time.Hour})
	m.Job("door").Step("sand").On("sander", 6*time.Hour).Resumable().Then("paint").On("booth", 3*time.Hour)

	plan, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for task := range plan.Steps("door") {
		fmt.Println(task)
	}
	// Output:
	// door sand on sander, 2027-03-01 08:00 to 15:00
	// door paint on booth, 2027-03-02 08:00 to 11:00
}

// Going to a darker colour is quick, and going back takes a thorough wash.
func Example_setups() {
	var m model.Model
	colours := []string{"black", "red", "white"}
	for i, dark := range colours {
		m.Job(dark+" doors").Step("paint").On("booth", time.Hour).Family(dark)
		for _, light := range colours[i+1:] {
			m.Machines("booth").Setup(light, dark, 5*time.Minute).Setup(dark, light, 45*time.Minute)
		}
	}
	plan, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for task := range plan.On("booth") {
		fmt.Println(task)
	}
	// Output:
	// white doors paint on booth, 0 to 1h
	// red doors paint on booth, 1h5m to 2h5m
	// black doors paint on booth, 2h10m to 3h10m
}

// No job is late if that can be helped, and among such plans the shortest wins. The makespan alone would
// cut the chair first.
func Example_rankedObjectives() {
	m := model.Model{Start: monday}
	m.Machines("saw", "drill")
	m.Job("table").Due(monday.Add(50*time.Minute)).Step("cut").On("saw", 40*time.Minute).Then("bore").On("drill", 10*time.Minute)
	m.Job("chair").Step("cut").On("saw", 20*time.Minute).Then("bore").On("drill", 40*time.Minute)

	objective := jobshop.Objective{Tardiness: 1, Then: &jobshop.Objective{Makespan: 1}}
	plan, err := m.Solve(context.Background(), jobshop.WithObjective(objective))
	if err != nil {
		log.Fatal(err)
	}
	table, _ := plan.Job("table")
	fmt.Printf("%v: late by %v, done after %v, %s\n", objective, table.Late, plan.Makespan(), plan.Reason)
	// Output: tardiness then makespan: late by 0s, done after 1h40m0s, optimal
}

// The glue of the table must have a day to itself before the chair's is mixed.
func ExampleModel_Rule() {
	m := model.Model{Start: monday}
	m.Machines("bench 1", "bench 2")
	m.Job("table").Step("glue").On("bench 1", time.Hour)
	m.Job("chair").Step("glue").On("bench 2", time.Hour)
	m.Rule("a day between", func(p *model.Plan) (faults []model.Fault) {
		table, _ := p.Job("table")
		for task := range p.Steps("chair") {
			if wait := table.End.AddDate(0, 0, 1).Sub(task.Start); wait > 0 {
				faults = append(faults, model.Fault{Task: task, By: wait})
			}
		}
		return faults
	})
	plan, err := m.Solve(context.Background(), jobshop.WithEvaluationLimit(2000))
	if err != nil {
		log.Fatal(err)
	}
	for task := range plan.Tasks() {
		fmt.Println(task)
	}
	// Output:
	// table glue on bench 1, 2027-03-01 08:00 to 09:00
	// chair glue on bench 2, 2027-03-02 09:00 to 10:00
}

// The cut runs late, and the drill breaks down.
func ExampleModel_Replan() {
	m := model.Model{Start: monday}
	m.Machines("saw", "drill")
	m.Job("table").Step("cut").On("saw", time.Hour).Then("bore").On("drill", time.Hour)
	old, err := m.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}

	now := monday.Add(time.Hour)
	m.Job("table").Step("cut").Report(model.Report{Remaining: 20 * time.Minute})
	m.Machines("drill").Down(now, now.Add(2*time.Hour))
	plan, err := m.Replan(context.Background(), old, now)
	if err != nil {
		log.Fatal(err)
	}
	for task := range plan.Tasks() {
		fmt.Println(task)
	}
	// Output:
	// table cut on saw, 2027-03-01 08:00 to 09:20
	// table bore on drill, 2027-03-01 11:00 to 12:00
}

// The faults come together, each with its item.
func ExampleModel_Shop() {
	var m model.Model
	m.Machines("saw")
	m.Job("chair").Step("cut").On("sav", time.Hour).Takes("oak", 2)
	m.Job("table").After("legs").Step("glue")
	_, err := m.Shop()
	fmt.Println(err)
	// Output:
	// job "chair", step "cut": there is no machine, person, group or skill "sav"
	// job "chair", step "cut": there is no material "oak"
	// job "table": there is no job "legs"
	// job "table", step "glue": it has no machine: give it one with On
}
