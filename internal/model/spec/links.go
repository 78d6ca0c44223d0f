package spec

import (
	"fmt"
	"slices"
	"strings"
)

// linkOperations flattens the links, orders the operations by what they wait for, and refuses a circle.
func (c *compiler) linkOperations() error {
	f := c.f
	for op := range int32(len(c.shop.extras)) {
		var links []int32
		for _, ref := range c.shop.Extras(op).After {
			if ref.Job < 0 || ref.Job >= f.Jobs {
				return c.operationError(op, "it comes after unknown job %d", ref.Job)
			}
			if steps := int(f.First[ref.Job+1] - f.First[ref.Job]); ref.Operation < 0 || ref.Operation >= steps {
				return c.operationError(op, "it comes after step %d of job %q, which has %d", ref.Operation+1, c.shop.JobNames[ref.Job], steps)
			}
			if other := f.First[ref.Job] + int32(ref.Operation); c.canBind(other, op) {
				links = append(links, other)
			}
		}
		slices.Sort(links)
		for _, other := range slices.Compact(links) {
			f.Has.Links = true
			f.Links.Add(op, other)
		}
	}
	if !f.Has.Links {
		return nil
	}
	return c.orderOperations()
}

// canBind reports whether op is unfixed, and can be done in one schedule with the other.
func (c *compiler) canBind(other, op int32) bool {
	f := c.f
	apart := f.Job[other] == f.Job[op] && f.RouteOf(op) != 0 && !f.OnRoute(other, f.Route[op])
	return !apart && !f.IsFixed(op) && !f.RuledOut(op) && !f.RuledOut(other)
}

// waitGraph returns what each node waits for. The operations are followed by two nodes for each job, its
// start and its end, which keep the graph linear in size.
func (c *compiler) waitGraph() [][]int32 {
	f := c.f
	waits := make([][]int32, f.Ops+2*f.Jobs)
	for j := range int32(f.Jobs) {
		start := int32(f.Ops) + 2*j
		for _, part := range f.Parts[j] {
			waits[start] = append(waits[start], int32(f.Ops)+2*part+1)
		}
		for op := f.First[j]; op < f.First[j+1]; op++ {
			waits[op], waits[start+1] = slices.Clip(f.LinksOf(op)), append(waits[start+1], op)
			if len(waits[start]) > 0 && !f.IsFixed(op) {
				waits[op] = append(waits[op], start)
			}
		}
		for before, op := range f.ChainArcs(j) {
			waits[op] = append(waits[op], before)
		}
	}
	return waits
}

// orderOperations is a depth-first search.
func (c *compiler) orderOperations() error {
	f, waits := c.f, c.waitGraph()
	entered, done := make([]bool, len(waits)), make([]bool, len(waits))
	order := make([]int32, 0, f.Ops)
	var path []int32
	for _, root := range f.Topological() {
		if !done[root] {
			entered[root], path = true, append(path, root)
		}
		for len(path) > 0 {
			node := path[len(path)-1]
			if len(waits[node]) == 0 {
				done[node], path = true, path[:len(path)-1]
				if int(node) < f.Ops {
					order = append(order, node)
				}
				continue
			}
			next := waits[node][0]
			waits[node] = waits[node][1:]
			if !entered[next] {
				entered[next], path = true, append(path, next)
			} else if !done[next] {
				return c.linkCircleError(path[slices.Index(path, next):])
			}
		}
	}
	f.Order = order
	return nil
}

func (c *compiler) linkCircleError(circle []int32) error {
	const mostNames = 100
	circle = slices.DeleteFunc(circle, func(node int32) bool { return int(node) >= c.f.Ops })
	var names []string
	for _, op := range circle[:min(len(circle), mostNames)] {
		names = append(names, c.shop.Describe(op))
	}
	if len(circle) > mostNames {
		names = append(names, fmt.Sprintf("%d more", len(circle)-mostNames))
	}
	err := Errorf("steps wait for each other: %s after %s", strings.Join(names, " after "), names[0])
	err.Job, err.Operation = c.shop.Position(circle[0])
	return err
}
