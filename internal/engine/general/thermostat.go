package general

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// thermostat steers the temperature so that a given share of the drawn moves goes uphill, which makes
// the search independent of the objective's scale.
type thermostat struct {
	share       float64
	temperature float64
	refusals    int     // in this step
	gain        float64 // the size of a nudge: large until the temperature has found its scale
}

const firstGain, lastGain = 0.3, 0.01

// start takes a first guess at the temperature, or 0.
func (t *thermostat) start(temperature float64) {
	t.temperature, t.gain, t.refusals = temperature, lastGain, 0
	if temperature == 0 {
		t.temperature, t.gain = 0.1, firstGain
	}
}

// Temperature returns the present temperature.
func (t *thermostat) Temperature() float64 { return t.temperature }

// threshold returns the greatest rise that Metropolis's rule accepts this time. Drawing it first lets a
// move be given up before it is timed.
func (t *thermostat) threshold(rng *quickrand.Source) float64 {
	return t.temperature * rng.Exponential()
}

// warm ends a step.
func (t *thermostat) warm() {
	t.temperature = min(t.temperature*(1+float64(t.gain*t.share*float64(t.refusals))), flat.MaxTime)
	t.refusals = 0
}

// accepted notes a move. A rise that is small beside the temperature hardly counts as uphill.
func (t *thermostat) accepted(rise float64) {
	if rise > 0 {
		weight := min(1, rise/t.temperature)
		t.temperature = max(t.temperature*(1-float64(t.gain*weight)), 1e-6)
		t.gain = max(t.gain*(1-float64(0.1*weight)), lastGain)
	}
}
