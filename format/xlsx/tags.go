package xlsx

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// tags reads the XML of sheets and shared strings without allocating. These are nearly all of a
// workbook, and encoding/xml takes several times as long over them as everything else together.
// What it returns is good until the next call of next.
type tags struct {
	r     io.Reader
	store []byte
	rest  []byte // the part of store that is yet to be read
	depth int
	err   error

	name       []byte // without its prefix
	attributes []byte
	// A tag like <v/> both opens and closes.
	opens, closes bool
	// text is the character data since the last tag, with references resolved.
	text []byte
}

// maxToken bounds a tag or a piece of text. A cell holds at most 32,767 characters.
const maxToken = 4 << 20

// next moves to the next tag. It reports false at the end, and after an error.
func (t *tags) next() bool {
	t.text = t.text[:0]
	for t.err == nil {
		start := 0
		if len(t.rest) == 0 || t.rest[0] != '<' {
			start = bytes.IndexByte(t.rest, '<')
		}
		n := -1
		if start >= 0 {
			n = markupLength(t.rest[start:])
		}
		if n < 0 {
			if !t.fill() {
				return false
			}
			continue
		}
		if start > 0 {
			t.addText(t.rest[:start])
		}
		markup := t.rest[start+1 : start+n-1]
		t.rest = t.rest[start+n:]
		if len(markup) > 0 && markup[0] != '!' && markup[0] != '?' {
			t.setTag(markup)
			return t.err == nil
		}
		if data, ok := bytes.CutPrefix(markup, []byte("![CDATA[")); ok {
			t.text = append(t.text, data[:len(data)-2]...)
		}
		if len(t.text) > maxToken {
			t.err = damaged("a text is too long")
		}
	}
	return false
}

// markupLength returns the length of the tag, comment or CDATA section at the start of b, or -1
// if b ends first.
func markupLength(b []byte) int {
	if len(b) > 1 && b[1] == '!' {
		for _, ends := range [][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}} {
			if inside, ok := bytes.CutPrefix(b, []byte(ends[0])); ok {
				if i := bytes.Index(inside, []byte(ends[1])); i >= 0 {
					return len(ends[0]) + i + len(ends[1])
				}
				return -1
			}
		}
	}
	for i := 1; i < len(b); i++ {
		switch c := b[i]; c {
		case '>':
			return i + 1
		case '"', '\'':
			for i++; i < len(b) && b[i] != c; {
				i++
			}
		}
	}
	return -1
}

func (t *tags) setTag(markup []byte) {
	t.opens, t.closes = true, false
	if markup[0] == '/' {
		t.opens, t.closes, markup = false, true, markup[1:]
		t.depth--
	} else if markup[len(markup)-1] == '/' {
		t.closes, markup = true, markup[:len(markup)-1]
	} else {
		t.depth++
	}
	from, to := 0, 0
	for ; to < len(markup) && markup[to] > ' '; to++ {
		if markup[to] == ':' {
			from = to + 1
		}
	}
	t.name, t.attributes = markup[from:to], markup[to:]
}

// attribute returns the tag's next attribute, or a nil name after the last.
func (t *tags) attribute() (name, value []byte) {
	b, i := t.attributes, 0
	for i < len(b) && b[i] <= ' ' {
		i++
	}
	from := i
	for i < len(b) && b[i] != '=' && b[i] > ' ' {
		i++
	}
	name = b[from:i]
	for i < len(b) && b[i] != '"' && b[i] != '\'' {
		i++
	}
	for end := i + 1; end < len(b); end++ {
		if b[end] == b[i] {
			t.attributes = b[end+1:]
			return name, b[i+1 : end]
		}
	}
	return nil, nil
}

// fill reads more, and reports whether there was any.
func (t *tags) fill() bool {
	if len(t.rest) > maxToken {
		t.err = damaged("a tag or a text is too long")
		return false
	}
	if size := max(2*len(t.rest), 64<<10); size > len(t.store) {
		t.store = make([]byte, size)
	}
	kept := copy(t.store, t.rest)
	n, err := 0, error(nil)
	for more := 0; err == nil && kept+n < len(t.store); n += more {
		more, err = t.r.Read(t.store[kept+n:])
	}
	t.rest = t.store[:kept+n]
	if err != nil && !errors.Is(err, io.EOF) {
		t.err = damaged(err)
	} else if n == 0 && (t.depth != 0 || slices.Contains(t.rest, '<')) {
		t.err = damaged("its XML ends early")
	}
	return n > 0 && t.err == nil
}

var entities = map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// addText resolves references and line ends, as XML 1.0 says.
func (t *tags) addText(raw []byte) {
	for i := 0; i < len(raw); i++ {
		switch c := raw[i]; {
		case c == '&':
			name, _, ended := bytes.Cut(raw[i+1:], []byte(";"))
			r, ok := entities[string(name)]
			if digits, numbered := bytes.CutPrefix(name, []byte("#")); numbered {
				base := 10
				if len(digits) > 0 && digits[0] == 'x' {
					digits, base = digits[1:], 16
				}
				n, err := strconv.ParseUint(string(digits), base, 21)
				r, ok = rune(n), err == nil
			}
			if !ok || !ended {
				t.err = damaged("its XML has a stray &")
				return
			}
			t.text, i = utf8.AppendRune(t.text, r), i+len(name)+1
		case c != '\r':
			t.text = append(t.text, c)
		case i+1 == len(raw) || raw[i+1] != '\n':
			t.text = append(t.text, '\n')
		}
	}
}

// richText appends the text of the element that has just opened, <si> or <is>. It leaves out the
// phonetic guides of East Asian text.
func (t *tags) richText(text []byte) []byte {
	if t.closes {
		return text
	}
	for depth, phonetic := t.depth, false; t.next() && t.depth >= depth; {
		if string(t.name) == "rPh" {
			phonetic = !t.closes
		} else if string(t.name) == "t" && !t.opens && !phonetic {
			if text = append(text, t.text...); len(text) > maxToken {
				t.err = damaged("a text is too long")
			}
		}
	}
	return text
}

// unescape resolves codes like _x000D_, which stand for what XML cannot hold (ECMA-376, part 1, 22.9.2.19).
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	const length = len("_x0000_")
	var units []uint16
	for text != "" {
		if len(text) >= length && text[:2] == "_x" && text[length-1] == '_' {
			if unit, err := strconv.ParseUint(text[2:length-1], 16, 16); err == nil {
				units, text = append(units, uint16(unit)), text[length:]
				continue
			}
		}
		r, n := utf8.DecodeRuneInString(text)
		units, text = utf16.AppendRune(units, r), text[n:]
	}
	return string(utf16.Decode(units))
}
