package jobshop

import (
	"unsafe"

	"github.com/jobshop/jobshop/internal/model/spec"
)

// recast reads one of the model's types as its namesake in package spec, or the other way round. Those
// are generated from jobshop.go, so the two lie in memory alike, and no field can be left behind.
// After a change of the model, run "go generate ./internal/model/spec".
func recast[To, From any](value From) To {
	return *(*To)(unsafe.Pointer(&value)) //nolint:gosec // TestSpecHasTheModel compares the layouts
}

// specInstance is an instance in the terms of package spec.
type specInstance struct{ Instance }

func (s specInstance) Job(j int) spec.Job         { return recast[spec.Job](s.Instance.Job(j)) }
func (s specInstance) Machine(m int) spec.Machine { return recast[spec.Machine](s.Instance.Machine(m)) }
