package cluster

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/jobshop/jobshop"
)

// trio is a NATS cluster of three nodes on loopback, whose messages are small.
type trio struct {
	t       *testing.T
	options [3]server.Options
	nodes   [3]*server.Server
}

func newTrio(t *testing.T) *trio {
	c := &trio{t: t}
	var listeners []net.Listener
	freePort := func() int {
		listeners = append(listeners, must(net.Listen("tcp", "127.0.0.1:0")))
		return listeners[len(listeners)-1].Addr().(*net.TCPAddr).Port
	}
	var routes []*url.URL
	for i := range c.options {
		o := &c.options[i]
		o.JetStream, o.ServerName, o.StoreDir, o.Port, o.MaxPayload = true, fmt.Sprint("node", i), t.TempDir(), freePort(), 2048
		o.Cluster = server.ClusterOpts{Name: "trio", Host: "127.0.0.1", Port: freePort()}
		routes = append(routes, &url.URL{Scheme: "nats", Host: fmt.Sprint("127.0.0.1:", o.Cluster.Port)})
	}
	for i := range c.options {
		c.options[i].Routes = routes
		listeners[2*i].Close()
		listeners[2*i+1].Close()
		c.start(i)
	}
	return c
}

func (c *trio) start(i int) { c.nodes[i] = node(c.t, c.options[i].Clone()) }

func (c *trio) stop(i int) {
	c.nodes[i].Shutdown()
	c.nodes[i].WaitForShutdown()
}

func (c *trio) url() string {
	return strings.Join([]string{c.nodes[0].ClientURL(), c.nodes[1].ClientURL(), c.nodes[2].ClientURL()}, ",")
}

// settle waits as an operator does between one restart and the next.
func (c *trio) settle() {
	eventually(c.t, "the nodes have a leader, and are up to date", func() bool {
		return slices.ContainsFunc(c.nodes[:], func(s *server.Server) bool { return len(s.JetStreamClusterPeers()) == 3 }) &&
			!slices.ContainsFunc(c.nodes[:], func(s *server.Server) bool { return s.Healthz(nil).Error != "" })
	})
}

// rig connects without waiting for the first election, and shortens the lease.
func (c *trio) rig(replicas int) *rig {
	var r *rig
	eventually(c.t, "a client connects", func() bool {
		client, err := Connect(c.t.Context(), Config{Server: c.url(), Replicas: replicas, Wait: patience})
		if err != nil {
			wantError(c.t, err, ErrUnavailable, "")
			return c.t.Failed()
		}
		defer client.Close()
		check(c.t, client.request(testContext(c.t), func(ctx context.Context) error {
			_, err := client.queue.Load().stream.UpdateConsumer(ctx, consumerConfig(6*time.Second))
			return err
		}))
		r = rigAt(c.t, Config{Server: c.url(), Replicas: replicas})
		return true
	})
	return r
}

func TestSearchAndBatchOnThreeNodes(t *testing.T) {
	t.Parallel()
	r := newTrio(t).rig(3)
	wantWorking(t, Config{Server: r.url, Replicas: 3})
	r.plant(r.batch(1))
	copies := 0
	for info := range r.client.js.ListStreams(t.Context()).Info() {
		if copies += info.Config.Replicas; info.Config.AllowDirect {
			t.Errorf("a copy of %s that lags may answer", info.Config.Name)
		}
	}
	if copies != 9 {
		t.Errorf("the queue and two buckets have %d copies", copies)
	}
}

// With one copy, each stream is offline while its node is. With three, its leader changes.
func TestRollingRestartLosesNoRun(t *testing.T) {
	if testing.Short() {
		t.Skip("several elections")
	}
	t.Parallel()
	for _, replicas := range []int{1, 3} {
		t.Run(fmt.Sprint(replicas, " copies"), func(t *testing.T) {
			t.Parallel()
			const runs, perRestart = 40, 10
			nodes := newTrio(t)
			r := nodes.rig(replicas)
			nodes.settle()

			// A run ends only when the test lets it, so that every restart meets work under way.
			var allowed, collected atomic.Int64
			b := r.batch(runs)
			for range 2 {
				client := r.connect(Config{Replicas: replicas})
				r.start(Worker{Client: client, Workers: 2, Optimizers: map[string]jobshop.Optimizer{
					"own": jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
						for allowed.Load() <= collected.Load() && sleep(ctx, 5*time.Millisecond) {
						}
						return quick(ctx, run)
					}),
				}})
			}
			got := make([][]outcome, runs)
			var ended atomic.Bool
			wait := async(func() (any, error) {
				defer ended.Store(true)
				b.Parallel = 6
				return nil, b.Run(testContext(t), func(i int, result jobshop.Result, err error) {
					got[i] = append(got[i], outcome{result, err})
					collected.Add(1)
				})
			})
			progress := func(n int64) {
				eventually(t, "the batch goes on", func() bool { return collected.Load() >= n || ended.Load() })
			}
			allowed.Store(1)
			progress(1)
			for i := range nodes.nodes {
				allowed.Add(perRestart)
				nodes.stop(i)
				// The node stays away until the others have noticed, and so refuse what it held.
				eventually(t, "the others go on without it", func() bool {
					return slices.ContainsFunc(nodes.nodes[:], func(s *server.Server) bool { return s.Running() && s.JetStreamIsLeader() })
				})
				if replicas == 3 {
					progress(allowed.Load())
				} else {
					sleep(t.Context(), 3*time.Second)
				}
				nodes.start(i)
				nodes.settle()
				progress(allowed.Load())
			}
			allowed.Store(runs)
			if _, err := wait(); err != nil {
				t.Fatalf("%v, with the log %q", err, r.lines)
			}
			for i, task := range b.Tasks {
				want := must(jobshop.Solve(t.Context(), task.Shop, jobshop.OptimizerFunc(quick), jobshop.WithSeed(task.Seed), jobshop.WithWorkers(1)))
				if len(got[i]) != 1 || got[i][0].err != nil || !cmp.Equal(slots(got[i][0].Schedule), slots(want.Schedule)) {
					t.Errorf("run %d gave %+v", i, got[i])
				}
			}
		})
	}
}

func TestReplicasAreAddedToWhatExists(t *testing.T) {
	t.Parallel()
	nodes := newTrio(t)
	single := nodes.rig(1)
	nodes.settle()
	single.plant(single.batch(1))
	r := rigAt(t, Config{Server: single.url, Replicas: 3})
	r.plant(r.batch(1))
	single.plant(single.batch(1)) // which takes none away
	eventually(t, "the queue and two buckets have three copies each", func() bool {
		copies := 0
		for info := range r.client.js.ListStreams(t.Context()).Info() {
			if !info.Config.AllowDirect && info.Cluster != nil {
				copies += 1 + len(info.Cluster.Replicas)
			}
		}
		return copies == 9
	})
}

func TestOneServerRefusesReplicas(t *testing.T) {
	_, err := Connect(t.Context(), Config{Server: newRig(t, ServerConfig{}).url, Replicas: 3})
	wantError(t, err, nil, "keeping 3 copies")
}
