package main

import (
	"encoding/json"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/cmd/internal/cli"
)

// localCosts returns what jobshop bench gives for a study.
func localCosts(t *testing.T, s study) []string {
	t.Helper()
	var out strings.Builder
	if status := cli.Run(t.Context(), cli.Jobshop(), cli.Env{Stdout: &out, Stderr: &out}, s.args); status != 0 {
		t.Fatal(out.String())
	}
	return s.costs(t)
}

func TestWorkerIsKilledInABatch(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "2s"), newStudy(t, 2, "--algorithm", "tabu", "--iterations", "1")
	client, victim := s.stall(study, 1, "2")
	victim.kill()
	s.makeRoom()
	s.worker("2")
	client.want(0)
	study.costs(t)
	if deliveries := s.tasks().Delivered.Consumer; deliveries <= 2 {
		t.Errorf("2 tasks were given out %d times", deliveries)
	}
	s.wantClean()
}

func TestTaskThatKillsEveryWorkerFails(t *testing.T) {
	t.Parallel()
	s := newSite(t, "1s")
	client := s.client(newStudy(t, 1, "--algorithm", "tabu", "--time", "1h").args...)
	for s.tasks().Delivered.Consumer < 5 {
		before, victim := s.tasks().Delivered.Consumer, s.worker("1")
		eventually(t, "the worker holds the task", func() bool { return s.tasks().Delivered.Consumer > before })
		victim.kill()
	}
	// The server takes back a delivery whose worker died before it was sent, so more may have to die.
	for grace, over := 4*time.Second, false; !over; grace *= 2 {
		victim := s.worker("1")
		select {
		case <-client.ended:
			over = true
		case <-time.After(grace):
			victim.kill()
		}
	}
	client.want(1, "5 workers died", "1 of 1 run failed")
	s.wantClean()
}

func TestServerRestartsUnderABatch(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "2s"), newStudy(t, 8, "--algorithm", "tabu", "--iterations", "1")
	client, _ := s.stall(study, 3, "1")
	s.server.kill()
	s.serve()
	s.makeRoom()
	client.want(0, "lost the server", "reconnected")
	study.costs(t)
	s.wantClean()
}

func TestServerComesBackWithoutItsStore(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "2s"), newStudy(t, 8, "--algorithm", "tabu", "--iterations", "1")
	client, _ := s.stall(study, 3, "1")
	s.server.kill()
	s.store = t.TempDir()
	s.serve()
	client.want(0, "reconnected")
	study.costs(t)
	s.wantClean()
}

// The client dies before any work, and the server after it. No worker is there for the resumption,
// so every result comes from the store.
func TestBatchResumesFromTheStore(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "30s"), newStudy(t, 8, "--algorithm", "tabu", "--iterations", "2")
	client := s.client(study.args...)
	eventually(t, "the tasks are queued", func() bool { return s.tasks().NumPending == 8 })
	client.kill()
	s.server.kill()
	s.serve()
	worker := s.worker("1")
	eventually(t, "the runs are done", func() bool { return s.entries() == 8 })
	worker.kill()
	s.server.kill()
	s.serve()
	s.client(study.args...).want(0, "resuming: 8 of 8")
	if diff := cmp.Diff(study.costs(t), localCosts(t, study)); diff != "" {
		t.Errorf("(-cluster +local):\n%s", diff)
	}
	s.wantClean()
}

func TestClientIsKilledHalfway(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "30s"), newStudy(t, 8, "--algorithm", "tabu", "--iterations", "1", "--parallel", "2")
	client, _ := s.stall(study, 3, "1")
	client.kill()
	s.makeRoom()
	s.client(study.args...).want(0, "resuming")
	study.costs(t)
	s.wantClean()
}

func TestEmbeddedBatchResumesFromItsStore(t *testing.T) {
	t.Parallel()
	for runs := 30; ; runs *= 4 { // until the kill comes before the batch's end
		schedules := t.TempDir()
		written := func() int { return len(must(os.ReadDir(schedules))) }
		study := newStudy(t, runs, "--algorithm", "tabu", "--iterations", "1", "--workers", "1", "--store", t.TempDir(), "--schedules", schedules)
		client := start(t, study.args...)
		eventually(t, "some runs are done", func() bool { return written() >= 3 })
		if client.kill(); written() < runs {
			start(t, study.args...).want(0, "resuming")
			study.costs(t)
			return
		}
	}
}

func TestFullStoreIsSaidAndTheBatchIsKept(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "1h"), newStudy(t, 5, "--algorithm", "tabu", "--iterations", "1")
	client, worker := s.stall(study, 2, "1")
	client.kill()
	worker.says("store is full")
	start(t, append(study.args, "--server", s.url, "--wait", "1ms")...).want(1, "store is full", "the same command resumes it")
	s.makeRoom()
	s.client(study.args...).want(0, "resuming")
	if diff := cmp.Diff(study.costs(t), localCosts(t, study)); diff != "" {
		t.Errorf("(-cluster +local):\n%s", diff)
	}
	if deliveries := s.tasks().Delivered.Consumer; deliveries != 5 {
		t.Errorf("5 tasks were given out %d times", deliveries)
	}
}

func TestEveryTaskComesTwice(t *testing.T) {
	t.Parallel()
	s, study := newSite(t, "30s"), newStudy(t, 8, "--algorithm", "tabu", "--iterations", "2")
	copies := must(s.conn.SubscribeSync("jobshop.v1.task.>"))
	must(0, s.conn.FlushTimeout(patience))
	client := s.client(study.args...)
	var tasks []*nats.Msg
	for range 8 {
		tasks = append(tasks, must(copies.NextMsg(patience)))
	}
	eventually(t, "the tasks are queued", func() bool { return s.tasks().NumPending == 8 })
	client.kill()

	s.worker("2")
	drained := func() bool {
		info, err := must(s.js.Stream(t.Context(), "JOBSHOP_V1_TASKS")).Info(t.Context())
		return err == nil && info.State.Msgs == 0
	}
	eventually(t, "the runs are done", drained)
	for _, task := range tasks {
		must(s.js.Publish(t.Context(), task.Subject, task.Data)) // without the ID by which the server would drop it
	}
	eventually(t, "the copies are done", drained)
	if deliveries, results := s.tasks().Delivered.Consumer, s.entries(); deliveries != 16 || results != 8 {
		t.Errorf("%d deliveries left %d results", deliveries, results)
	}
	s.client(study.args...).want(0)
	if diff := cmp.Diff(study.costs(t), localCosts(t, study)); diff != "" {
		t.Errorf("(-cluster +local):\n%s", diff)
	}
}

// gossip is what can be overheard of a search.
type gossip struct {
	islands sync.Map
	joined  atomic.Int64 // islands that have reported
	advice  atomic.Int64 // answers that held a checked cost
	best    atomic.Int64 // the latest such cost
}

func (s *site) overhear() *gossip {
	g := &gossip{}
	must(s.conn.Subscribe("jobshop.v1.report.*", func(m *nats.Msg) {
		var report struct{ Island string }
		must(0, json.Unmarshal(m.Data, &report))
		if _, known := g.islands.LoadOrStore(report.Island, true); !known {
			g.joined.Add(1)
		}
	}))
	must(s.conn.Subscribe("_INBOX.*.*", func(m *nats.Msg) {
		var advice struct{ Best int64 }
		if json.Unmarshal(m.Data, &advice) == nil && advice.Best > 0 {
			g.best.Store(advice.Best)
			g.advice.Add(1)
		}
	}))
	must(0, s.conn.FlushTimeout(patience))
	return g
}

// goesOn waits until the client has answered several more reports.
func (g *gossip) goesOn(t *testing.T) {
	t.Helper()
	before := g.advice.Load()
	eventually(t, "the search goes on", func() bool { return g.advice.Load() >= before+3 })
}

func TestSearchOutlivesItsWorkersAndItsServer(t *testing.T) {
	t.Parallel()
	s := newSite(t, "30s")
	g, first := s.overhear(), s.worker("1")
	client := s.client("solve", "ta41", "--time", "1h", "--json")
	g.goesOn(t)

	s.server.kill()
	s.serve()
	g.goesOn(t)
	if n := g.joined.Load(); n != 1 {
		t.Errorf("the island did not live through the restart: %d have joined", n)
	}

	first.kill()
	found := g.best.Load()
	second := s.worker("1")
	eventually(t, "another worker has joined", func() bool { return g.joined.Load() == 2 })
	g.goesOn(t)
	second.interrupt().want(0)

	doc := schedule(t, "ta41", client.interrupt().want(0))
	if doc.Cost > found || doc.Reason != jobshop.ReasonInterrupted {
		t.Errorf("the search ended as %q at %d, and the killed worker had found %d", doc.Reason, doc.Cost, found)
	}
	s.wantClean()
}

func TestCountedSearchIsTheSameAfterAKill(t *testing.T) {
	t.Parallel()
	s := newSite(t, "2s")
	args := []string{"solve", "ta01", "--algorithm", "tabu", "--iterations", "16", "--json"}
	victim, client := s.worker("4"), s.client(args...)
	eventually(t, "the worker has had a task", func() bool { return s.tasks().Delivered.Consumer > 0 })
	victim.kill()
	s.worker("1")
	got, want := schedule(t, "ta01", client.want(0)), schedule(t, "ta01", start(t, args...).want(0))
	if got.Cost != want.Cost || got.Evaluations != want.Evaluations || got.Iterations != 16 {
		t.Errorf("got %+v, and without a fault %+v", got.Result, want.Result)
	}
	s.wantClean()
}

func TestWorkersClearUpAfterAKilledSearch(t *testing.T) {
	t.Parallel()
	s := newSite(t, "2s")
	s.worker("1")
	client := s.client("solve", "ta41", "--time", "1h")
	eventually(t, "an island has stored a schedule", func() bool { return s.entries() > 0 })
	client.kill()
	s.wantClean()
}

func TestNoWorker(t *testing.T) {
	t.Parallel()
	s := newSite(t, "30s")
	if out := start(t, "solve", "ta01", "--server", s.url, "--wait", "100ms", "--time", "1h").want(1, "no worker is connected"); out != "" {
		t.Errorf("it printed a result:\n%s", out)
	}
	s.wantClean()
	start(t, "bench", "ta01", "--server", s.url, "--wait", "100ms").want(1, "no worker is connected", "the same command resumes it")
	if out := start(t, "clear", "--server", s.url).want(0); !strings.Contains(out, "removed: 1") {
		t.Errorf("clear printed %q", out)
	}
	s.wantClean()
}
