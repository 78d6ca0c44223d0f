package jobshop

import (
	"math"
	"math/big"
	"time"
)

// Length returns the ticks that a duration takes, rounded up.
func (u Units) Length(d time.Duration) int64 {
	if u.Unit <= 0 {
		return math.MaxInt64
	}
	if u.Decimals <= 0 && d > 0 {
		return int64((d-1)/u.Unit) + 1
	}
	return u.ticksIn(big.NewInt(int64(d)), true)
}

// At returns the last tick at or before t, as a due date needs it. It is negative before the origin.
func (u Units) At(t time.Time) int64 { return u.tickOf(t, false) }

// From returns the first tick at or after t, as a release or the time now needs it. All of the past
// is tick 0.
func (u Units) From(t time.Time) int64 { return max(0, u.tickOf(t, true)) }

// Between returns the interval that covers the time from start to end, as downtime needs it.
// It is rounded outwards, and leaves out what lies before the origin.
func (u Units) Between(start, end time.Time) Interval {
	return Interval{max(0, u.At(start)), u.From(end)}
}

// Duration returns how long a number of ticks lasts, rounded down to a nanosecond.
func (u Units) Duration(ticks int64) time.Duration {
	if d, ok := u.plainDuration(ticks); ok {
		return d
	}
	return time.Duration(nearestInt64(u.nanoseconds(ticks)))
}

// plainDuration is Duration where that needs no big numbers, which are slow.
func (u Units) plainDuration(ticks int64) (time.Duration, bool) {
	plain := u.Decimals <= 0 && u.Unit > 0 && ticks >= 0 && ticks <= math.MaxInt64/int64(u.Unit)
	return time.Duration(ticks) * u.Unit, plain
}

// Time returns the moment of a tick in the origin's location, rounded down to a nanosecond.
func (u Units) Time(tick int64) time.Time {
	if !u.dated() {
		return time.Time{}
	}
	if d, ok := u.plainDuration(tick); ok {
		return u.Origin.Round(0).Add(d)
	}
	const farthest = 1 << 55 // seconds, well within what a time.Time holds
	seconds, rest := new(big.Int).DivMod(u.nanoseconds(tick), big.NewInt(1e9), new(big.Int))
	elapsed := min(max(nearestInt64(seconds), -farthest), farthest)
	return time.Unix(u.Origin.Unix()+elapsed, int64(u.Origin.Nanosecond())+rest.Int64()).In(u.Origin.Location())
}

func (u Units) dated() bool { return u.Unit > 0 && !u.Origin.IsZero() }

func (u Units) tickOf(t time.Time, up bool) int64 {
	if !u.dated() {
		return math.MaxInt64
	}
	n := big.NewInt(t.Unix()) // t.Sub would stop at 292 years
	n.Sub(n, big.NewInt(u.Origin.Unix())).Mul(n, big.NewInt(1e9))
	return u.ticksIn(n.Add(n, big.NewInt(int64(t.Nanosecond()-u.Origin.Nanosecond()))), up)
}

// ticksIn overwrites n, a number of nanoseconds.
func (u Units) ticksIn(n *big.Int, up bool) int64 {
	if n.Mul(n, big.NewInt(u.Ticks())); up {
		n.Add(n, big.NewInt(int64(u.Unit-1)))
	}
	return nearestInt64(n.Div(n, big.NewInt(int64(u.Unit))))
}

func (u Units) nanoseconds(ticks int64) *big.Int {
	n := big.NewInt(ticks)
	return n.Mul(n, big.NewInt(int64(max(u.Unit, 0)))).Div(n, big.NewInt(u.Ticks()))
}

func nearestInt64(n *big.Int) int64 {
	switch {
	case n.IsInt64():
		return n.Int64()
	case n.Sign() < 0:
		return math.MinInt64
	}
	return math.MaxInt64
}
