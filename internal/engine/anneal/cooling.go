package anneal

import (
	"math"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Cooling lets the share of the drawn moves that go uphill fall from one value to another over so
// many steps, and then begins again.
type Cooling struct {
	From, To float64
	Moves    int64
	// Temperature is a first guess, or 0.
	Temperature float64
}

// Cold is the share of uphill moves at which a cooling does best to end.
const Cold = 0.003

// Hot returns the share at which it does best to begin, given its moves for each operation. A short
// one cannot rebuild what heat would melt.
func Hot(moves float64) float64 { return min(max(0.022*math.Sqrt(moves/1000), 0.008), 0.06) }

// Thermostat steers the temperature so that the cooling's share of moves goes uphill, which makes
// the search independent of the objective's scale.
type Thermostat struct {
	cooling      Cooling
	share, decay float64
	temperature  float64
	Refusals     int     // in this step
	gain         float64 // the size of a nudge: large until the temperature has found its scale
}

const firstGain, lastGain = 0.3, 0.01

func (t *Thermostat) Start(c Cooling) {
	*t = Thermostat{cooling: c, share: c.From, decay: math.Pow(c.To/c.From, 1/float64(max(1, c.Moves))), temperature: c.Temperature, gain: lastGain}
	if c.Temperature == 0 {
		t.temperature, t.gain = 0.1, firstGain
	}
}

// Temperature returns the present temperature.
func (t *Thermostat) Temperature() float64 { return t.temperature }

// Heat falls from 1 to 0 over the cooling.
func (t *Thermostat) Heat() float64 {
	if t.cooling.From == t.cooling.To {
		return 0
	}
	return math.Log(t.share/t.cooling.To) / math.Log(t.cooling.From/t.cooling.To)
}

// SetHeat moves the cooling to the point at which Heat has a value.
func (t *Thermostat) SetHeat(heat float64) {
	t.share = t.cooling.To * math.Pow(t.cooling.From/t.cooling.To, heat)
}

// Threshold returns the greatest rise that Metropolis's rule accepts this time. Drawing it
// first lets a move be given up before it is timed.
func (t *Thermostat) Threshold(rng *quickrand.Source) float64 {
	return t.temperature * rng.Exponential()
}

// Cool ends a step.
func (t *Thermostat) Cool() {
	if t.share *= t.decay; t.share < t.cooling.To {
		t.share = t.cooling.From
	}
	t.temperature = min(t.temperature*(1+float64(t.gain*t.share*float64(t.Refusals))), flat.MaxTime)
	t.Refusals = 0
}

// Accepted notes a move. A rise that is small beside the temperature hardly counts as uphill.
func (t *Thermostat) Accepted(rise float64) {
	if rise > 0 {
		weight := min(1, rise/t.temperature)
		t.temperature = max(t.temperature*(1-float64(t.gain*weight)), 1e-6)
		t.gain = max(t.gain*(1-float64(0.1*weight)), lastGain)
	}
}
