package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/jobshop/jobshop"
)

// Error says what is wrong with a file, and where. It wraps [jobshop.ErrInvalid], or
// [jobshop.ErrUnsupported] for a kind or version of file that cannot be read.
type Error struct {
	_ [0]func()

	// File and Sheet are empty where they do not apply.
	File, Sheet string
	// Line and Column count from 1, and are 0 where they do not apply. Column counts cells in a
	// table and characters elsewhere.
	Line, Column int
	// Err is the cause.
	Err error
}

// Error names the place and the cause.
func (e *Error) Error() string {
	if place := (place{e.File, e.Sheet, e.Line, e.Column}).String(); place != "" {
		return fmt.Sprintf("%s: %v", place, e.Err)
	}
	return fmt.Sprint(e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

type place struct {
	file, sheet  string
	line, column int
}

func (p place) String() string {
	var parts []string
	if p.file != "" {
		parts = append(parts, printable(p.file))
	}
	if p.sheet != "" {
		parts = append(parts, "sheet "+quote(p.sheet))
	}
	if p.line > 0 {
		parts = append(parts, "line "+strconv.Itoa(p.line))
	}
	if p.column > 0 && p.sheet != "" {
		parts = append(parts, fmt.Sprintf("column %d (cell %s%d)", p.column, columnLetters(p.column), p.line))
	} else if p.column > 0 {
		parts = append(parts, "column "+strconv.Itoa(p.column))
	}
	return strings.Join(parts, ", ")
}

func columnLetters(column int) string {
	if column == 0 {
		return ""
	}
	return columnLetters((column-1)/26) + string(rune('A'+(column-1)%26))
}

// wrap gives an error this place, unless it has one already.
func (p place) wrap(err error) error {
	if _, placed := errors.AsType[*Error](err); placed || err == nil {
		return err
	}
	return &Error{File: p.file, Sheet: p.sheet, Line: p.line, Column: p.column, Err: err}
}

func (p place) errorf(format string, args ...any) error { return p.wrap(invalidf(format, args...)) }

func (p place) remark(format string, args ...any) string {
	if where := p.String(); where != "" {
		return where + ": " + fmt.Sprintf(format, args...)
	}
	return fmt.Sprintf(format, args...)
}

func (p place) notef(c *config, format string, args ...any) { c.Note(p.remark(format, args...)) }

// fault matches a sentinel without repeating its text.
type fault struct {
	message  string
	sentinel error
}

func (f *fault) Error() string { return f.message }
func (f *fault) Unwrap() error { return f.sentinel }

func invalidf(format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), jobshop.ErrInvalid}
}

func unsupportedf(format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), jobshop.ErrUnsupported}
}

func overLimit(limit int, what string) error {
	return invalidf("the shop exceeds the limit of %d %s", limit, what)
}

// quote shows a file's text in a message: short, and without control codes.
func quote[S ~string | ~[]byte](text S) string {
	const most = 60
	if len(text) > most {
		return strconv.Quote(strings.ToValidUTF8(string(text[:most]), "") + "…")
	}
	return strconv.Quote(string(text))
}

func printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

// list quotes the first few items.
func list[S ~string](items []S) string {
	const most = 100
	var quoted []string
	for _, item := range items[:min(len(items), most)] {
		quoted = append(quoted, quote(item))
	}
	if len(items) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(quoted, ", ")
}
