//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

func (t *Table) extend(order, next, dur []int32) {
	if !cpu.X86.HasAVX2 || len(order) == 0 {
		t.extendGo(order, next, dur)
		return
	}
	extendAVX2(&t.cells[0], 4*t.width, &order[0], len(order), &next[0], &dur[0])
}

func (t *Table) price(detours []Detour, paths []Path) {
	if !cpu.X86.HasAVX2 || len(detours) == 0 {
		t.priceGo(detours, paths)
		return
	}
	priceAVX2(&t.cells[0], 4*t.width, &t.Done[0], &detours[0], len(detours), &paths[0])
}

// The stride is the bytes in a row. The rows of Due and Weight follow that of Done.

//go:noescape
func extendAVX2(cells *int32, stride int, order *int32, count int, next, dur *int32)

//go:noescape
func priceAVX2(cells *int32, stride int, done *int32, detours *Detour, count int, paths *Path)
