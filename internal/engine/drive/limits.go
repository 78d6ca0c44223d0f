package drive

import (
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// repairable reports whether a search without the objective may have to go after the last missed limits in time.
// It would take no care of moved operations, and a search under latest starts needs none.
func (d *driver) repairable() bool {
	w := &d.weights
	return general.Dated(d.shop) && !d.Whole && !bounded(d.shop, w) && w.Moved == 0 && !w.Opaque() && d.shop.Ops <= mostWhole
}

// coolsBy returns the share of the budget by which the cooling is over.
func (d *driver) coolsBy() float64 {
	if best, _ := d.run.Best(); d.crowded && best == nil {
		return crowdedCools
	}
	return 1
}

// repairIsDue reports whether the cooling is about over, and no schedule has kept the limits.
func (d *driver) repairIsDue() bool {
	best, _ := d.run.Best()
	return best == nil && d.pace.spent() >= min(d.coolsBy(), repairBegins)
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
	over := func() bool {
		best, _ := d.run.Best()
		return best != nil || !d.crowded && d.pace.spent() >= repairEnds
	}
	d.Rival = nil
	d.compete(nearest(), func() Annealer { return &annealer{general.New(d.shop, flat.Weights{}), d.shop, repairUphill} }, over)
	return nearest()
}
