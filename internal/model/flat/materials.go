package flat

import (
	"github.com/jobshop/jobshop/internal/kit/decimal"
)

// Material is a stock. What fixed work takes is gone from Stock, which may so be negative, and what it
// gives is among the Deliveries.
type Material struct {
	Name       string
	Decimals   int
	Stock      int64
	Deliveries []Delivery // by rising time
}

// Format writes an amount of the material as people know it.
func (m *Material) Format(amount int64) string { return decimal.Format(amount, m.Decimals) }

// Delivery is an amount of a material that arrives.
type Delivery struct{ Time, Amount int64 }

// Quantity is an amount, above 0, of a material.
type Quantity struct {
	Material int32
	Amount   int64
}

// TakesOf returns what an unfixed operation takes at its start, each material once.
func (s *Shop) TakesOf(op int32) []Quantity { return s.Takes.Of(op) }

// GivesOf returns what an unfixed operation gives at its end plus its lag, each material once.
func (s *Shop) GivesOf(op int32) []Quantity { return s.Gives.Of(op) }

// Supplies returns for each material its stock and all that has come by each time. An unfixed operation
// gives at the time that gives returns, and not at all if that is negative, or gives is nil.
func (s *Shop) Supplies(gives func(op int32) int64) []Steps {
	all := make([]Steps, len(s.Materials))
	for op := int32(0); gives != nil && len(all) > 0 && int(op) < s.Ops; op++ {
		for _, q := range s.GivesOf(op) {
			if at := gives(op); at >= 0 {
				all[q.Material] = append(all[q.Material], Step{at, q.Amount})
			}
		}
	}
	for i, material := range s.Materials {
		all[i] = append(all[i], Step{Value: material.Stock})
		for _, d := range material.Deliveries {
			all[i] = append(all[i], Step{d.Time, d.Amount})
		}
		all[i] = Sum(all[i])
	}
	return all
}

// Supplied is Supplies with what a schedule's operations give.
func (t *Times) Supplied() []Steps {
	return t.Shop.Supplies(func(op int32) int64 {
		if !t.Present(op) {
			return -1
		}
		return min(max(t.End[op], 0), MaxTime) + t.Shop.Lag[op]
	})
}

// Taking is what an unfixed operation takes of a material.
type Taking struct {
	Op     int32
	Amount int64
	Total  int64 // with all that is taken before it
}

// Takings returns those of each material, by rising start.
func (t *Times) Takings() [][]Taking {
	takings, totals := make([][]Taking, len(t.Shop.Materials)), make([]int64, len(t.Shop.Materials))
	if !t.Shop.Has.Materials {
		return takings
	}
	for _, op := range t.ByStart() {
		for _, q := range t.Shop.TakesOf(op) {
			if t.Present(op) {
				totals[q.Material] += q.Amount
				takings[q.Material] = append(takings[q.Material], Taking{op, q.Amount, totals[q.Material]})
			}
		}
	}
	return takings
}
