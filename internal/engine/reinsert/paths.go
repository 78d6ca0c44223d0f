package reinsert

import (
	"math"
	"math/bits"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// stage is a moment at which a job takes a machine, or leaves one for a buffer or for good. The job
// keeps what it takes until its next stage, so that every stage blocks.
type stage struct {
	head, tail  int64 // the longest paths to it and from it
	least, most int64 // the time until the job's next stage
	setup       int64 // before out
	key         int64 // its time in some timing of the graph, by which the stages are ranked
	in, out     int32 // who leaves the machine that is taken here, and who takes the one that is left
	rank, mode  int32
}

// paths keeps the longest paths of a graph of stages. A swap is a cycle of length 0 and a longest wait
// an arc backwards, so there is no topological order: changes spread in the order of time, which
// nearly all arcs follow.
type paths struct {
	stages []stage // the jobs' stages, a door for each machine that its first stage follows, and none
	floor  []int64 // by stage of a job, its earliest time
	order  []int32 // the jobs' stages by rank
	none   int32
	waits  bool // an arc may point back in time

	ceiling []int64  // by stage, a head above which shows a cycle
	pending ranks    // scratch
	trail   []change // to undo
	work    int      // how many more stages may be visited

	count  []int32
	sorter radix.Sorter[int32]
}

// ranks is a set of stages.
type ranks []uint64

func (r ranks) add(v *stage) int {
	r[v.rank>>6] |= 1 << (v.rank & 63)
	return int(v.rank >> 6)
}

type change struct {
	stage int32
	head  int64
}

func (p *paths) prepare(free []int64, waits bool) {
	p.none, p.waits = int32(len(p.floor)+len(free)), waits
	p.stages, p.pending = make([]stage, p.none+1), make(ranks, len(p.floor)/64+1)
	p.ceiling = slices.Repeat([]int64{never}, len(p.floor))
	for m, at := range free {
		p.stages[p.door(int32(m))] = stage{head: at, tail: never, key: -1, most: never}
	}
	p.stages[p.none] = stage{head: never}
}

func (p *paths) door(machine int32) int32 { return int32(len(p.floor)) + machine }

func (p *paths) all() ranks {
	n := len(p.order)
	for w := range n / 64 {
		p.pending[w] = math.MaxUint64
	}
	p.pending[n/64] = 1<<(n%64) - 1
	return p.pending
}

// findHeads reports false if it finds no end to them, as where a setup has grown.
func (p *paths) findHeads() bool {
	s := p.stages
	for x, floor := range p.floor {
		s[x].head = floor
	}
	for _, door := range s[len(p.floor):p.none] {
		s[door.out].head = max(s[door.out].head, door.head+door.setup)
	}
	p.work = 100 * len(p.order)
	ok := p.spread(p.all(), never)
	p.trail = p.trail[:0]
	return ok
}

// spread passes on the heads of the pending stages, as far as their keys are at most a frontier.
// It reports false if a head passes its ceiling, or the work is used up.
func (p *paths) spread(pending ranks, frontier int64) bool {
	s, order := p.stages, p.order
	for w := 0; w < len(pending); {
		if pending[w] == 0 {
			w++
			continue
		}
		x := order[w<<6+bits.TrailingZeros64(pending[w])]
		v := &s[x]
		if v.key > frontier {
			break
		}
		pending[w] &= pending[w] - 1
		if p.work--; v.head > p.ceiling[x] || p.work < 0 {
			return false
		}
		if y := &s[x+1]; y.head < v.head+v.least {
			p.trail, y.head = append(p.trail, change{x + 1, y.head}), v.head+v.least
			w = min(w, pending.add(y))
		}
		if y := &s[v.out]; y.head < v.head+v.setup {
			p.trail, y.head = append(p.trail, change{v.out, y.head}), v.head+v.setup
			w = min(w, pending.add(y))
		}
		if p.waits && x > 0 {
			if y := &s[x-1]; y.head < v.head-y.most {
				p.trail, y.head = append(p.trail, change{x - 1, y.head}), v.head-y.most
				w = min(w, pending.add(y))
			}
		}
	}
	return true
}

// undo takes back the changes of heads since the trail had a given length.
func (p *paths) undo(mark int) {
	for _, c := range slices.Backward(p.trail[mark:]) {
		p.stages[c.stage].head = c.head
	}
	p.trail = p.trail[:mark]
}

func (p *paths) findTails() {
	s, pending := p.stages, p.all()
	for x := range p.floor {
		s[x].tail = 0
	}
	s[p.none].tail = never
	for w := len(pending) - 1; w >= 0; {
		if pending[w] == 0 {
			w--
			continue
		}
		bit := bits.Len64(pending[w]) - 1
		pending[w] &^= 1 << bit
		x := p.order[w<<6+bit]
		v := &s[x]
		if x > 0 {
			if y := &s[x-1]; y.tail < v.tail+y.least {
				y.tail, w = v.tail+y.least, max(w, pending.add(y))
			}
		}
		if y := &s[v.in]; y.tail < v.tail+y.setup {
			y.tail, w = v.tail+y.setup, max(w, pending.add(y))
		}
		if y := &s[x+1]; p.waits && y.tail < v.tail-v.most {
			y.tail, w = v.tail-v.most, max(w, pending.add(y))
		}
	}
	s[p.none].tail = 0
}

// rankFirst puts a run of stages before all others, so that no frontier holds them back.
func (p *paths) rankFirst(from, to int32) {
	at := int32(len(p.order))
	for _, x := range slices.Backward(p.order) {
		if x < from || x >= to {
			at--
			p.order[at], p.stages[x].rank = x, at
		}
	}
	for x := from; x < to; x++ {
		p.order[x-from], p.stages[x].rank, p.stages[x].key = x, x-from, -1
	}
}

// rankByHeads sorts the stages by head, and those of one head by number. Counting sorts them
// roughly, which leaves little to do unless the heads lie in clusters.
func (p *paths) rankByHeads() {
	s, top := p.stages[:len(p.floor)], int64(0)
	for x := range s {
		s[x].key, top = s[x].head, max(top, s[x].head)
	}
	shift := max(0, bits.Len64(uint64(top))-bits.Len(uint(len(s)))-1)
	p.count = flat.Resized(p.count, int(top>>shift)+2)
	count, order := p.count, p.order
	for x := range s {
		count[s[x].key>>shift+1]++
	}
	sum, crowd := int32(0), int32(0)
	for i, n := range count {
		sum, crowd = sum+n, max(crowd, n)
		count[i] = sum
	}
	for x := range s {
		bucket := s[x].key >> shift
		order[count[bucket]] = int32(x)
		count[bucket]++
	}
	if crowd > 64 {
		p.sorter.Sort(order, func(x int32) int64 { return s[x].key })
	}
	for i, x := range order {
		for ; i > 0 && s[order[i-1]].key > s[x].key; i-- {
			order[i] = order[i-1]
		}
		order[i] = x
	}
	for i, x := range order {
		s[x].rank = int32(i)
	}
}
