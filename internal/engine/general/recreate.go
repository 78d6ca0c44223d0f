package general

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
)

// recreation is the state of a move that inserts lifted nodes.
type recreation struct {
	open     []int32 // the nodes, those that have a place first
	places   []network.Place
	bar      bar
	failures int // that are left
	sight    int // how many open nodes are compared
	reach    int // how many places one resource offers
	since    int // a mark of the uses that were opened before the first insertion
	noise    float64
	rerouted bool

	width   int // how many operations run at once
	scratch []int32

	// By node.
	chosen   []bool
	lastMode []int32
	urgency  []float64 // the price of its own delay
}

// A bar keeps a use from going directly after, or else directly before, another.
type bar struct {
	use, beside int32
	stays       int32 // the other's node
	after       bool
}

// recreate inserts the open nodes, and reports whether all have found a place. It goes in the order of
// time, against it, or else takes first the node that has least room.
func (s *Search) recreate() bool {
	s.failures, s.reach, s.since = mostFailures, placesOffered, s.Opened()
	for _, v := range s.open { // each further use is one more way to fail
		s.failures += int(s.Nodes[v].Uses-s.Nodes[v].Use) / 3
	}
	s.noise = placeNoise * s.Mean * s.boldness()
	s.sight = len(s.open)
	direction := int32(1 - 2*s.rng.IntN(2))
	if !s.Bounded {
		s.failures, s.reach, s.sight = s.failures/2, s.reach/2, 1
		s.noise = s.temperature
		direction = 1
	}
	switch {
	case s.rerouted:
		s.sight = 1
		s.sortByJob()
	case !s.Bounded || s.rng.Float64() < timely:
		slices.SortFunc(s.open, func(a, b int32) int { return int(direction * (s.Nodes[a].Rank - s.Nodes[b].Rank)) })
		s.sight = min(s.sight, sightInOrder)
	}
	s.rerouted = false
	return s.fill(0)
}

// sortByJob puts the open nodes in the order in which they can wait for each other.
func (s *Search) sortByJob() {
	slices.SortFunc(s.open, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.Start(a), s.Start(b)), cmp.Compare(s.Nodes[a].Op, s.Nodes[b].Op))
	})
}

// fill places the open uses, and the open nodes from the given one on, depth first.
func (s *Search) fill(done int) bool {
	base := len(s.places)
	u := s.NextOpen(s.since)
	switch {
	case u != 0:
		s.listFor(u)
	case done < len(s.open):
		u = s.listTightest(done)
		done++
	default:
		u = s.NextOpen(0)
		if u == 0 {
			return true
		}
		s.listFor(u)
	}
	if len(s.places) == base {
		s.failures--
	}
	end := len(s.places)
	for i := base; i < end; i++ {
		s.places[i].Score += float64(s.noise * s.rng.Float64())
	}
	filled := false
	for ; end > base && s.failures > 0 && !filled; end-- {
		place := s.takeBest(base, end)
		mark := s.Mark()
		s.Take(u, &place)
		if s.Tighten(mark, s.Uses[u].Node) {
			filled = s.fill(done)
		} else {
			s.failures--
		}
		if !filled {
			s.Undo(mark)
		}
	}
	s.places = s.places[:base]
	return filled
}

// takeBest removes the place with the highest score from a range of the list, which becomes one shorter.
func (s *Search) takeBest(from, to int) network.Place {
	best := from
	for i := from + 1; i < to; i++ {
		if s.places[i].Score > s.places[best].Score {
			best = i
		}
	}
	place := s.places[best]
	s.places[best] = s.places[to-1]
	return place
}

// listTightest moves the open node whose best place is worst to the front, lists its places, and returns its use.
func (s *Search) listTightest(done int) int32 {
	base, chosen, least := len(s.places), done, 0.0
	for i := done; i < min(len(s.open), done+s.sight); i++ {
		mark := len(s.places)
		s.listModes(s.open[i])
		if len(s.places) == mark {
			s.places = s.places[:base]
			return s.Nodes[s.open[i]].Use
		}
		room := s.places[mark].Score
		for k := mark + 1; k < len(s.places); k++ {
			room = max(room, s.places[k].Score)
		}
		switch {
		case i == done:
			least = room
		case room < least:
			chosen, least = i, room
			s.places = append(s.places[:base], s.places[mark:]...)
		default:
			s.places = s.places[:mark]
		}
	}
	v := s.open[chosen]
	copy(s.open[done+1:], s.open[done:chosen])
	s.open[done] = v
	return s.Nodes[v].Use
}

// listModes lists a lifted node's places in all its modes, or if they are many in its last and some quick ones.
func (s *Search) listModes(v int32) {
	shop, op, base := s.Shop, s.Nodes[v].Op, len(s.places)
	first, count := shop.ModeAt[op], int(shop.ModeAt[op+1]-shop.ModeAt[op])
	if count <= mostChoices || s.reach == 0 {
		for mode := first; mode < first+int32(count); mode++ {
			s.places = s.PlacesIn(v, mode, s.reach, s.places)
		}
	} else {
		s.places = s.PlacesIn(v, s.lastMode[v], s.reach, s.places)
		stride := (count + mostChoices - 1) / mostChoices
		for from := 0; from < count; from += stride {
			mode := first + int32(from+s.rng.IntN(min(stride, count-from)))
			if rival := first + int32(from+s.rng.IntN(min(stride, count-from))); shop.Modes[rival].Duration < shop.Modes[mode].Duration {
				mode = rival
			}
			if mode != s.lastMode[v] {
				s.places = s.PlacesIn(v, mode, s.reach, s.places)
			}
		}
	}
	s.weigh(s.Nodes[v].Use, base)
}

// listFor lists the places of a use that a node's mode has opened, with all its helpers or some.
func (s *Search) listFor(u int32) {
	base, count := len(s.places), s.Choices(u)
	from, listed := 0, count
	if count > mostChoices && s.reach > 0 {
		from, listed = s.rng.IntN(count), mostChoices
	}
	for i := range listed {
		s.places = s.PlacesFor(u, (from+i*count/listed)%count, s.reach, s.places)
	}
	s.weigh(u, base)
}

// weigh scores the places of a use from a position of the list on, and drops those that are barred.
func (s *Search) weigh(u int32, base int) {
	v := s.Uses[u].Node
	x := &s.Nodes[v]
	s.draws += int64(1 + len(s.places) - base)
	kept := s.places[:base]
	for i := base; i < len(s.places); i++ {
		p := &s.places[i]
		if b := &s.bar; u == b.use && p.After != 0 && (b.after && p.After == b.beside || !b.after && s.Uses[p.After].Next == b.beside) {
			continue
		}
		if s.Bounded {
			p.Score = float64(min(p.Until-p.From, network.Never/4) - (p.Duration - x.Duration))
			if p.Joins {
				p.Score += s.Mean
			}
		} else {
			p.Score = -s.priceOf(v, p)
		}
		kept = append(kept, *p)
	}
	s.places = kept
}

// priceOf returns about what a place adds to the energy.
func (s *Search) priceOf(v int32, p *network.Place) float64 {
	x := &s.Nodes[v]
	delay := s.ConvertEnd(p.From+p.Duration, p.Clock, x.Clock) - x.Early - x.Duration
	price := p.Push + float64(s.urgency[v]*float64(delay)) + float64(s.weights.Setup*p.Setup) + float64(s.perMoved*float64(p.Moved))
	if x.Mode != network.Lifted {
		return price
	}
	if s.weights.Price != 0 {
		price += float64(s.weights.Price * s.Shop.Price[p.Mode])
	}
	if !p.Joins { // the time that it takes from others, whom it delays sooner or later
		price += float64(s.Idle * float64(p.Setup+p.Duration-x.Duration))
	}
	return price
}
