package evolve

import (
	"fmt"

	"github.com/jobshop/jobshop"
)

// MaxCells is the most numbers in a model's matrix or in a population: 256 MiB of them.
const MaxCells = 1 << 25

// CheckSize returns [jobshop.ErrUnsupported] if a table of rows × columns numbers, such as
// "eda: the edge model", would be too large.
func CheckSize(what string, rows, columns int) error {
	if columns > 0 && rows > MaxCells/columns {
		return fmt.Errorf("%w: %s would hold %d × %d numbers, and the limit is %d",
			jobshop.ErrUnsupported, what, rows, columns, MaxCells)
	}
	return nil
}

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
	// Err describes the first field out of range. It wraps [jobshop.ErrInvalid].
	Err error
}

// Int sets a field that is 0 to its default, and checks that it is from least to most.
func (p *Params) Int(name string, field *int, byDefault, least, most int) {
	settle(p, name, field, byDefault, least, most)
}

// Float sets a field that is 0 to its default, and checks that it is from least to most.
func (p *Params) Float(name string, field *float64, byDefault, least, most float64) {
	settle(p, name, field, byDefault, least, most)
}

func settle[N int | float64](p *Params, name string, field *N, byDefault, least, most N) {
	if *field == 0 {
		*field = byDefault
	}
	if inRange := *field >= least && *field <= most; !inRange && p.Err == nil {
		p.Err = fmt.Errorf("%w: %s: %s is %v, and must be from %v to %v", jobshop.ErrInvalid, p.Of, name, *field, least, most)
	}
}
