// Package jsonfile reads and writes shops as JSON. Its cursor and writer serve schedules too.
package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"iter"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// version is the newest version of the JSON layouts.
const version = 1

// Cursor walks JSON that encoding/json has found valid. Unlike that package's decoder it knows
// where each value is, keeps decimals exact, and notices a field that is given twice.
//
// The first error sticks: after it, every value reads as zero and every loop ends.
type Cursor struct {
	src *stream.Source
	At  int // where the next value begins
	Err error
}

func NewCursor(src *stream.Source) (*Cursor, error) {
	if !json.Valid(src.Data) {
		err := json.Unmarshal(src.Data, new(struct{}))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, src.At(int(syntax.Offset)-1).Errorf("this is not valid JSON: %v", err)
		}
		return nil, report.Invalidf("this is not valid JSON: %v", err)
	}
	c := &Cursor{src: src}
	c.advance(0)
	return c, nil
}

func (c *Cursor) Fail(at int, err error) {
	if c.Err == nil && err != nil {
		c.Err = c.src.At(at).Wrap(err)
	}
}

func (c *Cursor) Failf(at int, format string, args ...any) {
	c.Fail(at, report.Invalidf(format, args...))
}

func (c *Cursor) peek() byte {
	if c.Err != nil || c.At >= len(c.src.Data) {
		return 0
	}
	return c.src.Data[c.At]
}

// advance moves n bytes on, and then past spaces and separators.
func (c *Cursor) advance(n int) {
	data := c.src.Data
	for c.At += n; c.At < len(data) && (data[c.At] <= ' ' || data[c.At] == ',' || data[c.At] == ':'); {
		c.At++
	}
}

// Token consumes a string, a number, a literal or a bracket.
func (c *Cursor) Token() []byte {
	data, n := c.src.Data[c.At:], 1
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

// Skip consumes a value.
func (c *Cursor) Skip() {
	if first := c.peek(); first != '{' && first != '[' {
		c.Token()
		return
	}
	data, n := c.src.Data[c.At:], 1
	for depth := 1; depth > 0; n++ {
		switch data[n] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case '"':
			for n++; data[n] != '"'; n++ {
				if data[n] == '\\' {
					n++
				}
			}
		}
	}
	c.advance(n)
}

func (c *Cursor) expect(ok bool, what string) bool {
	if !ok && c.Err == nil {
		if at := c.At; c.peek() == '"' {
			c.Failf(at, "expected %s, not the text %s", what, report.Quote(c.bytes()))
		} else {
			c.Failf(at, "expected %s, not %s", what, report.Quote(c.Token()))
		}
	}
	return c.Err == nil
}

// Fields yields the name of each field that is not null, and the loop's body consumes its value.
// A name that is not among the known ones is an error, unless none are given.
func (c *Cursor) Fields(known ...string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if !c.expect(c.peek() == '{', "an object") {
			return
		}
		var seen uint64
		for c.advance(1); c.peek() == '"'; {
			at := c.At
			raw := c.bytes()
			i := slices.IndexFunc(known, func(name string) bool { return name == string(raw) })
			var name string
			switch {
			case known == nil:
				name = string(raw)
			case i < 0:
				c.Failf(at, "unknown field %s: the fields here are %s", report.Quote(raw), report.List(known))
			case seen&(1<<i) != 0:
				c.Failf(at, "the field %s is given twice", report.Quote(raw))
			default:
				name, seen = known[i], seen|1<<i
			}
			if c.peek() == 'n' {
				c.Token()
			} else if c.Err != nil || !yield(name) {
				return
			}
		}
		c.Token()
	}
}

// Items yields the offset of each item of an array, and the loop's body consumes the item.
func (c *Cursor) Items() iter.Seq[int] {
	return func(yield func(int) bool) {
		if !c.expect(c.peek() == '[', "an array") {
			return
		}
		for c.advance(1); c.Err == nil && c.peek() != ']'; {
			if !yield(c.At) {
				return
			}
		}
		c.Token()
	}
}

// Index returns the offset of each field's value, and leaves the cursor where it was.
func (c *Cursor) Index() map[string]int {
	start, offsets := c.At, map[string]int{}
	for name := range c.Fields() {
		if len(offsets) < 100 {
			offsets[name] = c.At
		}
		c.Skip()
	}
	c.At = start
	return offsets
}

func (c *Cursor) bytes() []byte {
	if !c.expect(c.peek() == '"', "text in quotes") {
		return nil
	}
	at := c.At
	raw := c.Token()
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	var text string
	if err := json.Unmarshal(raw, &text); err != nil {
		c.Failf(at, "%v", err)
	}
	return []byte(text)
}

func (c *Cursor) Text() string { return string(c.bytes()) }

func (c *Cursor) boolean() bool {
	return c.expect(c.peek() == 't' || c.peek() == 'f', "true or false") && c.Token()[0] == 't'
}

func (c *Cursor) isNumber() bool { return c.peek() == '-' || c.peek() >= '0' && c.peek() <= '9' }

func (c *Cursor) Amount() measure.Amount {
	if !c.expect(c.isNumber(), "a number") {
		return measure.Amount{}
	}
	at := c.At
	a, err := measure.ParseAmount(c.Token())
	c.Fail(at, err)
	return a
}

func (c *Cursor) Whole() int64 {
	at := c.At
	a := c.Amount()
	if a.Decimals > 0 {
		c.Failf(at, "expected a whole number")
	}
	return a.Digits
}

func (c *Cursor) Position() int {
	at := c.At
	n := c.Whole()
	if n < 0 || n > jobshop.MaxOperations {
		c.Failf(at, "there is no position %d", n)
	}
	return int(n)
}

func (c *Cursor) ticks(s *measure.Scale) int64 {
	at := c.At
	ticks, err := s.Ticks(c.Amount())
	c.Fail(at, err)
	return ticks
}

// Header checks a document's version, and returns the units that it declares.
func (c *Cursor) Header(offsets map[string]int) (units jobshop.Units) {
	start := c.At
	defer func() { c.At = start }()
	seek := func(name string) (found bool) {
		c.At, found = offsets[name]
		return found && c.Err == nil
	}
	if !seek("version") {
		c.Failf(start, `the field "version" is missing: it should be %d`, version)
	} else if v := c.Whole(); v > version {
		c.Fail(offsets["version"], report.Unsupportedf("version %d is newer than this program, which reads version %d", v, version))
	} else if v < 1 {
		c.Failf(offsets["version"], "there is no version %d", v)
	}
	var err error
	if seek("unit") {
		units.Unit, err = measure.ParseUnit(c.Text())
		c.Fail(offsets["unit"], err)
	}
	if seek("origin") {
		units.Origin, err = measure.ParseDate(c.Text())
		c.Fail(offsets["origin"], err)
	}
	if seek("zone") && !units.Origin.IsZero() {
		zone, err := measure.ParseZone(c.Text())
		if err == nil {
			units.Origin, err = measure.InZone(units.Origin, zone)
		}
		c.Fail(offsets["zone"], err)
	}
	if seek("decimals") {
		if decimals := c.Whole(); decimals >= 0 && decimals <= jobshop.MaxDecimals {
			units.Decimals = int(decimals)
		} else {
			c.Failf(offsets["decimals"], "decimals must be from 0 to %d", jobshop.MaxDecimals)
		}
	}
	return units
}
