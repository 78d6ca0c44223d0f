package measure

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
)

const (
	Day  = 24 * time.Hour
	Week = 7 * Day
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
	{Day, "d day days tag tage jours dias días giorni"},
	{Week, "wk week weeks wochen semaines semanas"},
}

func NamedUnit(name string) time.Duration {
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	for _, u := range unitNames {
		if strings.Contains(u.names, name) && slices.Contains(strings.Fields(u.names), name) {
			return u.unit
		}
	}
	return 0
}

func ParseUnit(text string) (time.Duration, error) {
	text = strings.TrimSpace(text)
	if unit := NamedUnit(text); unit > 0 {
		return unit, nil
	}
	if text == "m" {
		return time.Minute, nil
	}
	if unit, err := time.ParseDuration(strings.Replace(text, "min", "m", 1)); err == nil && unit > 0 {
		return unit, nil
	}
	return 0, report.Invalidf("%s is not a unit of time: use s, min, h, d, wk or a length such as 15m", report.Quote(text))
}

func UnitName(unit time.Duration) string {
	for _, u := range unitNames {
		if u.unit == unit {
			name, _, _ := strings.Cut(u.names, " ")
			return name
		}
	}
	return unit.String()
}

func WallClock(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
}

// Since returns the time from origin to date.
func Since(origin, date time.Time) (Amount, error) {
	origin = WallClock(origin)
	d := date.Sub(origin)
	if !origin.Add(d).Equal(date) {
		return Amount{}, report.Invalidf("the date is more than 290 years from the origin")
	}
	return Lasting(d), nil
}

func Lasting(d time.Duration) Amount { return Amount{Digits: int64(d), Unit: time.Nanosecond} }

// DateOf returns the moment of a time, if the units have dates and that moment can be written exactly.
func DateOf(ticks int64, units jobshop.Units) (time.Time, bool) {
	if units.Origin.IsZero() || units.Unit <= 0 {
		return time.Time{}, false
	}
	d := big.NewInt(ticks)
	_, rest := d.QuoRem(d.Mul(d, big.NewInt(int64(units.Unit))), big.NewInt(units.Ticks()), new(big.Int))
	date := WallClock(units.Origin).Add(time.Duration(d.Int64()))
	return date, d.IsInt64() && rest.Sign() == 0 && date.Year() > 1900 && date.Year() < 9999
}

func FormatDate(date time.Time) string {
	if date.Second() == 0 && date.Nanosecond() == 0 {
		return date.Format("2006-01-02 15:04")
	}
	return date.Format("2006-01-02 15:04:05.999999999")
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

func ParseDate(text string) (time.Time, error) {
	for _, layout := range []string{"2006-01-02", "2006-01-02 15:04", "2006-01-02 15:04:05"} {
		if date, err := time.Parse(layout, strings.Replace(strings.TrimSpace(text), "T", " ", 1)); err == nil {
			return date, nil
		}
	}
	return time.Time{}, report.Invalidf("%s is not a date such as 2027-03-01 08:00", report.Quote(text))
}

// StartUnits returns the units that a file declares, completed by the options.
func StartUnits(declared jobshop.Units, c *option.Set) (jobshop.Units, error) {
	switch {
	case c.Unit != 0 && declared.Unit != 0 && c.Unit != declared.Unit:
		return declared, report.Invalidf("the file's unit is %s, so --unit cannot be %s", UnitName(declared.Unit), UnitName(c.Unit))
	case !c.Origin.IsZero() && !declared.Origin.IsZero() && !c.Origin.Equal(declared.Origin):
		return declared, report.Invalidf("the file's times count from %s, so --origin cannot be %s", FormatDate(declared.Origin), FormatDate(c.Origin))
	}
	if c.Unit != 0 {
		declared.Unit = c.Unit
	}
	if !c.Origin.IsZero() {
		declared.Origin = c.Origin
	}
	if !declared.Origin.IsZero() && declared.Unit == 0 {
		return declared, report.Invalidf("dates need the unit of the file's times: give it with --unit, as in --unit min")
	}
	return declared, nil
}

var (
	ClockText = regexp.MustCompile(`^(-?)(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?$`)
	UnitText  = regexp.MustCompile(`^(-?[\d.,]+) ?(\pL+\.?) ?`)
)

// HasOwnUnit reports whether text is a length like 1:30 or "90 min".
func HasOwnUnit(text string) bool {
	if strings.Trim(text, "0123456789.,") == "" {
		return false
	}
	m := UnitText.FindStringSubmatch(text)
	return ClockText.MatchString(text) || m != nil && (NamedUnit(m[2]) > 0 || m[2] == "m")
}
