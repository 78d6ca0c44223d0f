package line

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// tour searches a line without waits for its makespan. The time between the ends of two neighbours is then
// fixed, so an order is a travelling salesman's tour through the jobs and a depot. A step kicks the
// tour, and descends by or-3opt: the exchange of two adjacent pieces, which reverses none.
type tour struct {
	record
	rng         quickrand.Source
	temperature float64
	size        int       // the jobs and the depot, which is the last city
	distances   []int64   // by pair of cities
	nearest     [][]int32 // by city, its likeliest successors

	cities, accepted     []int32
	place                []int // by city
	length, acceptedCost int64
	pending              []int32 // cities whose successor may be worth changing
	moved                []int32
}

func newTour(l *Line, rng quickrand.Source, stopped func() bool) Search {
	size := l.jobs + 1
	t := &tour{record: newRecord(), rng: rng, temperature: tourTemperature * l.mean, size: size}
	t.distances, t.place = make([]int64, size*size), make([]int, size)
	idle, front, next := make([]int64, l.stages), make([]int64, l.stages), make([]int64, l.stages)
	for job := range int32(l.jobs) {
		if stopped() {
			return nil
		}
		t.from(int32(l.jobs))[job] = l.advance(&l.forward, next, l.forward.free, none, job, l.ready[job])
		end := l.advance(&l.forward, front, idle, none, job, 0)
		for other := range int32(l.jobs) {
			t.from(job)[other] = l.advance(&l.forward, next, front, job, other, 0) - end
		}
	}
	t.reduce()
	for city := range int32(size) {
		if stopped() {
			return nil
		}
		t.nearest = append(t.nearest, t.successors(city))
	}
	return t
}

func (t *tour) from(city int32) []int64 { return t.distances[int(city)*t.size:][:t.size] }

// reduce takes from the distances into each city their mean. That changes all tours alike, and a long
// job does not seem far from every other.
func (t *tour) reduce() {
	sums := make([]float64, t.size)
	for city := range int32(t.size) {
		for to, d := range t.from(city) {
			sums[to] += float64(d)
		}
	}
	for city := range int32(t.size) {
		for to, sum := range sums {
			t.from(city)[to] -= int64(sum / float64(t.size))
		}
	}
}

// successors returns the cities that are nearest from one, the nearest first.
func (t *tour) successors(city int32) []int32 {
	distance, nearest := t.from(city), make([]int32, 0, tourNeighbours+1)
	for to := range int32(t.size) {
		if to == city || len(nearest) == tourNeighbours && distance[to] >= distance[nearest[tourNeighbours-1]] {
			continue
		}
		i, _ := slices.BinarySearchFunc(nearest, to, func(a, b int32) int { return cmp.Compare(distance[a], distance[b]) })
		nearest = slices.Insert(nearest, i, to)
		nearest = nearest[:min(len(nearest), tourNeighbours)]
	}
	return nearest
}

// Load implements Search.
func (t *tour) Load(order []int32) {
	t.accepted = append(append(t.accepted[:0], order...), int32(t.size-1))
	t.acceptedCost = 0
	for i, city := range t.accepted {
		t.acceptedCost += t.from(city)[t.accepted[(i+1)%t.size]]
	}
	t.note(order, t.acceptedCost)
	t.restore()
	t.pending = append(t.pending[:0], t.cities...)
}

// Step implements Search.
func (t *tour) Step(heat float64) {
	if len(t.pending) == 0 {
		t.kick()
	}
	for len(t.pending) > 0 {
		city := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		t.improve(city)
	}
	if t.length-t.acceptedCost > int64(t.temperature*heat*t.rng.Exponential()) {
		t.restore()
		return
	}
	copy(t.accepted, t.cities)
	t.acceptedCost = t.length
	if t.length < t.least {
		depot := t.place[t.size-1]
		t.note(slices.Concat(t.cities[depot+1:], t.cities[:depot]), t.length)
	}
}

func (t *tour) restore() {
	t.cities, t.length = append(t.cities[:0], t.accepted...), t.acceptedCost
	for i, city := range t.cities {
		t.place[city] = i
	}
}

// wrap brings a place from -size up to twice that into the tour.
func (t *tour) wrap(place int) int {
	switch {
	case place < 0:
		return place + t.size
	case place >= t.size:
		return place - t.size
	}
	return place
}

// after returns the city that lies so many places after another.
func (t *tour) after(city int32, places int) int32 { return t.cities[t.wrap(t.place[city]+places)] }

// ahead returns how many places b lies after a.
func (t *tour) ahead(a, b int32) int { return t.wrap(t.place[b] - t.place[a]) }

// kick turns three adjacent pieces B C D into D C B, the double bridge, which no single exchange undoes.
func (t *tour) kick() {
	most := min(tourSegment, (t.size-1)/3)
	a := int32(t.rng.IntN(t.size))
	b := t.after(a, 1+t.rng.IntN(most))
	c := t.after(b, 1+t.rng.IntN(most))
	d := t.after(c, 1+t.rng.IntN(most))
	t.exchange(a, b, c)
	t.exchange(a, b, d)
}

// improve makes the first exchange that gains and gives a city one of its nearest as its successor.
func (t *tour) improve(a int32) {
	afterA := t.after(a, 1)
	for _, afterB := range t.nearest[a] {
		first := t.from(a)[afterA] - t.from(a)[afterB]
		if first <= 0 {
			return
		}
		b := t.after(afterB, -1)
		for _, afterC := range t.nearest[b] {
			second := first + t.from(b)[afterB] - t.from(b)[afterC]
			if second <= 0 {
				break
			}
			c := t.after(afterC, -1)
			if t.ahead(a, c) > t.ahead(a, b) && second+t.from(c)[afterC]-t.from(c)[afterA] > 0 {
				t.exchange(a, b, c)
				return
			}
		}
	}
}

// exchange swaps the piece after a, up to b, with the piece after b, up to c.
func (t *tour) exchange(a, b, c int32) {
	afterA, afterB, afterC := t.after(a, 1), t.after(b, 1), t.after(c, 1)
	t.length += t.from(a)[afterB] + t.from(c)[afterA] + t.from(b)[afterC]
	t.length -= t.from(a)[afterA] + t.from(b)[afterB] + t.from(c)[afterC]
	t.pending = append(t.pending, a, b, c)
	for t.ahead(c, a) < max(t.ahead(a, b), t.ahead(b, c)) { // any two of the three pieces will do: leave the longest
		a, b, c = b, c, a
	}
	first, both := t.ahead(a, b), t.ahead(a, c)
	t.moved = t.moved[:0]
	for i := 1; i <= both; i++ {
		t.moved = append(t.moved, t.after(a, i))
	}
	place := t.place[a]
	for _, piece := range [2][]int32{t.moved[first:], t.moved[:first]} {
		for _, city := range piece {
			place = t.wrap(place + 1)
			t.cities[place], t.place[city] = city, place
		}
	}
}
