package plot

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// A job may wait behind all others, so the accounts of all could take quadratic time. The latest jobs
// get theirs first, until one of these limits is reached.
const (
	maxAccounts = 5000
	maxShares   = 500_000
)

// pageAccount is where a job's time goes.
type pageAccount struct {
	Flow   exact
	Parts  [][3]any `json:",omitempty"` // the cause, its time and whom it concerns
	Advice string   `json:",omitempty"`
}

// addWhy lets the page follow the chain of any job, and tell where its time goes.
func (d *pageData) addWhy(b *board) {
	why, shop := jobshop.Why(b.schedule), b.schedule.Shop()
	d.Causes = make([]int, len(b.bars))
	for i := range b.bars {
		if cause, _ := why.HeldUpBy(jobshop.Ref{Job: b.bars[i].job, Operation: b.bars[i].operation}); b.at(cause) != nil {
			d.Causes[i] = i - b.at(cause).number
		}
	}
	order := make([]int, len(b.jobs))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(max(0, b.jobs[j].lateness), max(0, b.jobs[i].lateness)) })
	shares := 0
	for _, j := range order[:min(len(order), maxAccounts)] {
		account := why.Job(j)
		page := &pageAccount{Flow: exact(account.FlowTime)}
		for _, part := range account.Parts {
			page.Parts = append(page.Parts, [3]any{capitalised(part.Cause.String()), exact(part.Time), words.Clean(part.Describe(shop))})
			shares += len(part.Jobs)
		}
		if len(account.Remedies) > 0 {
			best := account.Remedies[0]
			page.Advice = words.Clean(capitalised(best.Describe(shop))) + " would help most: the job waits " + b.clock.Length(best.Time) + " for that."
		}
		d.Jobs[j].Why = page
		if shares > maxShares {
			return
		}
	}
}
