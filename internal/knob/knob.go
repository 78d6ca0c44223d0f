// Package knob reads trial values of tuning constants from the environment.
package knob

import (
	"os"
	"strconv"
	"strings"
)

var values = func() map[string]float64 {
	m := map[string]float64{}
	for pair := range strings.SplitSeq(os.Getenv("KNOB"), ",") {
		if k, v, ok := strings.Cut(pair, "="); ok {
			m[k], _ = strconv.ParseFloat(v, 64)
		}
	}
	return m
}()

// F returns the trial value, or the usual one.
func F(name string, usual float64) float64 {
	if v, ok := values[name]; ok {
		return v
	}
	return usual
}
