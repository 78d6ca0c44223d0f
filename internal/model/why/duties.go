package why

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// duty is one machine's part in an operation.
type duty struct {
	flat.Use

	machine  int32
	attends  bool // work goes on only while it is working
	relieves bool // it takes a need over
}

// duties lists an operation's machine, then its helpers need by need, and last its setter. An operation
// that takes no time has none.
func (s *Schedule) duties(op int32) (duties []duty) {
	t := s.t
	if !t.Busy(op) {
		return nil
	}
	t.EachUse(op, func(m int32, use flat.Use) {
		relieves := use.Start > t.Start[op]
		if relieves {
			duties[len(duties)-1].attends = true
		}
		duties = append(duties, duty{use, m, use.End == t.End[op], relieves})
	})
	if setter := t.SetterOf(op); setter != flat.Nobody && s.setups[op] > 0 {
		use := flat.Use{Op: op, Role: flat.Setting, Start: s.setupOf(op).Start, End: t.Start[op], Amount: 1}
		duties = append(duties, duty{Use: use, machine: setter})
	}
	return duties
}

// legEnds returns the times at which an operation's crew changes, and last its end.
func legEnds(duties []duty) (ends []int64) {
	for _, d := range duties {
		if d.attends {
			ends = append(ends, d.End)
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}
