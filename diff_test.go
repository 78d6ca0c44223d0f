package jobshop_test

import (
	"testing"

	"github.com/jobshop/jobshop"
)

func difference(t failer, old, later jobshop.Schedule) jobshop.Difference {
	t.Helper()
	d, err := jobshop.Diff(old, later)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDiffTellsEachKindOfChange(t *testing.T) {
	machines := make([]jobshop.Machine, 2)
	either := jobshop.Operation{Modes: []jobshop.Mode{{Machine: 0, Duration: 2}, {Machine: 1, Duration: 2}}}
	a, b, c, d := job("A", op(0, 2)), job("B", either), job("C", op(0, 2)), job("D", op(0, 2))
	d.Due = new(int64(7))
	old := timetable(newShop(t, machines, job("gone", op(0, 1)), a, b, c, d),
		slot(0, 0, 1), slot(0, 1, 3), slot(0, 3, 5), slot(0, 5, 7), slot(0, 7, 9))
	later := timetable(newShop(t, machines, a, b, c, d, job("rush", op(0, 1))),
		slot(0, 1, 3), slot(1, 0, 2), slot(0, 3, 5), slot(0, 5, 7), slot(0, 0, 1))
	none := jobshop.Ref{Job: -1, Operation: -1}
	want := jobshop.Difference{
		Operations: []jobshop.Change{
			{Old: jobshop.Ref{Job: 2}, New: jobshop.Ref{Job: 1}, Kind: "machine", Moved: true},
			{Old: none, New: jobshop.Ref{Job: 4}, Kind: "added"},
			{Old: jobshop.Ref{Job: 3}, New: jobshop.Ref{Job: 2}, Kind: "order", Moved: true},
			{Old: jobshop.Ref{Job: 4}, New: jobshop.Ref{Job: 3}, Kind: "time"},
			{Old: jobshop.Ref{Job: 0}, New: none, Kind: "removed"},
		},
		Jobs: []jobshop.JobChange{
			{Old: 2, New: 1, Before: 5, After: 2}, {Old: 3, New: 2, Before: 7, After: 5}, {Old: 4, New: 3, Before: 9, After: 7},
			{Old: -1, New: 4, After: 1}, {Old: 0, New: -1, Before: 1},
		},
		Open:   4,
		Before: jobshop.Measures{Makespan: 9, Tardiness: 2, Tardy: 1, MaxTardiness: 2, FlowTime: 24},
		After:  jobshop.Measures{Makespan: 7, FlowTime: 18, Moved: 2},
	}
	if d := diff(want, difference(t, old, later)); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}
