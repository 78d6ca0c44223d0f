//go:build !amd64 || purego

package lanes

func (t *Table) extend(order, next, dur []int32)      { t.extendGo(order, next, dur) }
func (t *Table) price(detours []Detour, paths []Path) { t.priceGo(detours, paths) }
