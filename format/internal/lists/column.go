package lists

import (
	"regexp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/label"
)

// Column is the different cells of a column of names. Together they show which of them are lists.
type Column struct {
	Cells []string
	seen  map[string]bool
	parts map[string]sighting // by folded name
}

// sighting is where a name was seen.
type sighting struct {
	sure           bool // alone, or in what can only be a list
	leads, follows bool
	cells          int
}

// Add takes a cell as [Flatten] returns it.
func (c *Column) Add(text string) {
	if c.seen[text] || text == "" {
		return
	}
	if c.seen == nil {
		c.seen, c.parts = map[string]bool{}, map[string]sighting{}
	}
	text = strings.Clone(text)
	c.seen[text], c.Cells = true, append(c.Cells, text)
	parts, mark := cut(text)
	for i, part := range parts {
		s := c.parts[label.Fold(part)]
		c.parts[label.Fold(part)] = sighting{s.sure || mark <= Bar, s.leads || i == 0, s.follows || i > 0, s.cells + 1}
	}
}

// Has reports whether any cell holds the name.
func (c *Column) Has(name string) bool { return c.parts[label.Fold(name)].cells > 0 }

// List is what a cell holds. With a Mark of None it is one name.
type List struct {
	Names []string
	Mark  Mark
	// Guess is set if the cell could as well be one name, or mean all of its names.
	Guess bool
	// Divisible is set for one name that could be a list, though nothing suggests so.
	Divisible bool
}

// Read takes a cell apart. The listed names are those of a table of machines.
func (c *Column) Read(text string, listed func(string) bool) List {
	whole := List{Names: []string{text}}
	if listed(text) {
		return whole
	}
	if parts := split(text, bars); len(parts) > 1 && all(parts, listed) {
		return List{Names: parts, Mark: Bar}
	}
	sure := func(name string) bool { return c.parts[label.Fold(name)].sure || listed(name) }
	parts, mark := cut(text)
	if words := strings.Fields(text); mark == None && len(words) > 1 && all(words, sure) {
		return List{Names: words, Mark: Comma, Guess: !alike(words)}
	}
	if mark <= Bar || len(parts) == 1 {
		return List{Names: parts, Mark: min(mark, Bar)}
	}
	if mark == Comma && label.Unfloated(text) != text && !sure(parts[1]) { // 1001,0
		return whole
	}
	parts = completed(parts, sure)
	attested := func(name string) bool {
		s := c.parts[label.Fold(name)]
		return sure(name) || s.leads && s.follows || (mark == Comma || len(name) > 1) &&
			slices.ContainsFunc(parts[:min(len(parts), 100)], func(other string) bool { return siblings(name, other) })
	}
	suggested := slices.ContainsFunc(parts, func(name string) bool { return attested(name) || c.parts[label.Fold(name)].cells > 1 })
	if mark != Comma && !suggested {
		whole.Divisible = true
		return whole
	}
	return List{Names: parts, Mark: mark, Guess: mark == Plus || !all(parts, attested)}
}

// Cut is Read for a cell that the user has said is a list.
func Cut(text string) List {
	parts, mark := cut(text)
	if words := strings.Fields(text); mark == None && len(words) > 1 && alike(words) {
		parts, mark = words, Comma
	}
	return List{Names: parts, Mark: mark}
}

// Whole is Read for a cell in which the user has said that only | sets names apart.
func Whole(text string) List {
	if parts := split(text, bars); len(parts) > 1 {
		return List{Names: parts, Mark: Bar}
	}
	return List{Names: []string{text}}
}

// Together returns the parts of a cell that are all needed. Each may still be a choice.
func Together(text string) []string {
	for _, at := range []*regexp.Regexp{pluses, commas} {
		if parts := split(text, at); len(parts) > 1 && items(text) == nil {
			return parts
		}
	}
	if strings.Contains(text, "|") || ors.MatchString(text) {
		return []string{text}
	}
	return Cut(text).Names
}

// IsAnyone reports whether text stands for anyone who can do the work.
func IsAnyone(text string) bool {
	return len(text) < 12 && slices.Contains([]string{"any", "anyone", "anybody", "all", "*", "alle", "beliebig", "egal"}, strings.ToLower(text))
}

// IsPlaceholder reports whether text stands where a name is still missing.
func IsPlaceholder(text string) bool {
	return label.IsNone(text) || strings.Trim(text, "?") == "" || strings.EqualFold(text, "tbd") || strings.EqualFold(text, "tba")
}
