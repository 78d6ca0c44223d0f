// Package words measures and fits text for people to read, on a terminal or in a chart.
package words

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Printable makes text safe to show on one line. It replaces what could steer a terminal, reorder
// the text around it, or make XML invalid. Escaping markup is left to each format.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Cut keeps the first characters of a text, with an ellipsis for any others.
func Cut(text string, characters int) string {
	for i := range text {
		if characters == 0 {
			return text[:i] + "…"
		}
		characters--
	}
	return text
}

// Clean returns as much of a name as any chart shows, [Printable].
func Clean(name string) string { return Printable(Cut(name, 200)) }

// Cells returns how many columns of a terminal the text takes.
func Cells(text string) int { return uniseg.StringWidth(text) }

// Shorten returns the text, cut with an ellipsis if its size exceeds the room, or "" if not even
// one character fits.
func Shorten[N int | float64](text string, room N, size func(string) N) string {
	if size(text) <= room {
		return text
	}
	fitting := ""
	for letters := uniseg.NewGraphemes(text); letters.Next(); {
		_, end := letters.Positions()
		cut := strings.TrimRight(text[:end], " ") + "…"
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
