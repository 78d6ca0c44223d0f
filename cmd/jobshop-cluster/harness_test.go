package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/cluster"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// The tests run the command as real processes, which are this binary under another name.
const asCommand = "JOBSHOP_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		go func() { // standard input ends with the tests' process, even if that crashes
			_, _ = io.Copy(io.Discard, os.Stdin)
			os.Exit(3)
		}()
		main()
	}
	// Most of these tests wait for a lease to run out, and need no core for that.
	if err := flag.Set("test.parallel", "6"); err != nil {
		panic(err)
	}
	os.Exit(testkit.RunInOwnHome(m))
}

// patience only ends a test that hangs. No outcome may depend on how fast the machine is.
const patience = 4 * time.Minute

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

// start runs a command line. Words at its beginning of the form NAME=VALUE set the environment.
func start(t *testing.T, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	env := slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, "JOBSHOP_") })
	for ; strings.Contains(args[0], "="); args = args[1:] {
		env = append(env, args[0])
	}
	p := &process{t: t, cmd: exec.CommandContext(ctx, must(os.Executable()), args...), ended: make(chan struct{})}
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = append(env, asCommand+"=1", "GORACE=atexit_sleep_ms=0"), &p.stdout, &p.stderr
	must(p.cmd.StdinPipe())
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(p.ended)
		_ = p.cmd.Wait() // the status is read from ProcessState
	}()
	t.Cleanup(func() {
		cancel()
		<-p.ended
		if strings.Contains(p.stderr.String(), "DATA RACE") {
			t.Error("a process has a data race")
		}
		if t.Failed() {
			t.Logf("%q wrote:\n%s", args, &p.stderr)
		}
	})
	return p
}

// ready waits for the line that a server or a worker prints when it is.
func (p *process) ready() string {
	p.t.Helper()
	eventually(p.t, "the process is ready", func() bool {
		select {
		case <-p.ended:
			p.t.Fatal("the process has ended")
		default:
		}
		return strings.Contains(p.stdout.String(), "\n")
	})
	return p.stdout.String()
}

// says waits for a text on standard error.
func (p *process) says(text string) {
	p.t.Helper()
	eventually(p.t, "the process says "+text, func() bool { return strings.Contains(p.stderr.String(), text) })
}

// kill ends the process as a power cut would.
func (p *process) kill() {
	p.t.Helper()
	if err := p.cmd.Process.Kill(); err != nil && !errors.Is(err, os.ErrProcessDone) {
		p.t.Fatal(err)
	}
	<-p.ended
}

func (p *process) interrupt() *process {
	p.t.Helper()
	if runtime.GOOS == "windows" {
		p.t.Skip("Windows cannot send Ctrl-C to one process")
	}
	if err := p.cmd.Process.Signal(os.Interrupt); err != nil {
		p.t.Fatal(err)
	}
	return p
}

// want waits for the end, checks the exit status and standard error, and returns standard output.
func (p *process) want(status int, stderr ...string) string {
	p.t.Helper()
	<-p.ended
	if got := p.cmd.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("%q ended with status %d, want %d", p.cmd.Args[1:], got, status)
	}
	for _, text := range stderr {
		if !strings.Contains(p.stderr.String(), text) {
			p.t.Errorf("%q did not say %q", p.cmd.Args[1:], text)
		}
	}
	return p.stdout.String()
}

// site is a server process on loopback, and a connection that watches it.
type site struct {
	t          *testing.T
	url, store string
	lease      string
	server     *process
	conn       *nats.Conn
	js         jetstream.JetStream
}

func newSite(t *testing.T, lease string) *site {
	t.Helper()
	return siteOn(t, t.TempDir(), lease)
}

func siteOn(t *testing.T, store, lease string) *site {
	t.Helper()
	s := &site{t: t, url: "nats://127.0.0.1:0", store: store, lease: lease}
	s.serve()
	s.conn = must(nats.Connect(s.url, nats.Token(ownToken()), nats.MaxReconnects(-1), nats.ReconnectWait(20*time.Millisecond), nats.Timeout(patience)))
	t.Cleanup(s.conn.Close)
	s.js = must(jetstream.New(s.conn, jetstream.WithDefaultTimeout(patience)))
	return s
}

func ownToken() string {
	return strings.TrimSpace(string(must(os.ReadFile(must(cluster.TokenFile())))))
}

// serve starts the server, on the port and the store that it had before.
func (s *site) serve() {
	s.t.Helper()
	s.server = start(s.t, "serve", "--listen", strings.TrimPrefix(s.url, "nats://"), "--store", s.store, "--lease", s.lease)
	s.url = strings.Fields(s.server.ready())[1]
}

func (s *site) worker(workers string) *process {
	s.t.Helper()
	p := start(s.t, "worker", "--server", s.url, "--workers", workers)
	p.ready()
	return p
}

func (s *site) client(args ...string) *process {
	return start(s.t, append(args, "--server", s.url, "--wait", patience.String())...)
}

// reconnected waits until the watching connection has found the server that runs.
func (s *site) reconnected() {
	eventually(s.t, "the server answers", func() bool { return s.conn.FlushTimeout(time.Second) == nil })
}

// tasks returns the state of the queue.
func (s *site) tasks() jetstream.ConsumerInfo {
	s.reconnected()
	consumer, err := s.js.Consumer(s.t.Context(), "JOBSHOP_V1_TASKS", "workers")
	if err != nil {
		return jetstream.ConsumerInfo{}
	}
	return *consumer.CachedInfo()
}

// entries returns the number of results or elites on the server.
func (s *site) entries() (n int) {
	s.reconnected()
	for info := range s.js.ListStreams(s.t.Context()).Info() {
		stream, err := s.js.Stream(s.t.Context(), info.Config.Name)
		if err == nil {
			info, err = stream.Info(s.t.Context(), jetstream.WithSubjectFilter("$KV.>"))
		}
		if err != nil {
			continue // it has just been removed
		}
		for key := range info.State.Subjects {
			if strings.Contains(key, ".result.") || strings.Contains(key, ".elite.") {
				n++
			}
		}
	}
	return n
}

// stall starts a batch, and lets the server take only its first n results. Whatever the speed of
// the machine, the batch then stands halfway until makeRoom.
func (s *site) stall(study study, n int, workers string) (client, worker *process) {
	s.t.Helper()
	client = s.client(study.args...)
	eventually(s.t, "tasks are queued", func() bool { return s.tasks().NumPending > 0 })
	s.limitResults(int64(n))
	worker = s.worker(workers)
	client.says("store is full")
	eventually(s.t, "the first runs are done", func() bool { return s.entries() == n })
	return client, worker
}

func (s *site) makeRoom() { s.limitResults(-1) }

func (s *site) limitResults(n int64) {
	s.reconnected()
	for info := range s.js.ListStreams(s.t.Context()).Info() {
		if info.Config.MaxMsgs = n; strings.HasPrefix(info.Config.Name, "KV_") {
			must(s.js.UpdateStream(s.t.Context(), info.Config))
		}
	}
}

func (s *site) wantClean() {
	s.t.Helper()
	s.reconnected()
	eventually(s.t, "the server holds nothing but the empty queue", func() bool {
		info, err := s.js.AccountInfo(s.t.Context())
		return err == nil && info.Streams == 1 && info.Store == 0
	})
}

// study is a bench command line on ta01, whose runs end only at their limit.
type study struct {
	args []string
	file string
	runs int
}

func newStudy(t *testing.T, runs int, flags ...string) study {
	file := filepath.Join(t.TempDir(), "runs.csv")
	return study{append([]string{"bench", "ta01", "--runs", strconv.Itoa(runs), "--runs-csv", file}, flags...), file, runs}
}

// column returns the cells under a header of a CSV file.
func column(file, header string) (cells []string) {
	rows := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(file)))).ReadAll())
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], header)])
	}
	return cells
}

// costs checks that each seed has exactly one result, and returns their costs.
func (s study) costs(t *testing.T) []string {
	t.Helper()
	for i, seed := range column(s.file, "seed") {
		if seed != strconv.Itoa(i+1) {
			t.Fatalf("row %d is for seed %s", i+1, seed)
		}
	}
	costs := column(s.file, "cost")
	if len(costs) != s.runs {
		t.Fatalf("%d runs have %d results", s.runs, len(costs))
	}
	return costs
}

// schedule reads and checks what solve --json printed.
func schedule(t *testing.T, name, text string) format.Document {
	t.Helper()
	doc := must(format.ReadSchedule(strings.NewReader(text), must(benchmark.Generate(name))))
	if err := jobshop.Validate(doc.Schedule); err != nil {
		t.Fatal(err)
	}
	return doc
}
