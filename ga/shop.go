package ga

import (
	"fmt"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// ExampleShop returns a shop of the shape in the paper's section IV, whose own data is unpublished.
// Five jobs pass through eight stages of 2, 5, 2, 3, 4, 4, 2 and 3 parallel machines. A job skips
// each stage but the first with chance 1/8, and takes from 2 to 12 units, with four decimals, on each
// machine of the others. The same seed gives the same shop.
func ExampleShop(seed uint64) (*jobshop.Shop, error) {
	const jobCount, skipOneIn, shortest, longest = 5, 8, 2, 12
	units, rng := jobshop.Units{Decimals: 4}, quickrand.Source(seed)
	unit := int(units.Ticks())

	var machines []jobshop.Machine
	jobs := make([]jobshop.Job, jobCount)
	for stage, width := range []int{2, 5, 2, 3, 4, 4, 2, 3} {
		first := len(machines)
		for k := range width {
			machines = append(machines, jobshop.Machine{Name: fmt.Sprintf("S%d%c", stage+1, 'a'+k)})
		}
		for j := range jobs {
			if stage > 0 && rng.IntN(skipOneIn) == 0 {
				continue
			}
			op := jobshop.Operation{Name: fmt.Sprintf("stage %d", stage+1)}
			for m := first; m < len(machines); m++ {
				duration := shortest*unit + rng.IntN((longest-shortest)*unit+1)
				op.Modes = append(op.Modes, jobshop.Mode{Machine: m, Duration: int64(duration)})
			}
			jobs[j].Operations = append(jobs[j].Operations, op)
		}
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		return nil, err
	}
	return shop.WithName("stages").WithUnits(units), nil
}
