package cluster

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

func asClientError(e *server.ApiError) error {
	return fmt.Errorf("nats: %w", &jetstream.APIError{Code: e.Code, ErrorCode: jetstream.ErrorCode(e.ErrCode), Description: e.Description})
}

func kindOf(err error) string {
	switch {
	case errors.Is(markFull(err), ErrStoreFull):
		return "full"
	case lasting(err):
		return "lasting"
	}
	return "passing"
}

// A status of 400 blames the request. Every other error must have been looked at, so this fails
// when a later server brings one.
func TestEveryErrorOfTheServerIsSorted(t *testing.T) {
	blameTheRequest := []server.ErrorIdentifier{
		10006, 10010, 10036, 10052, 10053, 10063, 10074, 10096, 10117, 10185, // a setting that this server cannot give
		10029, 10042, 10045, 10062, 10064, 10066, 10067, 10069, 10072, 10075, 10111, 10210, 10211, 10228, // features not used here
		10077, // sorted by its text
	}
	for id, e := range server.ApiErrors {
		if e.Code != 400 && (kindOf(asClientError(e)) == "lasting") != slices.Contains(blameTheRequest, id) {
			t.Errorf("%v counts as %s", e, kindOf(asClientError(e)))
		}
	}
	for want, errs := range map[string][]*server.ApiError{
		"passing": {
			server.NewJSStreamOfflineError(), server.NewJSStreamDuplicateMessageConflictError(), server.NewJSStreamTooManyRequestsError(),
			server.NewJSStreamStoreFailedError(server.ErrStoreClosed), server.NewJSStreamNameExistError(),
			server.NewJSClusterNoPeersError(errors.New("no suitable peers for placement, peer offline")),
		},
		"full": {
			server.NewJSInsufficientResourcesError(), server.NewJSAccountResourcesExceededError(), server.NewJSStorageResourcesExceededError(),
			server.NewJSMaximumStreamsLimitError(), server.NewJSMaximumConsumersLimitError(),
			server.NewJSStreamStoreFailedError(server.ErrMaxBytes), server.NewJSStreamStoreFailedError(server.ErrMaxMsgs),
			server.NewJSStreamCreateError(errors.New("write: no space left on device")),
			server.NewJSClusterNoPeersError(errors.New("no suitable peers for placement, insufficient storage")),
		},
		"lasting": {
			server.NewJSStreamStoreFailedError(server.ErrMsgTooLarge), server.NewJSStreamSealedError(), server.NewJSStreamSubjectOverlapError(),
		},
	} {
		for _, e := range errs {
			if got := kindOf(asClientError(e)); got != want {
				t.Errorf("%v counts as %s, want %s", e, got, want)
			}
		}
	}
	if got := kindOf(&nats.APIError{Code: 400, ErrorCode: 10026}); got != "full" {
		t.Errorf("a limit that the older API reports counts as %s", got)
	}
}

func TestWhichFailuresToConnectMayPass(t *testing.T) {
	for err, want := range map[error]bool{
		&net.DNSError{IsNotFound: true}:                       true,
		&net.OpError{Op: "dial", Err: syscall.EHOSTUNREACH}:   true,
		&net.OpError{Op: "read", Err: syscall.ECONNRESET}:     true,
		asClientError(server.NewJSClusterNotAvailError()):     true,
		jetstream.ErrJetStreamNotEnabledForAccount:            true,
		&net.OpError{Op: "remote error", Err: io.EOF}:         false,
		&fs.PathError{Op: "open", Err: syscall.ENOENT}:        false,
		asClientError(server.NewJSMaximumStreamsLimitError()): false,
		nats.ErrAuthorization:                                 false,
		nats.ErrSecureConnWanted:                              false,
	} {
		if unready(err) != want {
			t.Errorf("%v: got %v", err, !want)
		}
	}
}

func TestServerThatHangsUpOrIsCrowdedIsUnavailable(t *testing.T) {
	listener := must(net.Listen("tcp", "127.0.0.1:0")) // as a proxy does with nothing behind it
	defer listener.Close()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			conn.Close()
		}
	}()
	crowded := rigAt(t, Config{Server: deployment(t, &server.Options{JetStream: true, MaxConn: 1})})
	for _, address := range []string{listener.Addr().String(), crowded.url} {
		_, err := Connect(t.Context(), Config{Server: address})
		wantError(t, err, ErrUnavailable, "connecting to")
	}
}

// A stand-in answers for JetStream here, so that each refusal comes for certain.
func TestNoRefusalEndsAWorker(t *testing.T) {
	t.Parallel()
	address := deployment(t, &server.Options{})
	conn := must(nats.Connect(address, nats.Timeout(patience)))
	defer conn.Close()
	refusals := []int{10118, 0, 0, 10118, 10158, 10167, 10023, 10003}
	var asked atomic.Int64
	must(conn.Subscribe("$JS.API.*.INFO.>", func(m *nats.Msg) {
		answer := `{"name":"workers","config":{}}`
		if n := int(asked.Add(1)); n <= len(refusals) && refusals[n-1] != 0 {
			answer = fmt.Sprintf(`{"error":{"code":503,"err_code":%d,"description":"refused"}}`, refusals[n-1])
		}
		_ = m.Respond([]byte(answer)) // the client asks again
	}))
	check(t, conn.FlushTimeout(patience))
	r := rigAt(t, Config{Server: address})
	r.start(Worker{Client: r.client, Workers: 1})
	eventually(t, "the worker has outlived them all", func() bool { return int(asked.Load()) > len(refusals) })
	if !r.logged("store is full") {
		t.Errorf("the log is %q", r.lines)
	}
}

func TestSmallMaxPayload(t *testing.T) {
	t.Parallel()
	r := rigAt(t, Config{Server: deployment(t, &server.Options{JetStream: true, MaxPayload: 1024})})
	r.work(1, failing(strings.Repeat("<ü", 500)))
	b := Batch{Client: r.client}
	for _, shop := range []*jobshop.Shop{twoByTwo(), generated("random-10x10-1"), generated("random-12x10-1"), generated("random-200x20-1")} {
		b.Tasks = append(b.Tasks, Task{Shop: shop, Algorithm: Algorithm{Name: "dispatch"}, Budget: jobshop.Budget{Iterations: 1}})
	}
	b.Tasks = append(b.Tasks, Task{Shop: twoByTwo(), Algorithm: own})
	got := r.runAll(b)
	for _, o := range got[:4] {
		check(t, o.err)
	}
	wantError(t, got[4].err, nil, "<ü<ü")

	var options []jobshop.Option
	for range 64 {
		options = append(options, jobshop.WithStart(jobByJob(hardShop())))
	}
	must(r.solve(Islands{Algorithm: Algorithm{Name: "tabu"}}, append(options, jobshop.WithTarget(1500))...))
	_, err := r.solve(Islands{Algorithm: own})
	wantError(t, err, nil, "<ü<ü")

	long := Algorithm{Name: strings.Repeat("x", 2000)}
	_, err = r.solve(Islands{Algorithm: long})
	wantError(t, err, nats.ErrMaxPayload, "max_payload of 1024")
	r.wantClean()
	_, err = runAll(testContext(t), Batch{Client: r.client, Tasks: []Task{{Shop: twoByTwo(), Algorithm: long}}})
	wantError(t, err, nats.ErrMaxPayload, "max_payload of 1024")
}
