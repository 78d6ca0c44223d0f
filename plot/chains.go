package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
)

// The chains of many jobs cover most of a chart, and so say nothing.
const (
	maxChains = 20 // if no more jobs than this add to the cost, each has its chain marked
	fewChains = 5  // otherwise the costliest do
)

// chain is the operations that set a job's completion, earliest first.
type chain struct {
	job  int
	bars []*bar
}

// markChains marks the chains of the jobs whose completion counts in the objective.
func (b *board) markChains(t *jobshop.Timetable, o jobshop.Objective) {
	if len(b.bars) == 0 {
		return
	}
	var jobs []int
	var captions []string
	if o.Makespan > 0 || o.String() == "makespan" {
		jobs = append(jobs, slices.IndexFunc(b.jobs, func(j job) bool { return j.End == b.makespan && !j.declined() }))
		captions = append(captions, "critical path")
	}
	costly, caption := b.costlyJobs(t.Shop(), o)
	if latest := b.latestJob(); o.MaxTardiness > 0 && b.late > 0 && !slices.Contains(costly, latest) {
		jobs, captions = append(jobs, latest), append(captions, "chain of the latest job")
	}
	if len(costly) > 0 {
		jobs, captions = append(jobs, costly...), append(captions, caption)
	}
	b.chainCaption = strings.Join(captions, ", ")
	for i, j := range jobs {
		if slices.Contains(jobs[:i], j) {
			continue
		}
		c := chain{job: j}
		for _, ref := range jobshop.CriticalPathTo(t, j) {
			if bar := b.at(ref); bar != nil {
				bar.critical, c.bars = true, append(c.bars, bar)
			}
		}
		b.chains = append(b.chains, c)
	}
}

// latestJob returns the job that is furthest past its due date.
func (b *board) latestJob() (latest int) {
	for j := range b.jobs {
		if b.jobs[j].lateness > b.jobs[latest].lateness {
			latest = j
		}
	}
	return latest
}

// costlyJobs returns the jobs that add most to the objective's sums over jobs, and what to call
// their chains.
func (b *board) costlyJobs(shop *jobshop.Shop, o jobshop.Objective) (jobs []int, caption string) {
	costs := make([]float64, len(b.jobs))
	for j := range b.jobs {
		job := &b.jobs[j]
		costs[j] = float64(o.FlowTime) * float64(job.End-job.release)
		if job.late() {
			costs[j] += float64(o.Tardiness)*float64(job.lateness) + float64(o.Tardy)*float64(shop.Units().Ticks())
		}
		if costs[j] *= float64(job.weight); costs[j] > 0 && !job.declined() {
			jobs = append(jobs, j)
		}
	}
	slices.SortStableFunc(jobs, func(i, j int) int { return cmp.Compare(costs[j], costs[i]) })
	kind := "late job"
	if o.FlowTime > 0 {
		kind = "job"
	}
	switch {
	case len(jobs) > maxChains || o.FlowTime > 0 && len(jobs) > fewChains:
		return jobs[:fewChains], fmt.Sprintf("chains of the %d costliest %ss", fewChains, kind)
	case len(jobs) == 1:
		return jobs, "chain of the " + kind
	}
	return jobs, "chains of the " + kind + "s"
}

// links returns each pair of neighbours in a chain once, though chains share their beginnings.
func (b *board) links() (pairs [][2]*bar) {
	reached := map[*bar]bool{}
	for _, c := range b.chains {
		for i := len(c.bars) - 1; i > 0 && !reached[c.bars[i]]; i-- {
			reached[c.bars[i]], pairs = true, append(pairs, [2]*bar{c.bars[i-1], c.bars[i]})
		}
	}
	return pairs
}

// chainKey is the chains' entry in a legend.
func (b *board) chainKey() string { return capitalised(b.chainCaption) }

// capitalised begins one of the chart's own phrases with a capital.
func capitalised(text string) string {
	n := min(1, len(text))
	return strings.ToUpper(text[:n]) + text[n:]
}
