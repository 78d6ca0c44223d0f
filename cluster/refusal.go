package cluster

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

// This file sorts the server's errors into three kinds: those that pass by themselves, those that
// pass when someone makes room, and the rest, which blame the request.

// refusal is an error of JetStream's. Some codes cover several causes, which only text tells apart.
type refusal struct {
	code jetstream.ErrorCode
	text string
}

const storeFailed = 10077

// passingRefusals come from a server that starts, stops, elects a leader or is overrun.
var passingRefusals = []refusal{
	{code: 10004},      // incomplete results
	{10005, "offline"}, // no peers for a stream
	{code: 10007},      // not assigned to this server
	{code: 10008},      // temporarily unavailable
	{code: 10009},      // not the leader
	{code: 10041},      // Raft's errors
	{code: 10118},      // stream offline
	{code: 10119},      // consumer offline
	{code: 10194},      // stream offline, with a reason
	{code: 10195},      // consumer offline, with a reason
	{code: 10124},      // a stream is being moved
	{code: 10202},      // the cluster's members are changing
	{code: 10226},      // a stream is being reconfigured
	{code: 10225},      // a consumer's stream was replaced

	{code: 10158}, // a message with this ID is not yet committed
	{code: 10163}, // nor is one on this subject
	{code: 10164}, // the same, when the two conflict
	{code: 10180}, // this copy is behind
	{code: 10167}, // too many requests

	// A server turns JetStream off before it hangs up, and on for each account in turn.
	{code: 10035}, {code: 10039}, {code: 10076},
	{storeFailed, "closed"},
	// Creating, assigning, deleting or purging met a stream or a consumer that was stopping.
	{code: 10012}, {code: 10048}, {code: 10049}, {code: 10050}, {code: 10051}, {code: 10057}, {code: 10104}, {code: 10110},
	// Someone else created it first, and the next try will open it.
	{code: 10013}, {code: 10058}, {code: 10105}, {code: 10148},
}

// fullRefusals come from a server, an account or a bucket that has reached a limit.
var fullRefusals = []refusal{
	{code: 10002}, // the account's bytes
	{code: 10023}, // the server's bytes
	{code: 10026}, // consumers
	{code: 10027}, // streams
	{code: 10028}, // memory to reserve
	{code: 10047}, // disk to reserve
	{10005, "insufficient storage"},
	{storeFailed, "maximum bytes"},
	{storeFailed, "maximum messages exceeded"},
	{text: "no space left"},
}

// refused reports whether the server gave one of the refusals. Code 0 stands for any.
func refused(err error, among ...refusal) bool {
	got, ok := errors.AsType[*jetstream.APIError](err)
	if old, isOld := errors.AsType[*nats.APIError](err); isOld { // watchers and objects use the older API
		got, ok = &jetstream.APIError{ErrorCode: jetstream.ErrorCode(old.ErrorCode), Description: old.Description}, true
	}
	return ok && slices.ContainsFunc(among, func(r refusal) bool {
		return (r.code == 0 || r.code == got.ErrorCode) && strings.Contains(got.Description, r.text)
	})
}

// markFull makes an error match ErrStoreFull if it is for want of room.
func markFull(err error) error {
	if errors.Is(err, ErrStoreFull) || !refused(err, fullRefusals...) {
		return err
	}
	return storeFull(err)
}

// lasting reports whether trying again at once would give the same error.
func lasting(err error) bool {
	if errors.Is(markFull(err), ErrStoreFull) {
		return true
	}
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		return refusal.Code != http.StatusNotFound && !refused(err, passingRefusals...)
	}
	return rejected(err) || errors.Is(err, errGone) || errors.Is(err, ErrNoWorkers) || errors.Is(err, nats.ErrMaxPayload)
}

// rejected reports whether an error lies in the data, and not in reaching it.
func rejected(err error) bool {
	return errors.Is(err, jobshop.ErrInvalid) || errors.Is(err, jobshop.ErrInfeasible) || errors.Is(err, jobshop.ErrUnsupported)
}

// unready reports whether a failure to connect is one that a server on its way up can cause: its
// name or address leads nowhere, something accepts for it and says nothing, or JetStream is not
// serving. A wrong secret or certificate is not.
func unready(err error) bool {
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return !strings.HasSuffix(op.Op, " error") // which is how TLS gives its alerts
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return true
	}
	if refused(err, refusal{}) {
		return !lasting(err) || refused(err, refusal{10005, "no suitable peers"}) && !refused(err, fullRefusals...)
	}
	const crowded = "maximum" // connections, of the server or the account, which has no sentinel while connecting
	return strings.Contains(err.Error(), crowded) && strings.Contains(err.Error(), "connections exceeded") || slices.ContainsFunc([]error{
		nats.ErrNoServers, nats.ErrNoInfoReceived, nats.ErrTimeout, nats.ErrDisconnected, nats.ErrConnectionClosed, nats.ErrReconnectBufExceeded,
		io.EOF, io.ErrUnexpectedEOF, context.DeadlineExceeded, context.Canceled,
	}, func(cause error) bool { return errors.Is(err, cause) })
}
