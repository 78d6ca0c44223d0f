package explain

import (
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Causes returns the function that tells which operation keeps another from starting sooner, or -1.
// Unlike a Path, following it may lead round in a circle.
func Causes(shop spec.Shop, t *flat.Times) func(op int32) int32 {
	w := walk{shop, t, t.Neighbours(), make([]bool, t.Shop.Ops)}
	return w.heldUpBy
}
