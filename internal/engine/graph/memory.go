package graph

import "math"

const tabuBits = 14

// memory is the tabu list, a hash table without keys. So few of its entries are in force at a time
// that a collision, which only forbids one more move for a while, is rare.
type memory struct {
	now   int32                // counts moves
	until [1 << tabuBits]int32 // by arc, the move until which it may not come back
}

func (m *memory) forget() {
	m.now = 0
	clear(m.until[:])
}

// tick ends a move.
func (m *memory) tick() {
	if m.now++; m.now == math.MaxInt32/2 {
		m.forget()
	}
}

// arc returns the entry for u coming before v. With a machine's sentinel as v, it is the entry for
// u running on that machine.
func (m *memory) arc(u, v int32) *int32 {
	return &m.until[(uint32(u)*0x9e3779b1+uint32(v)*0x85ebca6b)>>(32-tabuBits)]
}
