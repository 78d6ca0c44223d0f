// Package lists reads cells that may hold several names, or several times.
package lists

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/label"
)

// Mark is what stands between the parts of a cell.
type Mark uint8

const (
	None  Mark = iota
	Bar        // |, a word like "or", or brackets: any one of them
	Comma      // or a semicolon
	Slash
	Plus  // or & or a word like "and"
	Arrow // one after another
)

var (
	bars    = regexp.MustCompile(`\|`)
	arrows  = regexp.MustCompile(`(?i)[-=–]*>+|[→⇒➔➜⟶»]| (?:then|dann|puis) `)
	ors     = regexp.MustCompile(`(?i),? (?:or|oder|ou|oppure|lub|eller) `)
	commas  = regexp.MustCompile(`[,;，、；]`)
	pluses  = regexp.MustCompile(`(?i)[+&]| (?:and|und|et|with|mit) `)
	slashes = regexp.MustCompile(`[/\\]| o `)
	spaces  = regexp.MustCompile(` `)
	dashes  = regexp.MustCompile(` [-–] `)
	hyphens = regexp.MustCompile(`[-–]`)
	quoted  = regexp.MustCompile(`'([^']*)'|"([^"]*)"|[‘“]([^’”]*)[’”]`)
)

func split(text string, at *regexp.Regexp) (parts []string) {
	for _, part := range at.Split(text, jobshop.MaxMachines+1) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

// Flatten tidies a cell, and sets its lines apart as a list's parts. They may still be one name.
func Flatten(text string) string {
	mark := "; "
	if strings.Contains(text, "|") {
		mark = "|"
	}
	return label.Tidy(strings.ReplaceAll(strings.TrimSpace(text), "\n", mark))
}

// unbracket returns what one pair of brackets around the whole text holds.
func unbracket(text string) (string, bool) {
	for _, pair := range []string{"[]", "{}", "()"} {
		if n := len(text); n > 2 && text[0] == pair[0] && strings.IndexByte(text, pair[1]) == n-1 {
			return strings.TrimSpace(text[1 : n-1]), true
		}
	}
	return text, false
}

// items returns the names in a list as programs print it: ['Saw', 'Drill'], {1,2} or [1 2].
func items(text string) []string {
	inside, bracketed := unbracket(text)
	if matches := quoted.FindAllStringSubmatch(inside, -1); strings.Trim(quoted.ReplaceAllString(inside, ""), " ,;") == "" && (bracketed || len(matches) > 1) {
		var names []string
		for _, m := range matches {
			if name := label.Tidy(m[1] + m[2] + m[3]); name != "" {
				names = append(names, name)
			}
		}
		return names
	}
	if !bracketed {
		return nil
	}
	if parts, mark := cut(inside); mark != None {
		return parts
	}
	if words := strings.Fields(inside); len(words) > 1 && alike(words) {
		return words
	}
	if text[0] == '(' {
		return nil
	}
	return []string{inside}
}

// cut splits a cell at the mark that counts most, whether or not it is a list.
func cut(text string) ([]string, Mark) {
	if !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		return []string{text}, None
	}
	if names := items(text); len(names) > 0 {
		if strings.ContainsAny(text, ">→") && !strings.ContainsAny(text, `'"`) && len(names) > 1 {
			return names, Arrow
		}
		return names, Bar
	}
	if parts := split(text, arrows); len(parts) > 1 {
		return parts, Arrow
	}
	if parts := split(text, bars); len(parts) > 0 && parts[0] != text {
		return parts, Bar
	}
	if ors.MatchString(text) {
		if parts := split(ors.ReplaceAllString(text, ","), commas); len(parts) > 1 {
			return parts, Bar
		}
	}
	if parts := split(text, commas); len(parts) > 0 && parts[0] != text {
		return parts, Comma
	}
	if parts := split(text, pluses); len(parts) > 1 {
		return parts, Plus
	}
	if parts := split(text, slashes); len(parts) > 1 {
		return parts, Slash
	}
	return []string{text}, None
}

// Known splits a cell whose names should all be known. A known name is never split.
func Known(text string, known func(string) bool) []string {
	if known(text) {
		return []string{text}
	}
	if parts := split(text, bars); len(parts) > 1 {
		return parts
	}
	parts, mark := cut(text)
	if words := strings.Fields(text); mark == None && all(words, known) && len(words) > 0 {
		return words
	}
	return completed(parts, known)
}

// completed reads "Lathe 1/2" as "Lathe 1" and "Lathe 2", if there is a "Lathe 2" and no "2".
func completed(parts []string, known func(string) bool) []string {
	prefix, digits := label.SplitNumber(parts[0])
	for i, part := range parts {
		if digits != "" && strings.Trim(part, "0123456789") == "" && !known(part) && known(prefix+part) {
			parts[i] = prefix + part
		}
	}
	return parts
}

func all(names []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !holds(name) })
}

// alike reports whether names are of one series.
func alike(names []string) bool {
	return all(names[1:], func(name string) bool { return siblings(names[0], name) })
}

// OfOneSeries reports whether two names differ only in a number or a last letter that stands alone.
func OfOneSeries(a, b string) bool {
	stem := func(name string) string {
		words := strings.FieldsFunc(label.Fold(name), isGap)
		if last := len(words) - 1; last > 0 && len(words[last]) == 1 {
			words = words[:last]
		}
		prefix, _ := label.SplitNumber(strings.Join(words, ""))
		return prefix
	}
	return stem(a) == stem(b)
}

// siblings reports whether two names are like M1 and M2, "Saw left" and "Saw right", or A and B.
func siblings(a, b string) bool {
	a, b = label.Fold(a), label.Fold(b)
	prefixA, digitsA := label.SplitNumber(a)
	prefixB, digitsB := label.SplitNumber(b)
	wordsA, wordsB := strings.FieldsFunc(a, isGap), strings.FieldsFunc(b, isGap)
	switch {
	case a == b:
		return false
	case prefixA == prefixB && digitsA+digitsB != "":
		return true
	case len(wordsA) > 1 && len(wordsB) > 1:
		last := wordsA[len(wordsA)-1]
		return wordsA[0] == wordsB[0] || len(last) > 2 && last == wordsB[len(wordsB)-1]
	}
	return len(a) == len(b) && len(a) > 0 && a[:len(a)-1] == b[:len(b)-1] && len(a) != 2 && len(a) != 3
}

func isGap(r rune) bool { return r == ' ' || r == '-' || r == '_' }

// Times returns the times in a cell that goes with n machines. Only in a route, or within brackets,
// may a bare comma, a hyphen or a space stand between them.
func Times(text string, n int, route bool) []string {
	inside, bracketed := unbracket(text)
	if n == 1 {
		return []string{inside}
	}
	sure := strings.Split(strings.NewReplacer(";", "|", ", ", "|").Replace(inside), "|")
	for i := range sure {
		sure[i] = strings.Trim(sure[i], ` '"`)
	}
	separators := []*regexp.Regexp{arrows, slashes, ors}
	if route || bracketed {
		separators = append(separators, commas, hyphens, spaces)
	}
	for _, at := range separators {
		if parts := split(inside, at); len(sure) == 1 && len(parts) == n {
			return parts
		}
	}
	return sure
}

// Route returns the stops in a cell that is known to hold a route. Each may still be a choice of machines.
func Route(text, times string) []string {
	if names := items(text); len(names) > 0 {
		return names
	}
	for _, at := range []*regexp.Regexp{arrows, commas, bars} {
		if stops := split(text, at); len(stops) > 1 {
			return stops
		}
	}
	for _, at := range []*regexp.Regexp{dashes, slashes, pluses, hyphens, spaces} { // these may also be part of a name
		stops := split(text, at)
		if n := len(stops); n > 1 && len(Times(times, n, n > 2 || !strings.Contains(times, ","))) == n {
			return stops
		}
	}
	return []string{text}
}

var (
	pair      = regexp.MustCompile(`[(\[] ?['"]?([^,()\[\]'"]+)['"]?, ?(\d[^,()\[\]]*)[)\]]`)
	timedStop = regexp.MustCompile(`^(.+?) ?(?:[(\[](\d[^()\[\]]*)[)\]]|[:=] ?(\d.*))$`)
	stopEnds  = regexp.MustCompile(`, |[;|]`)
)

// TimedRoute returns the machine and the time of each stop in a route such as "Saw (3) > Drill (2)",
// "Saw: 3; Drill: 2" or "[(0, 3), (1, 2)]". It returns nil for any other text.
func TimedRoute(text string) (stops [][2]string) {
	text = Flatten(text)
	if strings.Trim(pair.ReplaceAllString(text, ""), "[](),;>- ") == "" {
		for _, m := range pair.FindAllStringSubmatch(text, -1) {
			stops = append(stops, [2]string{strings.TrimSpace(m[1]), strings.TrimSpace(m[2])})
		}
		return stops
	}
	parts := split(text, arrows)
	if len(parts) == 1 {
		parts = split(strings.ReplaceAll(text, "),", "), "), stopEnds)
	}
	for _, part := range parts {
		m := timedStop.FindStringSubmatch(part)
		if m == nil {
			return nil
		}
		stops = append(stops, [2]string{m[1], m[2] + m[3]})
	}
	return stops
}
