// Package words measures and fits text for people to read, on a terminal or in a chart.
package words

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// maxName is the most characters of a name that any chart shows.
const maxName = 200

// Clean makes a name safe to show on one line. It replaces what could steer a terminal, reorder
// the text around it, or make XML invalid. Escaping markup is left to each format.
func Clean(name string) string {
	var b strings.Builder
	count := 0
	for _, r := range name {
		if count++; count > maxName {
			return b.String() + "…"
		}
		switch {
		case unicode.IsSpace(r):
			r = ' '
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
			r = unicode.ReplacementChar
		}
		b.WriteRune(r)
	}
	return b.String()
}

// Cells returns how many columns of a terminal the text takes.
func Cells(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Shorten returns the text, cut with an ellipsis if its size exceeds the room, or "" if not even
// one character fits.
func Shorten[N int | float64](text string, room N, size func(string) N) string {
	if size(text) <= room {
		return text
	}
	fitting := ""
	for i := range text {
		if i == 0 {
			continue
		}
		cut := strings.TrimRight(text[:i], " ") + "…"
		if size(cut) > room {
			break
		}
		fitting = cut
	}
	return fitting
}

// Pad cuts or fills the text to a number of terminal columns.
func Pad(text string, columns int) string {
	text = Shorten(text, columns, Cells)
	return text + strings.Repeat(" ", columns-Cells(text))
}

// Grouped writes a count with commas between thousands.
func Grouped[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Counted writes a count and its noun, as in "1 job" and "2,000 jobs".
func Counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Wrap writes items with a gap between them, in lines no wider than width.
func Wrap(w io.Writer, items []string, gap string, width int) {
	line := ""
	for _, item := range items {
		item = Shorten(item, width, Cells)
		if line != "" && Cells(line+item) > width {
			fmt.Fprintln(w, strings.TrimRight(line, " "))
			line = ""
		}
		line += item + gap
	}
	fmt.Fprintln(w, strings.TrimRight(line, " "))
}
