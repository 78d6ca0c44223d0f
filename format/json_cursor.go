package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"iter"
	"slices"

	"github.com/jobshop/jobshop"
)

// version is the newest version of the JSON layouts.
const version = 1

// cursor walks JSON that encoding/json has found valid. Unlike that package's decoder it knows
// where each value is, keeps decimals exact, and notices a field that is given twice.
//
// The first error sticks: after it, every value reads as zero and every loop ends.
type cursor struct {
	src *source
	at  int // where the next value begins
	err error
}

func newCursor(src *source) (*cursor, error) {
	if !json.Valid(src.data) {
		err := json.Unmarshal(src.data, new(struct{}))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, src.at(int(syntax.Offset)-1).errorf("this is not valid JSON: %v", err)
		}
		return nil, invalidf("this is not valid JSON: %v", err)
	}
	c := &cursor{src: src}
	c.advance(0)
	return c, nil
}

func (c *cursor) fail(at int, err error) {
	if c.err == nil && err != nil {
		c.err = c.src.at(at).wrap(err)
	}
}

func (c *cursor) failf(at int, format string, args ...any) { c.fail(at, invalidf(format, args...)) }

func (c *cursor) peek() byte {
	if c.err != nil || c.at >= len(c.src.data) {
		return 0
	}
	return c.src.data[c.at]
}

// advance moves n bytes on, and then past spaces and separators.
func (c *cursor) advance(n int) {
	data := c.src.data
	for c.at += n; c.at < len(data) && (data[c.at] <= ' ' || data[c.at] == ',' || data[c.at] == ':'); {
		c.at++
	}
}

// token consumes a string, a number, a literal or a bracket.
func (c *cursor) token() []byte {
	data, n := c.src.data[c.at:], 1
	switch c.peek() {
	case 0:
		return nil
	case '{', '}', '[', ']':
	case '"':
		for ; data[n] != '"'; n++ {
			if data[n] == '\\' {
				n++
			}
		}
		n++
	default:
		for n < len(data) && data[n] > ' ' && data[n] != ',' && data[n] != '}' && data[n] != ']' {
			n++
		}
	}
	c.advance(n)
	return data[:n]
}

func (c *cursor) skip() {
	for depth := 0; c.err == nil; {
		switch c.token()[0] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		if depth == 0 {
			return
		}
	}
}

func (c *cursor) expect(ok bool, what string) bool {
	if !ok && c.err == nil {
		if at := c.at; c.peek() == '"' {
			c.failf(at, "expected %s, not the text %s", what, quote(c.bytes()))
		} else {
			c.failf(at, "expected %s, not %s", what, quote(c.token()))
		}
	}
	return c.err == nil
}

// fields yields the name of each field that is not null, and the loop's body consumes its value.
// A name that is not among the known ones is an error, unless none are given.
func (c *cursor) fields(known ...string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if !c.expect(c.peek() == '{', "an object") {
			return
		}
		var seen uint64
		for c.advance(1); c.peek() == '"'; {
			at := c.at
			raw := c.bytes()
			i := slices.IndexFunc(known, func(name string) bool { return name == string(raw) })
			var name string
			switch {
			case known == nil:
				name = string(raw)
			case i < 0:
				c.failf(at, "unknown field %s: the fields here are %s", quote(raw), list(known))
			case seen&(1<<i) != 0:
				c.failf(at, "the field %s is given twice", quote(raw))
			default:
				name, seen = known[i], seen|1<<i
			}
			if c.peek() == 'n' {
				c.token()
			} else if c.err != nil || !yield(name) {
				return
			}
		}
		c.token()
	}
}

// items yields the offset of each item of an array, and the loop's body consumes the item.
func (c *cursor) items() iter.Seq[int] {
	return func(yield func(int) bool) {
		if !c.expect(c.peek() == '[', "an array") {
			return
		}
		for c.advance(1); c.err == nil && c.peek() != ']'; {
			if !yield(c.at) {
				return
			}
		}
		c.token()
	}
}

// index returns the offset of each field's value, and leaves the cursor where it was.
func (c *cursor) index() map[string]int {
	start, offsets := c.at, map[string]int{}
	for name := range c.fields() {
		if len(offsets) < 100 {
			offsets[name] = c.at
		}
		c.skip()
	}
	c.at = start
	return offsets
}

func (c *cursor) bytes() []byte {
	if !c.expect(c.peek() == '"', "text in quotes") {
		return nil
	}
	at := c.at
	raw := c.token()
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	var text string
	if err := json.Unmarshal(raw, &text); err != nil {
		c.failf(at, "%v", err)
	}
	return []byte(text)
}

func (c *cursor) text() string { return string(c.bytes()) }

func (c *cursor) boolean() bool {
	return c.expect(c.peek() == 't' || c.peek() == 'f', "true or false") && c.token()[0] == 't'
}

func (c *cursor) isNumber() bool { return c.peek() == '-' || c.peek() >= '0' && c.peek() <= '9' }

func (c *cursor) amount() amount {
	if !c.expect(c.isNumber(), "a number") {
		return amount{}
	}
	at := c.at
	a, err := parseAmount(c.token())
	c.fail(at, err)
	return a
}

func (c *cursor) whole() int64 {
	at := c.at
	a := c.amount()
	if a.decimals > 0 {
		c.failf(at, "expected a whole number")
	}
	return a.digits
}

func (c *cursor) position() int {
	at := c.at
	n := c.whole()
	if n < 0 || n > jobshop.MaxOperations {
		c.failf(at, "there is no position %d", n)
	}
	return int(n)
}

func (c *cursor) ticks(s *scale) int64 {
	at := c.at
	ticks, err := s.ticks(c.amount())
	c.fail(at, err)
	return ticks
}

// header checks a document's version, and returns the units that it declares.
func (c *cursor) header(offsets map[string]int) (units jobshop.Units) {
	start := c.at
	defer func() { c.at = start }()
	seek := func(name string) (found bool) {
		c.at, found = offsets[name]
		return found && c.err == nil
	}
	if !seek("version") {
		c.failf(start, `the field "version" is missing: it should be %d`, version)
	} else if v := c.whole(); v > version {
		c.fail(offsets["version"], unsupportedf("version %d is newer than this program, which reads version %d", v, version))
	} else if v < 1 {
		c.failf(offsets["version"], "there is no version %d", v)
	}
	var err error
	if seek("unit") {
		units.Unit, err = ParseUnit(c.text())
		c.fail(offsets["unit"], err)
	}
	if seek("origin") {
		units.Origin, err = ParseDate(c.text())
		c.fail(offsets["origin"], err)
	}
	if seek("decimals") {
		if decimals := c.whole(); decimals >= 0 && decimals <= jobshop.MaxDecimals {
			units.Decimals = int(decimals)
		} else {
			c.failf(offsets["decimals"], "decimals must be from 0 to %d", jobshop.MaxDecimals)
		}
	}
	return units
}
