// Package support lets an optimizer refuse the rules that it does not honour.
package support

import (
	"fmt"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Only returns an error that wraps [jobshop.ErrUnsupported] if the run's shop or objective has a rule
// outside those that the named optimizer honours.
func Only(run *jobshop.Run, optimizer string, honoured flat.Rules) error {
	if others := flat.Of(run.Shop()).Rules(*flat.WeightsOf(run)) &^ honoured; others != 0 {
		return fmt.Errorf("%w: %s does not honour the rule %q: use auto", jobshop.ErrUnsupported, optimizer, others)
	}
	return nil
}
