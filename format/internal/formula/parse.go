package formula

import (
	"regexp"
	"strconv"
	"strings"
)

// parser works out a formula as it reads it.
type parser struct {
	Formula
	book   Book
	rest   string
	depth  int
	failed bool
}

// area is a range of cells, with both ends.
type area struct {
	sheet                    string
	top, left, bottom, right int
}

const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
	maxDepth   = 64 // of brackets, as in Excel
)

// operators holds those of two operands, from the loosest to the tightest.
var operators = [][]string{{"<>", "<=", ">=", "=", "<", ">"}, {"&"}, {"+", "-"}, {"*", "/"}, {"^"}}

var (
	functionText  = regexp.MustCompile(`^(?:_xlfn\.)?([A-Za-z][A-Za-z0-9.]*)\(`)
	referenceText = regexp.MustCompile(`^(?:'((?:[^']|'')+)'!|([\pL\pN_.]+)!)?(?:(\$?[A-Z]{1,3})(\$?\d{1,7})(?::(\$?[A-Z]{1,3})(\$?\d{1,7}))?|(\$?[A-Z]{1,3}):(\$?[A-Z]{1,3}))`)
	numberText    = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`)
	stringText    = regexp.MustCompile(`^"((?:[^"]|"")*)"`)
)

// take reads the first of the tokens that comes next, or returns "".
func (p *parser) take(tokens ...string) string {
	p.rest = strings.TrimLeft(p.rest, " \n")
	for _, token := range tokens {
		if rest, ok := strings.CutPrefix(p.rest, token); ok {
			p.rest = rest
			return token
		}
	}
	return ""
}

func (p *parser) match(pattern *regexp.Regexp) []string {
	m := pattern.FindStringSubmatch(p.rest)
	if m != nil {
		p.rest = p.rest[len(m[0]):]
	}
	return m
}

func (p *parser) fail() Value {
	p.failed, p.rest = true, ""
	return Value{}
}

func (p *parser) expression(level int) Value {
	if level == len(operators) {
		v := p.operand()
		for p.take("%") != "" {
			v = apply("/", p.single(v), number(100))
		}
		return v
	}
	v := p.expression(level + 1)
	for operator := p.take(operators[level]...); operator != ""; operator = p.take(operators[level]...) {
		v = apply(operator, p.single(v), p.single(p.expression(level+1)))
	}
	return v
}

func (p *parser) operand() Value {
	if p.depth++; p.depth > maxDepth {
		return p.fail()
	}
	defer func() { p.depth-- }()
	switch p.take("+", "-", "(", "TRUE()", "TRUE", "FALSE()", "FALSE") {
	case "+":
		return p.operand()
	case "-":
		return apply("-", number(0), p.single(p.operand()))
	case "(":
		if v := p.expression(0); p.take(")") != "" {
			return v
		}
		return p.fail()
	case "TRUE()", "TRUE":
		return boolean(true)
	case "FALSE()", "FALSE":
		return boolean(false)
	}
	if m := p.match(functionText); m != nil {
		var arguments []Value
		for end := p.take(")"); end != ")"; {
			arguments = append(arguments, p.expression(0))
			if end = p.take(",", ")"); end == "" {
				return p.fail()
			}
		}
		return p.call(strings.ToUpper(m[1]), arguments)
	}
	if m := p.match(referenceText); m != nil {
		return p.reference(m)
	}
	if m := p.match(numberText); m != nil {
		x, _ := strconv.ParseFloat(m[0], 64)
		return number(x)
	}
	if m := p.match(stringText); m != nil {
		return Value{Kind: Text, Text: strings.ReplaceAll(m[1], `""`, `"`)}
	}
	return p.fail()
}

func (p *parser) reference(m []string) Value {
	a := area{sheet: strings.ReplaceAll(m[1], "''", "'") + m[2]}
	if a.sheet == "" {
		a.sheet = p.Sheet
	}
	switch {
	case m[7] != "":
		a.top, a.left, a.bottom, a.right = 1, position(m[7], p.Right), maxRows, position(m[8], p.Right)
	case m[5] != "":
		a.top, a.left, a.bottom, a.right = position(m[4], p.Down), position(m[3], p.Right), position(m[6], p.Down), position(m[5], p.Right)
	default:
		a.top, a.left = position(m[4], p.Down), position(m[3], p.Right)
		a.bottom, a.right = a.top, a.left
	}
	if a.top < 1 || a.left < 1 || a.bottom < a.top || a.right < a.left || a.bottom > maxRows || a.right > maxColumns {
		return p.fail()
	}
	return Value{Kind: block, area: a}
}

// position reads a row's digits or a column's letters, and moves them unless a $ holds them.
func position(text string, moved int) int {
	if text[0] == '$' {
		text, moved = text[1:], 0
	}
	n, err := strconv.Atoi(text)
	for i := 0; err != nil && i < len(text); i++ {
		n = n*26 + int(text[i]-'A') + 1
	}
	return n + moved
}

// single returns the value of a range of one cell, and any other value as it is.
func (p *parser) single(v Value) Value {
	switch a := v.area; {
	case v.Kind != block:
		return v
	case a.top == a.bottom && a.left == a.right:
		return p.book.Cell(a.sheet, a.top, a.left)
	}
	return p.fail()
}
