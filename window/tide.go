package window

import (
	"cmp"
	"math"
)

// Shares of the budget. Tabu search comes first, since it may meet the lower bound at once, and
// gets longer if it is close to that. It also comes last, to shorten the few paths that stand out.
const tideBegins, tideBeginsLate, tideEnds = 0.02, 0.3, 0.95

// tide returns the effort of a sweep with a [graph.Tide], if it is the time for one. Such sweeps make
// one long cooling, for the makespan of a shop without a choice of machines.
func (d *dial) tide() (e effort, now bool) {
	const (
		perMachine      = 50  // operations in a window; those near its frozen edges hardly move
		passesPerSecond = 5e7 // for each operation
		hot, cold       = 0.35, 0.015
		fewestSweeps    = 30
		fewest, most    = 8, 200 // passes in a sweep
	)
	p := d.problem
	if !p.OnlyOrders() {
		return e, false
	}
	spent, _ := d.pace.Spent()
	if spent < tideBegins || spent >= tideEnds {
		d.tideBegan = 0
		return e, false
	}
	size := float64(min(perMachine*p.Shop.Machines, p.Shop.Ops/2)) * math.Exp((p.Run.Rand().Float64()-0.5)/2)
	e.size = min(cmp.Or(d.options.Size, 2+int(size)), p.Shop.Ops)
	windows, passes := float64(p.Shop.Ops/e.size+1), d.pace.Seconds()*passesPerSecond/float64(p.Shop.Ops)
	if p.Reproducible() {
		passes = min(passes, d.pace.Moves()/windows)
	}
	if d.tideBegan == 0 {
		progress := p.Run.Progress()
		if passes < fewest*fewestSweeps || spent < tideBeginsLate && progress.Cost-progress.LowerBound < progress.Cost/200 {
			return e, false
		}
		d.tideBegan = spent
	}
	e.tide = hot * math.Pow(cold/hot, (spent-d.tideBegan)/(tideEnds-d.tideBegan))
	e.moves = min(cmp.Or(int64(d.options.Moves), int64(min(max(passes/fewestSweeps, fewest), most))), d.pace.ShareLeft(int(windows)))
	return e, true
}
