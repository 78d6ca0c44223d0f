package cluster

import (
	"context"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
)

type byteCount struct{ atomic.Int64 }

func (c *byteCount) Write(p []byte) (int, error) {
	c.Add(int64(len(p)))
	return len(p), nil
}

// meter relays connections to the rig's server, and counts their bytes.
type meter struct {
	url      string
	up, down byteCount
}

func (r *rig) meter() *meter {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	r.t.Cleanup(func() { listener.Close() })
	m := &meter{url: listener.Addr().String()}
	relay := func(to, from net.Conn, count *byteCount) {
		_, _ = io.Copy(to, io.TeeReader(from, count)) // until either side hangs up
		to.Close()
	}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far := must(net.Dial("tcp", strings.TrimPrefix(r.server.URL(), "nats://")))
			go relay(far, near, &m.up)
			go relay(near, far, &m.down)
		}
	}()
	return m
}

// BenchmarkTraffic gives the bytes that one worker sends and receives, and those of the client, in
// the cases that docs/cluster.md lists. Run it with -benchtime 1x.
func BenchmarkTraffic(b *testing.B) {
	const workers = 2
	search := func(name string, limit time.Duration) func(context.Context, *Client) error {
		return func(ctx context.Context, client *Client) error {
			_, err := jobshop.Solve(ctx, must(benchmark.Generate(name)), Islands{Client: client}, jobshop.WithTimeLimit(limit))
			return err
		}
	}
	for _, c := range []struct {
		name string
		work func(context.Context, *Client) error
	}{
		{"idle-60s", func(ctx context.Context, _ *Client) error { sleep(ctx, time.Minute); return nil }},
		{"ta41-10s", search("ta41", 10*time.Second)},
		{"ta41-60s", search("ta41", time.Minute)},
		{"workshop-100000-60s", search("workshop-100000-1", time.Minute)},
		{"ta41-200-runs", func(ctx context.Context, client *Client) error {
			batch, shop := Batch{Client: client}, must(benchmark.Taillard(41))
			for seed := range uint64(200) {
				batch.Tasks = append(batch.Tasks, Task{Shop: shop, Seed: seed, Budget: jobshop.Budget{Iterations: 1}})
			}
			_, err := runAll(ctx, batch)
			return err
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := newRig(b, ServerConfig{})
			worker, caller := r.meter(), r.meter()
			for range workers {
				r.start(Worker{Client: r.connect(Config{Server: worker.url}), Workers: 1})
			}
			client := r.connect(Config{Server: caller.url})
			for b.Loop() {
				check(b, c.work(b.Context(), client))
			}
			kB := func(count *byteCount) float64 { return float64(count.Load()) / 1000 / float64(b.N) }
			b.ReportMetric(kB(&worker.up)/workers, "worker-kB-sent")
			b.ReportMetric(kB(&worker.down)/workers, "worker-kB-received")
			b.ReportMetric(kB(&caller.up), "client-kB-sent")
			b.ReportMetric(kB(&caller.down), "client-kB-received")
		})
	}
}
