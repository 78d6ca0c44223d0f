package format

import (
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// amount is an exact number, digits ÷ 10^decimals, of some unit.
type amount struct {
	digits   int64
	decimals int
	unit     time.Duration // 0 for whatever unit the file's bare numbers have
}

// parseAmount reads a number as Go and JSON write it, and drops trailing zeros.
func parseAmount[S ~string | ~[]byte](text S) (amount, error) {
	var a amount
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
			return a, invalidf("%s is not a number", quote(text))
		}
		if seen, zeros = true, zeros+1; point {
			a.decimals++
		}
		if ch != '0' {
			shifted, ok := shift(a.digits, zeros)
			if !ok {
				return a, invalidf("%s has too many digits: it exceeds the limit on times", quote(text))
			}
			a.digits, zeros = shifted+int64(ch-'0'), 0
		}
	}
	if i < len(text) {
		exponent, err := strconv.ParseInt(string(text[i+1:]), 10, 16)
		seen, zeros = seen && err == nil, zeros+int(exponent)
	}
	if !seen {
		return a, invalidf("%s is not a number", quote(text))
	}
	if a.decimals -= zeros; a.decimals < 0 || a.digits == 0 {
		shifted, ok := shift(a.digits, -a.decimals)
		if !ok {
			return a, invalidf("%s exceeds the limit on times: sums could overflow", quote(text))
		}
		a.digits, a.decimals = shifted, 0
	}
	if negative {
		a.digits = -a.digits
	}
	return a, nil
}

// shift returns n × 10^places, and whether that is safely inside an int64.
func shift(n int64, places int) (int64, bool) {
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

// reduced drops trailing zeros from the decimals.
func (a amount) reduced() amount {
	for a.decimals > 0 && a.digits%10 == 0 {
		a.digits, a.decimals = a.digits/10, a.decimals-1
	}
	return a
}

func (a amount) rat() *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(a.digits), power(a.decimals))
}

// scale turns amounts into ticks, exactly.
type scale struct {
	bare  time.Duration // the unit of a number that has none
	units jobshop.Units
	finer jobshop.Units // what the amounts seen so far need
}

// fit calls build until the units are fine enough for every amount that it converts: once for a
// file of whole numbers, and as a rule twice for others.
func fit(units jobshop.Units, build func(*scale) error) (jobshop.Units, error) {
	s := &scale{bare: units.Unit, units: units, finer: units}
	for {
		if err := build(s); !s.coarse() {
			return s.units, err
		}
		s.units = s.finer
	}
}

// coarse reports whether the ticks returned so far are void, and build will be called again.
func (s *scale) coarse() bool {
	return s.finer.Decimals != s.units.Decimals || s.finer.Unit != s.units.Unit
}

func (s *scale) ticks(a amount) (int64, error) {
	if a.unit == 0 {
		a.unit = s.bare
	}
	if a.unit == time.Nanosecond && s.units.Unit > 0 && a.digits%int64(s.units.Unit) == 0 {
		a = amount{a.digits / int64(s.units.Unit), a.decimals, s.units.Unit}
	}
	if a.unit != s.units.Unit {
		return s.convert(a)
	}
	if a.decimals > jobshop.MaxDecimals {
		return 0, tooFine()
	}
	if a.decimals > s.units.Decimals {
		if s.finer.Unit == s.units.Unit {
			s.finer.Decimals = max(s.finer.Decimals, a.decimals)
		}
		return 1, nil
	}
	ticks, ok := shift(a.digits, s.units.Decimals-a.decimals)
	if !ok || ticks >= flat.MaxTime || ticks <= -flat.MaxTime {
		return 0, tooLong()
	}
	return ticks, nil
}

// convert changes an amount's unit. One that has no exact decimal form in the shop's unit, like 20
// minutes in hours, asks for the next smaller unit.
func (s *scale) convert(a amount) (int64, error) {
	if s.units.Unit == 0 {
		return 0, invalidf("the unit of the other times is not known: give it with --unit, or in a header as in \"Duration (min)\"")
	}
	value := a.rat()
	value.Mul(value, big.NewRat(int64(a.unit), int64(s.units.Unit)))
	if decimals, exact := value.FloatPrec(); exact && decimals <= jobshop.MaxDecimals {
		digits := value.Mul(value, new(big.Rat).SetInt(power(decimals))).Num()
		if !digits.IsInt64() {
			return 0, tooLong()
		}
		return s.ticks(amount{digits.Int64(), decimals, s.units.Unit})
	}
	for _, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		if unit < s.units.Unit {
			s.finer.Unit, s.finer.Decimals = unit, 0
			return 1, nil
		}
	}
	return 0, tooFine()
}

func tooFine() error {
	return invalidf("the time has more than %d decimals, and nothing is rounded: round it in the file", jobshop.MaxDecimals)
}

func tooLong() error { return invalidf("the time exceeds the limit: sums of times could overflow") }
