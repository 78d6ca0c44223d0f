package general

import (
	"os"
	"strconv"
	"strings"
)

var tuned = func() map[string]float64 {
	all := map[string]float64{}
	for _, e := range os.Environ() {
		if name, s, ok := strings.Cut(e, "="); ok && strings.HasPrefix(name, "T_") {
			all[name[2:]], _ = strconv.ParseFloat(s, 64)
		}
	}
	return all
}()

func tune(name string, v float64) float64 {
	if t, ok := tuned[name]; ok {
		return t
	}
	return v
}

// Tune is for experiments.
func Tune(name string, v float64) float64 { return tune(name, v) }

// Debug is for experiments.
func (s *Search) Debug() []any {
	return []any{s.scoreBelow(1 << 60), s.reach2(), float32(s.temperature)}
}

func (s *Search) reach2() any { return []any{s.now, s.leeway} }
