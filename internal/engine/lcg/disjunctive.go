package lcg

import "slices"

// Task is an interval of positive length, which counts only if it is present.
type Task struct {
	Start   Var
	Length  int64
	Present Bool
}

// Disjunctive reasons about whole sets of tasks of which no two overlap. It adds to constraints that the
// caller states: before[i*len(tasks)+j] is true exactly if i and j are both present and i is the
// earlier, and then i ends before j starts.
//
// Each rule is written for one direction of time, and applied in both.
func (s *Solver) Disjunctive(tasks []Task, before []Bool) {
	n := len(tasks)
	forwards, backwards := &timeline{before: make([]Bool, n*n)}, &timeline{before: before}
	var heads, tails, presence []Var
	for i, t := range tasks {
		heads, tails, presence = append(heads, t.Start), append(tails, t.Start.Mirror()), append(presence, Var(t.Present))
		forwards.tasks = append(forwards.tasks, task{Task: t, row: int32(i * n), index: int32(i)})
		// Backwards in time, a task starts at -(Start + Length), which is its mirror less Length+1.
		t.Start = t.Start.Mirror()
		backwards.tasks = append(backwards.tasks, task{Task: t, row: int32(i * n), index: int32(i), shift: -t.Length - 1})
		for j := range tasks {
			forwards.before[i*n+j] = before[j*n+i]
		}
	}
	var orders []Var
	for _, b := range before {
		orders = append(orders, Var(b))
	}
	s.Add(&predecessors{timeline: forwards}, slices.Concat(heads, presence, orders)...)
	s.Add(&predecessors{timeline: backwards}, slices.Concat(tails, presence, orders)...)
	s.addCostly(&edgeFinder{timeline: forwards, excludes: true}, slices.Concat(tails, presence)...)
	s.addCostly(&edgeFinder{timeline: backwards}, slices.Concat(heads, presence)...)
}

// A timeline is the tasks as seen in one direction of time.
type timeline struct {
	tasks  []task // by falling head, as of the last sort
	before []Bool // at a's row plus b's index: b comes before a
	reason []Lit
}

type task struct {
	Task
	shift      int64 // it starts at Start + shift
	head       int64
	row, index int32
}

func (t *task) startsFrom(time int64) Lit { return t.Start.AtLeast(time - t.shift) }
func (t *task) endsBy(time int64) Lit     { return t.Start.AtMost(time - t.Length - t.shift) }

// sort reads the heads. It takes linear time if their order has changed little.
func (line *timeline) sort(s *Solver) {
	tasks := line.tasks
	s.work += int64(10 + 3*len(tasks))
	for i := range tasks {
		head := s.low[tasks[i].Start] + tasks[i].shift
		if tasks[i].head = head; i > 0 && tasks[i-1].head < head {
			t, k := tasks[i], i
			for ; k > 0 && tasks[k-1].head < head; k-- {
				tasks[k] = tasks[k-1]
			}
			tasks[k] = t
		}
	}
}

// never is before every time, and stays so when lengths are added to it.
const never = -1 << 62

// predecessors lets no task start before all that are known to precede it can have ended.
type predecessors struct {
	*timeline
	ends []int64 // ends[k] is the earliest end of tasks[k:] together
}

func (p *predecessors) Propagate(s *Solver) bool {
	p.sort(s)
	tasks, truth := p.tasks, s.truth
	p.ends = slices.Grow(p.ends[:0], len(tasks))[:len(tasks)]
	ends, end := p.ends, int64(never)
	for i := len(tasks) - 1; i >= 0; i-- {
		t := &tasks[i]
		if truth[t.Present] > 0 {
			if end > t.head {
				// The differences have put every predecessor's head below this one.
				before, start, work, last := p.before[t.row:], t.head, int64(0), i
				k := i + 1
				for ; k < len(tasks) && ends[k]+work > start; k++ {
					if u := &tasks[k]; truth[before[u.index]] > 0 {
						if work += u.Length; u.head+work > start {
							start, last = u.head+work, k
						}
					}
				}
				s.work += int64(2 * (k - i))
				if last > i && !p.delay(s, t, start, tasks[i+1:last+1]) {
					return false
				}
			}
			end = max(end, t.head) + t.Length
		}
		ends[i] = end
	}
	return true
}

// delay has a task wait for its predecessors among some others.
func (p *predecessors) delay(s *Solver, t *task, start int64, others []task) bool {
	before, from := p.before[t.row:], others[len(others)-1].head
	p.reason = p.reason[:0]
	for i := range others {
		if u := &others[i]; s.truth[before[u.index]] > 0 {
			p.reason = append(p.reason, before[u.index].Lit(), u.startsFrom(from))
		}
	}
	return s.Imply(t.startsFrom(start), s.Because(p.reason...).moving())
}
