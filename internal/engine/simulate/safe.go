package simulate

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// safeOrder returns the operations that are to be done, in an order in which each finds its materials if it waits
// for all before it and for every delivery. That is NP-hard to find. It tries the jobs by release and urgency, and
// then a few times at random. If all fail, some operations near the end lack materials.
func (s *Simulator) safeOrder() []int32 {
	const mostTries, mostOperations = 1000, 100_000 // in all tries
	shop, rng := s.whole.Shop, quickrand.Source(0)
	jobs, keys := slices.Clone(shop.JobOrder), make([]float64, shop.Jobs)
	for j, op := range shop.Open {
		if !shop.Finished(int32(j)) {
			keys[j] = s.policy.Key(op, shop.Shortest(op), shop.Ready[j])
		}
	}
	slices.SortStableFunc(jobs, func(a, b int32) int {
		return cmp.Or(cmp.Compare(shop.Ready[a], shop.Ready[b]), cmp.Compare(keys[a], keys[b]))
	})
	for try := 1; ; try++ {
		b := s.newBanker(jobs, try%2 == 0)
		if b.run() || try == mostTries || try > max(2, mostOperations/shop.Ops) {
			return b.order
		}
		for i := 0; try > 1 && i < len(jobs); i++ {
			k := rng.IntN(i + 1)
			jobs[i], jobs[k] = jobs[k], jobs[i]
		}
	}
}

// banker makes one try at a safe order. It goes on with the job of least rank that the stock can see through to
// its end, and only if there is none with one whose next step it can afford.
type banker struct {
	*Simulator
	order   []int32
	rank    []int64 // by job
	thrifty bool    // steps that use nothing up go before all others
	levels  []int64
	ready   heap.Min[int64]
	risky   heap.Min[int64]   // affordable themselves when they were last seen
	parked  []heap.Min[int64] // by material, by the amount that they wait for
}

func (s *Simulator) newBanker(jobs []int32, thrifty bool) *banker {
	shop := s.whole.Shop
	b := &banker{Simulator: s, thrifty: thrifty, rank: make([]int64, shop.Jobs), parked: make([]heap.Min[int64], len(shop.Materials))}
	b.levels = supplies(shop)
	for i, j := range jobs {
		b.rank[j] = int64(i)
	}
	for _, j := range slices.Backward(shop.JobOrder) { // an assembly and its parts stay together
		for i, whole := range shop.Feeds[j] {
			if !thrifty && (i == 0 || b.rank[whole] < b.rank[j]) {
				b.rank[j] = b.rank[whole]
			}
		}
	}
	s.ResetWithout(&s.view, s.Selection.absent)
	s.freeAll()
	return b
}

// run lists all operations, and reports whether each finds its materials.
func (b *banker) run() bool {
	for b.admit(); len(b.ready)+len(b.risky) > 0; b.admit() {
		from, sight := &b.ready, foresight
		if len(b.ready) == 0 {
			from, sight = &b.risky, 1
		}
		item := from.Pop()
		if b.Placed(item.ID) {
			continue
		}
		if material, amount := b.shortage(item.ID, sight); material < 0 {
			b.list(item.ID)
		} else {
			b.parked[material].Push(amount, item.ID)
			if sight > 1 {
				b.risky.Push(item.Key, item.ID)
			}
		}
		for _, l := range b.lines[item.ID] {
			b.unpark(l.material)
		}
		for m := 0; len(b.ready)+len(b.risky)+len(b.Freed) == 0 && m < len(b.levels); m++ {
			b.unpark(int32(m))
		}
	}
	b.freeAll()
	safe := len(b.Freed) == 0
	for i := 0; i < len(b.Freed); i++ {
		b.list(b.Freed[i])
	}
	return safe
}

// foresight is how many of a job's operations a banker looks at before it lets the first take anything.
const foresight = 64

func (b *banker) admit() {
	for _, op := range b.Freed {
		b.push(op)
	}
	b.Freed = b.Freed[:0]
}

func (b *banker) push(op int32) {
	key := b.rank[b.Shop.Job[op]]
	if b.thrifty && !slices.ContainsFunc(b.lines[op], func(l line) bool { return l.takes > l.gives }) {
		key = -1
	}
	b.ready.Push(key, op)
}

// unpark gives one more operation that the stock of a material would satisfy another chance.
func (b *banker) unpark(material int32) {
	for parked := &b.parked[material]; len(*parked) > 0 && (*parked)[0].Key <= b.levels[material]; {
		if op := parked.Pop().ID; !b.Placed(op) {
			b.push(op)
			return
		}
	}
}

// shortage returns a material that would run out in so many of a job's operations from op on, and a stock with
// which it would last longer. The material is -1 if there is none.
func (b *banker) shortage(op int32, sight int) (material int32, amount int64) {
	if len(b.whole.Shop.TakesOf(op)) == 0 {
		return -1, 0
	}
	material, lacking := int32(-1), int64(0)
	next, last := op, min(op+int32(sight)-1, b.Shop.Last(b.Shop.Job[op]))
	for ; next <= last && material < 0; next++ {
		for _, l := range b.pending(next) {
			if l.takes > max(0, b.levels[l.material]) {
				material, lacking = l.material, l.takes-b.levels[l.material]
			}
			b.levels[l.material] += l.gives - l.takes
		}
	}
	for undone := op; undone < next; undone++ {
		for _, l := range b.pending(undone) {
			b.levels[l.material] -= l.gives - l.takes
		}
	}
	if material < 0 {
		return -1, 0
	}
	return material, b.levels[material] + lacking
}

func (b *banker) pending(op int32) []line {
	if b.Placed(op) {
		return nil
	}
	return b.lines[op]
}

func (b *banker) list(op int32) {
	b.order = append(b.order, op)
	for _, l := range b.lines[op] {
		b.levels[l.material] += l.gives - l.takes
	}
	b.Put(op, 0, 0, 0)
}
