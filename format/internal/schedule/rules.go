package schedule

import (
	"fmt"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// The columns for ovens and hard limits, which are only there to be looked at.
const (
	runLoad      = "Load of run"
	blockedUntil = "Blocked until"
	brokenLimit  = "Best effort: broken limit"
)

// brokenLimits describes the hard limits that a schedule breaks, by operation.
func brokenLimits(t *jobshop.Timetable) map[int]string {
	broken := map[int]string{}
	for _, b := range jobshop.Breaches(t) {
		op := t.Shop().Number(b.Job, b.Operation)
		broken[op] = strings.TrimPrefix(broken[op]+"; "+b.Describe(t.Shop()), "; ")
	}
	return broken
}

// bestEffort is the summary's warning, or "" for a schedule that keeps its limits.
func (s *scheduleSheets) bestEffort() string {
	if len(s.broken) == 0 {
		return ""
	}
	return "This plan breaks " + words.Counted(len(jobshop.Breaches(s.doc.Schedule)), "hard limit")
}

type run struct {
	oven       int32
	start, end int64
}

func (s *scheduleSheets) runOf(op int32) run {
	return run{s.times.Machine[op], s.times.Start[op], s.times.End[op]}
}

// loads returns the sum of the sizes in each run of an oven.
func (s *scheduleSheets) loads() map[run]int64 {
	loads := map[run]int64{}
	for op, m := range s.times.Machine {
		if s.times.Busy(int32(op)) && s.times.Shop.IsOven(m) {
			size, ref := int64(1), s.shop.Ref(op)
			if own := s.jobs[ref.Job].Operations[ref.Operation].Size; own != nil {
				size = *own
			}
			loads[s.runOf(int32(op))] += size
		}
	}
	return loads
}

func (s *scheduleSheets) loadCell(loads map[run]int64, op int32) sheet.Cell {
	load, inOven := loads[s.runOf(op)]
	if !inOven {
		return sheet.Cell{}
	}
	return tabulate.TextCell(fmt.Sprintf("%d of %d", load, s.machines[s.times.Machine[op]].Batch))
}

// blockedCell says when an operation lets go of the machine that it blocks or keeps, if that is after its end.
func (s *scheduleSheets) blockedCell(op int32) sheet.Cell {
	if until, _ := s.times.LetsGo(op); s.times.Busy(op) && until > s.times.End[op] {
		return s.Moment(until)
	}
	return sheet.Cell{}
}
