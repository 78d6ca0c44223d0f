package formattest

import (
	"time"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
)

// WallSchedule returns a schedule with all that a work list shows: a planner's own steps and
// labels, a due date, and a setup and an operation that each pause for a night.
func WallSchedule(t rapid.TB) *jobshop.Timetable {
	on := func(machine int, hours int64) []jobshop.Mode {
		return []jobshop.Mode{{Machine: machine, Duration: hours}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{
		{Name: "saw", Shifts: jobshop.Shifts{Period: 24, Open: []jobshop.Interval{{End: 8}}}, Setups: []jobshop.Setup{{From: "Gate", To: "Rail", Duration: 2}}},
		{Name: "paint"},
	}, []jobshop.Job{
		{Name: "Gate", Due: new(int64(6)), Labels: []jobshop.Label{{Name: "Customer", Value: "=Acme"}, {Name: "End date", Value: "soon"}}, Operations: []jobshop.Operation{
			{Step: "1", Modes: on(0, 7), Labels: []jobshop.Label{{Name: "Drawing", Value: "D-1"}}},
			{Step: "0020", Modes: on(1, 1), Labels: []jobshop.Label{{Name: "Customer", Value: "Bolt"}}},
		}},
		{Name: "Rail", Operations: []jobshop.Operation{{Step: "Op 10", Modes: on(0, 9), Resumable: true}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return Schedule(t, shop.WithUnits(jobshop.Units{Unit: time.Hour, Origin: Monday}))
}
