package format

import (
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
)

// ParseUnit reads a unit of time: ms, s, min, h, d or wk, their long names, or a length such as 15m.
func ParseUnit(text string) (time.Duration, error) { return measure.ParseUnit(text) }

// ParseDate reads a date that begins with its year, such as "2027-03-01" or "2027-03-01 08:00".
// It is in [time.UTC] unless it ends in an offset, as "2027-03-01T08:00:00+01:00" does.
func ParseDate(text string) (time.Time, error) { return measure.ParseDate(text) }

// ParseZone reads a time zone: a name such as "Europe/Berlin", or an offset such as "+01:00".
func ParseZone(text string) (*time.Location, error) { return measure.ParseZone(text) }

// FormatTime writes a time as a date, such as "2027-03-01 08:30", if the units have an origin, and
// otherwise as a number of units. [ParseTime] reads both.
func FormatTime(ticks int64, units jobshop.Units) string { return measure.FormatTime(ticks, units) }

// ParseTime reads a number of units, or a date if the units have an origin, and returns its ticks.
// It fails on a time that lies between two ticks.
func ParseTime(text string, units jobshop.Units) (int64, error) {
	text = strings.TrimSpace(text)
	a, err := measure.ParseAmount(text)
	if err != nil {
		date, dateErr := measure.ParseDate(text)
		switch {
		case dateErr != nil:
			return 0, report.Invalidf("%s is neither a number nor a date such as 2027-03-01 08:00", report.Quote(text))
		case units.Origin.IsZero():
			return 0, report.Invalidf("%s is a date, but the shop has no origin", report.Quote(text))
		case measure.Zoned(date) && !measure.Zoned(units.Origin):
			return 0, report.Invalidf("%s has an offset, but the shop has no time zone: leave the offset out", report.Quote(text))
		}
		if a, err = measure.Since(units.Origin, date); err != nil {
			return 0, err
		}
	}
	s := measure.NewScale(units)
	ticks, err := s.Ticks(a)
	if s.Coarse() {
		return 0, report.Invalidf("%s is finer than the shop's times, which go in steps of %s", report.Quote(text), step(units))
	}
	return ticks, err
}

func step(units jobshop.Units) string {
	if units.Unit == 0 {
		return units.Format(1)
	}
	return units.Format(1) + " " + measure.UnitName(units.Unit)
}
