// First describes a small shop, solves it and prints the plan.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/model"
)

func main() {
	var m model.Model
	m.Machines("saw", "drill", "booth")
	m.Job("table").Step("cut").On("saw", 40*time.Minute).Then("bore").On("drill", 30*time.Minute).Then("paint").On("booth", 10*time.Minute)
	m.Job("chair").Step("cut").On("saw", 20*time.Minute).Then("bore").On("drill", 20*time.Minute).Then("paint").On("booth", 40*time.Minute)
	m.Job("shelf").Step("bore").On("drill", 10*time.Minute).Then("paint").On("booth", 30*time.Minute)

	plan, err := m.Solve(context.Background(), jobshop.WithTimeLimit(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("makespan %v (%s)\n", plan.Makespan(), plan.Reason)
	for task := range plan.On("booth") {
		fmt.Println(task)
	}
}
