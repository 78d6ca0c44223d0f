package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/tabu"
)

// patience only ends a test that hangs. No outcome may depend on how fast the machine is.
const patience = 4 * time.Minute

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// testContext ends before the test's own timeout would hide what went wrong.
func testContext(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return ctx
}

// hardShop has an optimum above its lower bound, so only a proof ends a run on it early.
func hardShop() *jobshop.Shop { return must(benchmark.Taillard(1)) }

func generated(name string) *jobshop.Shop { return must(benchmark.Generate(name)) }

// rig is a server on loopback, with a client whose log is kept.
type rig struct {
	t      testing.TB
	server *Server
	url    string
	client *Client

	mu    sync.Mutex
	lines []string
}

func newRig(t testing.TB, config ServerConfig) *rig {
	t.Helper()
	config.Listen = "127.0.0.1:0"
	r := &rig{t: t, server: must(StartServer(config))}
	t.Cleanup(func() { check(t, r.server.Close()) })
	r.url = r.server.URL()
	r.client = r.connect(Config{})
	return r
}

func (r *rig) connect(config Config) *Client {
	config.Server, config.Wait = cmp.Or(config.Server, r.url), cmp.Or(config.Wait, patience)
	config.Logf = func(format string, args ...any) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.lines = append(r.lines, fmt.Sprintf(format, args...))
	}
	client := must(Connect(r.t.Context(), config))
	client.parting = patience
	r.t.Cleanup(func() { check(r.t, client.Close()) })
	return client
}

func (r *rig) logged(text string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.lines, func(line string) bool { return strings.Contains(line, text) })
}

// reconfigure changes a stream, as an operator would.
func (r *rig) reconfigure(stream string, change func(*jetstream.StreamConfig)) {
	config := must(r.client.js.Stream(r.t.Context(), stream)).CachedInfo().Config
	change(&config)
	must(r.client.js.UpdateStream(r.t.Context(), config))
}

// work starts workers that know the given optimizer as "own".
func (r *rig) work(workers int, own jobshop.OptimizerFunc) (stop func()) {
	return r.start(Worker{Client: r.connect(Config{}), Workers: workers, Optimizers: map[string]jobshop.Optimizer{"own": own}})
}

func (r *rig) start(w Worker) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	wait := must(w.start(ctx))
	check(r.t, w.Client.conn.Flush())
	stop = sync.OnceFunc(func() {
		cancel()
		if err := wait(); err != nil {
			r.t.Error(err)
		}
	})
	r.t.Cleanup(stop)
	return stop
}

// wantClean waits until the server holds nothing but the empty queue.
func (r *rig) wantClean() {
	r.t.Helper()
	eventually(r.t, "the server is clean", func() bool {
		info, err := r.client.js.AccountInfo(r.t.Context())
		return err == nil && info.Streams == 1 && info.Store == 0
	})
}

var own = Algorithm{Name: "own"}

// quick is a short search whose result depends on the seed alone.
func quick(ctx context.Context, run *jobshop.Run) error {
	return jobshop.Limit(tabu.Optimizer{}, jobshop.WithIterationLimit(1)).Optimize(ctx, run)
}

func failing(text string) jobshop.OptimizerFunc {
	return func(context.Context, *jobshop.Run) error { return errors.New(text) }
}

// idle counts iterations until the run ends, and finds nothing.
func idle(run *jobshop.Run) error {
	for run.Next() {
		run.Count(10)
		time.Sleep(time.Millisecond)
	}
	return nil
}

// jobByJob is a poor schedule, and interleaved a better one.
func jobByJob(shop *jobshop.Shop) *jobshop.Timetable {
	return decodeBy(shop, func(ref jobshop.Ref) int { return ref.Job })
}

func interleaved(shop *jobshop.Shop) *jobshop.Timetable {
	return decodeBy(shop, func(ref jobshop.Ref) int { return ref.Operation })
}

func decodeBy(shop *jobshop.Shop, key func(jobshop.Ref) int) *jobshop.Timetable {
	order := make([]int, shop.NumOperations())
	for op := range order {
		order[op] = op
	}
	slices.SortStableFunc(order, func(a, b int) int { return key(shop.Ref(a)) - key(shop.Ref(b)) })
	t := jobshop.NewTimetable(shop)
	return must(t, jobshop.SemiActive{}.Decode(t, jobshop.Encoding{Order: order}))
}

func slots(t *jobshop.Timetable) []jobshop.Slot {
	var all []jobshop.Slot
	for op := range t.Shop().NumOperations() {
		ref := t.Shop().Ref(op)
		all = append(all, t.Slot(ref.Job, ref.Operation))
	}
	return all
}

func wantError(t testing.TB, err, mark error, text string) {
	t.Helper()
	if err == nil || (mark != nil && !errors.Is(err, mark)) || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want %v with %q", err, mark, text)
	}
}

// async runs f on a goroutine, and returns a function that waits for what it returns.
func async[T any](f func() (T, error)) func() (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = f()
		done <- err
	}()
	return func() (T, error) {
		err := <-done
		return value, err
	}
}
