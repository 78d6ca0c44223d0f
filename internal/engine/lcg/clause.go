package lcg

import (
	"cmp"
	"slices"
)

// clauses holds all clauses in one arena, each named by its offset. A clause is a header, a code for
// each literal, and three words for each literal that is a bound: its Var and the halves of its Min.
// A code is a Bool, or the complement of where in the clause those three words are. The first two
// literals are watched.
type clauses struct {
	arena        []int32
	watches      [][]watch      // by Bool, the clauses to visit when it becomes true
	boundWatches [][]boundWatch // by Var
	learnt, room int            // how many learnt clauses there are, and may be
	givenWords   int
}

// The words of a header.
const (
	sizeWord   = iota // literals
	lengthWord        // words in all
	glueWord          // the decision levels among its literals; 0 for a clause that was given
	usedWord          // the conflict in which it last took part
	header
)

type watch struct {
	clause  int32
	blocker Bool // if it is true, so is the clause
}

type boundWatch struct {
	watch
	from int64 // the lower bound at which the watched literal is false
}

// Clause requires that at least one of the Bools is true.
func (s *Solver) Clause(bools ...Bool) {
	literals := s.clause[:0]
	for _, b := range bools {
		if s.truth[b] > 0 {
			return
		}
		if s.truth[b] == 0 && (len(literals) == 0 || literals[0] != b.Lit()) {
			literals = append(literals, b.Lit())
		}
	}
	switch s.clause = literals; len(literals) {
	case 0:
		s.refuted = true
	case 1:
		s.Require(literals[0])
	default:
		s.store(literals, 0)
	}
}

func (s *Solver) store(literals []Lit, glue int32) int32 {
	c := len(s.arena)
	s.arena = append(s.arena, int32(len(literals)), 0, glue, int32(s.conflicts))
	for _, l := range literals {
		s.arena = append(s.arena, int32(l.Var))
	}
	for i, l := range literals {
		if !s.isBool[l.Var] {
			s.arena[c+header+i] = ^int32(len(s.arena) - c)
			s.arena = append(s.arena, int32(l.Var), int32(l.Min), int32(l.Min>>32))
		}
	}
	s.arena[c+lengthWord] = int32(len(s.arena) - c)
	if glue > 0 {
		s.learnt++
	} else {
		s.givenWords += len(s.arena) - c
	}
	s.watch(int32(c), s.arena[c+header], s.arena[c+header+1])
	s.watch(int32(c), s.arena[c+header+1], s.arena[c+header])
	return int32(c)
}

func (s *Solver) codes(c int32) []int32 { return s.arena[c+header : c+header+s.arena[c+sizeWord]] }

func (s *Solver) decode(c, code int32) Lit {
	if code >= 0 {
		return Lit{Var(code), 1}
	}
	words := s.arena[c+^code:][:3]
	return Lit{Var(words[0]), int64(uint32(words[1])) | int64(words[2])<<32}
}

// boundTruth is like truth, for the code of a bound.
func (s *Solver) boundTruth(c, code int32) int8 {
	switch l := s.decode(c, code); {
	case l.Min > s.High(l.Var):
		return -1
	case l.Min <= s.low[l.Var]:
		return 1
	}
	return 0
}

func blocker(code int32) Bool {
	if code < 0 {
		return False
	}
	return Bool(code)
}

func (s *Solver) watch(c, code, other int32) {
	w := watch{c, blocker(other)}
	if code >= 0 {
		s.watches[code^1] = append(s.watches[code^1], w)
		return
	}
	l := s.decode(c, code).Not()
	s.boundWatches[l.Var] = append(s.boundWatches[l.Var], boundWatch{w, l.Min})
}

// What a visit does with a watch.
const (
	stays = iota
	moved
	failed
)

func (s *Solver) visitClauses(b Bool) bool {
	list, kept, truth := s.watches[b], 0, s.truth
	s.work += int64(len(list))
	for i, w := range list {
		if truth[w.blocker] <= 0 {
			codes := s.codes(w.clause)
			if codes[0] == int32(b^1) {
				codes[0], codes[1] = codes[1], codes[0]
			}
			switch s.visit(&w, codes) {
			case moved:
				continue
			case failed:
				s.watches[b] = append(list[:kept], list[i:]...)
				return false
			}
		}
		list[kept] = w
		kept++
	}
	s.watches[b] = list[:kept]
	return true
}

// visitBoundClauses relies on no clause holding two lower bounds of one Var: no watch moves to this list.
func (s *Solver) visitBoundClauses(v Var) bool {
	list, value := s.boundWatches[v], s.low[v]
	s.work += int64(len(list))
	for i := 0; i < len(list); i++ {
		w := &list[i]
		if w.from > value || s.truth[w.blocker] > 0 {
			continue
		}
		codes := s.codes(w.clause)
		if codes[0] < 0 && s.arena[w.clause+^codes[0]] == int32(v^1) {
			codes[0], codes[1] = codes[1], codes[0]
		}
		switch s.visit(&w.watch, codes) {
		case moved:
			*w, list = list[len(list)-1], list[:len(list)-1]
			i--
		case failed:
			s.boundWatches[v] = list
			return false
		}
	}
	s.boundWatches[v] = list
	return true
}

// visit finds another literal to watch in a clause whose second one is false, or else implies the first.
func (s *Solver) visit(w *watch, codes []int32) int {
	c, first, truth := w.clause, codes[0], s.truth
	s.work += 10
	var t int8
	if first >= 0 {
		t, w.blocker = truth[first], Bool(first)
	} else {
		t = s.boundTruth(c, first)
	}
	if t > 0 {
		return stays
	}
	for k := 2; k < len(codes); k++ {
		if code := codes[k]; code >= 0 && truth[code] >= 0 || code < 0 && s.boundTruth(c, code) >= 0 {
			if code >= 0 && truth[code] > 0 {
				w.blocker = Bool(code)
				return stays
			}
			codes[1], codes[k] = code, codes[1]
			s.watch(c, code, first)
			return moved
		}
	}
	if t < 0 {
		s.conflict, s.arena[c+usedWord] = s.conflict[:0], int32(s.conflicts)
		for _, code := range codes {
			s.conflict = append(s.conflict, s.decode(c, code).Not())
		}
		return failed
	}
	l := s.decode(c, first)
	s.raise(l.Var, l.Min, byClause).a = c
	return stays
}

// crowded reports whether it is time to forget clauses.
func (s *Solver) crowded() bool { return s.learnt > s.room || len(s.arena)-s.givenWords > mostWords }

// forget drops the less useful half of the learnt clauses, and all that the root has settled.
// The trail must be empty.
func (s *Solver) forget() {
	type rated struct{ clause, rating int32 }
	old := slices.Clone(s.arena)
	var all []rated
	for c := int32(0); int(c) < len(old); c += old[c+lengthWord] {
		if glue := old[c+glueWord]; glue > 0 {
			all = append(all, rated{c, glue + (int32(s.conflicts)-old[c+usedWord])/500})
		}
	}
	slices.SortFunc(all, func(a, b rated) int { return cmp.Or(cmp.Compare(a.rating, b.rating), cmp.Compare(b.clause, a.clause)) })
	for _, r := range all[len(all)/2:] {
		old[r.clause+glueWord] = -1
	}
	for v := range s.watches {
		s.watches[v], s.boundWatches[v] = emptied(s.watches[v]), emptied(s.boundWatches[v])
	}
	// Clauses only shrink, so each is still whole when the arena is written up to it.
	whole := s.arena
	s.work, s.learnt, s.givenWords = s.work+int64(2*len(old)+len(s.watches)), 0, 0
	written := 0
	for c := int32(0); int(c) < len(old); c += old[c+lengthWord] {
		if s.arena = whole; old[c+glueWord] >= 0 && s.keepOpen(c) {
			s.arena = whole[:written]
			s.arena[s.store(s.clause, old[c+glueWord])+usedWord] = old[c+usedWord]
			written = len(s.arena)
		}
	}
	s.arena, s.room = whole[:written], min(s.room+100, mostRoom)
}

// keepOpen puts the open literals of a clause into s.clause, and reports false if one is true.
func (s *Solver) keepOpen(c int32) bool {
	s.clause = s.clause[:0]
	for _, code := range s.codes(c) {
		if l := s.decode(c, code); l.Min <= s.low[l.Var] {
			return false
		} else if l.Min <= s.High(l.Var) {
			s.clause = append(s.clause, l)
		}
	}
	return true
}

// emptied lets go of a list that has much more room than it needs, so that memory stays bounded.
func emptied[T any](list []T) []T {
	if cap(list) > 64+8*len(list) {
		return nil
	}
	return list[:0]
}
