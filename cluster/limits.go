package cluster

import (
	"errors"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// brokenRank lies above every cost.
const brokenRank = 1 << 62

// rank is what islands compare their schedules by: the cost of one that keeps the hard limits. The
// others come after all of those, by how much they break the limits and then by cost, each to 24 bits.
func rank(objective jobshop.Objective, t *jobshop.Timetable) int64 {
	if t == nil {
		return math.MaxInt64
	}
	cost, excess := objective.Cost(t), flat.TimesOf(t).Excess()
	if excess == 0 {
		return cost
	}
	rough := func(n int64) int64 { return int64(math.Float32bits(float32(n))) }
	return brokenRank | rough(excess)<<31 | rough(cost)
}

// ruling is a worker's proof that no schedule keeps the hard limits. Like a bound, it is taken on trust.
type ruling struct {
	Clash []limit `json:"clash,omitempty"`
}

type limit struct {
	Job       int    `json:"job"`
	Operation int    `json:"operation"`
	Rule      string `json:"rule"`
}

// rulingOf returns nil if nothing is proven. It leaves out a clash that would not fit the room, in
// bytes, since a part of one would be false.
func rulingOf(broken *jobshop.LimitError, room int) *ruling {
	if broken == nil || !broken.Proven {
		return nil
	}
	const bytesEach = 128 // with room to spare for the rest of the message
	r := &ruling{}
	if len(broken.Clash)*bytesEach <= min(room, maxReportBytes)/2 {
		for _, b := range broken.Clash {
			r.Clash = append(r.Clash, limit{b.Job, b.Operation, b.Rule})
		}
	}
	return r
}

func (r *ruling) check() error {
	if r != nil && slices.ContainsFunc(r.Clash, func(l limit) bool {
		return !(&jobshop.Violation{Rule: l.Rule}).IsLimit()
	}) {
		return invalidf("a proof names an unknown limit")
	}
	return nil
}

func (r *ruling) clash() (breaches []jobshop.Breach) {
	for i := 0; r != nil && i < len(r.Clash); i++ {
		l := r.Clash[i]
		breaches = append(breaches, jobshop.Breach{Ref: jobshop.Ref{Job: l.Job, Operation: l.Operation}, Rule: l.Rule})
	}
	return breaches
}

// nearest turns a run that kept no hard limits into one that ended well, with the schedule that
// breaks them least. Whoever gets that finds the breaches again.
func nearest(res jobshop.Result, failed error) (jobshop.Result, *jobshop.LimitError, error) {
	broken, ok := errors.AsType[*jobshop.LimitError](failed)
	if !ok {
		return res, nil, failed
	}
	res.Schedule = broken.Schedule
	return res, broken, nil
}

// ruleOut passes a proof on to a run, unless the run holds a schedule that refutes it.
func ruleOut(run *jobshop.Run, clash []jobshop.Breach) {
	if best, _ := run.Best(); best == nil {
		run.RuleOut(clash...)
	}
}
