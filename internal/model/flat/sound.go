package flat

// Sound returns a copy of any schedule that is safe to reckon with. Times are cut to their range, no
// operation ends before it starts, and one without a machine is absent.
func (t *Times) Sound() Times {
	sound := t.Clone()
	for op := range int32(t.Shop.Ops) {
		sound.Start[op] = min(max(t.Start[op], 0), MaxTime-1)
		sound.End[op] = min(max(t.End[op], sound.Start[op]), MaxTime-1)
		if t.Machine[op] < 0 {
			sound.Omit(op)
		}
	}
	return sound
}
