package parallel

import (
	"slices"
	"sync"
)

// Serial makes calls one at a time, in the order in which they were posted, on the goroutines that
// flush it. Unlike code under a mutex, a call may post further calls. After a panic or
// runtime.Goexit it drops all calls, and keeps the failure for Rethrow. Its zero value is ready.
type Serial[C interface{ Call() }] struct {
	mu      sync.Mutex
	changed sync.Cond
	queue   []C // queue[head:] is still to be made, or under way
	head    int
	made    int // calls so far
	busy    bool
	waiting int // goroutines in Flush
	group   Group
}

// Post adds a call, which some Flush must follow. It never waits for a call.
func (s *Serial[C]) Post(c C) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.queue = append(s.queue, c)
}

// Flush returns once the calls posted so far are made. A call cannot wait for itself, so Flush also
// returns if mayBeCaller holds for the call under way. The rest are then made after that one.
func (s *Serial[C]) Flush(mayBeCaller func(C) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.changed.L == nil {
		s.changed.L = &s.mu
	}
	due := s.made + len(s.queue) - s.head
	for s.busy {
		if s.made >= due || mayBeCaller(s.queue[s.head]) {
			return
		}
		s.waiting++
		s.changed.Wait()
		s.waiting--
	}
	// Later calls are left to a goroutine that waits, so that none serves the others for ever.
	for s.head < len(s.queue) && (s.made < due || s.waiting == 0) {
		s.callNext()
	}
}

func (s *Serial[C]) callNext() {
	c := s.queue[s.head]
	s.busy = true
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		s.busy, s.made, s.head = false, s.made+1, s.head+1
		if 2*s.head >= len(s.queue) {
			s.queue, s.head = slices.Delete(s.queue, 0, s.head), 0
		}
		s.changed.Broadcast()
	}()
	s.Do(func() { c.Call() })
}

// Do calls f at once, beside any posted call, and treats its failure as one of theirs.
func (s *Serial[C]) Do(f func()) {
	if !s.Failed() {
		s.group.Do(f)
	}
}

// Failed reports whether a call has ended without returning.
func (s *Serial[C]) Failed() bool { return s.group.Failed() }

// Rethrow repeats the failure of a call, if there was one, on this goroutine.
func (s *Serial[C]) Rethrow() { s.group.Wait() }
