package spec

import (
	"slices"
	"strconv"
	"strings"
)

// linkJobs orders the jobs by what they wait for, and refuses a circle.
func (c *compiler) linkJobs() error {
	f, after := c.f, c.shop.After
	feeds, waits := make([][]int32, f.Jobs), make([]int, f.Jobs)
	for j, parts := range after {
		for _, part := range parts {
			if part < 0 || part >= f.Jobs {
				return jobError(j, c.shop.JobNames[j], "it comes after unknown job %d", part)
			}
			feeds[part] = append(feeds[part], int32(j))
		}
		if waits[j] = len(parts); waits[j] == 0 {
			f.JobOrder = append(f.JobOrder, int32(j))
		}
	}
	f.Parts, f.Needs, f.Feeds = make([][]int32, f.Jobs), make([][]int32, f.Jobs), make([][]int32, f.Jobs)
	for i := 0; i < len(f.JobOrder); i++ {
		part := f.JobOrder[i]
		for k, j := range feeds[part] {
			if waits[j]--; waits[j] == 0 {
				f.JobOrder = append(f.JobOrder, j)
			}
			if k == 0 || feeds[part][k-1] != j {
				c.link(part, j)
			}
		}
	}
	if len(f.JobOrder) < f.Jobs {
		return c.circleError(waits)
	}
	return nil
}

// link makes job j wait for part. A job that is wholly fixed waits for nothing, and ends at a
// known time.
func (c *compiler) link(part, j int32) {
	f := c.f
	if f.Finished(j) {
		return
	}
	f.Parts[j] = append(f.Parts[j], part)
	if !f.Finished(part) {
		f.Needs[j], f.Feeds[part] = append(f.Needs[j], part), append(f.Feeds[part], j)
		f.Has.Assembly = true
		return
	}
	endsChain := true
	for op := f.Last(part); op >= f.First[part]; op-- {
		if f.RuledOut(op) {
			continue
		}
		if endsChain {
			f.Ready[j] = max(f.Ready[j], f.FixedOf(op).End+f.Lag[op])
		}
		endsChain = f.BeginsChain(op)
	}
}

// circleError follows the jobs that still wait until one comes round again.
func (c *compiler) circleError(waits []int) error {
	var path []int
	visited := make([]bool, len(waits))
	j := slices.IndexFunc(waits, func(n int) bool { return n > 0 })
	for !visited[j] {
		visited[j], path = true, append(path, j)
		parts := c.shop.After[j]
		j = parts[slices.IndexFunc(parts, func(part int) bool { return waits[part] > 0 })]
	}
	const mostNames = 10
	var names []string
	for i, member := range path[slices.Index(path, j):] {
		if i == mostNames {
			names = append(names, "more jobs")
			break
		}
		names = append(names, strconv.Quote(c.shop.JobNames[member]))
	}
	return jobError(j, c.shop.JobNames[j], "jobs wait for each other: %s after %s", strings.Join(names, " after "), names[0])
}
