// Ownrule keeps a hard rule that the library does not know: two orders are never worked on the same day.
package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/model"
)

const day = 24 * time.Hour

// The plans begin at midnight, so that a task's From and To tell its days.
var monday = time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)

// daysApart returns the rule for two orders. Either could give way, so it names the tasks of both.
func daysApart(a, b string) func(*model.Plan) []model.Fault {
	return func(p *model.Plan) (faults []model.Fault) {
		for one := range p.Steps(a) {
			for other := range p.Steps(b) {
				if one.From < dayAfter(other) && other.From < dayAfter(one) {
					faults = append(faults,
						model.Fault{Task: one, By: dayAfter(other) - one.From},
						model.Fault{Task: other, By: dayAfter(one) - other.From})
				}
			}
		}
		return faults
	}
}

// dayAfter returns the first midnight at which a task is over.
func dayAfter(t model.Task) time.Duration { return (t.To + day - 1).Truncate(day) }

func twoOrders() {
	m := model.Model{Start: monday}
	m.Machines("line 1", "line 2")
	m.Job("peanut bars").Step("mix").On("line 1", 3*time.Hour)
	m.Job("oat bars").Step("mix").On("line 2", 2*time.Hour)
	m.Rule("allergens", daysApart("peanut bars", "oat bars"))
	for task := range solve(&m, 2).Tasks() {
		fmt.Println(task)
	}
}

func twoHundredOrders() {
	m := model.Model{Start: monday}
	lines, random := []string{"A", "B", "C", "D", "E"}, rand.New(rand.NewPCG(1, 2))
	m.Machines(lines...)
	order := func(n int) string { return fmt.Sprint("order ", n) }
	for n := range 200 {
		for _, i := range random.Perm(len(lines))[:3] {
			m.Job(order(n)).Step(lines[i]).On(lines[i], time.Duration(20+random.IntN(60))*time.Minute)
		}
	}
	fmt.Println("without the rule:", solve(&m, 50).Makespan())
	for n := 0; n < 40; n += 2 {
		m.Rule("allergens", daysApart(order(n), order(n+1)))
	}
	fmt.Println("with 20 pairs apart:", solve(&m, 50).Makespan())
}

func solve(m *model.Model, iterations int64) *model.Plan {
	plan, err := m.Solve(context.Background(), jobshop.WithIterationLimit(iterations))
	if err != nil {
		log.Fatal(err)
	}
	return plan
}

func main() {
	twoOrders()
	twoHundredOrders()
}
