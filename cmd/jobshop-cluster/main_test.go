package main

import (
	"net"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/cmd/internal/cli"
)

func TestOneCommandWorks(t *testing.T) {
	t.Parallel()
	temporary := t.TempDir()
	doc := schedule(t, "ta01", start(t, "TMPDIR="+temporary, "solve", "ta01", "--target", "1350", "--time", "1h", "--json").want(0))
	if doc.Cost > 1350 || doc.Reason != jobshop.ReasonTarget {
		t.Errorf("solve ended as %q at %d", doc.Reason, doc.Cost)
	}
	study := newStudy(t, 4, "--algorithm", "tabu:tenure=6", "--objective", "flowtime", "--iterations", "1")
	start(t, append([]string{"TMPDIR=" + temporary}, study.args...)...).want(0)
	if diff := cmp.Diff(study.costs(t), localCosts(t, study)); diff != "" {
		t.Errorf("(-cluster +local):\n%s", diff)
	}
	if left := must(os.ReadDir(temporary)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

// freeAddress returns a loopback address at which nothing listens.
func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

// The address leads nowhere, then to something that hangs up, then to a server without JetStream.
func TestWorkerMayStartBeforeItsServer(t *testing.T) {
	t.Parallel()
	address := freeAddress()
	worker := start(t, "worker", "--server", address, "--wait", patience.String())
	start(t, "solve", "ta01", "--server", address).want(1, "no servers available", "jobshop-cluster serve")
	worker.says("waiting up to")

	listener := must(net.Listen("tcp", address))
	for range 2 {
		must(listener.Accept()).Close()
	}
	listener.Close()

	plain := must(server.NewServer(&server.Options{Host: "127.0.0.1", Port: listener.Addr().(*net.TCPAddr).Port, NoSigs: true}))
	plain.Start()
	eventually(t, "the worker has tried twice", func() bool { return must(plain.Varz(nil)).TotalConnections >= 2 })
	plain.Shutdown()
	plain.WaitForShutdown()

	whole := start(t, "serve", "--listen", address, "--store", t.TempDir())
	worker.ready()
	whole.ready()
	whole.interrupt().want(0)
	worker.interrupt().want(0)
}

func TestBadCommandLines(t *testing.T) {
	words := strings.NewReplacer("URL", freeAddress(), "EMPTY", writeFile(t, nil), "DIR", t.TempDir())
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"worker", 2, "missing --server"},
		{"worker --server URL extra", 2, `unexpected argument "extra"`},
		{"worker --server URL --workers -1", 2, "negative"},
		{"worker --server URL --wait 0", 1, "no servers available"},
		{"clear --server URL --token-file EMPTY", 1, "is empty"},
		{"clear --server URL --token-file DIR/absent", 1, "--token-file"},
		{"clear --server URL --creds DIR/absent", 1, "absent"},
		{"clear --server URL --tls-ca EMPTY", 1, "no PEM certificate"},
		{"clear --server URL --tls-cert EMPTY", 2, "go together"},
		{"clear --server URL --replicas 9", 2, "from 1 to 5"},
		{"solve ta01 --server=", 2, "--server is empty"},
		{"solve ta01 --token-file EMPTY", 2, "needs --server"},
		{"solve ta01 --wait 0", 2, "--wait"},
		{"solve ta01 --islands -1", 2, "--islands"},
		{"bench ta01 --server URL --store DIR", 2, "--store"},
		{"serve --store DIR --listen 127.0.0.1", 2, "HOST:PORT"},
		{"serve --store DIR --listen 127.0.0.1:0 --lease 1ms", 2, "at least 1s"},
		{"serve --store DIR --listen 127.0.0.1:0 --max-store 0", 2, "--max-store"},
		{"serve --store DIR --listen 127.0.0.1:0 --tls-ca EMPTY", 2, "--tls-cert"},
		{"serve --store EMPTY --listen 127.0.0.1:0", 1, "creating the store"},
	} {
		args := strings.Fields(c.line)
		for i := range args {
			args[i] = words.Replace(args[i])
		}
		var out output
		if status := cli.Run(t.Context(), program(), cli.Env{Stdout: &out, Stderr: &out}, args); status != c.status || !strings.Contains(out.String(), c.want) {
			t.Errorf("%s: status %d, want %d with %q:\n%s", c.line, status, c.status, c.want, &out)
		}
	}
}
