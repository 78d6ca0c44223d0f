package general

import (
	"os"
	"strconv"
)

func tune(name string, v float64) float64 {
	if s := os.Getenv("T_" + name); s != "" {
		v, _ = strconv.ParseFloat(s, 64)
	}
	return v
}

// Tune is for experiments.
func Tune(name string, v float64) float64 { return tune(name, v) }

// Debug is for experiments.
func (s *Search) Debug() []any {
	return []any{s.scoreBelow(1 << 60), s.lateness, float32(s.temperature)}
}
