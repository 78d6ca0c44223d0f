package formula

import (
	"iter"
	"math"
	"slices"
	"strings"
)

var notFound = Value{Kind: Error, Text: "#N/A"}

func (p *parser) call(name string, arguments []Value) Value {
	n := len(arguments)
	if n == 0 {
		return Value{}
	}
	switch name {
	case "SUM", "MIN", "MAX":
		return p.gather(name, arguments)
	case "VLOOKUP", "HLOOKUP", "XLOOKUP", "MATCH", "INDEX":
		return p.lookUp(name, arguments)
	}
	for i := range arguments {
		arguments[i] = p.single(arguments[i])
	}
	switch first := arguments[0]; {
	case name == "IFERROR" && n == 2 && first.Kind == Error, name == "IFNA" && n == 2 && first == notFound:
		return arguments[1]
	case (name == "IFERROR" || name == "IFNA") && n == 2:
		return first
	case name == "IF" && (n == 2 || n == 3):
		if fault, ok := numeric(first); !ok {
			return fault
		} else if first.Number != 0 {
			return arguments[1]
		}
		return append(arguments, boolean(false))[2]
	case name == "CONCATENATE" || name == "CONCAT":
		return join(arguments...)
	}
	return calculate(name, arguments)
}

// calculate applies a function of numbers.
func calculate(name string, arguments []Value) Value {
	if _, ok := numeric(arguments...); !ok {
		return Value{}
	}
	var x [3]float64
	for i, v := range arguments[:min(len(arguments), len(x))] {
		x[i] = v.Number
	}
	switch n, scale := len(arguments), math.Pow(10, math.Trunc(x[1])); {
	case name == "ABS" && n == 1:
		return number(math.Abs(x[0]))
	case name == "INT" && n == 1:
		return number(math.Floor(Shown(x[0])))
	case name == "ROUND" && n == 2:
		return number(math.Round(Shown(x[0]*scale)) / scale)
	case name == "ROUNDDOWN" && n == 2:
		return number(math.Trunc(Shown(x[0]*scale)) / scale)
	case name == "ROUNDUP" && n == 2:
		return number(math.Copysign(math.Ceil(Shown(math.Abs(x[0])*scale)), x[0]) / scale)
	case name == "CEILING" && n == 2 && x[0] >= 0 && x[1] > 0:
		return number(math.Ceil(Shown(x[0]/x[1])) * x[1])
	case name == "TIME" && n == 3 && slices.Min(x[:]) >= 0:
		return number(math.Mod(math.Trunc(x[0])*3600+math.Trunc(x[1])*60+math.Trunc(x[2]), 86400) / 86400)
	}
	return Value{}
}

// cells yields a range row by row, as far down as its sheet goes.
func (p *parser) cells(a area) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for row, last := a.top, min(a.bottom, max(a.top, p.book.LastRow(a.sheet))); row <= last; row++ {
			for column := a.left; column <= a.right; column++ {
				if !yield(p.book.Cell(a.sheet, row, column)) {
					return
				}
			}
		}
	}
}

// gather takes the sum, the least or the most. Of a range, only the numbers count.
func (p *parser) gather(name string, arguments []Value) Value {
	total, seen := 0.0, false
	for _, argument := range arguments {
		values := slices.Values([]Value{argument})
		if argument.Kind == block {
			values = p.cells(argument.area)
		}
		for v := range values {
			if argument.Kind == block && (v.Kind == Empty || v.Kind == Text || v.Kind == Boolean) {
				continue
			}
			switch fault, ok := numeric(v); {
			case !ok:
				return fault
			case name == "SUM":
				total += v.Number
			case !seen || (v.Number < total) == (name == "MIN"):
				total, seen = v.Number, true
			}
		}
	}
	return number(total)
}

// lookUp applies the functions that find a cell, in their forms that want an exact match.
func (p *parser) lookUp(name string, arguments []Value) Value {
	n := len(arguments)
	whole := func(i int) int { // -1 for what is no whole number
		v := p.single(arguments[i])
		if v.Kind != Number && v.Kind != Boolean || v.Number < 0 || v.Number > maxRows || v.Number != math.Trunc(v.Number) {
			return -1
		}
		return int(v.Number)
	}
	if name == "INDEX" {
		for i := 1; i < n; i++ {
			if v := p.single(arguments[i]); v.Kind == Error {
				return v
			}
		}
		switch n {
		case 3:
			return arguments[0].at(whole(1), whole(2))
		case 2:
			return arguments[0].along(whole(1))
		}
	}
	if n < 3 {
		return Value{}
	}
	key, table := p.single(arguments[0]), arguments[1]
	keys := table
	switch {
	case name == "VLOOKUP" && n == 4 && whole(3) == 0:
		keys.area.right = keys.area.left
	case name == "HLOOKUP" && n == 4 && whole(3) == 0:
		keys.area.bottom = keys.area.top
	case name == "MATCH" && n == 3 && whole(2) == 0, name == "XLOOKUP" && n <= 4:
	default:
		return Value{}
	}
	switch found := p.find(key, keys); {
	case name == "XLOOKUP" && n == 4 && found == notFound && key.Kind != Error:
		return arguments[3]
	case found.Kind != Number || name == "MATCH":
		return found
	case name == "VLOOKUP":
		return table.at(int(found.Number), whole(2))
	case name == "HLOOKUP":
		return table.at(whole(2), int(found.Number))
	default:
		return arguments[2].along(int(found.Number))
	}
}

// find returns the position, from 1, of a key in a row or a column.
func (p *parser) find(key, keys Value) Value {
	if key.Kind == Error {
		return key
	}
	if key.Kind == Unknown || key.Kind == Empty || strings.ContainsAny(key.Text, "*?~") || keys.along(1).Kind != block {
		return Value{}
	}
	i := 0
	for v := range p.cells(keys.area) {
		if i++; v.Kind == Unknown {
			return v
		} else if equal(key, v) {
			return number(float64(i))
		}
	}
	return notFound
}

// at returns one cell of a range, counting from 1.
func (v Value) at(row, column int) Value {
	a := v.area
	top, left := a.top+row-1, a.left+column-1
	if v.Kind != block || row < 1 || column < 1 || top > a.bottom || left > a.right {
		return Value{}
	}
	return Value{Kind: block, area: area{a.sheet, top, left, top, left}}
}

// along is at for a range of one row or one column.
func (v Value) along(i int) Value {
	switch {
	case v.area.top == v.area.bottom:
		return v.at(1, i)
	case v.area.left == v.area.right:
		return v.at(i, 1)
	}
	return Value{}
}
