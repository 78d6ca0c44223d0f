package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/jobshop/jobshop"
)

// hub is the client's side of a search. It hears the islands' reports, checks the schedules that
// claim to be the best, and advises each island when to trade and with whom.
type hub struct {
	*workspace
	options Islands
	run     *jobshop.Run
	files   files
	task    task
	lookout lookout
	reports chan *nats.Msg

	members map[string]*member
	roster  []*member // in order of joining
	leader  *member   // whose elite is the best that has been checked
	best    int64
	claimed *int64 // the least cost that an island has reported, stored or not

	// In rounds, only results may reach the run, and in a fixed order. What islands report in
	// between is kept aside, for a run that is cut short.
	rounds bool
	aside  *jobshop.Timetable

	seats    int   // tasks believed to be in the queue, vacant or held
	nextSeat int   // the number of the next one
	closed   bool  // an island has failed or had nothing left to try, so no more may join
	failed   error // the first failure
}

// member is what the hub knows of an island.
type member struct {
	name                    string
	seed                    uint64
	heard                   time.Time
	iterations, evaluations int64  // as far as the run has counted them
	elite                   *int64 // what it claims for its elite
	phase                   int64  // of trading, as last advised
	ended, distrusted       bool
}

const (
	minPause      = 50 * time.Millisecond // between an island's reports
	reportTimeout = 2 * time.Second
)

func newHub(client *Client, options Islands, run *jobshop.Run) (*hub, error) {
	h := &hub{
		workspace: &workspace{Client: client, name: "search-" + randomName()},
		options:   options, run: run, files: files{}, lookout: lookout{Client: client},
		members: map[string]*member{}, best: run.Progress().Cost, rounds: run.Budget().Counted(),
	}
	shop, err := h.files.addShop(run.Shop())
	if err != nil {
		return nil, err
	}
	const bytesToName = 64 // a start in a task, with room to spare
	starts, mostStarts := run.Starts(), min(64, max(1, client.messageRoom()/bytesToName))
	if h.task, err = options.Algorithm.task(kindIsland, run.Shop(), shop, run.Objective()); err != nil {
		return nil, err
	}
	h.task.Starts, h.task.Target = h.files.addSchedules(starts[:min(len(starts), mostStarts)]...), new(run.Goal())
	return h, h.task.sendable()
}

// search runs until ctx ends or the islands have.
func (h *hub) search(ctx context.Context) error {
	h.reports = make(chan *nats.Msg, 1<<14)
	subscription, err := h.conn.ChanSubscribe(reportPrefix+h.name, h.reports)
	if err != nil {
		return err
	}
	defer h.dismiss(subscription)
	if err := h.restore(ctx); err != nil {
		return err
	}
	if h.rounds {
		return h.searchInRounds(ctx)
	}

	stop, err := h.lookout.hearComplaints(h.name)
	if err != nil {
		return err
	}
	defer stop()
	ticker := time.NewTicker(lookInterval)
	defer ticker.Stop()
	heard, restored := time.Now(), time.Now()
	for err == nil && (!h.closed || h.active() > 0) {
		h.offerSeats()
		select {
		case msg := <-h.reports:
			heard = time.Now()
			h.hear(ctx, msg)
		case <-ticker.C:
			if err = h.lookout.fullFor(h.wait); err != nil {
				return err
			} else if time.Since(restored) > h.lease()/6 {
				restored, err = time.Now(), h.restore(ctx)
			} else if time.Since(heard) >= lookInterval && (len(h.roster) == 0 || time.Since(heard) > 2*h.pause()) {
				err = h.lookout.look(ctx, minLease)
			}
		case <-ctx.Done():
			return h.failure()
		}
	}
	return cmp.Or(h.failure(), err)
}

// failure returns an island's error, unless others have searched in spite of it.
func (h *hub) failure() error {
	if h.leader != nil {
		return nil
	}
	return h.failed
}

// dismiss stops listening, and answers the islands that would otherwise wait for advice.
func (h *hub) dismiss(subscription *nats.Subscription) {
	if subscription.Drain() == nil && h.conn.IsConnected() {
		_ = h.conn.FlushTimeout(reportTimeout) // after which the server sends no more
	}
	for len(h.reports) > 0 {
		_ = (<-h.reports).Respond(encode(&advice{Version: wireVersion, Over: true}))
	}
}

// restore creates the workspace, or what the server has lost of it, and recounts the seats.
func (h *hub) restore(ctx context.Context) error {
	w, err := h.createWorkspace(ctx, h.name, h.files)
	if err != nil {
		return err
	}
	h.workspace = w
	return h.request(ctx, func(ctx context.Context) error {
		queued, err := h.queued(ctx, h.name)
		if h.seats = len(queued); err != nil || h.seats > 0 || h.rounds || !h.open() {
			return err
		}
		// One seat gets a receipt, so that a server which takes none is found out.
		h.seats, h.nextSeat = 1, h.nextSeat+1
		if err = h.enqueue(ctx, ticket{h.name, h.nextSeat - 1}, encode(&h.task), randomName()); errors.Is(err, errQueueFull) {
			return nil
		}
		return err
	})
}

// offerSeats keeps vacant seats in the queue for workers that come free. Their number grows with
// the islands', so a thousand workers are seated in a few round trips. It waits for no receipt,
// which would hold up the reports: the next recount makes up for a seat that is lost.
func (h *hub) offerSeats() {
	if !h.open() {
		return
	}
	for want := min(cmp.Or(h.options.Count, maxIslands), 16+2*len(h.roster)); h.seats < want; h.seats++ {
		_ = h.conn.Publish(ticket{h.name, h.nextSeat}.subject(), encode(&h.task))
		h.nextSeat++
	}
}

// open reports whether it is still worth a worker's while to join.
func (h *hub) open() bool {
	left, limited := h.left()
	return !h.closed && (!limited || left > 0)
}

// active returns the number of islands that are still searching, as far as can be told.
func (h *hub) active() int {
	n := 0
	for _, m := range h.roster {
		if !m.ended && time.Since(m.heard) < h.lease() {
			n++
		}
	}
	return n
}

// hear answers a report, and takes in its news.
func (h *hub) hear(ctx context.Context, msg *nats.Msg) {
	var r report
	if err := decode(msg.Data, maxReportBytes, &r); err != nil {
		h.log.printf("rejected a report: %v", err)
		return
	}
	m := h.admit(&r)
	if m == nil {
		_ = msg.Respond(encode(&advice{Version: wireVersion, Over: true}))
		return
	}
	m.heard, h.lookout.since = time.Now(), time.Time{}
	_ = msg.Respond(encode(h.advise(m, &r))) // an island that gets no answer reports again

	if r.Cost != nil && beats(*r.Cost, h.claimed) {
		h.claimed = r.Cost
	}
	found := h.examine(ctx, m, &r)
	if h.rounds {
		h.aside = cmp.Or(found, h.aside)
		return
	}
	const mostAtOnce = 100_000 // the rest is counted with the next report
	iterations, evaluations := min(max(0, r.Iterations-m.iterations), mostAtOnce), max(0, r.Evaluations-m.evaluations)
	m.iterations, m.evaluations = m.iterations+iterations, m.evaluations+evaluations
	account(h.run, found, iterations, evaluations)
	if !m.ended && (r.Reason != "" || r.Failure != nil) {
		h.retire(m, &r)
	}
}

// retire notes an island's end. If it ended by itself, so would each that came after it.
func (h *hub) retire(m *member, r *report) {
	if m.ended = true; r.RuledOut != nil && !m.distrusted {
		ruleOut(h.run, r.RuledOut.clash())
	}
	switch {
	case r.Failure != nil:
		if h.leader != nil && h.failed == nil {
			h.log.printf("an island failed: %v", r.Failure.err())
		}
		h.failed, h.closed = cmp.Or(h.failed, r.Failure.err()), true
	case r.Reason == jobshop.ReasonTime, r.Reason == jobshop.ReasonInterrupted:
	case r.Reason == jobshop.ReasonOptimal && r.Cost != nil && *r.Cost == h.best && h.best < brokenRank:
		h.run.RaiseBound(h.best) // the island has proven it
	case r.Reason == jobshop.ReasonOptimal, r.Reason == jobshop.ReasonTarget: // the run's own check decides
	default:
		h.closed = true
	}
}

// admit returns the member that a report is from, or nil if it may not take part.
func (h *hub) admit(r *report) *member {
	if m := h.members[r.Island]; m != nil {
		if m.distrusted {
			return nil
		}
		return m
	}
	full := !h.rounds && h.options.Count > 0 && h.active() >= h.options.Count
	if !h.open() || full || len(h.roster) >= 16*maxIslands {
		return nil
	}
	m := &member{name: r.Island, phase: h.phase()}
	if !h.rounds {
		m.seed = h.run.Rand().Uint64() | 1 // 0 stands for the task's own
	}
	h.members[m.name], h.roster = m, append(h.roster, m)
	return m
}

// examine returns the member's elite if it claims to be the best so far, and is.
func (h *hub) examine(ctx context.Context, m *member, r *report) *jobshop.Timetable {
	if r.Elite == nil {
		return nil
	}
	claim := *r.Elite
	if m.elite == nil || *m.elite != claim {
		h.lookout.relieved()
	}
	if m.elite = &claim; claim >= h.best {
		return nil
	}
	t, err := h.getElite(ctx, m.name, h.run.Shop())
	cost := int64(math.MaxInt64)
	if err == nil {
		if cost = rank(h.run.Objective(), t); cost > claim {
			err = invalidf("it is said to cost %d, and costs %d", claim, cost)
		}
	}
	if rejected(err) {
		h.log.printf("rejected a schedule from island %s: %v", m.name, err)
		m.distrusted, m.ended, m.elite = true, true, nil
		h.failed = cmp.Or(h.failed, fmt.Errorf("an island's schedule was rejected: %w", err))
	}
	if err != nil {
		return nil
	}
	h.best, h.leader = cost, m
	return t
}
