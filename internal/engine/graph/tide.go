package graph

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"math"
	"slices"
)

// Tide anneals the makespan of a large region, in passes that run forwards and backwards by turns.
//
// A pass finds the heads anew, and tries to swap each node that it comes to with the next on its
// machine. All behind it has its true head, and all ahead its true tail, so the longest path through
// the pair is known exactly, before and after, in a few instructions and with nothing to update.
// Metropolis's rule judges that path, critical or not. A tabu search shortens one path a move, and
// a large shop has too many that are nearly critical; this shortens them all at once.
//
// It keeps every mode.
type Tide struct {
	g    graph[int64]
	rng  quickrand.Source
	mean float64 // duration

	// A pass writes near and reads far, and then they trade places. So do order and spare.
	near, far    []side
	sides        []side // holds both
	step         int    // from a node to the next of its job, in the direction of the pass
	order, spare []int32
	noise        []int32 // the rises that are accepted
	draws        []float32

	// For sorting.
	counts, buckets []int32
	spans           [2]struct{ lo, hi int32 } // of the ends, when it last sorted in each direction
}

// side is what a node has on one side: the longest path there, with its own duration, and its neighbour
// on the machine. Its end is that path as the sort finds it. Times are scaled to fit.
type side struct{ path, neighbour, dur, end int32 }

const (
	// unreached is the path of a node that the pass has yet to come to, and the duration of a sentinel.
	// No swap that involves it is accepted, and so none closes a cycle.
	unreached      = 1 << 29
	scaledMakespan = unreached / 8
	noises         = 1 << 10
)

// NewTide returns a search for a shop that Fits.
func NewTide(s *flat.Shop) *Tide {
	t := &Tide{g: graph[int64]{shop: s}, mean: s.MeanDuration(), noise: make([]int32, noises)}
	for range noises {
		t.draws = append(t.draws, float32(t.rng.Exponential()))
	}
	return t
}

// Anneal makes about so many passes over a region, and writes the result to its order. The temperature
// falls from hot to cold, which are in mean durations. It returns the number of passes.
func (t *Tide) Anneal(r Region, hot, cold float64, passes int, seed uint64, stopped func() bool) (made int) {
	const stage = 24 // passes at one temperature
	scale := t.load(r) * t.mean
	t.rng = quickrand.Source(seed)
	for ; made < passes && !stopped(); made++ {
		if made%stage == 0 {
			temperature := scale * hot * math.Pow(cold/hot, float64(made)/float64(passes))
			for i, draw := range t.draws {
				t.noise[i] = int32(min(temperature*float64(draw), scaledMakespan/16))
			}
		}
		if !t.sort() {
			break
		}
		t.pass()
	}
	if t.step < 0 {
		slices.Reverse(t.order)
	}
	order := r.Order[:0]
	for _, v := range t.order {
		if op := t.g.op[v]; op >= 0 {
			order = append(order, op)
		}
	}
	return made
}

func (t *Tide) load(r Region) (scale float64) {
	g := &t.g
	g.load(r)
	scale = scaledMakespan / float64(max(g.makespan, slices.Max(g.end), slices.Max(g.tail), 1))
	scaled := func(time int64) int32 { return int32(float64(time) * scale) }
	count := len(g.end)
	t.sides = flat.Resized(t.sides, 2*count+1) // a pass reads one before node 0, to no effect
	t.near, t.far, t.step = t.sides[1:1+count], t.sides[1+count:], 1
	for v := range g.end {
		head, tail, dur := scaled(g.end[v]), scaled(g.tail[v]), int32(unreached)
		if g.machine[v] >= 0 {
			head, dur = unreached, scaled(g.dur[v])
		}
		t.near[v], t.far[v] = side{head, g.prev[v], dur, head}, side{tail, g.next[v], dur, tail}
	}
	t.spans[0].lo, t.spans[0].hi, t.buckets = 0, scaledMakespan, flat.Resized(t.buckets, len(g.order))
	t.spans[1] = t.spans[0]
	t.order, t.spare, t.counts = append(t.order[:0], g.order...), flat.Resized(t.spare, len(g.order)), flat.Resized(t.counts, len(g.order)/2+2)
	return scale
}

// sort orders the nodes by when they end. A pass can only swap a node with the next if it has come
// past that one's job predecessor, and this makes it so wherever the swap could be accepted.
// It reports false if the times have grown so much that they might overflow.
func (t *Tide) sort() bool {
	near, step, counts, buckets, span := uncheck(t.near), t.step, t.counts, t.buckets[:len(t.order)], &t.spans[(1+t.step)/2]
	last, from := int64(len(counts)-2), int64(span.lo)
	perTick, lo, hi := last<<32/int64(span.hi-span.lo+1), int32(math.MaxInt32), int32(0)
	clear(counts)
	for i, v := range t.order {
		n := near.at(int(v))
		end := max(near.at(int(v)-step).end, near.at(int(n.neighbour)).end) + n.dur
		bucket := min(max((int64(end)-from)*perTick>>32, 0), last)
		n.end, buckets[i], lo, hi = end, int32(bucket), min(lo, end), max(hi, end)
		*uncheck(counts).at(int(bucket) + 1)++
	}
	span.lo, span.hi = lo, hi
	sum := int32(0)
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
	for i, v := range t.order {
		at := uncheck(counts).at(int(buckets[i]))
		*uncheck(t.spare).at(int(*at)) = v
		*at++
	}
	t.order, t.spare = t.spare, t.order
	return hi < unreached/2
}

// pass needs the near path of every node to be unreached, and leaves it so for the next.
func (t *Tide) pass() {
	near, far, step := uncheck(t.near), uncheck(t.far), t.step
	out, k, noise, dice := uncheck(t.spare), len(t.spare), (*[noises]int32)(t.noise), uint32(t.rng.Uint64())
	for _, node := range t.order {
		u := int(node)
		n, f := near.at(u), far.at(u)
		if n.path != unreached { // a swap has brought it forward
			continue
		}
		ready, free, rest, ahead := near.at(u-step).path, near.at(int(n.neighbour)).path, far.at(u+step).path, int(f.neighbour)
		end := max(ready, free) + n.dur
		for {
			v, arrives := far.at(ahead), near.at(ahead-step).path
			before := end + max(rest, v.path)
			first := max(arrives, free) + v.dur
			second := max(ready, first) + n.dur
			after := max(first+far.at(ahead+step).path, second+max(rest, far.at(int(v.neighbour)).path))
			dice++
			if after-before > noise[dice%noises] || first >= unreached {
				break
			}
			w, m := v.neighbour, near.at(ahead)
			far.at(int(n.neighbour)).neighbour, near.at(int(w)).neighbour = int32(ahead), node
			m.path, m.neighbour, v.neighbour, v.path = first, n.neighbour, node, unreached
			n.neighbour, f.neighbour = int32(ahead), w
			k--
			*out.at(k), free, end, ahead = int32(ahead), first, second, int(w)
		}
		k--
		*out.at(k), n.path, f.path = node, end, unreached
	}
	t.near, t.far, t.order, t.spare, t.step = t.far, t.near, t.spare, t.order, -step
}
