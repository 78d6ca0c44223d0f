package lcg

// edgeFinder looks at the set of tasks that must end by each deadline. If they do not fit, that is a
// conflict. If one more would not fit, it comes after them all (Carlier and Pinson, 1989), or is absent.
type edgeFinder struct {
	*timeline
	excludes bool     // whether to rule out tasks; that is the same in both directions of time
	windows  []window // of the tasks that are present, by falling head
	maybe    []window // of those that may be
}

// A window is where a task must lie.
type window struct {
	head, deadline, length int64
	index, at              int32 // at is its place in timeline.tasks
}

func (p *edgeFinder) Propagate(s *Solver) bool {
	deadline, longestMaybe := p.measure(s)
	for windows := p.windows; deadline > never; {
		for len(windows) > 0 && windows[0].head >= deadline {
			windows = windows[1:]
		}
		// end is the earliest end of the set, and extra what it can be with one more task that could
		// itself end by the deadline. Of one that could not, the differences know the order.
		end, extra, next := int64(never), int64(never), int64(never)
		var work, longest int64
		for i := range windows {
			w := &windows[i]
			inside, outside := w.length, int64(0)
			if w.deadline > deadline {
				inside, outside = 0, w.length
			}
			if w.head+outside > deadline {
				outside = 0
			}
			work, longest = work+inside, max(longest, outside)
			end, extra = max(end, w.head+work), max(extra, w.head+work+longest)
		}
		s.work += int64(4 + 2*len(windows))
		if end > deadline {
			return s.Fail(p.overload(deadline, nil)...)
		}
		if extra > deadline && !p.putLast(s, deadline) {
			return false
		}
		if end+longestMaybe > deadline {
			p.exclude(s, deadline, end)
		}
		// An earlier deadline has a smaller set, so only one below what this set reaches can be overrun.
		below := min(deadline, max(extra, end+longestMaybe))
		for i := range windows {
			d := windows[i].deadline
			if d >= below {
				d = never
			}
			next = max(next, d)
		}
		deadline = next
	}
	return true
}

// measure reads the windows, and returns the last deadline and the longest task that might be ruled out.
func (p *edgeFinder) measure(s *Solver) (deadline, longestMaybe int64) {
	p.sort(s)
	p.windows, p.maybe, deadline = p.windows[:0], p.maybe[:0], never
	for i := range p.tasks {
		t := &p.tasks[i]
		w := window{t.head, s.High(t.Start) + t.shift + t.Length, t.Length, t.index, int32(i)}
		if truth := s.truth[t.Present]; truth > 0 {
			p.windows, deadline = append(p.windows, w), max(deadline, w.deadline)
		} else if truth == 0 && p.excludes {
			p.maybe, longestMaybe = append(p.maybe, w), max(longestMaybe, w.length)
		}
	}
	return deadline, longestMaybe
}

// putLast orders each task that cannot end by the deadline after the set that prevents it.
func (p *edgeFinder) putLast(s *Solver, deadline int64) bool {
	s.work += int64(2 * len(p.windows))
	var work int64
	for i := range p.windows {
		if w := &p.windows[i]; w.deadline <= deadline {
			work += w.length
		}
	}
	end := int64(never) // the earliest end of the set's tasks, from any head up to this one
	for i := len(p.windows) - 1; i >= 0; i-- {
		w := &p.windows[i]
		if w.deadline <= deadline {
			end, work = max(end, w.head+work), work-w.length
		} else if w.head+w.length <= deadline && max(end, w.head+work)+w.length > deadline && !p.orderAfter(s, deadline, w) {
			return false
		}
	}
	return true
}

// orderAfter puts a task after the smallest set with which it would overrun the deadline.
func (p *edgeFinder) orderAfter(s *Solver, deadline int64, last *window) bool {
	s.work += int64(len(p.windows))
	before := p.before[p.tasks[last.at].row:]
	from, _ := p.crowd(deadline, last)
	var why Reason
	for i := range p.windows {
		w := &p.windows[i]
		if w.head < from {
			break
		}
		if w.deadline > deadline || s.truth[before[w.index]] > 0 {
			continue
		}
		if why.cause == decided {
			why = s.Because(append(p.overload(deadline, last), p.tasks[last.at].Present.Lit())...)
		}
		if !s.Imply(before[w.index].Lit(), why) {
			return false
		}
	}
	return true
}

// exclude makes absent each task that would overload the set that ends by a deadline, and at end at the earliest.
func (p *edgeFinder) exclude(s *Solver, deadline, end int64) {
	s.work += int64(len(p.maybe))
	for i := range p.maybe {
		w := &p.maybe[i]
		t := &p.tasks[w.at]
		by := max(deadline, w.deadline)
		if end+w.length <= by || s.truth[t.Present] != 0 {
			continue
		}
		s.work += int64(len(p.windows))
		if _, over := p.crowd(by, w); over > 0 {
			s.Imply(t.Present.Not().Lit(), s.Because(append(p.overload(by, w), t.endsBy(by))...))
		}
	}
}

// crowd returns the latest head from which the tasks that end by the deadline, and one more if it is
// not nil, do not fit; and by how much. If they always fit, that is 0.
func (p *edgeFinder) crowd(deadline int64, more *window) (from, over int64) {
	work, latest := int64(0), deadline
	if more != nil {
		work, latest = more.length, more.head
	}
	for i := range p.windows {
		w := &p.windows[i]
		if w.deadline > deadline {
			continue
		}
		work += w.length
		if from = min(w.head, latest); from+work > deadline {
			return from, from + work - deadline
		}
	}
	return 0, 0
}

// overload returns the bounds that confine the crowd, as loosely as they can. Of the one more, it
// gives only the head.
func (p *edgeFinder) overload(deadline int64, more *window) []Lit {
	from, _ := p.crowd(deadline, more)
	var work int64
	if more != nil {
		work = more.length
	}
	n := 0
	for ; n < len(p.windows) && p.windows[n].head >= from; n++ {
		if w := &p.windows[n]; w.deadline <= deadline {
			work += w.length
		}
	}
	spare := from + work - deadline - 1
	from, by := from-spare/2, deadline+(spare+1)/2
	p.reason = p.reason[:0]
	for _, w := range p.windows[:n] {
		if t := &p.tasks[w.at]; w.deadline <= deadline {
			if p.reason = append(p.reason, t.startsFrom(from), t.endsBy(by)); t.Present != True {
				p.reason = append(p.reason, t.Present.Lit())
			}
		}
	}
	if more != nil {
		p.reason = append(p.reason, p.tasks[more.at].startsFrom(from))
	}
	return p.reason
}
