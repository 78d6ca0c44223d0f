package flat

// MeanDuration is the scale of a shop's times. It looks at a thousand operations at most.
func (s *Shop) MeanDuration() float64 {
	sum, count := 0.0, 0.0
	for op := 0; op < s.Ops; op += 1 + s.Ops/1000 {
		sum, count = sum+float64(s.Modes[s.Shortest(int32(op))].Duration), count+1
	}
	return max(1, sum/max(1, count))
}
