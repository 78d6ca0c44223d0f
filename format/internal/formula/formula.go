// Package formula works out the plain formulas of a spreadsheet: arithmetic, conditions and exact
// lookups. Whatever else it meets makes the result [Unknown], so a result is never a guess.
//
// The calculator in excelize knows more functions, but it has no bound on its time or memory, and
// cannot tell a lookup of an empty cell from one of a 0.
package formula

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Kind is the type of a [Value].
type Kind uint8

// The kinds of value.
const (
	Unknown Kind = iota
	Empty
	Number
	Text
	Boolean // Number is 0 or 1
	Error   // Text is as in #N/A
	block   // a range of cells, which only a function can take
)

// Value is what a cell holds or a formula gives.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
	// Hollow marks the 0 of a formula that fetched an empty cell.
	Hollow bool

	area area
}

// Book is the cells that formulas refer to. Rows and columns count from 1.
type Book interface {
	Cell(sheet string, row, column int) Value
	// LastRow returns the last row that holds anything.
	LastRow(sheet string) int
}

// Formula is a formula of a sheet, without its "=". Down and Right are how far it was copied from
// the cell that it was written for.
type Formula struct {
	Text, Sheet string
	Down, Right int
}

// Value works the formula out.
func (f Formula) Value(book Book) Value {
	p := parser{Formula: f, book: book, rest: strings.TrimPrefix(f.Text, "=")}
	v := p.single(p.expression(0))
	switch {
	case p.failed || strings.TrimSpace(p.rest) != "":
		return Value{}
	case v.Kind == Empty:
		return Value{Kind: Number, Hollow: true}
	}
	return v
}

func number(x float64) Value {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Value{}
	}
	return Value{Kind: Number, Number: x}
}

func boolean(b bool) Value {
	if b {
		return Value{Kind: Boolean, Number: 1}
	}
	return Value{Kind: Boolean}
}

// Shown returns a number with the 15 digits that a spreadsheet shows and compares.
func Shown(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return x
}

// numeric reports whether all the values count as numbers. If not, it returns the result of
// calculating with them. Whether text is a number depends on the locale, so that is unknown.
func numeric(values ...Value) (fault Value, ok bool) {
	for _, v := range values {
		switch v.Kind {
		case Error:
			return v, false
		case Unknown, Text, block:
			return Value{}, false
		}
	}
	return Value{}, true
}

func apply(operator string, a, b Value) Value {
	switch {
	case a.Kind == Unknown || b.Kind == Unknown:
		return Value{}
	case a.Kind == Error:
		return a
	case b.Kind == Error:
		return b
	case operator == "&":
		return join(a, b)
	case strings.ContainsAny(operator, "<=>"):
		return compare(operator, a, b)
	}
	if fault, ok := numeric(a, b); !ok {
		return fault
	}
	x, y := a.Number, b.Number
	switch operator {
	case "*":
		return number(x * y)
	case "/":
		if y == 0 {
			return Value{Kind: Error, Text: "#DIV/0!"}
		}
		return number(x / y)
	case "^":
		return number(math.Pow(x, y))
	case "-":
		y = -y
	}
	if math.Abs(x+y) < 1e-15*math.Abs(x) { // a spreadsheet makes 0.3 - 0.1 - 0.2 exactly 0
		return number(0)
	}
	return number(x + y)
}

func join(values ...Value) Value {
	const longest = 1000
	text := ""
	for _, v := range values {
		switch {
		case v.Kind == Number && v.Number == math.Trunc(v.Number) && math.Abs(v.Number) < 1e15:
			text += strconv.FormatInt(int64(v.Number), 10)
		case v.Kind != Text && v.Kind != Empty || len(text)+len(v.Text) > longest:
			return Value{}
		default:
			text += v.Text
		}
	}
	return Value{Kind: Text, Text: text}
}

func equal(a, b Value) bool {
	return a.Kind == b.Kind && strings.EqualFold(a.Text, b.Text) &&
		(a.Number == b.Number || math.Abs(a.Number-b.Number) < 1e-15*math.Abs(a.Number))
}

func compare(operator string, a, b Value) Value {
	if a.Kind == Empty {
		a.Kind = b.Kind
	} else if b.Kind == Empty {
		b.Kind = a.Kind
	}
	switch same := equal(a, b); {
	case operator == "=" || operator == "<>":
		return boolean(same == (operator == "="))
	case same:
		return boolean(strings.HasSuffix(operator, "="))
	case a.Kind != Number || b.Kind != Number:
		return Value{}
	}
	return boolean(cmp.Less(a.Number, b.Number) == (operator[0] == '<'))
}
