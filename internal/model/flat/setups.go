package flat

// Families that setups name are numbered from FirstNamedFamily.
const (
	NoFamily         = 0 // what precedes the first operation on a machine
	PlainFamily      = 1 // every family that no setup names
	FirstNamedFamily = 2
)

// Setups is one machine's setup times by family. The zero value has none.
type Setups struct {
	families int32
	dense    []int64
	sparse   map[[2]int32]int64
	Longest  int64
}

// NewSetups indexes the times by (from, to) pair. It spends the memory on a matrix only if the
// pairs fill much of it, or if one for each of the shop's machines would still be small.
func NewSetups(pairs map[[2]int32]int64, families, machines int) Setups {
	const smallMatrices = 4 << 20
	s := Setups{families: int32(families)}
	for _, d := range pairs {
		s.Longest = max(s.Longest, d)
	}
	switch cells := float64(families) * float64(families); {
	case s.Longest == 0:
	case cells*float64(machines) <= smallMatrices || cells <= 8*float64(len(pairs)):
		s.dense = make([]int64, families*families)
		for pair, d := range pairs {
			s.dense[pair[0]*s.families+pair[1]] = d
		}
	default:
		s.sparse = pairs
	}
	return s
}

// Between returns the working time needed between neighbours of two families.
func (s *Setups) Between(from, to int32) int64 {
	switch {
	case s.dense != nil:
		return s.dense[from*s.families+to]
	case s.sparse != nil:
		return s.sparse[[2]int32{from, to}]
	}
	return 0
}
