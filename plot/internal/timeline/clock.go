package timeline

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/wall"
)

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour

	year1, year10000 = -62135596800, 253402300800 // in seconds from 1970
)

// Clock writes ticks in a shop's units and dates. Dates follow the wall clock of the origin's
// time zone.
type Clock struct {
	Units   jobshop.Units
	Dated   bool
	Origin  float64 // in seconds from 1970
	PerTick float64 // seconds
}

// NewClock returns the clock for times up to last. It shows numbers if that has no four-digit year.
func NewClock(units jobshop.Units, last int64) Clock {
	c := Clock{Units: units, PerTick: units.Unit.Seconds() / float64(units.Ticks())}
	if units.Unit > 0 && !units.Origin.IsZero() {
		c.Origin = float64(units.Origin.Unix()) + float64(units.Origin.Nanosecond())/1e9
		c.Dated = true
		c.Dated = c.hasDate(0) && c.hasDate(last)
	}
	return c
}

func (c Clock) hasDate(t int64) bool {
	_, offset := c.Units.Origin.Zone()
	seconds := c.Origin + float64(offset) + float64(t)*c.PerTick
	return c.Dated && seconds >= year1 && seconds < year10000
}

// date returns the moment of a tick in the origin's location, to the millisecond.
func (c Clock) date(t float64) time.Time {
	return time.UnixMilli(int64(math.Round((c.Origin + t*c.PerTick) * 1000))).In(c.Units.Origin.Location())
}

// tick is the inverse of date.
func (c Clock) tick(date time.Time) float64 { return (float64(date.Unix()) - c.Origin) / c.PerTick }

// Zone is a time in which the clocks do not change. It lasts until the next one.
type Zone struct {
	From   int64 // seconds from 1970
	Offset int   // seconds east of UTC
	Name   string
}

// Zones returns the zones from two days before one tick to two days after another, as far as those
// have dates.
func (c Clock) Zones(from, to int64) (zones []Zone) {
	if !c.Dated {
		return nil
	}
	moment := func(t int64, margin float64) time.Time {
		seconds := min(max(c.Origin+float64(t)*c.PerTick, year1), year10000) + margin
		return time.Unix(int64(seconds), 0).In(c.Units.Origin.Location())
	}
	for at, last := moment(from, -2*day), moment(to, 2*day); !at.After(last); {
		name, offset := at.Zone()
		if n := len(zones); n == 0 || zones[n-1].Offset != offset {
			zones = append(zones, Zone{at.Unix(), offset, words.Clean(name)})
		}
		_, end := at.ZoneBounds()
		switch {
		case end.IsZero():
			return zones
		case end.After(at):
			at = end
		default: // where a zone goes by a rule, ZoneBounds ends a leap year a day early
			at = at.Add(time.Hour)
		}
	}
	return zones
}

// Moment writes a point in time, with its zone's name if the clock shows that time twice.
func (c Clock) Moment(t int64) string {
	if !c.hasDate(t) {
		return c.Units.Format(t)
	}
	date, layout := c.date(float64(t)), "Mon 2 Jan 2006 15:04"
	if date.Second() != 0 || date.Nanosecond() != 0 {
		layout += ":05.999"
	}
	if len(wall.Instants(wall.Clock(date), date.Location())) > 1 {
		layout += " MST"
	}
	return words.Clean(date.Format(layout))
}

// End writes a time by which something must be done. Midnight belongs to the day that it ends.
func (c Clock) End(t int64) string {
	moment := c.Moment(t)
	if !strings.HasSuffix(moment, " 00:00") {
		return moment
	}
	return wall.Clock(c.date(float64(t))).Add(-time.Second).Format("Mon 2 Jan 2006") + ", end of day"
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

// TimeCaption names an axis of time: its unit, or for dates their time zone if that has a name.
func (c Clock) TimeCaption() string {
	switch zone := c.Units.Origin.Location(); {
	case !c.Dated:
		return c.Caption("Time")
	case zone == time.UTC || zone.String() == "Local":
		return ""
	default:
		return words.Clean(zone.String())
	}
}

// Caption names an axis of numbers.
func (c Clock) Caption(quantity string) string {
	if symbol := c.Symbol(); symbol != "" {
		return quantity + " (" + symbol + ")"
	}
	return quantity
}
