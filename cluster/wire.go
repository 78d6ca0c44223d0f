package cluster

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Messages are JSON. Whoever reads one refuses a field or a version that it does not know, because
// a task that is half understood would give a wrong result. So a later release may add a field,
// but must leave it out wherever it is not used.
const wireVersion = 1

// The most that is read from the network, in bytes.
const (
	maxTaskBytes    = 64 << 10
	maxReportBytes  = 8 << 10
	maxInlineBytes  = 256 << 10 // a larger schedule goes in the object store
	maxChunkBytes   = 128 << 10 // of an object
	maxEntryBytes   = 2 * maxInlineBytes
	maxPayloadBytes = 256 << 20 // a shop or a schedule, after decompression
)

// The kinds of task.
const (
	kindRun    = "run"    // one run of a batch: it has a result
	kindIsland = "island" // a seat in a search: it reports and trades, and gets its seed on joining
	kindLeg    = "leg"    // one island's share of a round: it reports, and has a result
)

// task tells a worker what to do. Shop, History and Starts are digests of files in the task's workspace.
type task struct {
	Version int    `json:"version"`
	Kind    string `json:"kind"`

	Shop    string `json:"shop"`
	History string `json:"history,omitempty"` // of a replanned shop
	// Decimals is all of the shop's units that bears on a cost. The file is in plain ticks.
	Decimals int      `json:"decimals,omitempty"`
	Starts   []string `json:"starts,omitempty"`

	Algorithm string   `json:"algorithm,omitempty"`
	Params    []string `json:"params,omitempty"`
	Hybrid    bool     `json:"hybrid,omitempty"`
	Objective string   `json:"objective"`
	Seed      uint64   `json:"seed"`

	Time        time.Duration `json:"nanoseconds,omitempty"`
	Iterations  int64         `json:"iterations,omitempty"`
	Evaluations int64         `json:"evaluations,omitempty"`
	Target      *int64        `json:"target,omitempty"`
	StopAt      *int64        `json:"stopAt,omitempty"`
}

func (t *task) check() error {
	switch {
	case t.Kind != kindRun && t.Kind != kindIsland && t.Kind != kindLeg:
		return invalidf("the task is of the unknown kind %q", t.Kind)
	case t.Time < 0 || t.Iterations < 0 || t.Evaluations < 0:
		return invalidf("the task has a negative limit")
	case t.Decimals < 0 || t.Decimals > jobshop.MaxDecimals:
		return invalidf("the task's times have %d decimals", t.Decimals)
	}
	for _, name := range append([]string{t.Shop, cmp.Or(t.History, t.Shop)}, t.Starts...) {
		if !validName(name) {
			return invalidf("the task names the file %q", name)
		}
	}
	_, err := jobshop.ParseObjective(t.Objective)
	return err
}

// history is the file that goes with a replanned shop.
type history struct {
	Version int          `json:"version"`
	History flat.History `json:"history"`
}

func (*history) check() error { return nil } // that needs the shop

// parcel is a packed schedule: in the entry itself, or in the object store if it is large.
type parcel struct {
	Data   []byte `json:"data,omitempty"`
	Object string `json:"object,omitempty"`
}

// result is how a task ended. It holds no cost: the client computes that.
type result struct {
	Version     int            `json:"version"`
	Failure     *failure       `json:"failure,omitempty"`
	Schedule    parcel         `json:"schedule,omitzero"`
	Reason      jobshop.Reason `json:"reason,omitempty"`
	Elapsed     time.Duration  `json:"nanoseconds,omitempty"`
	Iterations  int64          `json:"iterations,omitempty"`
	Evaluations int64          `json:"evaluations,omitempty"`
	RuledOut    *ruling        `json:"ruledOut,omitempty"`
	// Bound is the lower bound that the run ended with.
	Bound int64 `json:"bound,omitempty"`
}

func (r *result) check() error {
	if r.Elapsed < 0 || r.Iterations < 0 || r.Evaluations < 0 {
		return invalidf("the result has a negative count")
	}
	switch r.Reason {
	case jobshop.ReasonOptimal, jobshop.ReasonTarget, jobshop.ReasonFinished:
	case jobshop.ReasonTime, jobshop.ReasonIterations, jobshop.ReasonEvaluations:
	default:
		// An optimizer may end on a rule of its own, under any name.
		if r.Failure == nil && (r.Reason == "" || r.Reason == jobshop.ReasonInterrupted || string(r.Reason) != words.Clean(string(r.Reason))) {
			return invalidf("the result ended for the reason %q", r.Reason)
		}
	}
	return r.RuledOut.check()
}

// proof is a run's bound as an entry of its own, before its result. Stores hold such entries, and
// nothing writes them.
type proof struct {
	Version int   `json:"version"`
	Bound   int64 `json:"bound"`
}

func (*proof) check() error { return nil }

// elite is the best schedule that an island has put in the workspace.
type elite struct {
	Version  int    `json:"version"`
	Schedule parcel `json:"schedule"`
}

func (*elite) check() error { return nil }

// report is what an island tells its client, again and again. It holds totals, so a report that
// is lost or comes twice changes nothing. Its costs are each a [rank], and only say which elite is
// worth a look.
type report struct {
	Version     int    `json:"version"`
	Island      string `json:"island"`
	Iterations  int64  `json:"iterations,omitempty"`
	Evaluations int64  `json:"evaluations,omitempty"`
	Cost        *int64 `json:"cost,omitempty"`  // of its best schedule
	Elite       *int64 `json:"elite,omitempty"` // of the one in the workspace
	// Reason or Failure is set in the last report.
	Reason   jobshop.Reason `json:"reason,omitempty"`
	Failure  *failure       `json:"failure,omitempty"`
	RuledOut *ruling        `json:"ruledOut,omitempty"`
}

func (r *report) check() error {
	const most = 1 << 50 // so that no sum overflows
	if !validName(r.Island) || min(r.Iterations, r.Evaluations) < 0 || max(r.Iterations, r.Evaluations) > most {
		return invalidf("the report has a bad name or count")
	}
	return r.RuledOut.check()
}

// advice is the client's answer to a report. It holds spans and no moments, so clocks may differ.
type advice struct {
	Version int           `json:"version"`
	Over    bool          `json:"over,omitempty"`
	Seed    uint64        `json:"seed,omitempty"`
	Left    time.Duration `json:"left,omitempty"`  // the island's time limit, if there is one
	Pause   time.Duration `json:"pause,omitempty"` // until the next report
	Best    *int64        `json:"best,omitempty"`  // the cost that the client holds
	Share   bool          `json:"share,omitempty"` // store your elite, even if it is not the best
	Donor   string        `json:"donor,omitempty"` // take this island's elite
}

func (a *advice) check() error {
	if a.Left < 0 || a.Pause < 0 || (a.Donor != "" && !validName(a.Donor)) {
		return invalidf("the advice has a bad name or time")
	}
	return nil
}

type message interface{ check() error }

func encode(m message) []byte {
	data, _ := json.Marshal(m) // messages hold only numbers, text and bytes
	return data
}

// decode reads and checks a message of at most limit bytes. Its errors wrap jobshop.ErrInvalid.
func decode(data []byte, limit int, m message) error {
	if len(data) > limit {
		return invalidf("a message has %d bytes, and the limit is %d", len(data), limit)
	}
	var head struct{ Version int }
	if err := json.Unmarshal(data, &head); err != nil {
		return invalidf("a message is damaged: %v", err)
	}
	if head.Version != wireVersion {
		return invalidf("a message has version %d, and this release reads version %d", head.Version, wireVersion)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(m); err != nil {
		return invalidf("a message is damaged, or from a later release: %v", err)
	}
	return m.check()
}

// validName reports whether a name is safe inside a subject, a key or the name of a bucket.
func validName(name string) bool {
	return name != "" && len(name) <= 64 && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") == ""
}

func randomName() string { return strings.ToLower(rand.Text()[:16]) }

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}
