package model_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/model"
)

func hours(n float64) time.Time { return monday.Add(time.Duration(n * float64(time.Hour))) }

func small() *model.Model {
	m := &model.Model{Start: monday}
	m.Machines("saw").In("cutters")
	m.Job("a").Step("cut").On("saw", time.Hour)
	return m
}

func TestFaultsNameTheirItem(t *testing.T) {
	cut := func(m *model.Model) *model.Step { return m.Job("a").Step("cut") }
	for want, spoil := range map[string]func(m *model.Model){
		`job "a", step "cut": it is on "saw" twice`:                func(m *model.Model) { cut(m).On("cutters", time.Hour) },
		`job "a", step "cut": the job has a step of this name`:     func(m *model.Model) { cut(m).Then("cut").On("saw", time.Hour) },
		`job "a", step 2: the duration -1h0m0s is negative`:        func(m *model.Model) { cut(m).Then("").On("saw", -time.Hour) },
		`job "a", step "cut": 1m30s is no whole number of minutes`: func(m *model.Model) { cut(m).Lag(90 * time.Second) },
		`job "a", step "cut": job "a" has no step "glue"`:          func(m *model.Model) { cut(m).After("a", "glue") },
		`job "a", step "cut": it is to wait for job "a"`:           func(m *model.Model) { cut(m).After("a") },
		`there is no machine, person, group or skill "weld"`:       func(m *model.Model) { cut(m).Needs("weld") },
		`there is no machine or person "cutters"`:                  func(m *model.Model) { cut(m).Fixed("cutters", hours(0), hours(1)) },
		`machine "Ann": its group or skill "saw" has the name`:     func(m *model.Model) { m.People("Ann").Can("saw") },
		`machine "saw": the time from 2027-03-01 10:00:00`:         func(m *model.Model) { m.Machines("saw").Down(hours(2), hours(1)) },
		`machine "saw": its roster has no working time`:            func(m *model.Model) { m.Machines("saw").Roster(hours(-2), hours(-1)) },
		`machine "saw": it has both`:                               func(m *model.Model) { m.Machines("saw").Roster(hours(0), hours(1)).Shifts(jobshop.Shift{}) },
		`material "oak": a date is missing`:                        func(m *model.Model) { m.Material("oak").Delivery(time.Time{}, 1) },
		`a job: its name is empty`:                                 func(m *model.Model) { m.Job("").Step("x").On("saw", time.Hour) },
		`job "b": it has no operations`:                            func(m *model.Model) { m.Job("b") },
		`the model: its Tick is negative`:                          func(m *model.Model) { m.Tick = -1 },
		`job "a": dates and shifts need to know when the plan`:     func(m *model.Model) { m.Job("a").Due(monday); m.Start = time.Time{} },
		`the hard rule "r" is nil`:                                 func(m *model.Model) { m.Rule("r", nil) },
		`rule "r": there is no job "z"`: func(m *model.Model) {
			m.Rule("r", func(p *model.Plan) []model.Fault { p.Job("z"); return nil })
		},
	} {
		m := small()
		spoil(m)
		plan, err := m.Solve(t.Context())
		if plan != nil || !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want only %s", err, want)
		}
	}
}

func TestTimesAreRoundedToTheSafeSide(t *testing.T) {
	m := &model.Model{Start: monday, Tick: time.Hour}
	m.Machines("saw").Roster(hours(0.5), hours(2.5)).Roster(hours(2.5), hours(20.5)).Down(hours(8.5), hours(9.5))
	m.Job("a").Release(hours(0.5)).Due(hours(5.5)).Deadline(time.Time{}).
		Step("cut").On("saw", 61*time.Minute).MaxWait(119*time.Minute).Then("trim").On("saw", time.Hour)
	shop, err := m.Shop()
	if err != nil {
		t.Fatal(err)
	}
	job, saw := shop.Job(0), shop.Machine(0)
	got := []any{job.Release, *job.Due, job.Deadline == nil, job.Operations[0].Modes[0].Duration, *job.Operations[0].MaxWait, saw.Shifts.Open, saw.Downtime}
	want := []any{int64(1), int64(5), true, int64(2), int64(1), []jobshop.Interval{{Start: 1, End: 20}}, []jobshop.Interval{{Start: 8, End: 10}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLevelsOfShiftsAddUp(t *testing.T) {
	m := &model.Model{Start: monday}
	m.People("crew").Capacity(3).ShiftsAt(1, jobshop.Shift{}).ShiftsAt(2, jobshop.Shift{Start: 14 * time.Hour, End: 22 * time.Hour})
	m.Job("lift").Step("").On("crew", time.Hour).Size(3)
	plan, err := m.Solve(t.Context())
	if err != nil || plan.Makespan() != 7*time.Hour {
		t.Errorf("got %v, %v", plan, err)
	}
}

func TestWorkListsHoldHelpersSettersAndHandovers(t *testing.T) {
	m := &model.Model{Start: monday}
	m.Machines("press").Setup("", "a", time.Hour).Setters("set")
	m.People("Sam").Can("set")
	m.People("Ann").Can("run").Roster(hours(0), hours(3))
	m.People("Bob").Can("run").Roster(hours(3), hours(6))
	m.Job("a").Step("press").On("press", 4*time.Hour).Need(model.Need{Of: "run", Handover: true})
	plan, err := m.Solve(t.Context(), jobshop.WithIterationLimit(3))
	if err != nil {
		t.Fatal(err)
	}
	want := []model.Task{{
		Job: "a", Step: "press", Machine: "press", Helpers: []string{"Ann"}, Setter: "Sam", Handovers: []model.Handover{{To: "Bob", At: hours(3)}},
		Start: hours(1), End: hours(5), From: time.Hour, To: 5 * time.Hour,
	}}
	read, err := model.PlanOf(plan.Schedule)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"press", "Sam", "Ann", "Bob"} {
		if got := slices.Collect(read.On(name)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s has %#v", name, got)
		}
	}
	if _, known := plan.Job("b"); known || slices.Collect(plan.On("b")) != nil || slices.Collect(plan.Steps("b")) != nil {
		t.Error("an unknown name has work")
	}
}

func TestAnInterruptedRunGivesItsPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := small()
	m.Machines("saw").Setup("", "a", time.Hour)
	m.Job("b").Step("cut").On("saw", time.Hour)
	objective := jobshop.Objective{Custom: jobshop.Makespan} // never optimal
	if plan, err := m.Solve(ctx, jobshop.WithObjective(objective)); plan == nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", plan, err)
	}
}

func TestStepsOfALongJobAreFound(t *testing.T) {
	m := small()
	var steps []*model.Step
	for k := range 300 {
		steps = append(steps, m.Job("long").Step(strconv.Itoa(k)))
	}
	for k, step := range steps {
		if m.Job("long").Step(strconv.Itoa(k)) != step {
			t.Fatalf("step %d is added twice", k)
		}
	}
}

// BenchmarkBuild makes a shop of 100,000 operations from the same rows in both ways.
func BenchmarkBuild(b *testing.B) {
	for _, size := range []struct{ jobs, steps int }{{10_000, 10}, {1000, 100}} {
		names := make([]string, size.jobs)
		for i := range names {
			names[i] = "n" + strconv.Itoa(i)
		}
		const machines = 100
		b.Run(strconv.Itoa(size.jobs)+" jobs/structs", func(b *testing.B) {
			for b.Loop() {
				list, jobs := make([]jobshop.Machine, machines), make([]jobshop.Job, size.jobs)
				for i := range list {
					list[i].Name = names[i]
				}
				for j := range jobs {
					jobs[j] = jobshop.Job{Name: names[j], Operations: make([]jobshop.Operation, size.steps)}
					for k := range size.steps {
						jobs[j].Operations[k] = jobshop.Operation{Name: names[k], Modes: []jobshop.Mode{{Machine: (j + k) % machines, Duration: int64(1 + k)}}}
					}
				}
				if _, err := jobshop.NewShop(list, jobs); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(strconv.Itoa(size.jobs)+" jobs/names", func(b *testing.B) {
			for b.Loop() {
				var m model.Model
				m.Machines(names[:machines]...)
				for j := range size.jobs {
					for k := range size.steps {
						m.Job(names[j]).Step(names[k]).On(names[(j+k)%machines], time.Duration(1+k)*time.Minute)
					}
				}
				if _, err := m.Shop(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
