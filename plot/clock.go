package plot

import (
	"math"
	"strconv"
	"time"

	"github.com/jobshop/jobshop"
)

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

// clock writes ticks in a shop's units and dates. Dates keep the origin's offset from UTC
// throughout, as shifts do, which repeat after a fixed number of ticks.
type clock struct {
	units   jobshop.Units
	dated   bool
	origin  float64 // the origin as a wall clock shows it, in seconds from 1970
	perTick float64 // seconds
}

// newClock returns the clock for times up to last. It shows numbers if that has no four-digit year.
func newClock(units jobshop.Units, last int64) clock {
	c := clock{units: units, perTick: units.Unit.Seconds() / float64(units.Ticks())}
	if units.Unit > 0 && !units.Origin.IsZero() {
		_, offset := units.Origin.Zone()
		c.origin = float64(units.Origin.Unix()+int64(offset)) + float64(units.Origin.Nanosecond())/1e9
		c.dated = true
		c.dated = c.hasDate(0) && c.hasDate(last)
	}
	return c
}

func (c clock) hasDate(t int64) bool {
	const year1, year10000 = -62135596800, 253402300800
	seconds := c.origin + float64(t)*c.perTick
	return c.dated && seconds >= year1 && seconds < year10000
}

// date returns the wall clock at a tick, to the millisecond.
func (c clock) date(t float64) time.Time {
	return time.UnixMilli(int64(math.Round((c.origin + t*c.perTick) * 1000))).UTC()
}

// tick is the inverse of date.
func (c clock) tick(date time.Time) float64 { return (float64(date.Unix()) - c.origin) / c.perTick }

// moment writes a point in time.
func (c clock) moment(t int64) string {
	if !c.hasDate(t) {
		return c.units.Format(t)
	}
	date := c.date(float64(t))
	if date.Second() != 0 || date.Nanosecond() != 0 {
		return date.Format("Mon 2 Jan 2006 15:04:05.999")
	}
	return date.Format("Mon 2 Jan 2006 15:04")
}

// length writes an amount of time, with its unit if that is known.
func (c clock) length(t int64) string {
	if anHour := 60 * c.units.Ticks(); c.inHours() && t >= anHour {
		hours := strconv.FormatInt(t/anHour, 10) + " h"
		if t%anHour == 0 {
			return hours
		}
		return hours + " " + c.length(t%anHour)
	}
	if symbol := c.symbol(); symbol != "" {
		return c.units.Format(t) + " " + symbol
	}
	return c.units.Format(t)
}

// inHours reports whether 150 minutes are written as "2 h 30 min", to go with an axis of hours.
func (c clock) inHours() bool { return c.dated && c.units.Unit == time.Minute }

// symbol returns the unit's short name, or "".
func (c clock) symbol() string {
	switch c.units.Unit {
	case time.Millisecond:
		return "ms"
	case time.Second:
		return "s"
	case time.Minute:
		return "min"
	case time.Hour:
		return "h"
	case 24 * time.Hour:
		return "d"
	case 7 * 24 * time.Hour:
		return "wk"
	}
	if c.units.Unit <= 0 {
		return ""
	}
	return "× " + c.units.Unit.String()
}

// caption names an axis of numbers.
func (c clock) caption(quantity string) string {
	if symbol := c.symbol(); symbol != "" {
		return quantity + " (" + symbol + ")"
	}
	return quantity
}
