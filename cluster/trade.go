package cluster

import (
	"cmp"
	"math"
	"time"
)

// This file is the policy of a search: how often islands report, when they stop, and who trades
// with whom. It lives in the client alone, so it can change without a change to the workers.

// advise answers a member's report.
//
// Time is cut into phases of half an interval. In odd phases every island stores its elite, and in
// even ones each may take another's.
func (h *hub) advise(m *member, r *report) *advice {
	a := &advice{Version: wireVersion, Seed: m.seed, Pause: h.pause()}
	if left, limited := h.left(); limited {
		a.Left = max(left, 1)
	}
	if h.best < math.MaxInt64 {
		a.Best = new(h.best)
	}
	phase := h.phase()
	if h.rounds || phase == m.phase {
		return a
	}
	a.Share = phase%2 == 1 || phase > m.phase+1
	if trade := phase / 2; trade > m.phase/2 {
		if donor := h.donor(m, trade); donor != nil && donor.elite != nil && beats(*donor.elite, r.Cost) {
			a.Donor = donor.name
		}
	}
	m.phase = phase
	return a
}

// donor picks whose elite a member may take in a trade. It is another island at random, so that a
// good schedule spreads slowly and the islands stay apart. Every third trade, which under a time
// limit is the last, it is the leader, so that all work on the best schedule in the end.
func (h *hub) donor(m *member, trade int64) *member {
	if trade%3 == 0 || len(h.roster) < 2 {
		return h.leader
	}
	if other := h.roster[h.run.Rand().IntN(len(h.roster)-1)]; other != m {
		return other
	}
	return h.roster[len(h.roster)-1]
}

func (h *hub) interval() time.Duration {
	return cmp.Or(h.options.Interval, h.run.Budget().Time/4, 15*time.Second)
}

func (h *hub) phase() int64 { return int64(h.run.Progress().Elapsed / max(1, h.interval()/2)) }

// pause returns the time between an island's reports.
func (h *hub) pause() time.Duration {
	const (
		perIsland    = time.Millisecond      // holds the client to 1,000 reports a second
		perOperation = 10 * time.Microsecond // holds an island to about 400 kB of schedules a second
	)
	fresh := min(h.run.Progress().Elapsed/20, h.interval()/4, time.Second)
	light := max(time.Duration(len(h.roster))*perIsland, time.Duration(h.run.Shop().NumOperations())*perOperation)
	return max(minPause, min(max(fresh, light), h.lease()/3))
}

// left returns the time for which an island may still search. It must stop a little before the run
// does, for its last schedule to arrive and be checked.
func (h *hub) left() (left time.Duration, limited bool) {
	limit := h.run.Budget().Time
	margin := 30*time.Millisecond + time.Duration(h.run.Shop().NumOperations())*3*time.Microsecond
	return limit - min(margin, limit/5) - h.run.Progress().Elapsed, limit > 0
}
