package simulate

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// beginGeneral prepares a run in which a job may have several operations under way, or leave some out.
func (s *Simulator) beginGeneral(t *flat.Times) {
	if s.whole == nil || s.whole.Shop != t.Shop {
		s.view.Shop = viewOf(t.Shop)
	}
	view := s.view.Shop
	clear(t.Handovers)
	s.whole, s.view = t, *t
	s.view.Shop, s.view.Handovers = view, nil
	if s.Selection == nil {
		s.Selection = Select(t.Shop)
	}
	if t.Shop.Has.Materials {
		s.resetStores()
	}
	s.ResetWithout(&s.view, s.Selection.absent)
	s.notBefore = flat.Resized(s.notBefore, view.Ops)
	s.NotBefore = s.notBefore
}

// viewOf returns the shop as the Builder is to see it. The simulator itself issues the materials, and finds the
// reliefs for a need that may be handed over, so the Builder only looks for a helper who can begin.
func viewOf(shop *flat.Shop) *flat.Shop {
	view := *shop
	view.Takes = flat.Lists[flat.Quantity]{}
	view.Crews = slices.Clone(shop.Crews)
	for i, needs := range shop.Crews {
		view.Crews[i] = slices.Clone(needs)
		for k, need := range needs {
			if relieved(shop, need) {
				view.Crews[i][k].For = 1
			}
		}
	}
	return &view
}

// freeAll lists as freed every operation whose turn has come.
func (s *Simulator) freeAll() {
	s.Freed = s.Freed[:0]
	for op := range int32(s.Shop.Ops) {
		if s.HasTurn(op) {
			s.Freed = append(s.Freed, op)
		}
	}
}

// expectFreed lets each freed operation arrive when it can reach the nearest of its machines.
func (s *Simulator) expectFreed() {
	for _, op := range s.Freed {
		modes := s.Shop.ModesOf(op)
		ready := s.ReadyOn(op, modes[0].Machine)
		for i := 1; s.Shop.Has.Travel && i < len(modes); i++ {
			ready = min(ready, s.ReadyOn(op, modes[i].Machine))
		}
		s.await(op, ready)
	}
	s.Freed = s.Freed[:0]
}
