package line

import "math"

// assignmentDuals returns the dual value of each row in the cheapest assignment of n rows to n columns, by
// shortest augmenting paths in O(n³). If it is stopped, the values are meaningless.
func assignmentDuals(costs []float64, n int, stopped func() bool) []float64 {
	rows, columns, distance := make([]float64, n), make([]float64, n+1), make([]float64, n+1)
	owner, from, reached := make([]int, n+1), make([]int, n+1), make([]bool, n+1)
	for column := range owner {
		owner[column] = none
	}
	for row := 0; row < n && !stopped(); row++ {
		for column := range distance {
			distance[column], reached[column] = math.Inf(1), false
		}
		at := n // a spare column, from which the new row sets out
		owner[at] = row
		for owner[at] != none {
			reached[at] = true
			r, step, nearest := owner[at], math.Inf(1), 0
			for column, cost := range costs[r*n:][:n] {
				if reached[column] {
					continue
				}
				if d := cost - rows[r] - columns[column]; d < distance[column] {
					distance[column], from[column] = d, at
				}
				if distance[column] < step {
					step, nearest = distance[column], column
				}
			}
			for column, done := range reached {
				if done {
					rows[owner[column]] += step
					columns[column] -= step
				} else {
					distance[column] -= step
				}
			}
			at = nearest
		}
		for ; at != n; at = from[at] {
			owner[at] = owner[from[at]]
		}
	}
	return rows
}
