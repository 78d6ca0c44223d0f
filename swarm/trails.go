package swarm

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const leastPheromone, mostPheromone = 0.001, 0.999

// trails is the pheromones. The paper's matrix has a cell for each pair of operations, which no
// large shop has room for. But a cell depends only on the series of best schedules, and that is
// short, so trails keeps the series and works a cell out when it is asked for.
type trails struct {
	shop               *flat.Shop
	users              [][]int32 // by machine, the unfixed operations that can take time on it
	first, evaporation float64
	lessons            []lesson // the oldest first
	inJob              float64  // the pheromone from any operation to the next of its job
}

// lesson is a schedule that was the best for some iterations in a row.
type lesson struct {
	start []int64
	kept  float64 // the share of a pheromone that did not evaporate in them
}

// trail is how desirable it is to do an operation before another.
type trail struct {
	other     int32
	pheromone float64
}

func newTrails(shop *flat.Shop, pheromone, evaporation float64) *trails {
	t := &trails{shop: shop, users: make([][]int32, shop.Machines), first: pheromone, evaporation: evaporation, inJob: pheromone}
	for op := range int32(shop.Ops) {
		for _, mode := range shop.ModesOf(op) {
			if !shop.IsFixed(op) && mode.Duration > 0 {
				t.users[mode.Machine] = append(t.users[mode.Machine], op)
			}
		}
	}
	return t
}

// towards is equations 3 and 4, for as many iterations as leave the given share.
func towards(before bool, pheromone, kept float64) float64 {
	if before {
		return min(1-float64((1-pheromone)*kept), mostPheromone)
	}
	return max(pheromone*kept, leastPheromone)
}

// reinforce moves the pheromones towards a schedule.
func (t *trails) reinforce(best *flat.Times) {
	if n := len(t.lessons); n == 0 || !slices.Equal(t.lessons[n-1].start, best.Start) {
		t.lessons = append(t.lessons, lesson{slices.Clone(best.Start), 1})
	}
	t.inJob = towards(true, t.inJob, 1-t.evaporation)
	last := &t.lessons[len(t.lessons)-1]
	if last.kept *= 1 - t.evaporation; last.kept < leastPheromone {
		// Every pheromone is now at one of its limits, whatever it was before.
		last.kept = 0
		t.lessons = slices.Delete(t.lessons, 0, len(t.lessons)-1)
	} else if len(t.lessons) > max(2, evolve.MaxCells/t.shop.Ops) {
		t.lessons = slices.Delete(t.lessons, 0, 1)
	}
}

// between returns the pheromone for doing a before b.
func (t *trails) between(a, b int32) float64 {
	pheromone := t.first
	for _, l := range t.lessons {
		pheromone = towards(l.start[a] <= l.start[b], pheromone, l.kept)
	}
	return pheromone
}

// weakest is the minimum in equation 1: op's weakest trail to a related operation that has no slot
// yet. If there is none, nothing speaks against op, and the pheromone is 1.
func (t *trails) weakest(op int32, b *flat.Builder, meter *poll.Meter) trail {
	least, job := trail{-1, 1}, t.shop.Job[op]
	if op < t.shop.Last(job) {
		least = trail{op + 1, t.inJob}
	}
	for _, mode := range t.shop.ModesOf(op) {
		users := t.users[mode.Machine]
		if meter.Spend(len(users) * (1 + len(t.lessons))) {
			break
		}
		for _, other := range users {
			if j := t.shop.Job[other]; j != job && other >= b.Next[j] {
				if pheromone := t.between(op, other); pheromone < least.pheromone {
					least = trail{other, pheromone}
				}
			}
		}
	}
	return least
}
