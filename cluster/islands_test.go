package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

// solve searches the hard shop until a rule or the options end the run.
func (r *rig) solve(o Islands, options ...jobshop.Option) (jobshop.Result, error) {
	o.Client = r.client
	return jobshop.Solve(testContext(r.t), hardShop(), o, append(options, jobshop.WithStop(never))...)
}

func never(jobshop.Progress) bool { return false }

func until(holds func() bool) jobshop.Option {
	return jobshop.WithStop(func(p jobshop.Progress) bool { return p.Iterations > 0 && holds() })
}

func TestIslandsKeepTheContract(t *testing.T) {
	client := must(Connect(t.Context(), Config{Workers: 2}))
	defer client.Close()
	islands := Islands{Client: client, Algorithm: Algorithm{Name: "tabu"}, Count: 2}
	must(jobshop.Solve(t.Context(), hardShop(), islands, jobshop.WithIterationLimit(2))) // starts the server's lasting goroutines
	jobshoptest.TestOptimizer(t, islands, jobshoptest.Config{})
}

func TestCountedResultIgnoresTheWorkers(t *testing.T) {
	var first jobshop.Result
	for _, workers := range []int{1, 3} {
		res := must(jobshop.Solve(testContext(t), hardShop(), Islands{Algorithm: Algorithm{Name: "tabu"}},
			jobshop.WithIterationLimit(11), jobshop.WithWorkers(workers)))
		if res.Iterations != 11 || res.Reason != jobshop.ReasonIterations {
			t.Errorf("%d workers: %d iterations, and reason %q", workers, res.Iterations, res.Reason)
		}
		if first.Schedule == nil {
			first = res
		} else if diff := cmp.Diff(slots(first.Schedule), slots(res.Schedule)); diff != "" || first.Evaluations != res.Evaluations {
			t.Errorf("the result depends on the workers:\n%s", diff)
		}
	}
}

func TestLegsTradeOnARing(t *testing.T) {
	r := newRig(t, ServerConfig{})
	var starts []int // one worker, so no lock
	stop := r.work(1, func(ctx context.Context, run *jobshop.Run) error {
		starts = append(starts, len(run.Starts()))
		return quick(ctx, run)
	})
	must(r.solve(Islands{Algorithm: own, Count: 3}, jobshop.WithIterationLimit(6)))
	stop()
	if diff := cmp.Diff([]int{0, 0, 0, 2, 2, 2}, starts); diff != "" {
		t.Errorf("the legs' numbers of starting schedules (-want +got):\n%s", diff)
	}
}

func TestCountedRunThatIsCutShortKeepsTheBest(t *testing.T) {
	r := newRig(t, ServerConfig{})
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		run.Offer(interleaved(run.Shop()))
		return idle(run)
	})
	// The client tells an island its cost once it has checked a schedule.
	ctx, cancel := context.WithCancel(testContext(t))
	defer cancel()
	replies := must(r.connect(Config{}).conn.SubscribeSync("_INBOX.>"))
	wait := async(func() (jobshop.Result, error) {
		return jobshop.Solve(ctx, hardShop(), Islands{Client: r.client, Algorithm: own}, jobshop.WithIterationLimit(1<<40))
	})
	for a := (advice{}); a.Best == nil; {
		_ = decode(must(replies.NextMsg(patience)).Data, maxReportBytes, &a) // most replies are not advice
	}
	cancel()
	res, err := wait()
	if want := jobshop.Makespan(interleaved(hardShop())); !errors.Is(err, context.Canceled) || res.Cost != want {
		t.Errorf("got cost %d and error %v, want cost %d", res.Cost, err, want)
	}
}

func TestIslandsTradeElites(t *testing.T) {
	r := newRig(t, ServerConfig{})
	good := jobshop.Makespan(interleaved(hardShop()))
	var joined, informed atomic.Int64
	var seeds sync.Map
	r.work(3, func(_ context.Context, run *jobshop.Run) error {
		if _, seen := seeds.LoadOrStore(run.Rand().Uint64(), true); seen {
			t.Error("two islands have the same seed")
		}
		if run.Offer(jobByJob(run.Shop())); joined.Add(1) == 1 {
			run.Offer(interleaved(run.Shop()))
		}
		for run.Next() && run.Progress().Cost > good {
			time.Sleep(time.Millisecond)
		}
		informed.Add(1)
		return idle(run)
	})
	res := must(r.solve(Islands{Algorithm: own, Interval: 100 * time.Millisecond}, until(func() bool { return informed.Load() == 3 })))
	if res.Cost != good || res.Reason != jobshop.ReasonRule {
		t.Errorf("got cost %d and reason %q, want cost %d", res.Cost, res.Reason, good)
	}
	r.wantClean()
}

func TestIslandsStayApartUntilTheFirstTrade(t *testing.T) {
	r := newRig(t, ServerConfig{})
	var joined, lonely atomic.Int64
	r.work(2, func(_ context.Context, run *jobshop.Run) error {
		if joined.Add(1) == 1 {
			run.Offer(interleaved(run.Shop()))
			return idle(run)
		}
		run.Offer(jobByJob(run.Shop()))
		for cost := run.Progress().Cost; run.Next(); lonely.Add(1) {
			if time.Sleep(time.Millisecond); run.Progress().Cost != cost {
				t.Error("an island took a schedule before the interval was over")
				break
			}
		}
		return nil
	})
	must(r.solve(Islands{Algorithm: own, Interval: time.Hour}, until(func() bool { return lonely.Load() > 300 })))
}

func TestLimitsAndHooksSeeTheIslands(t *testing.T) {
	r := newRig(t, ServerConfig{})
	r.work(2, nil)
	var costs []int64
	var iterations int64
	start := jobByJob(hardShop())
	res := must(r.solve(Islands{}, jobshop.WithTarget(1300), jobshop.WithStart(start), jobshop.WithHooks(jobshop.Hooks{
		OnIteration: func(jobshop.Progress) { iterations++ },
		OnImprove: func(p jobshop.Progress, s jobshop.Schedule) {
			if costs = append(costs, p.Cost); jobshop.Validate(s) != nil || jobshop.Makespan(s) != p.Cost {
				t.Errorf("a hook got a wrong schedule for cost %d", p.Cost)
			}
		},
	})))
	if res.Reason != jobshop.ReasonTarget || res.Cost > 1300 || costs[0] != jobshop.Makespan(start) || costs[len(costs)-1] != res.Cost {
		t.Errorf("reason %q, cost %d, and the hook saw %v", res.Reason, res.Cost, costs)
	}
	if res.Evaluations == 0 || iterations != res.Iterations {
		t.Errorf("%d evaluations, %d iterations, and the hook saw %d", res.Evaluations, res.Iterations, iterations)
	}

	res = must(r.solve(Islands{Algorithm: Algorithm{Name: "memetic"}}, jobshop.WithNamedStop("enough", jobshop.AfterIterations(7))))
	if res.Reason != "enough" || res.Iterations != 7 {
		t.Errorf("a rule to stop after 7 iterations gave %d, and reason %q", res.Iterations, res.Reason)
	}
	r.wantClean()
}

func TestIslandsGetTheTimeThatIsLeft(t *testing.T) {
	r := newRig(t, ServerConfig{})
	var limit atomic.Int64
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		limit.Store(int64(run.Budget().Time))
		run.Offer(jobByJob(run.Shop()))
		return nil
	})
	res := must(r.solve(Islands{Algorithm: own}, jobshop.WithTimeLimit(time.Hour)))
	if got := time.Duration(limit.Load()); got >= time.Hour || got < time.Hour-2*patience || res.Reason != jobshop.ReasonFinished {
		t.Errorf("the island had %v of an hour, and the run ended as %q", got, res.Reason)
	}
}

func TestWorkersJoinAndLeave(t *testing.T) {
	r := newRig(t, ServerConfig{Lease: time.Hour})
	var searching atomic.Int64
	search := func(_ context.Context, run *jobshop.Run) error {
		searching.Add(1)
		defer searching.Add(-1)
		run.Offer(jobByJob(run.Shop()))
		return idle(run)
	}
	best := jobshop.Makespan(interleaved(hardShop()))
	wait := async(func() (jobshop.Result, error) {
		return r.solve(Islands{Algorithm: own, Count: 40}, jobshop.WithTarget(best))
	})
	stop := r.work(45, search)
	eventually(t, "40 workers have joined", func() bool { return searching.Load() == 40 })
	stop()

	// This one finds the schedule only as it leaves.
	stop = r.work(1, func(ctx context.Context, run *jobshop.Run) error {
		defer run.Offer(interleaved(run.Shop()))
		return search(ctx, run)
	})
	eventually(t, "another has joined", func() bool { return searching.Load() == 1 })
	stop()
	if res := must(wait()); res.Cost != best {
		t.Errorf("the cost is %d, want %d", res.Cost, best)
	}
	r.wantClean()
}

func TestLiesAreNotBelieved(t *testing.T) {
	r := newRig(t, ServerConfig{})
	shop := hardShop()
	ctx, honest := testContext(t), jobshop.Makespan(interleaved(shop))
	wait := async(func() (jobshop.Result, error) { return r.solve(Islands{Algorithm: own}, jobshop.WithTarget(honest)) })
	seat := must(r.client.queue.Load().consumer.Next(jetstream.FetchMaxWait(patience)))
	ticket, _ := parseTicket(seat.Subject())
	w := &workspace{Client: r.connect(Config{}), name: ticket.workspace}
	check(t, w.open(ctx))

	check(t, w.conn.Publish(reportPrefix+w.name, []byte(`{"version":1,"island":"a.>"}`)))
	for _, lie := range []*jobshop.Timetable{jobshop.NewTimetable(shop), jobByJob(shop)} {
		liar := newIsland(w)
		check(t, liar.share(ctx, lie, 1))
		eventually(t, "the liar is sent away", func() bool {
			_, err := liar.tell(ctx)
			return errors.Is(err, errGone)
		})
	}
	for _, text := range []string{"rejected a report", "breaks the", "said to cost 1,"} {
		if !r.logged(text) {
			t.Errorf("the log lacks %q: %q", text, r.lines)
		}
	}

	// A report that comes twice counts once.
	i := newIsland(w)
	i.report.Iterations, i.report.Evaluations = 5, 500
	for range 2 {
		eventually(t, "the report is heard", func() bool { return must(i.tell(ctx)) })
	}
	check(t, i.share(ctx, interleaved(shop), honest))
	_, _ = i.tell(ctx) // the search may end before it answers
	if res := must(wait()); res.Cost != honest || res.Iterations != 5 || res.Evaluations != 500 {
		t.Errorf("got cost %d, %d iterations and %d evaluations", res.Cost, res.Iterations, res.Evaluations)
	}
}

func TestIslandsPassOnFailures(t *testing.T) {
	r := newRig(t, ServerConfig{})
	r.work(2, func(context.Context, *jobshop.Run) error { return fmt.Errorf("%w: shifts", jobshop.ErrUnsupported) })
	for _, limit := range []jobshop.Option{jobshop.WithTimeLimit(time.Hour), jobshop.WithIterationLimit(9)} {
		_, err := r.solve(Islands{Algorithm: own}, limit)
		wantError(t, err, jobshop.ErrUnsupported, "shifts")
		_, err = r.solve(Islands{Algorithm: Algorithm{Name: "tabu", Params: []string{"colour=red"}}}, limit)
		wantError(t, err, jobshop.ErrInvalid, "colour")
	}
	_, err := r.solve(Islands{Count: -1})
	wantError(t, err, jobshop.ErrInvalid, "Count")
	_, err = r.solve(Islands{Interval: -1})
	wantError(t, err, jobshop.ErrInvalid, "Interval")
	r.wantClean()
}

func TestNoWorker(t *testing.T) {
	t.Parallel()
	r := newRig(t, ServerConfig{})
	_, err := r.solve(Islands{}, jobshop.WithTimeLimit(100*time.Millisecond))
	wantError(t, err, ErrNoWorkers, "no worker is connected")

	r.client = r.connect(Config{Wait: time.Millisecond})
	_, err = r.solve(Islands{})
	wantError(t, err, ErrNoWorkers, "no worker is connected")
	_, err = r.solve(Islands{}, jobshop.WithIterationLimit(5))
	wantError(t, err, ErrNoWorkers, "no worker is connected")
	r.wantClean()
	_, err = runAll(testContext(t), r.batch(2))
	wantError(t, err, ErrNoWorkers, "no worker is connected")
}

func TestNoFreeWorker(t *testing.T) {
	t.Parallel()
	r := newRig(t, ServerConfig{})
	ctx, cancel := context.WithCancel(testContext(t))
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		cancel()
		return idle(run)
	})
	_, err := runAll(ctx, r.batch(1))
	wantError(t, err, context.Canceled, "")
	var enough atomic.Bool
	wait := async(func() (jobshop.Result, error) {
		return jobshop.Solve(testContext(t), hardShop(), Islands{Client: r.client, Algorithm: Algorithm{Name: "memetic"}}, jobshop.WithStop(func(jobshop.Progress) bool { return enough.Load() }))
	})
	eventually(t, "there are seats", func() bool { return len(must(r.client.countMessages(t.Context(), queueName, ">"))) > 1 })
	time.Sleep(2100 * time.Millisecond) // at least the time that a worker is given to join
	enough.Store(true)
	_, err = wait()
	wantError(t, err, ErrNoWorkers, "no worker was free")
}
