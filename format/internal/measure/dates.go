package measure

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/model/wall"
)

// A date in time.UTC is a reading of the wall clock, without a zone. In any other location it is an instant.

// WallClock drops a date's zone.
func WallClock(t time.Time) time.Time { return wall.Clock(t) }

// Zoned reports whether a date is an instant.
func Zoned(t time.Time) bool { return t.Location() != time.UTC }

var offsetText = regexp.MustCompile(`(?i)^(?:z|utc|gmt|(?:utc|gmt)?([+-])([01]?\d)(?::?([0-5]\d))?)$`)

// ParseZone reads a name such as Europe/Berlin, or an offset such as +01:00 or Z. It never returns time.UTC.
func ParseZone(text string) (*time.Location, error) {
	if m := offsetText.FindStringSubmatch(text); m != nil {
		hours, _ := strconv.Atoi(m[2])
		minutes, _ := strconv.Atoi(m[3])
		seconds := hours*3600 + minutes*60
		if m[1] == "-" {
			seconds = -seconds
		}
		return time.FixedZone(fmt.Sprintf("%s%02d:%02d", cmp.Or(m[1], "+"), hours, minutes), seconds), nil
	}
	if zone, err := time.LoadLocation(text); err == nil && text != "" && text != "Local" {
		return zone, nil
	}
	return nil, report.Invalidf("%s is not a time zone such as Europe/Berlin or +01:00", report.Quote(text))
}

// ZoneName returns what ParseZone turns into the date's zone on any computer, or "" if nothing does.
func ZoneName(t time.Time) string {
	if name := t.Location().String(); Zoned(t) {
		if zone, err := ParseZone(name); err == nil && WallClock(t.In(zone)).Equal(WallClock(t)) {
			return name
		}
	}
	return ""
}

// Portable drops from the units a zone that a file cannot name.
func Portable(units jobshop.Units) jobshop.Units {
	if ZoneName(units.Origin) == "" {
		units.Origin = WallClock(units.Origin)
	}
	return units
}

// InZone returns a date in a zone. It refuses a reading that the clocks skip, or show twice.
func InZone(date time.Time, zone *time.Location) (time.Time, error) {
	switch {
	case zone == time.UTC:
		return WallClock(date), nil
	case Zoned(date):
		return date.In(zone), nil
	}
	switch instants := wall.Instants(date, zone); {
	case len(instants) == 1 || date.Equal(date.Truncate(Day)): // a day begins when it first can
		return wall.First(date, zone), nil
	case len(instants) == 0:
		return date, report.Invalidf("there is no %s in %s, since the clocks go forward", FormatDate(date), zone)
	default:
		return date, report.Invalidf("%s comes twice in %s, since the clocks go back: write %s or %s",
			FormatDate(date), zone, FormatDate(instants[0]), FormatDate(instants[1]))
	}
}

// Since returns the time from origin to date.
func Since(origin, date time.Time) (Amount, error) {
	date, err := InZone(date, origin.Location())
	if err != nil {
		return Amount{}, err
	}
	d := date.Sub(origin)
	if !origin.Add(d).Equal(date) {
		return Amount{}, report.Invalidf("the date is more than 290 years from the origin")
	}
	return Lasting(d), nil
}

// DateOf returns the moment of a time, if the units have dates and that moment can be written exactly.
func DateOf(ticks int64, units jobshop.Units) (time.Time, bool) {
	if units.Origin.IsZero() || units.Unit <= 0 {
		return time.Time{}, false
	}
	d := big.NewInt(ticks)
	_, rest := d.QuoRem(d.Mul(d, big.NewInt(int64(units.Unit))), big.NewInt(units.Ticks()), new(big.Int))
	date := units.Origin.Add(time.Duration(d.Int64()))
	return date, d.IsInt64() && rest.Sign() == 0 && date.Year() > 1900 && date.Year() < 9999
}

// ShownTwice reports whether the clocks go back over a date.
func ShownTwice(date time.Time) bool {
	return Zoned(date) && len(wall.Instants(WallClock(date), date.Location())) > 1
}

// FormatDate writes what the clock shows, with the offset only where that alone would be ambiguous.
func FormatDate(date time.Time) string {
	layout := "2006-01-02 15:04"
	if date.Second() != 0 || date.Nanosecond() != 0 {
		layout += ":05.999999999"
	}
	if ShownTwice(date) {
		layout += "-07:00"
	}
	return date.Format(layout)
}

func FormatTime(ticks int64, units jobshop.Units) string {
	if date, ok := DateOf(ticks, units); ok {
		return FormatDate(date)
	}
	return units.Format(ticks)
}

func NeedOrigin(text string) error {
	return report.Invalidf("%s is a date: say when the plan starts, as in --origin \"2027-03-01 08:00\"", report.Quote(text))
}

// AtOffset returns the instant at which a clock with an offset such as +01:00 shows a reading.
func AtOffset(reading time.Time, offset string) (time.Time, error) {
	zone, err := ParseZone(offset)
	if err != nil {
		return reading, err
	}
	return wall.First(reading, zone), nil
}

var trailingOffset = regexp.MustCompile(`^(.*:\d\d(?:\.\d+)?) ?([Zz]|[+-]\d\d(?::?\d\d)?)$`)

func ParseDate(text string) (time.Time, error) {
	reading, offset := strings.Replace(strings.TrimSpace(text), "T", " ", 1), ""
	if m := trailingOffset.FindStringSubmatch(reading); m != nil {
		reading, offset = m[1], m[2]
	}
	for _, layout := range []string{"2006-01-02", "2006-01-02 15:04", "2006-01-02 15:04:05"} {
		if date, err := time.Parse(layout, reading); err == nil && offset != "" {
			return AtOffset(date, offset)
		} else if err == nil {
			return date, nil
		}
	}
	return time.Time{}, report.Invalidf("%s is not a date such as 2027-03-01 08:00", report.Quote(text))
}

// GivenOrigin returns the origin of the options: in their zone, or else in this one.
func GivenOrigin(c *option.Set, zone *time.Location) (time.Time, error) {
	return InZone(c.Origin, cmp.Or(c.Zone, zone))
}
