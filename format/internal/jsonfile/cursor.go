// Package jsonfile reads and writes shops as JSON. Its cursor and writer serve schedules too.
package jsonfile

import (
	"bytes"
	"errors"
	"iter"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// version is the newest version of the JSON layouts.
const version = 1

// Cursor reads a document value by value, and gives each error its line and column.
//
// The first error sticks: after it, every value reads as zero and every loop ends.
type Cursor struct {
	src     *stream.Source
	decoder jsontext.Decoder
	base    int // where the decoder's input begins
	Err     error
}

// NewCursor checks a document's syntax, and returns a cursor at its beginning.
func NewCursor(src *stream.Source) (*Cursor, error) {
	c := CursorAt(src, 0)
	c.Skip()
	if at := c.At(); at < len(src.Data) {
		c.Failf(at, "this is not valid JSON: there is more after the end of the document")
	}
	c.Seek(0)
	return c, c.Err
}

// CursorAt returns a cursor at a value of a document that [NewCursor] has checked.
func CursorAt(src *stream.Source, at int) *Cursor {
	c := &Cursor{src: src}
	c.Seek(at)
	return c
}

// Seek moves to the value at an offset.
func (c *Cursor) Seek(at int) {
	c.base = at
	// Labels may repeat a name. Fields refuses other repeats.
	c.decoder.Reset(bytes.NewBuffer(c.src.Data[at:]), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// At returns the offset of the next value.
func (c *Cursor) At() int {
	data, at := c.src.Data, c.base+int(c.decoder.InputOffset())
	for at < len(data) && (data[at] <= ' ' || data[at] == ',' || data[at] == ':') {
		at++
	}
	return at
}

func (c *Cursor) Fail(at int, err error) {
	if c.Err == nil && err != nil {
		c.Err = c.src.At(at).Wrap(err)
	}
}

func (c *Cursor) Failf(at int, format string, args ...any) {
	c.Fail(at, report.Invalidf(format, args...))
}

// check keeps an error of the decoder.
func (c *Cursor) check(err error) {
	if err == nil {
		return
	}
	at := c.At()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		at, err = c.base+int(syntax.ByteOffset), syntax.Err
	}
	c.Failf(at, "this is not valid JSON: %v", err)
}

func (c *Cursor) peek() jsontext.Kind {
	if c.Err != nil {
		return 0
	}
	return c.decoder.PeekKind()
}

// bracket consumes the beginning or end of an object or an array.
func (c *Cursor) bracket() {
	if c.Err == nil {
		_, err := c.decoder.ReadToken()
		c.check(err)
	}
}

// Token consumes a value, and returns it as it is written.
func (c *Cursor) Token() []byte {
	if c.Err != nil {
		return nil
	}
	value, err := c.decoder.ReadValue()
	c.check(err)
	return value
}

// Skip consumes a value.
func (c *Cursor) Skip() { c.Token() }

func (c *Cursor) expect(ok bool, what string) bool {
	if !ok && c.Err == nil {
		if at := c.At(); c.peek() == '"' {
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
		for c.bracket(); c.peek() == '"'; {
			at := c.At()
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
		c.bracket()
	}
}

// Items yields the offset of each item of an array, and the loop's body consumes the item.
func (c *Cursor) Items() iter.Seq[int] {
	return func(yield func(int) bool) {
		if !c.expect(c.peek() == '[', "an array") {
			return
		}
		for c.bracket(); c.Err == nil && c.peek() != ']'; {
			if !yield(c.At()) {
				return
			}
		}
		c.bracket()
	}
}

// Index returns the offset of each field's value, and leaves the cursor where it was.
func (c *Cursor) Index() map[string]int {
	start, offsets := c.At(), map[string]int{}
	for name := range c.Fields() {
		if len(offsets) < 100 {
			offsets[name] = c.At()
		}
		c.Skip()
	}
	c.Seek(start)
	return offsets
}

func (c *Cursor) bytes() []byte {
	if !c.expect(c.peek() == '"', "text in quotes") {
		return nil
	}
	raw := c.Token()
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	text, _ := jsontext.AppendUnquote(nil, raw) // half of a surrogate pair becomes U+FFFD
	return text
}

func (c *Cursor) Text() string { return string(c.bytes()) }

func (c *Cursor) boolean() bool {
	return c.expect(c.peek() == 't' || c.peek() == 'f', "true or false") && c.Token()[0] == 't'
}

func (c *Cursor) Amount() measure.Amount {
	if !c.expect(c.peek() == '0', "a number") {
		return measure.Amount{}
	}
	at := c.At()
	a, err := measure.ParseAmount(c.Token())
	c.Fail(at, err)
	return a
}

func (c *Cursor) Whole() int64 {
	at := c.At()
	a := c.Amount()
	if a.Decimals > 0 {
		c.Failf(at, "expected a whole number")
	}
	return a.Digits
}

func (c *Cursor) Position() int {
	at := c.At()
	n := c.Whole()
	if n < 0 || n > jobshop.MaxOperations {
		c.Failf(at, "there is no position %d", n)
	}
	return int(n)
}

func (c *Cursor) ticks(s *measure.Scale) int64 {
	at := c.At()
	ticks, err := s.Ticks(c.Amount())
	c.Fail(at, err)
	return ticks
}

// Header checks a document's version, and returns the units that it declares.
func (c *Cursor) Header(offsets map[string]int) (units jobshop.Units) {
	start := c.At()
	defer c.Seek(start)
	seek := func(name string) bool {
		at, found := offsets[name]
		if found {
			c.Seek(at)
		}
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
		units.Decimals = c.readDecimals()
	}
	return units
}

func (c *Cursor) readDecimals() int {
	at := c.At()
	decimals := c.Whole()
	if decimals < 0 || decimals > jobshop.MaxDecimals {
		c.Failf(at, "decimals must be from 0 to %d", jobshop.MaxDecimals)
		return 0
	}
	return int(decimals)
}
