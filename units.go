package jobshop

import (
	"time"

	"github.com/jobshop/jobshop/internal/kit/decimal"
)

// MaxDecimals is the most decimals that [Units] can have.
const MaxDecimals = 9

// Units says what a shop's ticks mean to people. The zero value is plain ticks.
//
// With a Unit and an Origin it converts calendar time. Ticks count elapsed time, so a day on which
// the clocks change has fewer or more of them. No conversion overflows: a result beyond the range
// of its type is the nearest one within it. Without the fields that it needs, a conversion to ticks
// gives math.MaxInt64, which [NewShop] refuses, and one from ticks gives a zero value.
type Units struct {
	_ extensible

	// Decimals makes one unit 10^Decimals ticks: with 2, a time written as 1.5 is 150 ticks.
	Decimals int
	// Unit is how long one unit lasts, or 0 if that is unknown.
	Unit time.Duration
	// Origin is the moment of tick 0, or the zero time if times are not dates. Its location is the
	// shop's time zone. Dates that were read without a zone are in [time.UTC].
	Origin time.Time
}

// Ticks returns the number of ticks in one unit.
func (u Units) Ticks() int64 {
	ticks := int64(1)
	for range min(u.Decimals, MaxDecimals) {
		ticks *= 10
	}
	return ticks
}

// Format writes a time or a cost in units, exactly and without trailing zeros.
func (u Units) Format(ticks int64) string {
	return decimal.Format(ticks, min(u.Decimals, MaxDecimals))
}

// clock writes times for the messages of the packages below.
type clock Units

func (c *clock) Format(ticks int64) string { return Units(*c).Format(ticks) }

func (c *clock) Moment(tick int64) string {
	if u := Units(*c); u.dated() {
		return u.Time(tick).Format("2006-01-02 15:04")
	}
	return c.Format(tick)
}
