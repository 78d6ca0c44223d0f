package format

import (
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
)

// unitNames holds each unit's spellings. The first is the one that is written.
var unitNames = []struct {
	unit  time.Duration
	names string
}{
	{time.Millisecond, "ms millisecond milliseconds"},
	{time.Second, "s sec secs second seconds sek sekunden secondes segundos"},
	{time.Minute, "min mins minute minutes minuten minutos minuti"},
	{time.Hour, "h hr hrs hour hours std stunde stunden heures horas ore"},
	{day, "d day days tag tage jours dias días giorni"},
	{week, "wk week weeks wochen semaines semanas"},
}

func namedUnit(name string) time.Duration {
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	for _, u := range unitNames {
		if strings.Contains(u.names, name) && slices.Contains(strings.Fields(u.names), name) {
			return u.unit
		}
	}
	return 0
}

// ParseUnit reads a unit of time: ms, s, min, h, d or wk, their long names, or a length such as 15m.
func ParseUnit(text string) (time.Duration, error) {
	text = strings.TrimSpace(text)
	if unit := namedUnit(text); unit > 0 {
		return unit, nil
	}
	if text == "m" {
		return time.Minute, nil
	}
	if unit, err := time.ParseDuration(strings.Replace(text, "min", "m", 1)); err == nil && unit > 0 {
		return unit, nil
	}
	return 0, invalidf("%s is not a unit of time: use s, min, h, d, wk or a length such as 15m", quote(text))
}

func unitName(unit time.Duration) string {
	for _, u := range unitNames {
		if u.unit == unit {
			name, _, _ := strings.Cut(u.names, " ")
			return name
		}
	}
	return unit.String()
}

func wallClock(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
}

// since returns the time from origin to date.
func since(origin, date time.Time) (amount, error) {
	origin = wallClock(origin)
	d := date.Sub(origin)
	if !origin.Add(d).Equal(date) {
		return amount{}, invalidf("the date is more than 290 years from the origin")
	}
	return lasting(d), nil
}

func lasting(d time.Duration) amount { return amount{digits: int64(d), unit: time.Nanosecond} }

// dateOf returns the moment of a time, if the units have dates and that moment can be written exactly.
func dateOf(ticks int64, units jobshop.Units) (time.Time, bool) {
	if units.Origin.IsZero() || units.Unit <= 0 {
		return time.Time{}, false
	}
	d := big.NewInt(ticks)
	_, rest := d.QuoRem(d.Mul(d, big.NewInt(int64(units.Unit))), big.NewInt(units.Ticks()), new(big.Int))
	date := wallClock(units.Origin).Add(time.Duration(d.Int64()))
	return date, d.IsInt64() && rest.Sign() == 0 && date.Year() > 1900 && date.Year() < 9999
}

func formatDate(date time.Time) string {
	if date.Second() == 0 && date.Nanosecond() == 0 {
		return date.Format("2006-01-02 15:04")
	}
	return date.Format("2006-01-02 15:04:05.999999999")
}

// FormatTime writes a time as a date, such as "2027-03-01 08:30", if the units have an origin, and
// otherwise as a number of units. [ParseTime] reads both.
func FormatTime(ticks int64, units jobshop.Units) string {
	if date, ok := dateOf(ticks, units); ok {
		return formatDate(date)
	}
	return units.Format(ticks)
}

// ParseTime reads a number of units, or a date if the units have an origin, and returns its ticks.
// It fails on a time that lies between two ticks.
func ParseTime(text string, units jobshop.Units) (int64, error) {
	text = strings.TrimSpace(text)
	a, err := parseAmount(text)
	if err != nil {
		date, dateErr := ParseDate(text)
		switch {
		case dateErr != nil:
			return 0, invalidf("%s is neither a number nor a date such as 2027-03-01 08:00", quote(text))
		case units.Origin.IsZero():
			return 0, needOrigin(text)
		}
		if a, err = since(units.Origin, date); err != nil {
			return 0, err
		}
	}
	s := scale{bare: units.Unit, units: units, finer: units}
	ticks, err := s.ticks(a)
	if s.coarse() {
		return 0, invalidf("%s is finer than the shop's times, which go in steps of %s", quote(text), step(units))
	}
	return ticks, err
}

func step(units jobshop.Units) string {
	if units.Unit == 0 {
		return units.Format(1)
	}
	return units.Format(1) + " " + unitName(units.Unit)
}

func needOrigin(text string) error {
	return invalidf("%s is a date: say when the plan starts, as in --origin \"2027-03-01 08:00\"", quote(text))
}

// ParseDate reads a date that begins with its year, such as "2027-03-01" or "2027-03-01 08:00".
func ParseDate(text string) (time.Time, error) {
	for _, layout := range []string{"2006-01-02", "2006-01-02 15:04", "2006-01-02 15:04:05"} {
		if date, err := time.Parse(layout, strings.Replace(strings.TrimSpace(text), "T", " ", 1)); err == nil {
			return date, nil
		}
	}
	return time.Time{}, invalidf("%s is not a date such as 2027-03-01 08:00", quote(text))
}

// startUnits returns the units that a file declares, completed by the options.
func startUnits(declared jobshop.Units, c *config) (jobshop.Units, error) {
	switch {
	case c.Unit != 0 && declared.Unit != 0 && c.Unit != declared.Unit:
		return declared, invalidf("the file's unit is %s, so --unit cannot be %s", unitName(declared.Unit), unitName(c.Unit))
	case !c.Origin.IsZero() && !declared.Origin.IsZero() && !c.Origin.Equal(declared.Origin):
		return declared, invalidf("the file's times count from %s, so --origin cannot be %s", formatDate(declared.Origin), formatDate(c.Origin))
	}
	if c.Unit != 0 {
		declared.Unit = c.Unit
	}
	if !c.Origin.IsZero() {
		declared.Origin = c.Origin
	}
	if !declared.Origin.IsZero() && declared.Unit == 0 {
		return declared, invalidf("dates need the unit of the file's times: give it with --unit, as in --unit min")
	}
	return declared, nil
}
