package flat

// Stocks returns each material's stock over time. What fixed work takes is gone from the beginning.
func (t *Times) Stocks() []Steps {
	s := t.Shop
	changes := make([][]Step, len(s.Materials))
	for i, material := range s.Materials {
		changes[i] = append(changes[i], Step{Value: material.Stock})
		for _, d := range material.Deliveries {
			changes[i] = append(changes[i], Step{Time: d.Time, Value: d.Amount})
		}
	}
	for op := range int32(s.Ops) {
		if !t.Present(op) {
			continue
		}
		for _, q := range s.TakesOf(op) {
			changes[q.Material] = append(changes[q.Material], Step{Time: t.Start[op], Value: -q.Amount})
		}
		for _, q := range s.GivesOf(op) {
			changes[q.Material] = append(changes[q.Material], Step{Time: t.End[op] + s.Lag[op], Value: q.Amount})
		}
	}
	stocks := make([]Steps, len(changes))
	for i := range stocks {
		stocks[i] = Sum(changes[i])
	}
	return stocks
}
