package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// parsed is a flag whose text a function checks, so that errors are in a person's words.
type parsed struct {
	text string
	set  func(string) error
	// choices are what a shell offers to complete it with.
	choices []string
}

func (p *parsed) String() string { return p.text }
func (p *parsed) Type() string   { return "value" }

func (p *parsed) Set(text string) error {
	p.text = text
	return p.set(text)
}

// wholeNumber is a flag from least to most. It also takes 1e6.
func wholeNumber[N int | int64](n *N, least, most N) *parsed {
	p := &parsed{set: func(text string) error {
		value, ok := decimal(text)
		if !ok || !value.IsInt() || value.Num().Cmp(big.NewInt(int64(least))) < 0 {
			return fmt.Errorf("must be a whole number from %d", least)
		}
		if value.Num().Cmp(big.NewInt(int64(most))) > 0 {
			return fmt.Errorf("must be at most %d", most)
		}
		*n = N(value.Num().Int64())
		return nil
	}}
	if *n != 0 {
		p.text = fmt.Sprint(*n)
	}
	return p
}

func seedValue(seed *uint64) *parsed {
	return &parsed{text: fmt.Sprint(*seed), set: func(text string) (err error) {
		if *seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			return fmt.Errorf("must be a whole number from 0 to %d", uint64(math.MaxUint64))
		}
		return nil
	}}
}

// timeLimit is a flag for a duration above 0. A bare number is seconds.
func timeLimit(d *time.Duration) *parsed {
	return &parsed{set: func(text string) (err error) {
		if _, bare := decimal(text); bare {
			text += "s"
		}
		if *d, err = time.ParseDuration(text); err != nil || *d <= 0 {
			return errors.New("must be a time above 0, such as 500ms, 10s or 1h30m")
		}
		return nil
	}}
}

// costValue is a flag for a cost in the units of a shop that is not read yet.
func costValue(cost **big.Rat) *parsed {
	return &parsed{set: func(text string) error {
		var ok bool
		if *cost, ok = decimal(text); !ok {
			return errors.New("must be a number")
		}
		return nil
	}}
}

var decimalForm = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?$`)

// decimal reads a number exactly.
func decimal(text string) (*big.Rat, bool) {
	if !decimalForm.MatchString(text) {
		return nil, false
	}
	return new(big.Rat).SetString(text)
}

// ticksUpTo returns the most ticks that are no more than a value in units.
func ticksUpTo(value *big.Rat, units jobshop.Units) int64 {
	ticks := new(big.Int).Mul(value.Num(), big.NewInt(units.Ticks()))
	if ticks.Div(ticks, value.Denom()); ticks.IsInt64() {
		return ticks.Int64()
	}
	return int64(ticks.Sign()) * (math.MaxInt64 - 1) // MaxInt64 is the cost of no schedule
}

// parseTime reads a flag's date, or its number in the given units, as ticks of the current ones.
// A flag that is not set gives 0.
func parseTime(flag, text string, given, current jobshop.Units) (int64, error) {
	converted := cmp.Or(text, "0")
	if number, ok := decimal(text); ok && given.Unit != current.Unit {
		converted = inUnit(number, given, current).FloatString(jobshop.MaxDecimals)
	}
	ticks, err := format.ParseTime(converted, current)
	if err != nil {
		return 0, Usagef("%s: %w%s", flag, err, dateAdvice(text, current))
	}
	if ticks < 0 {
		return 0, Usagef("%s %s is before the plan begins, at %s", flag, text, format.FormatTime(0, current))
	}
	return ticks, nil
}

// dateAdvice names the flag without which a shop cannot take a date, if there is one.
func dateAdvice(text string, units jobshop.Units) string {
	date, err := format.ParseDate(text)
	switch {
	case err != nil:
	case units.Origin.IsZero():
		return `: say when the plan starts, as in --origin "2027-03-01 08:00"`
	case date.Location() != time.UTC && units.Origin.Location() == time.UTC:
		return ", or give --zone"
	}
	return ""
}

// inUnit converts a number from one unit of time to another, if both are known.
func inUnit(value *big.Rat, from, to jobshop.Units) *big.Rat {
	if from.Unit <= 0 || to.Unit <= 0 {
		return value
	}
	return new(big.Rat).Mul(value, big.NewRat(int64(from.Unit), int64(to.Unit)))
}

// nonEmpty is a text flag for which "" would silently mean the same as leaving it out.
func nonEmpty(value *string) *parsed {
	return &parsed{set: func(text string) error {
		if *value = text; text == "" {
			return errors.New("must not be empty")
		}
		return nil
	}}
}

func oneOf(text string, choices ...string) error {
	if slices.Contains(choices, text) {
		return nil
	}
	last := len(choices) - 1
	return fmt.Errorf("must be %s or %s", strings.Join(choices[:last], ", "), choices[last])
}
