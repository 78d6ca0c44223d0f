package plot

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// maxName is the most characters of a name that any chart shows.
const maxName = 200

// clean makes a name safe to show on one line. It replaces what could steer a terminal, reorder
// the text around it, or make XML invalid. Escaping markup is left to each format.
func clean(name string) string {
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

// cells returns how many columns of a terminal the text takes.
func cells(text string) int {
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

// shorten returns the text, cut with an ellipsis if its size exceeds the room, or "" if not even
// one character fits.
func shorten[N int | float64](text string, room N, size func(string) N) string {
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

// shortNames gives each job its order number for bars that cannot hold its name, since "Order 10…"
// fits a hundred jobs and "1042" fits one. For "Shaft WO-17" those are "WO-17" and "17". A form
// that two jobs would share is left out.
func shortNames(jobs []job) {
	uses := map[string]int{}
	for j := range jobs {
		for word := range strings.FieldsSeq(jobs[j].name) {
			if i := strings.IndexAny(word, "0123456789"); i >= 0 {
				jobs[j].short = slices.Compact([]string{word, word[i:]})
				break
			}
		}
		for _, form := range jobs[j].short {
			uses[form]++
		}
	}
	for j := range jobs {
		jobs[j].short = slices.DeleteFunc(jobs[j].short, func(form string) bool { return uses[form] > 1 })
	}
}

// pad cuts or fills the text to a number of terminal columns.
func pad(text string, columns int) string {
	text = shorten(text, columns, cells)
	return text + strings.Repeat(" ", columns-cells(text))
}

// grouped writes a count with commas between thousands.
func grouped[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// counted writes a count and its noun, as in "1 job" and "2,000 jobs".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}
