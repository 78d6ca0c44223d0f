package line

import (
	"fmt"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

const stages = 3

// An edit adds a rule to a flow shop.
type edit func(rng *quickrand.Source, machines []jobshop.Machine, jobs []jobshop.Job)

func releases(rng *quickrand.Source, machines []jobshop.Machine, jobs []jobshop.Job) {
	machines[1].Ready = 25
	for j := range jobs {
		jobs[j].Release = int64(rng.IntN(60))
	}
}

func setups(rng *quickrand.Source, machines []jobshop.Machine, jobs []jobshop.Job) {
	const families = 4
	for m := range machines {
		for j := range jobs {
			jobs[j].Operations[m].Family = fmt.Sprint(rng.IntN(families))
		}
		for pair := range families * families {
			setup := jobshop.Setup{From: fmt.Sprint(pair / families), To: fmt.Sprint(pair % families), Duration: int64(rng.IntN(9))}
			machines[m].Setups = append(machines[m].Setups, setup)
		}
	}
}

func noWaits(_ *quickrand.Source, _ []jobshop.Machine, jobs []jobshop.Job) {
	for _, job := range jobs {
		for k := range stages - 1 {
			job.Operations[k].MaxWait = new(int64(0))
		}
	}
}

func flowShop(t *testing.T, size int, edits ...edit) *flat.Shop {
	t.Helper()
	rng := quickrand.Source(len(edits))
	machines, jobs := make([]jobshop.Machine, stages), make([]jobshop.Job, size)
	for j := range jobs {
		jobs[j] = jobshop.Job{Due: new(int64(rng.IntN(120))), Weight: new(int64(rng.IntN(4)))}
		for m := range stages {
			mode := jobshop.Mode{Machine: stages - 1 - m, Duration: int64(1 + rng.IntN(20))}
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{mode}})
		}
	}
	for _, edit := range edits {
		edit(&rng, machines, jobs)
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return flat.Of(shop)
}

func never() bool { return false }

func identity(size int) []int32 {
	order := make([]int32, size)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// judge returns what times an order on the real shop.
func judge(l *Line) func(order []int32) int64 {
	times, timer := flat.NewTimes(l.shop), new(timing.Timer)
	return func(order []int32) int64 {
		timer.Time(&times, l.Plan(order))
		return l.weights.Of(&times)
	}
}

// least tries every order of the jobs from a place on.
func least(cost func([]int32) int64, jobs []int32, from int) int64 {
	if from == len(jobs) {
		return cost(jobs)
	}
	best := int64(flat.MaxTime)
	for i := from; i < len(jobs); i++ {
		jobs[from], jobs[i] = jobs[i], jobs[from]
		best = min(best, least(cost, jobs, from+1))
		jobs[from], jobs[i] = jobs[i], jobs[from]
	}
	return best
}

func TestSearchesFindTheBestOrderOfAFewJobs(t *testing.T) {
	shops := map[string][]edit{
		"plain": nil, "setups": {setups}, "releases and setups": {releases, setups},
		"no waits": {noWaits, setups}, "no waits and releases": {noWaits, releases},
	}
	objectives := map[string]flat.Weights{
		"makespan": {Makespan: 1}, "flow time": {FlowTime: 1}, "mixed": {Makespan: 1, Tardiness: 2, Tardy: 5},
	}
	for shop, edits := range shops {
		for objective, w := range objectives {
			t.Run(shop+", "+objective, func(t *testing.T) {
				l := Of(flowShop(t, leastJobs, edits...), w)
				cost, start := judge(l), identity(leastJobs)
				want, s := least(cost, start, 0), l.NewSearch(1, 0, never)
				s.Load(start)
				_, before := s.Best()
				for step := range l.Enough() {
					s.Step(1 - float64(step)/float64(l.Enough()))
				}
				order, after := s.Best()
				if cost(order) != want || before-after != cost(start)-want {
					t.Errorf("from %d, the search claims to gain %d and reaches %d; the least is %d", cost(start), before-after, cost(order), want)
				}
				if beam := l.NewBeam(); beam != nil {
					const allOrders = 40320
					if got := cost(beam.Order(allOrders, 0, start, never)); got != want {
						t.Errorf("the widest beam reaches %d, and the least is %d", got, want)
					}
				}
			})
		}
	}
}

func TestANarrowBeamBeatsAnArbitraryOrder(t *testing.T) {
	for _, w := range []flat.Weights{{Makespan: 1}, {Tardiness: 1}} {
		l, start := Of(flowShop(t, 40, setups), w), identity(40)
		order := l.NewBeam().Order(20, 0, start, never)
		if !slices.Equal(slices.Sorted(slices.Values(order)), start) {
			t.Fatalf("%v is no order of the jobs", order)
		}
		if cost := judge(l); cost(order) > cost(start)*9/10 {
			t.Errorf("the beam's order costs %d, and an arbitrary one %d", cost(order), cost(start))
		}
		if l.NewBeam().Order(20, 0, start, func() bool { return true }) != nil {
			t.Error("a stopped beam returns an order")
		}
	}
}

func TestWhichShopsAreLines(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*jobshop.Job)
		share  float64 // 0 if it is no line
	}{
		"plain":         {func(*jobshop.Job) {}, shareExact},
		"skipped stage": {func(j *jobshop.Job) { j.Operations = slices.Delete(j.Operations, 1, 2) }, shareRough},
		"lag":           {func(j *jobshop.Job) { j.Operations[0].Lag = 3 }, shareRough},
		"another route": {func(j *jobshop.Job) { slices.Reverse(j.Operations) }, 0},
		"second visit":  {func(j *jobshop.Job) { j.Operations = append(j.Operations, j.Operations[2]) }, 0},
		"choice":        {func(j *jobshop.Job) { j.Operations[0].Modes = append(j.Operations[0].Modes, j.Operations[1].Modes[0]) }, 0},
		"one wait":      {func(j *jobshop.Job) { j.Operations[0].MaxWait = new(int64(0)) }, 0},
		"blocking":      {func(j *jobshop.Job) { j.Operations[0].Blocking = true }, 0},
		"deadline":      {func(j *jobshop.Job) { j.Deadline = new(int64(100)) }, 0},
		"penalty":       {func(j *jobshop.Job) { j.Penalty = new(int64(5)) }, 0},
		"parallel step": {func(j *jobshop.Job) { j.Operations[1].Parallel = true }, 0},
	} {
		shop := flowShop(t, 10, func(_ *quickrand.Source, _ []jobshop.Machine, jobs []jobshop.Job) { c.change(&jobs[0]) })
		share := 0.0
		if l := Of(shop, flat.Weights{FlowTime: 1}); l != nil {
			share = l.Share()
		}
		if share != c.share {
			t.Errorf("%s: the line's share is %v, want %v", name, share, c.share)
		}
	}
}

func TestExpandMatchesItsTwin(t *testing.T) {
	const jobs, depth = 3 * block, 7
	rng := quickrand.Source(1)
	random := func(size int) []float32 {
		values := make([]float32, size)
		for i := range values {
			values[i] = float32(1 + rng.IntN(1<<26))
		}
		return values
	}
	work, setups, front := random(jobs*depth), random(jobs*depth), random(depth)
	a := outlook{random(depth), random(depth), random(jobs), random(jobs), random(jobs)}
	b := outlook{a.rest, a.done, random(jobs), random(jobs), random(jobs)}
	expand(&a, work, setups, front)
	expandGo(&b, work, setups, front)
	if !slices.Equal(a.bounds, b.bounds) || !slices.Equal(a.idles, b.idles) || !slices.Equal(a.sums, b.sums) {
		t.Errorf("expand gives %v, and its twin %v", a, b)
	}
}

func TestAssignmentDualsPriceTheCheapestAssignment(t *testing.T) {
	const n = 6
	rng, costs := quickrand.Source(1), make([]float64, n*n)
	for i := range costs {
		costs[i] = float64(rng.IntN(50))
	}
	want := least(func(columns []int32) (sum int64) {
		for row, column := range columns {
			sum += int64(costs[row*n+int(column)])
		}
		return sum
	}, identity(n), 0)
	duals, bound := assignmentDuals(costs, n, never), 0.0
	for column := range n {
		reduced := make([]float64, n)
		for row, dual := range duals {
			reduced[row] = costs[row*n+column] - dual
		}
		bound += duals[column] + slices.Min(reduced)
	}
	if bound != float64(want) {
		t.Errorf("the duals bound the cost by %v, and the least is %d", bound, want)
	}
}
