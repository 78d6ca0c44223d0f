// Package lanes finds longest paths to many ends at once, one end to a lane, with vector
// instructions where the processor has them. The results are the same everywhere.
package lanes

import "math"

// None is the length of a path that does not exist. It stays negative after lengths of up to Longest
// have been added to it twice.
const (
	None    = math.MinInt32 / 2
	Longest = math.MaxInt32 / 4
)

// chunk is how many lanes are worked on at a time.
const chunk = 16

// Table has a row of lanes for each node of a graph.
type Table struct {
	cells []int32
	width int

	// By lane. The cost of a lane is Weight × max(its length, Due), and their sum must fit 31 bits.
	Done, Due, Weight []int32
}

// Reset makes room for so many rows and lanes, all None, with Done, Due and Weight 0.
func (t *Table) Reset(rows, lanes int) {
	t.width = max(1, (lanes+chunk-1)/chunk) * chunk
	if size := (rows + 3) * t.width; cap(t.cells) < size {
		t.cells = make([]int32, size)
	} else {
		t.cells = t.cells[:size]
	}
	paths := t.cells[:rows*t.width]
	for i := range paths {
		paths[i] = None
	}
	clear(t.cells[len(paths):])
	t.Done, t.Due, t.Weight = t.Row(int32(rows)), t.Row(int32(rows+1)), t.Row(int32(rows+2))
}

// Row returns the lanes of a node.
func (t *Table) Row(v int32) []int32 { return t.cells[int(v)*t.width:][:t.width] }

// Path is the paths that reach a node at a time, and go on as its row says.
type Path struct{ Time, Node int32 }

// Detour replaces the paths through one node by others, which are the next Count of a list.
type Detour struct {
	Old   Path
	Count int32
	Cost  int32 // set by Price
}

// extendGo is the twin of the vector code of Extend.
func (t *Table) extendGo(order, next, dur []int32) {
	for i := len(order) - 1; i >= 0; i-- {
		v := order[i]
		row, a, b, d := t.Row(v), t.Row(v+1), t.Row(next[v]), dur[v]
		for k := range row {
			row[k] = max(a[k], b[k]) + d
		}
	}
}

// priceGo is the twin of the vector code of Price.
func (t *Table) priceGo(detours []Detour, paths []Path) {
	for i := range detours {
		d := &detours[i]
		d.Cost = 0
		for at := 0; at < t.width; at += chunk {
			var longest [chunk]int32
			for _, p := range paths[:d.Count] {
				for k, rest := range (*[chunk]int32)(t.Row(p.Node)[at:]) {
					longest[k] = max(longest[k], p.Time+rest)
				}
			}
			for k, rest := range (*[chunk]int32)(t.Row(d.Old.Node)[at:]) {
				least := t.Done[at+k]
				if d.Old.Time+rest >= least {
					least = (longest[k] + least) >> 1
				}
				d.Cost += t.Weight[at+k] * max(longest[k], least, t.Due[at+k])
			}
		}
		paths = paths[d.Count:]
	}
}

// Extend recomputes the rows of the nodes in order, from the last to the first. Node v leads to v+1
// and to next[v], and takes dur[v]. All those nodes must have rows: that is not checked.
func (t *Table) Extend(order, next, dur []int32) { t.extend(order, next, dur) }

// Price estimates the cost after each detour, which has at least one path. A lane becomes as long as
// the longest of the new paths. It can get shorter only if the old path was its longest, and since
// another may be nearly as long, half of such a gain is believed.
func (t *Table) Price(detours []Detour, paths []Path) { t.price(detours, paths) }
