package draft

import (
	"math/big"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
)

// unpriced stands for a mode's price until its machine's rate is applied.
const unpriced = -1

// rate is what a machine costs for an hour, or else for a unit of the file's times.
type rate struct {
	measure.Amount
	hourly bool
	at     report.Place
}

// applyRates prices each mode that has no price of its own.
func (d *draft) applyRates() {
	if d.Err != nil || len(d.rates) == 0 && d.book.base == nil {
		return
	}
	for _, job := range d.jobs {
		for k := range job.Operations {
			for i := range job.Operations[k].Modes {
				if mode := &job.Operations[k].Modes[i]; mode.Price == unpriced {
					mode.Price = d.priceOf(mode)
				}
			}
		}
	}
	for m, helps := range d.helpers() {
		if r, rated := d.rates[m]; rated && helps {
			d.Note("helper's rate", r.at, "a rate counts for a machine's own operations, and not while it helps with others")
		}
	}
}

func (d *draft) priceOf(mode *jobshop.Mode) int64 {
	r, rated := d.rates[mode.Machine]
	if !rated || d.Scale.Coarse() {
		return 0
	}
	units, per := d.Scale.Units, d.Scale.Bare
	price := new(big.Rat).Mul(r.Rat(), big.NewRat(mode.Duration, units.Ticks()))
	if r.hourly {
		per = time.Hour
	}
	if units.Unit > 0 {
		price.Mul(price, big.NewRat(int64(units.Unit), int64(per)))
	} else if r.hourly {
		d.Note("rate", r.at, "the durations have no unit, so an hourly rate takes them as hours; --unit gives another")
	}
	decimals, exact := price.FloatPrec()
	if most := max(2, units.Decimals); !exact || decimals > most {
		decimals = most
		d.Note("rounded", r.at, "prices from this rate are rounded to %d decimals", most)
	}
	a, err := measure.ParseAmount(price.FloatString(decimals))
	d.Fail(r.at, err)
	ticks, err := d.Scale.Price(a)
	d.Fail(r.at, err)
	return ticks
}
