package textfile

import (
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/parts"
)

// surveySetups checks the numbers after the jobs of flexible text, if there are as many as in a
// matrix for each machine with a row and a column for each operation.
func (r *reading) surveySetups() {
	var numbers int64
	for w := (words{r.data, r.at, true}); w.next() != nil; {
		numbers++
	}
	if n, machines := int64(r.operations), int64(r.machines); numbers%machines != 0 || numbers/machines != n*n {
		r.wordAt = r.at
		r.failf("the first line gives %d jobs, but %d more numbers follow them; setups would be %d matrices of %d by %[4]d", r.jobs, numbers, machines, n)
		return
	}
	for r.setupsAt = r.at; r.err == nil && r.seek(); {
		r.duration()
	}
}

// withSetups adds the matrices, which run from row to column. Each operation is a family of its own.
func (r *reading) withSetups(shop *jobshop.Shop) (*jobshop.Shop, error) {
	machines, jobs := parts.Of(shop)
	var ops []*jobshop.Operation
	for _, job := range jobs {
		for k := range job.Operations {
			job.Operations[k].Family = job.Name + "." + strconv.Itoa(k+1)
			ops = append(ops, &job.Operations[k])
		}
	}
	r.at = r.setupsAt
	for m := range machines {
		runsHere := func(op *jobshop.Operation) bool {
			return slices.ContainsFunc(op.Modes, func(mode jobshop.Mode) bool { return mode.Machine == m })
		}
		for _, from := range ops {
			for _, to := range ops {
				r.seek()
				if d := r.duration(); d > 0 && from != to && runsHere(from) && runsHere(to) {
					machines[m].Setups = append(machines[m].Setups, jobshop.Setup{From: from.Family, To: to.Family, Duration: d})
				}
			}
		}
	}
	return jobshop.NewShop(machines, jobs)
}
