package flat

// Material is a stock. What fixed work takes is gone from Stock, which may so be negative, and what it
// gives is among the Deliveries.
type Material struct {
	Name       string
	Stock      int64
	Deliveries []Delivery // by rising time
}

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
