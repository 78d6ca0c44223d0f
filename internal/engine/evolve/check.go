package evolve

import (
	"fmt"

	"github.com/jobshop/jobshop"
)

// MaxCells is the most numbers in a model's matrix or in a population: 256 MiB of them.
const MaxCells = 1 << 25

// Budget returns a paper's number of iterations as a default budget. A hybrid's iterations cost
// hundreds of times as much, so it also ends after two million evaluations.
func Budget(iterations int64, localSearch jobshop.Optimizer) jobshop.Budget {
	b := jobshop.Budget{Iterations: iterations}
	if localSearch != nil {
		b.Evaluations = 2_000_000
	}
	return b
}

// Params fills in an optimizer's defaults and checks its ranges.
type Params struct {
	// Of names the optimizer in errors.
	Of string
	// Err describes the first field out of range. It wraps [jobshop.ErrInvalid] or, for Members,
	// [jobshop.ErrUnsupported].
	Err error
}

// Int sets a field that is 0 to its default and one that is [jobshop.None] to 0, and checks that
// it is from least to most.
func (p *Params) Int(name string, field *int, byDefault, least, most int) {
	settle(p, name, field, byDefault, least, most)
}

// Float is Int for a field with fractions.
func (p *Params) Float(name string, field *float64, byDefault, least, most float64) {
	settle(p, name, field, byDefault, least, most)
}

// Members is Int for a count of things that take so many numbers each. The default shrinks to fit
// [MaxCells], so that only a count that the caller chose is ever refused.
func (p *Params) Members(name string, field *int, byDefault, least, most, each int) {
	fit := max(1, least, MaxCells/max(1, each))
	if p.Int(name, field, min(byDefault, fit), least, most); *field > fit && p.Err == nil {
		p.Err = fmt.Errorf("%w: %s: %s is %d, and on this shop only %d fit in 256 MiB", jobshop.ErrUnsupported, p.Of, name, *field, fit)
	}
}

func settle[N int | float64](p *Params, name string, field *N, byDefault, least, most N) {
	given := any(*field)
	switch *field {
	case 0:
		*field, given = byDefault, byDefault
	case jobshop.None:
		*field, given = 0, "None"
	}
	if inRange := *field >= least && *field <= most; !inRange && p.Err == nil {
		p.Err = fmt.Errorf("%w: %s: %s is %v, and must be from %v to %v", jobshop.ErrInvalid, p.Of, name, given, least, most)
	}
}
