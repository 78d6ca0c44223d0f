package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/jobshoptest"
)

type outcome struct {
	jobshop.Result
	err error
}

// runAll runs a batch, and fails unless each task gets exactly one outcome.
func runAll(ctx context.Context, b Batch) ([]outcome, error) {
	outcomes, calls := make([]outcome, len(b.Tasks)), make([]int, len(b.Tasks))
	err := b.Run(ctx, func(i int, result jobshop.Result, err error) {
		outcomes[i] = outcome{result, err}
		calls[i]++
	})
	for i, n := range calls {
		if n != 1 && err == nil {
			err = fmt.Errorf("task %d got %d results", i, n)
		}
	}
	return outcomes, err
}

func (r *rig) batch(n int) Batch {
	b, shop := Batch{Client: r.client}, hardShop()
	for seed := range uint64(n) {
		b.Tasks = append(b.Tasks, Task{Shop: shop, Algorithm: own, Seed: seed})
	}
	return b
}

func (r *rig) runAll(b Batch) []outcome {
	r.t.Helper()
	outcomes, err := runAll(testContext(r.t), b)
	check(r.t, err)
	return outcomes
}

// plant creates a batch's workspace, as a client that has since died would have.
func (r *rig) plant(b Batch) (*collector, *workspace) {
	c := must(b.plan())
	return c, must(r.client.createWorkspace(r.t.Context(), c.name, c.files))
}

func counting(calls *atomic.Int64) jobshop.OptimizerFunc {
	return func(ctx context.Context, run *jobshop.Run) error {
		calls.Add(1)
		return quick(ctx, run)
	}
}

func TestBatchGivesWhatLocalRunsGive(t *testing.T) {
	var b Batch
	for seed := range 30 {
		shop := jobshoptest.Shops(jobshoptest.Config{}).Example(seed).WithUnits(jobshop.Units{Decimals: seed % 3})
		b.Tasks = append(b.Tasks, Task{
			Shop: shop, Objective: jobshoptest.Objectives().Example(seed), Seed: uint64(seed), Budget: jobshop.Budget{Iterations: 2},
		})
	}
	b.Tasks = append(b.Tasks,
		Task{Shop: hardShop(), Algorithm: Algorithm{Name: "tabu", Params: []string{"tenure=5"}}, Budget: jobshop.Budget{Evaluations: 500}},
		Task{Shop: hardShop(), Algorithm: Algorithm{Name: "tabu"}, Budget: jobshop.Budget{Iterations: 50}, Target: new(int64(1400))},
		Task{Shop: hardShop(), Algorithm: Algorithm{Name: "dispatch"}, StopAt: new(int64(5000))})
	outcomes, err := runAll(testContext(t), b)
	for i, task := range b.Tasks {
		check(t, err)
		want, wantErr := catalog.Search{
			Algorithm: catalog.Algorithm{Name: task.Algorithm.Name, Params: task.Algorithm.Params}, Objective: task.Objective.String(),
			Seed: task.Seed, Iterations: task.Budget.Iterations, Evaluations: task.Budget.Evaluations, Target: task.Target, StopAt: task.StopAt, Workers: 1,
		}.Solve(t.Context(), task.Shop)
		got := outcomes[i]
		check(t, errors.Join(wantErr, got.err))
		facts := func(r jobshop.Result) []any {
			return []any{slots(r.Schedule), r.Cost, r.LowerBound, r.Reason, r.Seed, r.Iterations, r.Evaluations, r.Objective.String()}
		}
		if diff := cmp.Diff(facts(want), facts(got.Result)); diff != "" {
			t.Errorf("task %d (-local +cluster):\n%s", i, diff)
		}
		if got.Schedule.Shop() != task.Shop {
			t.Errorf("task %d: the schedule is not of the caller's shop", i)
		}
	}
}

func TestFailedTasksDoNotStopABatch(t *testing.T) {
	r := newRig(t, ServerConfig{})
	r.work(2, func(context.Context, *jobshop.Run) error {
		return fmt.Errorf("%w: lags\x1b[2J", jobshop.ErrUnsupported)
	})
	b := r.batch(4)
	b.Tasks[1].Algorithm = Algorithm{Name: "nonesuch"}
	b.Tasks[2].Algorithm.Hybrid = true
	b.Tasks[3].Algorithm = Algorithm{Name: "dispatch"}
	got := r.runAll(b)
	wantError(t, got[0].err, jobshop.ErrUnsupported, "lags\ufffd[2J")
	wantError(t, got[1].err, jobshop.ErrInvalid, "nonesuch")
	wantError(t, got[2].err, jobshop.ErrInvalid, "no local search")
	check(t, got[3].err)
	r.wantClean()
}

func TestBadBatches(t *testing.T) {
	shop, ignore := hardShop(), func(int, jobshop.Result, error) {}
	for text, b := range map[string]Batch{
		"task 1: it has no shop": {Tasks: []Task{{Shop: shop}, {}}},
		"task 0":                 {Tasks: []Task{{Shop: &jobshop.Shop{}}}},
		"negative limit":         {Tasks: []Task{{Shop: shop, Budget: jobshop.Budget{Time: -1}}}},
		"the limit is 65536":     {Tasks: []Task{{Shop: shop, Algorithm: Algorithm{Name: strings.Repeat("x", maxTaskBytes)}}}},
		"Parallel":               {Parallel: -1},
		"Connect":                {Client: &Client{}, Tasks: []Task{{Shop: shop}}},
	} {
		wantError(t, b.Run(t.Context(), ignore), jobshop.ErrInvalid, text)
	}
	wantError(t, Batch{}.Run(t.Context(), nil), jobshop.ErrInvalid, "nil")
	check(t, Batch{}.Run(t.Context(), ignore))
}

func TestBatchResumesWithoutRepeatingRuns(t *testing.T) {
	r := newRig(t, ServerConfig{})
	var calls atomic.Int64
	r.work(2, counting(&calls))
	b := r.batch(20)
	b.Parallel = 4
	ctx, cancel := context.WithCancel(testContext(t))
	seen := 0
	err := b.Run(ctx, func(int, jobshop.Result, error) {
		if seen++; seen == 5 {
			cancel()
		}
	})
	cancel()
	wantError(t, err, context.Canceled, "")
	r.runAll(b)
	if calls.Load() != 20 || !r.logged("resuming") {
		t.Errorf("20 tasks took %d runs, with the log %q", calls.Load(), r.lines)
	}
	r.wantClean()

	// The server still remembers the messages' IDs, and must not take the new ones for duplicates.
	if r.runAll(b); calls.Load() != 40 {
		t.Errorf("the batch took %d runs the second time", calls.Load()-20)
	}
}

func TestTaskThatComesTwiceRunsOnce(t *testing.T) {
	r := newRig(t, ServerConfig{})
	var calls atomic.Int64
	r.work(1, counting(&calls))
	b := r.batch(1)
	c, _ := r.plant(b)
	for range 3 {
		check(t, r.client.enqueue(t.Context(), ticket{c.name, 0}, encode(&c.orders[0].task), randomName()))
		eventually(t, "the task is done", func() bool { return len(must(r.client.queued(t.Context(), c.name))) == 0 })
	}
	if r.runAll(b); calls.Load() != 1 {
		t.Errorf("the task ran %d times", calls.Load())
	}
}

func TestFirstResultStands(t *testing.T) {
	r := newRig(t, ServerConfig{})
	b := r.batch(1)
	_, w := r.plant(b)
	first, second := jobByJob(b.Tasks[0].Shop), interleaved(b.Tasks[0].Shop)
	for _, s := range []*jobshop.Timetable{first, second} {
		check(t, w.putResult(t.Context(), 0, jobshop.Result{Schedule: s, Reason: jobshop.ReasonTime, Cost: 1}, nil))
	}
	if got := r.runAll(b)[0]; got.Cost != jobshop.Makespan(first) {
		t.Errorf("the cost is %d, want the first schedule's %d", got.Cost, jobshop.Makespan(first))
	}
}

func TestBadResultsAreRunAgain(t *testing.T) {
	r := newRig(t, ServerConfig{Lease: 3 * time.Second})
	shop := hardShop()
	feasible := parcel{Data: packSchedule(jobByJob(shop))}
	bad := [][]byte{
		[]byte("rubbish"),
		encode(&result{Version: 2, Schedule: feasible, Reason: "time"}),
		encode(&result{Version: 1, Schedule: parcel{Data: packSchedule(jobshop.NewTimetable(shop))}, Reason: "time"}),
		encode(&result{Version: 1, Schedule: feasible, Reason: "optimal"}),
		encode(&result{Version: 1, Schedule: feasible, Reason: "time", Iterations: -1}),
		encode(&result{Version: 1, Schedule: parcel{Object: "absent"}, Reason: "time"}),
		encode(&result{Version: 1, Schedule: parcel{Object: "huge"}, Reason: "time"}),
	}
	b := r.batch(len(bad))
	_, w := r.plant(b)
	check(t, w.putObject(t.Context(), "huge", make([]byte, maxPackedBytes(shop)+1)))
	for i, data := range bad {
		must(w.entries.Put(t.Context(), resultKey(i), data))
	}
	var calls atomic.Int64
	r.work(1, counting(&calls))
	for i, got := range r.runAll(b) {
		if got.err != nil || got.Cost >= jobshop.Makespan(jobByJob(shop)) || !r.logged(fmt.Sprint("rejected the result of run ", i+1)) {
			t.Errorf("bad result %d gave cost %d and error %v", i, got.Cost, got.err)
		}
	}
}

func TestResultThatIsAlwaysBadBecomesAFailure(t *testing.T) {
	r := newRig(t, ServerConfig{})
	b := r.batch(1)
	_, w := r.plant(b)
	defer background(t.Context(), func(ctx context.Context) {
		for sleep(ctx, 5*time.Millisecond) {
			_, _ = w.entries.Create(ctx, resultKey(0), []byte("rubbish")) // it fails while the last one is there
		}
	})()
	wantError(t, r.runAll(b)[0].err, jobshop.ErrInvalid, "3 results were rejected")
}

func TestBadTasksAreRecordedAndDeleted(t *testing.T) {
	r := newRig(t, ServerConfig{})
	edits := []struct{ old, new, want string }{
		{`"version":1`, `"version":2`, "version 2"},
		{`"seed"`, `"novelty":1,"seed"`, "later release"},
		{`"run"`, `"walk"`, "unknown kind"},
		{`"makespan"`, `"beauty"`, "beauty"},
		{`"seed"`, `"starts":["../x"],"seed"`, "names the file"},
		{`"seed"`, `"starts":["not-gzip"],"seed"`, "damaged"},
		{`"seed"`, `"starts":["bomb"],"seed"`, "more than the limit"},
		{`"seed"`, `"starts":["swapped"],"seed"`, "digest"},
		{`{`, `[`, "damaged"},
	}
	b := r.batch(len(edits))
	c, w := r.plant(b)
	check(t, w.putFiles(t.Context(), files{"not-gzip": []byte("x"), "bomb": compress(make([]byte, 1<<20)), "swapped": compress([]byte("x"))}))
	for i, e := range edits {
		data := strings.Replace(string(encode(&c.orders[i].task)), e.old, e.new, 1)
		check(t, r.client.enqueue(t.Context(), ticket{c.name, i}, []byte(data), ""))
	}
	must(r.client.js.Publish(t.Context(), taskPrefix+"Stray", nil))
	check(t, r.client.enqueue(t.Context(), ticket{"batch-gone", 0}, encode(&c.orders[0].task), ""))
	r.work(1, quick)
	for i, got := range r.runAll(b) {
		wantError(t, got.err, jobshop.ErrInvalid, edits[i].want)
	}
	r.wantClean()
}

func TestWorkerRenewsTheLeaseOfALongRun(t *testing.T) {
	t.Parallel()
	r := newRig(t, ServerConfig{Lease: time.Second})
	var renewals, calls atomic.Int64
	must(r.client.conn.Subscribe("$JS.ACK."+queueName+".>", func(m *nats.Msg) {
		if string(m.Data) == "+WPI" {
			renewals.Add(1)
		}
	}))
	r.work(1, func(ctx context.Context, run *jobshop.Run) error {
		for calls.Add(1); renewals.Load() < 6 && sleep(ctx, time.Millisecond); { // four take a lease
		}
		return quick(ctx, run)
	})
	if got := r.runAll(r.batch(1))[0]; calls.Load() != 1 || got.err != nil {
		t.Errorf("the task ran %d times, with the error %v", calls.Load(), got.err)
	}
}

func TestWorkersThatLeaveHandTheirTaskBack(t *testing.T) {
	r := newRig(t, ServerConfig{Lease: time.Hour}) // so that no redelivery can help
	wait := async(func() ([]outcome, error) { return runAll(testContext(t), r.batch(1)) })
	for range maxDeaths + 1 {
		var started atomic.Bool
		stop := r.work(1, func(_ context.Context, run *jobshop.Run) error {
			started.Store(true)
			return idle(run)
		})
		eventually(t, "the run starts", started.Load)
		stop()
	}
	r.work(1, quick)
	if got := must(wait())[0]; got.err != nil || got.Reason != jobshop.ReasonIterations {
		t.Errorf("the run ended as %q, with error %v", got.Reason, got.err)
	}
}

func TestBatchLargerThanTheQueue(t *testing.T) {
	r := newRig(t, ServerConfig{Lease: 3 * time.Second})
	r.reconfigure(queueName, func(c *jetstream.StreamConfig) { c.MaxMsgs = 3 })
	r.work(1, quick)
	r.runAll(r.batch(20))
	r.wantClean()
}

func TestTwoClientsOfOneBatchBothFinish(t *testing.T) {
	r := newRig(t, ServerConfig{Lease: 3 * time.Second})
	r.work(2, quick)
	first, second := r.batch(10), r.batch(10)
	second.Client = r.connect(Config{})
	wait := async(func() ([]outcome, error) { return runAll(testContext(t), second) })
	for i, got := range append(r.runAll(first), must(wait())...) {
		if got.err != nil {
			t.Errorf("outcome %d: %v", i, got.err)
		}
	}
	r.wantClean()
}

// abandon leaves a batch while a worker is busy with its first run, and returns whether that run has ended.
func (r *rig) abandon(runs int) *atomic.Bool {
	ctx, cancel := context.WithCancel(testContext(r.t))
	var stopped atomic.Bool
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		defer stopped.Store(true)
		cancel()
		return idle(run)
	})
	_, err := runAll(ctx, r.batch(runs))
	wantError(r.t, err, context.Canceled, "")
	return &stopped
}

func TestClearStopsAnAbandonedBatch(t *testing.T) {
	t.Parallel()
	r := newRig(t, ServerConfig{Lease: 10 * patience}) // so only the notice can tell the worker
	stopped := r.abandon(3)
	must(r.client.js.CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: "unrelated"}))
	if n := must(r.client.Clear(t.Context())); n != 1 {
		t.Errorf("Clear removed %d batches", n)
	}
	eventually(t, "the run is dropped", stopped.Load)
	check(t, r.client.js.DeleteKeyValue(t.Context(), "unrelated"))
	r.wantClean()
}

func TestWorkerMissesABatchThatWentWithoutNotice(t *testing.T) {
	t.Parallel()
	r := newRig(t, ServerConfig{Lease: 2 * time.Second})
	stopped := r.abandon(1)
	for bucket := range r.client.js.ObjectStoreNames(t.Context()).Name() {
		check(t, r.client.js.DeleteObjectStore(t.Context(), bucket))
	}
	eventually(t, "the run is dropped", stopped.Load)
}

func TestSchedulesTooLargeForAMessage(t *testing.T) {
	r := newRig(t, ServerConfig{})
	// Long times make a schedule of few operations take more than 1 MiB.
	jobs := make([]jobshop.Job, 2)
	for j := range jobs {
		for range 50_000 {
			mode := jobshop.Mode{Machine: j, Duration: 1 << 35}
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{mode}, Lag: 1 << 35})
		}
	}
	shop := must(jobshop.NewShop(make([]jobshop.Machine, 2), jobs))
	want := jobByJob(shop)
	if size := len(packSchedule(want)); size < 1<<20 {
		t.Fatalf("the schedule has only %d bytes", size)
	}
	w := must(r.client.createWorkspace(t.Context(), "search-large", nil))
	check(t, w.putElite(t.Context(), "island", 0, want))
	if got := must(w.getElite(t.Context(), "island", shop)); jobshop.Makespan(got) != jobshop.Makespan(want) {
		t.Errorf("the makespan is %d, want %d", jobshop.Makespan(got), jobshop.Makespan(want))
	}
	r.client.cleanUp(t.Context(), w.name)
	r.wantClean()
}

func TestShopCacheIsBounded(t *testing.T) {
	r := newRig(t, ServerConfig{})
	f, names := files{}, []storedShop{}
	for seed := range uint64(70) {
		names = append(names, must(f.addShop(must(benchmark.Random(3, 3, seed+1)))))
	}
	w := must(r.client.createWorkspace(t.Context(), "batch-shops", f))
	var cache shopCache
	for _, name := range names {
		if first, again := must(cache.get(t.Context(), w, name)), must(cache.get(t.Context(), w, name)); first != again {
			t.Fatal("a shop was fetched twice in a row")
		}
	}
	if len(cache.recent) >= len(names) {
		t.Errorf("the cache holds all %d shops", len(cache.recent))
	}
}
