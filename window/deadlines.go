package window

import (
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Shares of the budget. After a crowded start the sweeps cool early, and a repair may have all the
// rest. Otherwise the deadlines that are missed so late are likely to be out of reach, and it is brief.
const crowdedCools, repairBegins, repairEnds = 0.5, 0.85, 0.92

// beginAt suits the sweeps to the plan that they start from.
func (d *dial) beginAt(plan flat.Plan) {
	p := d.problem
	if d.crowded = p.Repairable() && anneal.Crowded(p.Time(plan)); d.crowded {
		d.size = min(d.size, max(300, 0.7*d.size))
	}
}

// repair returns the search that takes the place of a sweep, if it is the time for one and no schedule
// has met the deadlines. It starts from the run's nearest schedule.
func (d *dial) repair() *search.Repair {
	p := d.problem
	if !p.Repairable() {
		return nil
	}
	spent, _ := d.pace.Spent()
	nearest, _ := p.Run.Nearest()
	due := spent >= repairBegins && spent < repairEnds || d.crowded && spent >= crowdedCools
	if best, _ := p.Run.Best(); best != nil || nearest == nil || !due {
		d.repairing = nil
	} else if d.repairing == nil {
		d.repairing = p.NewRepair(p.Plan(nearest))
	}
	return d.repairing
}
