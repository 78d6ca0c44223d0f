package drive

import (
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// repairable reports whether a search without the objective may have to go after the last missed limits in time.
// It would take no care of moved operations, and a search under latest starts copes better unless very many are missed.
func (d *driver) repairable() bool {
	w := &d.weights
	copes := bounded(d.shop, w) && (!d.crowded || general.Tangled(d.shop) > 0.5)
	return general.Dated(d.shop) && !d.Whole && !copes && w.Moved == 0 && !w.Opaque() && d.shop.Ops <= mostWhole
}

// relieve sweeps a crowded start until its limits are kept or a repair is due, and reports whether it could.
func (d *driver) relieve(start *flat.Times) bool {
	if !d.crowded {
		return false
	}
	s := d.newSweeper(start, true)
	if s != nil {
		s.sweep(start, func() bool { return d.feasible() || d.repairIsDue() })
	}
	return s != nil
}

func (d *driver) feasible() bool {
	best, _ := d.run.Best()
	return best != nil
}

// coolsBy returns the share of the budget by which the cooling is over.
func (d *driver) coolsBy() float64 {
	if d.crowded && !d.feasible() {
		return crowdedCools
	}
	return 1
}

// repairIsDue reports whether the cooling is about over, and no schedule has kept the limits.
func (d *driver) repairIsDue() bool {
	return !d.feasible() && d.pace.spent() >= min(d.coolsBy(), repairBegins)
}

// repair anneals the whole schedule, cold and without the objective, until it keeps the limits. Windows seldom
// meet them all at one moment, since each disturbs the next. It returns the schedule to go on from.
func (d *driver) repair(start *flat.Times) *flat.Times {
	nearest := func() *flat.Times {
		if t, _ := d.run.Nearest(); t != nil {
			return new(flat.TimesOf(t).Clone())
		}
		return start
	}
	if d.run.Stopped() {
		return start
	}
	over := func() bool { return d.feasible() || !d.crowded && d.pace.spent() >= repairEnds }
	d.Rival = nil
	d.compete(nearest(), func() Annealer { return &annealer{general.New(d.shop, flat.Weights{}), d.shop, repairUphill} }, over)
	return nearest()
}
