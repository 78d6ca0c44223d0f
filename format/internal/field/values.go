package field

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/label"
)

// Owned returns the fields of some owners.
func Owned(owners ...Owner) (fields []ID) {
	for f := range NumFields {
		if slices.Contains(owners, specs[f].Of) {
			fields = append(fields, f)
		}
	}
	return fields
}

// Stored holds each owner's fields that have a place in the model, and so work with get and put.
var Stored = func() (fields [OfMachine + 1][]ID) {
	for f := range NumFields {
		if s := &specs[f]; s.at != nil {
			fields[s.Of] = append(fields[s.Of], f)
		}
	}
	return fields
}()

// in gives a field its place in a part of the model.
func in[P jobshop.Job | jobshop.Operation | jobshop.Mode | jobshop.Machine, V string | bool | int | int64 | *int64](at func(*P) *V) func(any) any {
	return func(part any) any { return at(part.(*P)) }
}

// Value is a label's text, or else a number: ticks for a time, and 1 for a flag that is set.
type Value struct {
	Text string
	N    int64
}

// Agrees reports whether two values are the same, apart from case and spaces.
func (v Value) Agrees(other Value) bool {
	return v.N == other.N && label.Fold(v.Text) == label.Fold(other.Text)
}

// Get returns the field's value in a pointer to its owner, and whether there is one to write.
func (f ID) Get(part any) (v Value, given bool) {
	switch p := specs[f].at(part).(type) {
	case *string:
		v.Text = *p
	case *bool:
		if *p {
			v.N = 1
		}
	case *int:
		v.N = int64(*p)
	case *int64:
		v.N = *p
	case **int64:
		if *p != nil {
			return Value{N: **p}, true
		}
	}
	return v, v != Value{} || specs[f].Required
}

// Put sets the field's value in a pointer to its owner.
func (f ID) Put(part any, v Value) {
	switch p := specs[f].at(part).(type) {
	case *string:
		*p = v.Text
	case *bool:
		*p = v.N != 0
	case *int:
		*p = int(min(v.N, math.MaxInt))
	case *int64:
		*p = v.N
	case **int64:
		*p = new(v.N)
	}
}

// EachTimeOf visits the times among a part's stored fields.
func (o Owner) EachTimeOf(part any, visit func(*int64)) {
	for _, f := range Stored[o] {
		if s := &specs[f]; s.Kind >= Length {
			if p, ok := s.at(part).(*int64); ok {
				visit(p)
			} else if p := *s.at(part).(**int64); p != nil {
				visit(p)
			}
		}
	}
}

// FeatureOf names a stored field that a part uses and a layout may not drop, or returns "".
// It looks at the given fields first.
func (o Owner) FeatureOf(part any, first ...ID) string {
	for _, fields := range [][]ID{first, Stored[o]} {
		for _, f := range fields {
			if specs[f].feature == "" {
				continue
			}
			if _, given := f.Get(part); given {
				return specs[f].feature
			}
		}
	}
	return ""
}

// MachineFeature names a feature of the machine beyond its name, or returns "".
func MachineFeature(machine *jobshop.Machine) string {
	switch {
	case len(machine.Setups) > 0:
		return "setups"
	case machine.Capacity > 0:
		return "capacity"
	case len(machine.Setters) > 0:
		return "setters"
	case machine.Shifts.Period > 0:
		return "shifts"
	case len(machine.Downtime) > 0:
		return "downtime"
	}
	return OfMachine.FeatureOf(machine)
}
