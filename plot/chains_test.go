package plot

import (
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
)

// queue returns jobs of 10 ticks in a row on one machine. All but the first and the last are due at 15.
func queue(n int) *jobshop.Timetable {
	jobs := make([]jobshop.Job, n)
	for j := range jobs {
		if jobs[j].Operations = []jobshop.Operation{op("", 0, 10)}; j > 0 && j < n-1 {
			jobs[j].Due = new(int64(15))
		}
	}
	return inOrder(must(jobshop.NewShop(make([]jobshop.Machine, 1), jobs)))
}

func TestChainsFollowTheObjective(t *testing.T) {
	// Each job has a machine to itself. They are complete at 9, 5, 4, 3 and 2, and late by -, 4, 3, 2 and 0.
	var jobs []jobshop.Job
	for j, duration := range []int64{9, 5, 4, 3, 2} {
		jobs = append(jobs, jobshop.Job{Operations: []jobshop.Operation{op("", j, duration)}, Due: new(int64(1))})
	}
	jobs[0].Due, jobs[1].Weight, jobs[3].Weight, jobs[4].Due = nil, new(int64(0)), new(int64(5)), new(int64(2))
	apart := inOrder(must(jobshop.NewShop(make([]jobshop.Machine, 5), jobs)))
	for _, c := range []struct {
		schedule           *jobshop.Timetable
		objective, caption string
		jobs               []int
		marked             int
	}{
		{apart, "makespan", "Critical path", []int{0}, 1},
		{apart, "tardiness", "Chains of the late jobs", []int{3, 2}, 2},
		{apart, "tardy", "Chains of the late jobs", []int{3, 2}, 2},
		{apart, "maxtardiness", "Chain of the latest job", []int{1}, 1},
		{apart, "flowtime", "Chains of the jobs", []int{3, 0, 2, 4}, 4},
		{apart, "makespan,tardiness", "Critical path, chains of the late jobs", []int{0, 3, 2}, 3},
		{apart, "setup", "", nil, 0},
		{queue(2), "tardiness,maxtardiness", "", nil, 0},
		{queue(3), "tardiness", "Chain of the late job", []int{1}, 2},
		{queue(30), "tardiness", "Chains of the 5 costliest late jobs", []int{28, 27, 26, 25, 24}, 29},
	} {
		b := newBoard(Gantt{Objective: must(jobshop.ParseObjective(c.objective))}, c.schedule)
		var jobs []int
		for _, chain := range b.chains {
			jobs = append(jobs, chain.job)
		}
		marked := len(slices.DeleteFunc(slices.Clone(b.bars), func(bar bar) bool { return !bar.critical }))
		if b.chainKey() != c.caption || !slices.Equal(jobs, c.jobs) || marked != c.marked {
			t.Errorf("%s: %q for the jobs %v marks %d, want %q for %v and %d", c.objective, b.chainKey(), jobs, marked, c.caption, c.jobs, c.marked)
		}
		if n := len(b.links()); c.schedule != apart && n != max(0, marked-1) {
			t.Errorf("%s: %d links join %d operations in a row", c.objective, n, marked)
		}
	}
}
