package crew

import "slices"

// link makes a chain wait for an operation of another.
type link struct {
	chain int32 // its slot
	lag   int64
}

// findChains cuts the jobs into chains, so that every link leads from the end of one to the beginning of another.
// It returns each operation's chain, or nil if there are too many links.
func (s *Staff) findChains() []int32 {
	shop := s.shop
	before, awaited, count := make([][]int32, shop.Ops), make([]bool, shop.Ops), 0
	leads := func(op int32) bool { return op == shop.Open[shop.Job[op]] || shop.BeginsChain(op) }
	for j := range int32(shop.Jobs) {
		var ends []int32
		for _, part := range shop.Needs[j] {
			for op := shop.Open[part]; op <= shop.Last(part); op++ {
				if op == shop.Last(part) || leads(op+1) {
					ends = append(ends, op)
				}
			}
		}
		for op := shop.Open[j]; op <= shop.Last(j); op++ {
			before[op] = slices.Clone(shop.LinksOf(op))
			if leads(op) {
				before[op] = append(before[op], ends...)
			}
			for _, other := range before[op] {
				awaited[other] = true
			}
			count += len(before[op])
			if count > mostLinks {
				return nil
			}
		}
	}
	chain := make([]int32, shop.Ops)
	s.links = [2][][]link{make([][]link, shop.Ops), make([][]link, shop.Ops)}
	for op := range int32(shop.Ops) {
		if shop.IsFixed(op) {
			chain[op] = -1
			continue
		}
		if leads(op) || awaited[op-1] || len(before[op]) > 0 {
			s.first[forwards], s.first[backwards] = append(s.first[forwards], shop.Ready[shop.Job[op]]), append(s.first[backwards], 0)
			if !leads(op) {
				before[op] = append(before[op], op-1)
			}
		}
		chain[op] = int32(len(s.first[forwards]) - 1)
	}
	for op, others := range before {
		for _, other := range others {
			s.links[forwards][other] = append(s.links[forwards][other], link{chain[op], shop.Lag[other]})
			s.links[backwards][op] = append(s.links[backwards][op], link{chain[other], shop.Lag[other]})
		}
	}
	s.linked = count > 0
	return chain
}
