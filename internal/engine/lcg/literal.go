package lcg

// Var is an integer variable, or the mirror of one.
type Var int32

// Mirror returns the variable whose value is 1-v. An upper bound of v is a lower bound of its
// mirror, so the solver keeps only lower bounds; and the mirror of a Bool is its negation.
func (v Var) Mirror() Var { return v ^ 1 }

// AtLeast returns the literal v ≥ value.
func (v Var) AtLeast(value int64) Lit { return Lit{v, value} }

// AtMost returns the literal v ≤ value.
func (v Var) AtMost(value int64) Lit { return Lit{v ^ 1, 1 - value} }

// Lit is the statement Var ≥ Min.
type Lit struct {
	Var Var
	Min int64
}

// Not returns the opposite statement.
func (l Lit) Not() Lit { return Lit{l.Var ^ 1, 2 - l.Min} }

// Bool is a variable that is 0 or 1.
type Bool Var

// The constants of every solver.
const (
	True Bool = iota
	False
)

// Not returns the negation.
func (b Bool) Not() Bool { return b ^ 1 }

// Lit returns the literal that b is true.
func (b Bool) Lit() Lit { return Lit{Var(b), 1} }
