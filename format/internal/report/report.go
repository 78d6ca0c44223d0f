// Package report words errors and notes, and gives them their place in a file.
package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// Error is a cause with its place. Package format hands it out as its own Error.
type Error struct {
	Place
	Err error
}

func (e *Error) Error() string { return e.Remark("%v", e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Place is where something stands in a file. What does not apply is zero.
type Place struct {
	File, Sheet  string
	Line, Column int
}

func (p Place) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, words.Printable(p.File))
	}
	if p.Sheet != "" {
		parts = append(parts, "sheet "+Quote(p.Sheet))
	}
	if p.Line > 0 {
		parts = append(parts, "line "+strconv.Itoa(p.Line))
	}
	if p.Column > 0 && p.Sheet != "" {
		parts = append(parts, fmt.Sprintf("column %d (cell %s%d)", p.Column, columnLetters(p.Column), p.Line))
	} else if p.Column > 0 {
		parts = append(parts, "column "+strconv.Itoa(p.Column))
	}
	return strings.Join(parts, ", ")
}

func columnLetters(column int) string {
	if column == 0 {
		return ""
	}
	return columnLetters((column-1)/26) + string(rune('A'+(column-1)%26))
}

// Wrap gives an error this place, unless it has one already.
func (p Place) Wrap(err error) error {
	if _, ok := errors.AsType[*Error](err); ok || err == nil {
		return err
	}
	return &Error{p, err}
}

func (p Place) Errorf(format string, args ...any) error { return p.Wrap(Invalidf(format, args...)) }

func (p Place) Remark(format string, args ...any) string {
	if where := p.String(); where != "" {
		return where + ": " + fmt.Sprintf(format, args...)
	}
	return fmt.Sprintf(format, args...)
}

func (p Place) Notef(c *option.Set, format string, args ...any) { c.Note(p.Remark(format, args...)) }

// fault matches a sentinel without repeating its text.
type fault struct {
	message  string
	sentinel error
}

func (f *fault) Error() string { return f.message }
func (f *fault) Unwrap() error { return f.sentinel }

func Invalidf(format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), jobshop.ErrInvalid}
}

func Unsupportedf(format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), jobshop.ErrUnsupported}
}

func OverLimit(limit int, what string) error {
	return Invalidf("the shop exceeds the limit of %d %s", limit, what)
}

// Quote shows a file's text in a message: short, and without control codes.
func Quote[S ~string | ~[]byte](text S) string {
	const most = 60
	if len(text) > most {
		return strconv.Quote(strings.ToValidUTF8(string(text[:most]), "") + "…")
	}
	return strconv.Quote(string(text))
}

// Argument returns text as it is typed into a shell, which runs none of it.
func Argument(text string) string {
	text = words.Printable(text)
	switch {
	case strings.ContainsAny(text, "\"$`\\!"):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	case strings.ContainsFunc(text, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) && !strings.ContainsRune("=.,_-", r) }):
		return `"` + text + `"`
	}
	return text
}

// List quotes the first few items.
func List[S ~string](items []S) string {
	const most = 100
	var quoted []string
	for _, item := range items[:min(len(items), most)] {
		quoted = append(quoted, Quote(item))
	}
	if len(items) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(quoted, ", ")
}
