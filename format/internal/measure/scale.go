// Package measure is exact numbers, units of time and dates, and their conversion to ticks.
package measure

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Amount is an exact number, digits ÷ 10^decimals, of some unit.
type Amount struct {
	Digits   int64
	Decimals int
	Unit     time.Duration // 0 for whatever unit the file's bare numbers have
}

// ParseAmount reads a number as Go and JSON write it, and drops trailing zeros.
func ParseAmount[S ~string | ~[]byte](text S) (Amount, error) {
	var a Amount
	i, negative := 0, len(text) > 0 && text[0] == '-'
	if negative || len(text) > 0 && text[0] == '+' {
		i++
	}
	seen, point, zeros := false, false, 0 // zeros counts those not yet multiplied in
	for ; i < len(text) && text[i]|0x20 != 'e'; i++ {
		ch := text[i]
		if ch == '.' && !point {
			point = true
			continue
		}
		if ch < '0' || ch > '9' {
			return a, report.Invalidf("%s is not a number", report.Quote(text))
		}
		if seen, zeros = true, zeros+1; point {
			a.Decimals++
		}
		if ch != '0' {
			shifted, ok := Shift(a.Digits, zeros)
			if !ok {
				return a, report.Invalidf("%s has too many digits: it exceeds the limit on times", report.Quote(text))
			}
			a.Digits, zeros = shifted+int64(ch-'0'), 0
		}
	}
	if i < len(text) {
		exponent, err := strconv.ParseInt(string(text[i+1:]), 10, 16)
		seen, zeros = seen && err == nil, zeros+int(exponent)
	}
	if !seen {
		return a, report.Invalidf("%s is not a number", report.Quote(text))
	}
	if a.Decimals -= zeros; a.Decimals < 0 || a.Digits == 0 {
		shifted, ok := Shift(a.Digits, -a.Decimals)
		if !ok {
			return a, report.Invalidf("%s exceeds the limit on times: sums could overflow", report.Quote(text))
		}
		a.Digits, a.Decimals = shifted, 0
	}
	if negative {
		a.Digits = -a.Digits
	}
	return a, nil
}

// Shift returns n × 10^places, and whether that is safely inside an int64.
func Shift(n int64, places int) (int64, bool) {
	for ; places > 0 && n != 0; places-- {
		if n >= math.MaxInt64/10 || n <= -math.MaxInt64/10 {
			return 0, false
		}
		n *= 10
	}
	return n, true
}

func power(places int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
}

// Reduced drops trailing zeros from the decimals.
func (a Amount) Reduced() Amount {
	for a.Decimals > 0 && a.Digits%10 == 0 {
		a.Digits, a.Decimals = a.Digits/10, a.Decimals-1
	}
	return a
}

func (a Amount) Rat() *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(a.Digits), power(a.Decimals))
}

// Scale turns amounts into ticks, exactly.
type Scale struct {
	Bare  time.Duration // the unit of a number that has none
	Units jobshop.Units
	finer jobshop.Units // what the amounts seen so far need
}

func NewScale(units jobshop.Units) *Scale { return &Scale{units.Unit, units, units} }

// Fit calls build until the units are fine enough for every amount that it converts: once for a
// file of whole numbers, and as a rule twice for others.
func Fit(units jobshop.Units, build func(*Scale) error) (jobshop.Units, error) {
	for s := NewScale(units); ; s.Units = s.finer {
		if err := build(s); !s.Coarse() {
			return s.Units, err
		}
	}
}

// Coarse reports whether the ticks returned so far are void, and build will be called again.
func (s *Scale) Coarse() bool {
	return s.finer.Decimals != s.Units.Decimals || s.finer.Unit != s.Units.Unit
}

func (s *Scale) Ticks(a Amount) (int64, error) {
	if a.Unit == 0 {
		a.Unit = s.Bare
	}
	if a.Decimals > jobshop.MaxDecimals {
		if short := denoised(a.Rat()); hasDecimals(short, 6) {
			a.Digits, a.Decimals = Ceil(short.Mul(short, big.NewRat(1e6, 1))).Int64(), 6
			return s.Ticks(a.Reduced())
		}
		return s.Inexact(a.Rat(), a.Unit)
	}
	if a.Unit == time.Nanosecond && s.Units.Unit > 0 && a.Digits%int64(s.Units.Unit) == 0 {
		a = Amount{a.Digits / int64(s.Units.Unit), a.Decimals, s.Units.Unit}
	}
	if a.Unit != s.Units.Unit {
		return s.convert(a)
	}
	if a.Decimals > s.Units.Decimals {
		if s.finer.Unit == s.Units.Unit {
			s.finer.Decimals = max(s.finer.Decimals, a.Decimals)
		}
		return 1, nil
	}
	ticks, ok := Shift(a.Digits, s.Units.Decimals-a.Decimals)
	if !ok || ticks >= flat.MaxTime || ticks <= -flat.MaxTime {
		return 0, TooLong()
	}
	return ticks, nil
}

// Price returns the ticks of a price. Whatever the shop's unit, 1 counts as one of it.
func (s *Scale) Price(a Amount) (int64, error) {
	if a.Decimals > jobshop.MaxDecimals {
		return s.roundUp(denoised(a.Rat()), unitlessDecimals)
	}
	a.Unit = s.Units.Unit
	return s.Ticks(a)
}

// unitlessDecimals is where a number without a unit is rounded up.
const unitlessDecimals = 4

// denoised drops the last digits of a float, so that 0.1 + 0.2 is 0.3.
func denoised(value *big.Rat) *big.Rat {
	f, _ := value.Float64()
	if short, ok := new(big.Rat).SetString(strconv.FormatFloat(f, 'g', 13, 64)); ok && !value.IsInt() {
		return short
	}
	return value
}

func hasDecimals(value *big.Rat, most int) bool {
	decimals, exact := value.FloatPrec()
	return exact && decimals <= most
}

// Ceil returns the least whole number that is not below a value.
func Ceil(value *big.Rat) *big.Int {
	floor := new(big.Int).Div(new(big.Int).Neg(value.Num()), value.Denom())
	return floor.Neg(floor)
}

// roundUp returns the ticks of a number of the shop's units, rounded up at a decimal place.
func (s *Scale) roundUp(value *big.Rat, decimals int) (int64, error) {
	digits := Ceil(new(big.Rat).Mul(value, new(big.Rat).SetInt(power(decimals))))
	if !digits.IsInt64() {
		return 0, TooLong()
	}
	return s.Ticks(Amount{digits.Int64(), decimals, s.Units.Unit}.Reduced())
}

// Inexact returns the ticks of a length that was worked out, such as 500 ÷ 70 hours. It is rounded
// up to a second. A shop without dates keeps its unit for that, and rounds up to a decimal place
// that is finer than a second.
func (s *Scale) Inexact(value *big.Rat, unit time.Duration) (int64, error) {
	unit = cmp.Or(unit, s.Bare)
	if s.Units.Unit == 0 && unit == 0 {
		return s.roundUp(denoised(value), unitlessDecimals)
	}
	seconds := Ceil(denoised(new(big.Rat).Mul(value, big.NewRat(int64(unit), int64(time.Second)))))
	if !seconds.IsInt64() {
		return 0, TooLong()
	}
	if s.Units.Unit == 0 || seconds.Int64()%60 == 0 || !s.Units.Origin.IsZero() {
		return s.Ticks(Amount{Digits: seconds.Int64(), Unit: time.Second})
	}
	decimals := max(0, int(math.Ceil(math.Log10(s.Units.Unit.Seconds()))))
	return s.roundUp(new(big.Rat).Mul(new(big.Rat).SetInt(seconds), big.NewRat(int64(time.Second), int64(s.Units.Unit))), decimals)
}

// InUnits returns ticks as a number of the shop's units.
func (s *Scale) InUnits(ticks int64) *big.Rat { return big.NewRat(ticks, s.Units.Ticks()) }

// convert changes an amount's unit. One that has no exact decimal form in the shop's unit, like 20
// minutes in hours, asks for the next smaller unit.
func (s *Scale) convert(a Amount) (int64, error) {
	if s.Units.Unit == 0 {
		return 0, report.Invalidf("the unit of the other times is not known: give it with --unit, or in a header as in \"Duration (min)\"")
	}
	value := a.Rat()
	value.Mul(value, big.NewRat(int64(a.Unit), int64(s.Units.Unit)))
	if decimals, exact := value.FloatPrec(); exact && decimals <= jobshop.MaxDecimals {
		digits := value.Mul(value, new(big.Rat).SetInt(power(decimals))).Num()
		if !digits.IsInt64() {
			return 0, TooLong()
		}
		return s.Ticks(Amount{digits.Int64(), decimals, s.Units.Unit})
	}
	for _, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		if unit < s.Units.Unit {
			s.finer.Unit, s.finer.Decimals = unit, 0
			return 1, nil
		}
	}
	return s.roundUp(value, jobshop.MaxDecimals)
}

func TooLong() error {
	return report.Invalidf("the time exceeds the limit: sums of times could overflow")
}

// Numeric reports whether a word could begin a line of numbers.
func Numeric(word []byte) bool {
	word = bytes.TrimPrefix(word, []byte("-"))
	return len(word) > 0 && word[0] >= '0' && word[0] <= '9'
}

// AmbiguousMark returns the mark of a number like 1,250 or 1.250, and 0 for any other.
func AmbiguousMark(text string) byte {
	text = strings.TrimLeft(text, "+-")
	i := strings.IndexAny(text, ".,")
	if i < 1 || i > 3 || len(text) != i+4 || text[0] == '0' || strings.Trim(text[:i]+text[i+1:], "0123456789") != "" {
		return 0
	}
	return text[i]
}

// DecimalMark returns the last point or comma, unless it is repeated and so groups thousands.
func DecimalMark(text string) byte {
	i := strings.LastIndexAny(text, ".,")
	if i < 0 || strings.IndexByte(text, text[i]) < i {
		return 0
	}
	return text[i]
}
