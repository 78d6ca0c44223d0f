package jobshop_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestCriticalPathHasNoSlack(t *testing.T) {
	c := jobshoptest.Config{Without: jobshoptest.AllFeatures &^ (jobshoptest.Flexible | jobshoptest.ZeroDurations | jobshoptest.LongTimes | jobshoptest.Assembly)}
	testkit.Check(t, func(t *rapid.T) {
		s, now := drawSchedule(t, c), int64(0)
		for _, ref := range jobshop.CriticalPath(s) {
			slot := s.Slot(ref.Job, ref.Operation)
			if slot.Start != now {
				t.Fatalf("%v starts at %d, and the path has reached %d", ref, slot.Start, now)
			}
			now = slot.End
		}
		if now != jobshop.Makespan(s) {
			t.Fatalf("the path ends at %d, and the makespan is %d", now, jobshop.Makespan(s))
		}
	})
}

// With lags, setups and calendars a path has waits in it. It has no slack if a shop of nothing but
// its operations, each tied only to the one before it, cannot be done any sooner.
func TestCriticalPathAloneTakesAsLong(t *testing.T) {
	// A setup can follow one fixed operation's family and another's end, which is two causes.
	apart := []jobshoptest.Feature{jobshoptest.FixedWork, jobshoptest.Setups}
	testkit.Check(t, func(t *rapid.T) {
		s := drawSchedule(t, jobshoptest.Config{Without: rapid.SampledFrom(apart).Draw(t, "without")})
		j := rapid.IntRange(0, s.Shop().NumJobs()-1).Draw(t, "job")
		for end, path := range map[int64][]jobshop.Ref{
			jobshop.Makespan(s):                   jobshop.CriticalPath(s),
			jobshop.Explain(s).Jobs[j].Completion: jobshop.CriticalPathTo(s, j),
		} {
			if last := path[len(path)-1]; s.Slot(last.Job, last.Operation).End != end {
				t.Fatalf("path %v does not end at %d", path, end)
			}
			for i, ref := range path {
				if got, want := earliestAfter(t, s, path[max(i-1, 0):i], ref), s.Slot(ref.Job, ref.Operation); got != want {
					t.Fatalf("on path %v, %v runs at %v, and could at %v", path, ref, want, got)
				}
			}
		}
	})
}

// earliestAfter times one operation in a shop that holds nothing else but its cause, if it has one.
func earliestAfter(t *rapid.T, s *jobshop.Timetable, cause []jobshop.Ref, ref jobshop.Ref) jobshop.Slot {
	machines, jobs := partsOf(s.Shop())
	was := s.Slot(ref.Job, ref.Operation)
	alone := func(ref jobshop.Ref, name string) jobshop.Job {
		o := jobs[ref.Job].Operations[ref.Operation]
		if o.Family == "" {
			o.Family = jobs[ref.Job].Name
		}
		return job(name, o)
	}
	// firstSince reports whether no other work starts on the machine between then and ref.
	firstSince := func(then int64) bool {
		return !slices.ContainsFunc(slotsOf(s), func(o jobshop.Slot) bool {
			return o.Machine == was.Machine && o.End > o.Start && then < o.Start && o.Start < was.Start
		})
	}
	keep, neighbours := []jobshop.Job{alone(ref, "effect")}, firstSince(-1)
	if len(cause) == 0 {
		keep[0].Release = jobs[ref.Job].Release
	}
	for _, c := range cause {
		before, other := s.Slot(c.Job, c.Operation), alone(c, "cause")
		other.Operations[0].Fixed = &before
		isPart := slices.Contains(jobs[ref.Job].After, c.Job) && c.Operation == len(jobs[c.Job].Operations)-1
		if isPart || c == (jobshop.Ref{Job: ref.Job, Operation: ref.Operation - 1}) {
			keep[0].After = []int{1}
		}
		keep, neighbours = append(keep, other), before.Machine == was.Machine && before.End > before.Start && firstSince(before.Start)
	}
	if !neighbours {
		machines[was.Machine].Setups = nil
	}
	shop := newShop(t, machines, keep...)
	e := inOrder(shop)
	e.Machines = slices.Repeat([]int{was.Machine}, len(keep))
	return decode(t, jobshop.SemiActive{}, shop, e).Slot(0, 0)
}

func TestBlocksCutThePathByMachine(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := drawSchedule(t, jobshoptest.Config{Without: jobshoptest.ZeroDurations | jobshoptest.FixedWork})
		var joined []jobshop.Ref
		previous := -1
		for _, block := range jobshop.CriticalBlocks(s) {
			if block.Machine == previous || slices.ContainsFunc(block.Operations, func(r jobshop.Ref) bool { return s.Slot(r.Job, r.Operation).Machine != block.Machine }) {
				t.Fatalf("block %v follows one on machine %d", block, previous)
			}
			joined, previous = append(joined, block.Operations...), block.Machine
		}
		if d := diff(jobshop.CriticalPath(s), joined); d != "" {
			t.Fatalf("(-path +blocks):\n%s", d)
		}
	})
}

func TestCriticalPathCrossesLagsShiftsAndAssembly(t *testing.T) {
	s := everyRule(t)
	if d := diff([]jobshop.Ref{{0, 1}, {0, 2}, {2, 0}}, jobshop.CriticalPath(s)); d != "" {
		t.Errorf("from the saw's ready time (-want +got):\n%s", d)
	}
	if d := diff([]jobshop.Ref{{1, 1}}, jobshop.CriticalPathTo(s, 1)); d != "" {
		t.Errorf("from the booth's first setup (-want +got):\n%s", d)
	}
	if path := jobshop.CriticalPathTo(s, 3); path != nil {
		t.Errorf("an unknown job has path %v", path)
	}
}
