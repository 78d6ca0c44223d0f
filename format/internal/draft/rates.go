package draft

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
)

// unpriced stands for a mode's price until its machine's rate is applied.
const unpriced = -1

// rate is what a machine or a person costs for a time.
type rate struct {
	measure.Amount
	per time.Duration // 0 for a unit of the file's times
	at  report.Place
}

func ratePer(h *field.Heading) time.Duration {
	if strings.Contains(h.Key, "hour") || strings.Contains(h.Key, "stunde") || strings.Contains(h.Key, "horaire") {
		return time.Hour
	}
	return cmp.Or(h.Per, h.Unit)
}

// applyRates prices each mode that has no price of its own.
func (d *draft) applyRates() {
	if d.Err != nil || len(d.rates) == 0 && d.book.base == nil {
		return
	}
	for _, job := range d.jobs {
		for k := range job.Operations {
			op := &job.Operations[k]
			var modes []jobshop.Mode
			for _, mode := range op.Modes {
				if mode.Price != unpriced {
					modes = append(modes, mode)
					continue
				}
				for _, staffed := range d.byRates(mode) {
					staffed.Price = d.priceOf(&staffed)
					modes = append(modes, staffed)
				}
			}
			op.Modes = modes
		}
	}
}

// byRates splits a mode into those in which the helpers of each need cost the same, since a price belongs to a mode.
func (d *draft) byRates(mode jobshop.Mode) []jobshop.Mode {
	const most = 1000
	modes := []jobshop.Mode{mode}
	for n, need := range mode.Needs {
		var split []jobshop.Mode
		for rest := need.Among; len(rest) > 0 && d.Err == nil; {
			first := d.rates[rest[0]]
			same := func(m int) bool { return d.rates[m].Amount == first.Amount && d.rates[m].per == first.per }
			among := slices.DeleteFunc(slices.Clone(rest), func(m int) bool { return !same(m) })
			rest = slices.DeleteFunc(slices.Clone(rest), same)
			for _, own := range modes {
				own.Needs = slices.Clone(own.Needs)
				own.Needs[n].Among = among
				split = append(split, own)
			}
			if len(split) > most || d.modes+len(split) > jobshop.MaxModes {
				d.Fail(first.at, report.Invalidf("the helpers' rates give an operation too many prices: make them fewer, or leave them out with --columns machines.rate=-"))
			}
		}
		modes = split
	}
	d.modes += len(modes) - 1
	return modes
}

func (d *draft) priceOf(mode *jobshop.Mode) int64 {
	price, at := new(big.Rat), report.Place{}
	add := func(m int, ticks int64) {
		r, rated := d.rates[m]
		if !rated {
			return
		}
		cost := new(big.Rat).Mul(r.Rat(), d.Scale.InUnits(ticks))
		if unit := d.Scale.Units.Unit; unit > 0 {
			cost.Mul(cost, big.NewRat(int64(unit), int64(cmp.Or(r.per, d.Scale.Bare))))
		} else if r.per > 0 {
			d.Note("rate", r.at, "the durations have no unit, so a rate takes them as its own; --unit gives another")
		}
		price, at = price.Add(price, cost), r.at
	}
	add(mode.Machine, mode.Duration)
	for _, need := range mode.Needs {
		add(need.Among[0], min(cmp.Or(need.For, mode.Duration), mode.Duration))
	}
	if d.Scale.Coarse() {
		return 0
	}
	decimals, exact := price.FloatPrec()
	if most := max(2, d.Scale.Units.Decimals); !exact || decimals > most {
		decimals = most
		d.Note("rounded", at, "prices from this rate are rounded to %d decimals", most)
	}
	a, err := measure.ParseAmount(price.FloatString(decimals))
	d.Fail(at, err)
	ticks, err := d.Scale.Price(a)
	d.Fail(at, err)
	return ticks
}
