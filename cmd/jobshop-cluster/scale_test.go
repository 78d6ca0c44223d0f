package main

import (
	"testing"

	"github.com/jobshop/jobshop"
)

func TestShopOf100000Operations(t *testing.T) {
	if testing.Short() {
		t.Skip("a large shop")
	}
	t.Parallel()
	const name = "random-1000x100-1"
	s := newSite(t, "30s")
	s.worker("1")
	doc := schedule(t, name, s.client("solve", name, "--algorithm", "dispatch", "--time", "1h", "--json").want(0))
	if doc.Iterations == 0 || doc.Reason == jobshop.ReasonTime {
		t.Errorf("the search ended as %q after %d iterations", doc.Reason, doc.Iterations)
	}
	s.wantClean()
}

func TestFiftyWorkersFinishAThousandRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("many runs")
	}
	t.Parallel()
	s, study := newSite(t, "30s"), newStudy(t, 1000, "--algorithm", "dispatch", "--iterations", "1")
	for range 5 {
		s.worker("10")
	}
	eventually(t, "50 workers wait for a task", func() bool { return s.tasks().NumWaiting >= 50 })
	s.client(study.args...).want(0)
	study.costs(t)
	s.wantClean()
}
