package plot

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// monday is the origin of the dated shops.
var monday = time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)

// beforeAutumn is noon on the Saturday before Berlin's clocks go back from 3:00 to 2:00.
var beforeAutumn = time.Date(2027, time.October, 30, 12, 0, 0, 0, must(time.LoadLocation("Europe/Berlin")))

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func op(name string, machine int, duration int64) jobshop.Operation {
	return jobshop.Operation{Name: name, Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}
}

// inOrder schedules the shop's jobs one after another, each operation as early as it can be.
func inOrder(shop *jobshop.Shop) *jobshop.Timetable {
	order := make([]int, shop.NumOperations())
	for i := range order {
		order[i] = i
	}
	t := jobshop.NewTimetable(shop)
	return must(t, jobshop.GifflerThompson{NonDelay: 1}.Decode(t, jobshop.Encoding{Order: order}))
}

func classic(jobs, machines int) *jobshop.Timetable {
	return inOrder(must(jobshoptest.Classic(jobs, machines, 1)))
}

// joinery is small enough to work out by hand. In hours from Monday 0:00, with shifts from 8 to 16:
//
//	Saw    table 8-12, setup 12-13, chair 13-15
//	Booth  table 12-16 and 32-34, downtime 34-35, chair 35-38, which is 2 h late
func joinery() *jobshop.Timetable {
	shifts := jobshop.Shifts{Period: 24, Open: []jobshop.Interval{{Start: 8, End: 16}}}
	paint := op("paint", 1, 6)
	paint.Resumable = true
	shop := must(jobshop.NewShop([]jobshop.Machine{
		{Name: "Saw", Shifts: shifts, Setups: []jobshop.Setup{{From: "table", To: "chair", Duration: 1}}},
		{Name: "Booth", Shifts: shifts, Downtime: []jobshop.Interval{{Start: 34, End: 35}}},
	}, []jobshop.Job{
		{Name: "table", Due: new(int64(36)), Operations: []jobshop.Operation{op("cut", 0, 4), paint}},
		{Name: "chair", Due: new(int64(36)), Operations: []jobshop.Operation{op("cut", 0, 2), op("oil", 1, 3)}},
	}))
	return inOrder(shop.WithName("joinery").WithUnits(jobshop.Units{Unit: time.Hour, Origin: monday}))
}

// factory has every feature that a chart shows, in minutes from a Thursday.
func factory(jobCount int) *jobshop.Timetable {
	rng := rand.New(rand.NewPCG(1, 2))
	week := jobshop.Shifts{Period: 7 * 1440}
	for _, d := range []int64{0, 1, 4, 5, 6} {
		week.Open = append(week.Open, jobshop.Interval{Start: d*1440 + 420, End: d*1440 + 720}, jobshop.Interval{Start: d*1440 + 750, End: d*1440 + 960})
	}
	steps := []string{"cut", "turn", "mill", "drill", "weld", "paint"}
	var machines []jobshop.Machine
	for _, name := range []string{"Band saw", "Lathe", "CNC mill", "Pillar drill", "Welding bay", "Paint booth"} {
		machines = append(machines, jobshop.Machine{Name: name, Shifts: week})
	}
	machines[2].Setups = []jobshop.Setup{{From: "steel", To: "brass", Duration: 40}, {From: "brass", To: "steel", Duration: 25}}
	machines[1].Downtime = []jobshop.Interval{{Start: 1440 + 480, End: 1440 + 660}}
	jobs := make([]jobshop.Job, jobCount)
	for j := range jobs {
		jobs[j].Name = fmt.Sprintf("WO-%d %s", 1041+j, []string{"Flange", "Drive shaft", "Bracket", "Pump housing", "Gear cover"}[j%5])
		jobs[j].Due = new(int64(j/3+1+j/3%2*2)*1440 + 900)
		for m, step := range steps {
			if m == 0 || rng.IntN(4) > 0 {
				o := op(step, m, 30+15*rng.Int64N(10))
				o.Family, o.Resumable = []string{"steel", "brass"}[j%2], m < 5
				jobs[j].Operations = append(jobs[j].Operations, o)
			}
		}
	}
	jobs[0].Operations[0].Fixed = &jobshop.Slot{Start: 420, End: 420 + jobs[0].Operations[0].Modes[0].Duration}
	jobs[1].Operations = append(jobs[1].Operations, op("inspect", 3, 0))
	shop := must(jobshop.NewShop(machines, jobs))
	return inOrder(shop.WithName("Week 9").WithUnits(jobshop.Units{Unit: time.Minute, Origin: monday.AddDate(0, 0, 3)}))
}

// labelled is the joinery with the planner's own step numbers and columns.
func labelled() *jobshop.Timetable {
	shop := joinery().Shop()
	jobs := []jobshop.Job{shop.Job(0), shop.Job(1)}
	jobs[1].Labels = []jobshop.Label{{Name: "Customer", Value: "Acme & Sons"}, {Name: "Remark"}}
	jobs[1].Operations[0].Step, jobs[1].Operations[0].Labels = "0010", []jobshop.Label{{Name: "Drawing", Value: "D-77"}}
	return inOrder(must(jobshop.NewShop([]jobshop.Machine{shop.Machine(0), shop.Machine(1)}, jobs)).WithUnits(shop.Units()))
}

func render(t testing.TB, g Gantt, f Format, s jobshop.Schedule) string {
	t.Helper()
	var b bytes.Buffer
	if err := g.Write(&b, f, s); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

var large = sync.OnceValue(func() *jobshop.Timetable { return classic(1000, 100) })

// awkwardName has what each format must not take for anything but text.
const awkwardName = "=1</script><u>\"A\" & 'B'</u>]]>\x1b[1m\u202e\x00\xff\uffff\n漢字"

// named returns a schedule in which everything has the same name.
func named(name string) *jobshop.Timetable {
	o, labels := op(name, 0, 5), []jobshop.Label{{Name: name, Value: name}}
	o.Step, o.Family, o.Labels = name, name, labels
	shop := must(jobshop.NewShop([]jobshop.Machine{{Name: name}},
		[]jobshop.Job{{Name: name, Due: new(int64(3)), Operations: []jobshop.Operation{o}, Labels: labels}}))
	return inOrder(shop.WithName(name))
}

// randomSearch decodes generations of random orders, and reports their mean.
var randomSearch = jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
	const generation = 4
	t := jobshop.NewTimetable(run.Shop())
	for run.Next() {
		best, sum := int64(math.MaxInt64), 0.0
		for range generation {
			if err := (jobshop.SemiActive{}).Decode(t, jobshop.Encoding{Order: run.Rand().Perm(run.Shop().NumOperations())}); err != nil {
				return err
			}
			run.Count(1)
			run.Offer(t)
			cost := run.Objective().Cost(t)
			best, sum = min(best, cost), sum+float64(cost)
		}
		run.Observe(best, sum/generation)
	}
	return nil
})

func drawn(c chart, width int) *canvas.Picture {
	p := canvas.New(width, "Title", "Summary")
	c.draw(p)
	return p
}
