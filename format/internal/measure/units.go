package measure

import (
	"cmp"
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

func Lasting(d time.Duration) Amount { return Amount{Digits: int64(d), Unit: time.Nanosecond} }

// StartUnits returns the units that a file declares, completed by the options.
func StartUnits(declared jobshop.Units, c *option.Set) (_ jobshop.Units, err error) {
	if c.Unit != 0 && declared.Unit != 0 && c.Unit != declared.Unit {
		return declared, report.Invalidf("the file's unit is %s, so --unit cannot be %s", UnitName(declared.Unit), UnitName(c.Unit))
	}
	declared.Unit = cmp.Or(c.Unit, declared.Unit)
	if c.Zone != nil && !declared.Origin.IsZero() {
		if declared.Origin, err = InZone(declared.Origin, c.Zone); err != nil {
			return declared, err
		}
	}
	if !c.Origin.IsZero() {
		given, err := GivenOrigin(c, declared.Origin.Location())
		if err != nil {
			return declared, err
		}
		if !declared.Origin.IsZero() && !given.Equal(declared.Origin) {
			return declared, report.Invalidf("the file's times count from %s, so --origin cannot be %s", FormatDate(declared.Origin), FormatDate(given))
		}
		declared.Origin = given
	}
	if !declared.Origin.IsZero() && declared.Unit == 0 {
		return declared, report.Invalidf("dates need the unit of the file's times: give it with --unit, as in --unit min")
	}
	return declared, nil
}

var (
	// isoLength is a length as ISO 8601 writes it, and dayLength one as Python does.
	isoLength = regexp.MustCompile(`^P(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$`)
	dayLength = regexp.MustCompile(`^(\d+) days?,? (\d+):(\d\d):([\d.]+)$`)

	ClockText = regexp.MustCompile(`^(-?)(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?$`)
	UnitText  = regexp.MustCompile(`^(-?[\d.,]+) ?(\pL+\.?) ?`)
)

// Spelled returns a length such as "1 day, 2:00:00" or "PT1H30M" as amounts with units, or nil.
func Spelled(text string) (terms []Amount) {
	m := dayLength.FindStringSubmatch(text)
	if m == nil {
		m = isoLength.FindStringSubmatch(text)
	}
	for i := 1; i < len(m); i++ {
		a, err := ParseAmount(cmp.Or(m[i], "0"))
		if err != nil {
			return nil
		}
		if m[i] != "" {
			a.Unit = []time.Duration{Day, time.Hour, time.Minute, time.Second}[i-1]
			terms = append(terms, a)
		}
	}
	return terms
}

// HasOwnUnit reports whether text is a length like 1:30 or "90 min".
func HasOwnUnit(text string) bool {
	if strings.Trim(text, "0123456789.,") == "" {
		return false
	}
	m := UnitText.FindStringSubmatch(text)
	return ClockText.MatchString(text) || Spelled(text) != nil || m != nil && (NamedUnit(m[2]) > 0 || m[2] == "m")
}
