package timeline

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

// Clock writes ticks in a shop's units and dates. Dates keep the origin's offset from UTC
// throughout, as shifts do, which repeat after a fixed number of ticks.
type Clock struct {
	Units   jobshop.Units
	Dated   bool
	Origin  float64 // the origin as a wall clock shows it, in seconds from 1970
	PerTick float64 // seconds
}

// NewClock returns the clock for times up to last. It shows numbers if that has no four-digit year.
func NewClock(units jobshop.Units, last int64) Clock {
	c := Clock{Units: units, PerTick: units.Unit.Seconds() / float64(units.Ticks())}
	if units.Unit > 0 && !units.Origin.IsZero() {
		_, offset := units.Origin.Zone()
		c.Origin = float64(units.Origin.Unix()+int64(offset)) + float64(units.Origin.Nanosecond())/1e9
		c.Dated = true
		c.Dated = c.hasDate(0) && c.hasDate(last)
	}
	return c
}

func (c Clock) hasDate(t int64) bool {
	const year1, year10000 = -62135596800, 253402300800
	seconds := c.Origin + float64(t)*c.PerTick
	return c.Dated && seconds >= year1 && seconds < year10000
}

// date returns the wall clock at a tick, to the millisecond.
func (c Clock) date(t float64) time.Time {
	return time.UnixMilli(int64(math.Round((c.Origin + t*c.PerTick) * 1000))).UTC()
}

// tick is the inverse of date.
func (c Clock) tick(date time.Time) float64 { return (float64(date.Unix()) - c.Origin) / c.PerTick }

// Moment writes a point in time.
func (c Clock) Moment(t int64) string {
	if !c.hasDate(t) {
		return c.Units.Format(t)
	}
	date := c.date(float64(t))
	if date.Second() != 0 || date.Nanosecond() != 0 {
		return date.Format("Mon 2 Jan 2006 15:04:05.999")
	}
	return date.Format("Mon 2 Jan 2006 15:04")
}

// Length writes an amount of time, with its unit if that is known.
func (c Clock) Length(t int64) string {
	if anHour := 60 * c.Units.Ticks(); c.InHours() && t >= anHour {
		hours := strconv.FormatInt(t/anHour, 10) + " h"
		if t%anHour == 0 {
			return hours
		}
		return hours + " " + c.Length(t%anHour)
	}
	if symbol := c.Symbol(); symbol != "" {
		return c.Units.Format(t) + " " + symbol
	}
	return c.Units.Format(t)
}

// InHours reports whether 150 minutes are written as "2 h 30 min", to go with an axis of hours.
func (c Clock) InHours() bool { return c.Dated && c.Units.Unit == time.Minute }

// Symbol returns the unit's short name, or "".
func (c Clock) Symbol() string {
	symbol, known := map[time.Duration]string{
		time.Millisecond: "ms", time.Second: "s", time.Minute: "min", time.Hour: "h", 24 * time.Hour: "d", 7 * 24 * time.Hour: "wk",
	}[c.Units.Unit]
	if known || c.Units.Unit <= 0 {
		return symbol
	}
	return "× " + c.Units.Unit.String()
}

// Caption names an axis of numbers.
func (c Clock) Caption(quantity string) string {
	if symbol := c.Symbol(); symbol != "" {
		return quantity + " (" + symbol + ")"
	}
	return quantity
}
