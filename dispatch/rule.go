package dispatch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/simulate"
)

// Rule says which waiting operation a machine takes.
type Rule int

// The rules, each with its name as text.
const (
	// Suited ("suited") follows the objective: the most work after the operation for the makespan,
	// the least slack for the worst lateness, and ApparentTardiness for sums over jobs, each traded
	// against setups.
	Suited            Rule = iota
	MostWork               // "mwkr": the job with the most work remaining
	MostOperations         // "mopnr": the job with the most operations remaining
	Shortest               // "spt": the shortest operation
	Longest                // "lpt": the longest operation
	FirstCome              // "fcfs": the operation that has waited longest
	EarliestDue            // "edd": the job that is due first
	LeastSlack             // "slack": the job with the least time to spare
	ApparentTardiness      // "atc": weight over work, discounted by slack and setup
	Random                 // "random": by the run's seed
)

const names = "suited mwkr mopnr spt lpt fcfs edd slack atc random"

// String returns the rule's name.
func (r Rule) String() string {
	if all := strings.Fields(names); r >= 0 && int(r) < len(all) {
		return all[r]
	}
	return fmt.Sprintf("Rule(%d)", int(r))
}

// MarshalText returns the rule's name, or an error if it is none of the constants.
func (r Rule) MarshalText() ([]byte, error) {
	if r < Suited || r > Random {
		return nil, unknown(r.String())
	}
	return []byte(r.String()), nil
}

// UnmarshalText reads a rule's name, in either case.
func (r *Rule) UnmarshalText(text []byte) error {
	i := slices.Index(strings.Fields(names), strings.ToLower(string(text)))
	if i < 0 {
		return unknown(string(text))
	}
	*r = Rule(i)
	return nil
}

func unknown(name string) error {
	return fmt.Errorf("%w: dispatch: Rule is %q: choose %s", jobshop.ErrInvalid, name, strings.ReplaceAll(names, " ", ", "))
}

func (r Rule) policy(rules *priority.Rules, seed uint64) simulate.Policy {
	switch r {
	case MostWork:
		return rules.MostWork()
	case MostOperations:
		return rules.MostOperations()
	case Shortest:
		return rules.Shortest()
	case Longest:
		return rules.Longest()
	case FirstCome:
		return rules.FirstCome()
	case EarliestDue:
		return rules.EarliestDue()
	case LeastSlack:
		return rules.LeastSlack()
	case ApparentTardiness:
		return rules.ApparentTardiness(priority.Usual())
	case Random:
		return rules.Random(seed)
	default:
		return rules.Suited(priority.Usual())
	}
}
