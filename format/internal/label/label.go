// Package label compares and finds the names that people type.
package label

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/jobshop/jobshop/format/internal/measure"
)

// Tidy removes what cannot be seen from a cell: outer and doubled spaces, and zero-width marks.
// Every kind of space becomes a plain one.
func Tidy(text string) string {
	plain := true
	for i := 0; i < len(text) && plain; i++ {
		ch := text[i]
		plain = ch > ' ' && ch < utf8.RuneSelf || ch == ' ' && i > 0 && i+1 < len(text) && text[i-1] != ' '
	}
	if plain {
		return text
	}
	text = strings.Map(func(r rune) rune {
		switch r {
		case '\u200b', '\u200e', '\u200f', '\u2060', '\ufeff', '\u00ad':
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(strings.Join(strings.FieldsFunc(text, unicode.IsSpace), " "))
}

// Narrow turns the full-width letters, digits and brackets of East Asian keyboards into plain ones.
func Narrow(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			return r - '！' + '!'
		}
		return r
	}, text)
}

// Fold returns the same text for names that differ only in case, width and stray spaces,
// or as 1001 and 1001.0 do.
func Fold(name string) string {
	name = strings.ToLower(Narrow(Tidy(name)))
	if strings.ContainsAny(name, "ßς") { // their capitals do not turn back into them
		name = strings.NewReplacer("ß", "ss", "ς", "σ").Replace(name)
	}
	return Unfloated(name)
}

// Unfloated returns "1001" for "1001.0", which is what a program makes of it in a column with gaps.
// Three zeros may be a thousand.
func Unfloated(name string) string {
	if i := strings.LastIndexAny(name, ".,"); i > 0 && (name[i+1:] == "0" || name[i+1:] == "00") && strings.Trim(name[:i], "0123456789") == "" {
		return name[:i]
	}
	return name
}

// Roster finds jobs, machines or families by name: exactly, or else ignoring case and spaces.
type Roster struct {
	Names         []string
	Exact, folded map[string]int         // in folded, -1 stands for several
	numbers       map[measure.Amount]int // likewise
}

func (r *Roster) Add(name string) int {
	if r.Exact == nil {
		r.Exact, r.folded = map[string]int{}, map[string]int{}
	}
	i, key := len(r.Names), Fold(name)
	r.Names, r.Exact[name] = append(r.Names, name), i
	if _, taken := r.folded[key]; taken {
		r.folded[key] = -1
	} else {
		r.folded[key] = i
	}
	return i
}

func (r *Roster) Lookup(name string) (int, bool) {
	if i, ok := r.Exact[name]; ok {
		return i, true
	}
	i, ok := r.folded[Fold(name)]
	return i, ok && i >= 0
}

// LookupNumber finds "007" by "7" or "7.0", which is what a spreadsheet makes of it. Call it only
// once all names are added.
func (r *Roster) LookupNumber(name string) (int, bool) {
	if r.numbers == nil {
		r.numbers = map[measure.Amount]int{}
		for i, known := range r.Names {
			if a, err := measure.ParseAmount(known); err == nil {
				if _, taken := r.numbers[a]; taken {
					i = -1
				}
				r.numbers[a] = i
			}
		}
	}
	a, err := measure.ParseAmount(Fold(name))
	i, ok := r.numbers[a]
	return i, err == nil && ok && i >= 0
}

// SameName is lookup and lookupNumber for one pair.
func SameName(a, b string) bool {
	if a == b || Fold(a) == Fold(b) {
		return true
	}
	x, errX := measure.ParseAmount(a)
	y, errY := measure.ParseAmount(b)
	return errX == nil && errY == nil && x == y
}

// Spelling returns the first way that a name was written, and adds it if it is new.
func (r *Roster) Spelling(name string) string {
	i, ok := r.Lookup(name)
	if !ok {
		i = r.Add(strings.Clone(name))
	}
	return r.Names[i]
}

// IsNone reports whether text is empty, or one of the usual marks for no value.
func IsNone(text string) bool {
	switch text {
	case "", "-", "–", "—", "[]":
		return true
	}
	return len(text) <= 4 && text[0]|0x20 == 'n' && slices.Contains([]string{"n/a", "na", "nan", "nat", "null", "none"}, strings.ToLower(text))
}

// OneSlip reports whether two keys differ by at most one character that is added, changed or swapped with its neighbour.
func OneSlip(a, b []rune) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(b)-len(a) > 1 {
		return false
	}
	for len(a) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// SplitNumber cuts a name like "M12" or "Op 10" before its digits.
func SplitNumber(name string) (prefix, digits string) {
	prefix = strings.TrimRight(name, "0123456789")
	return prefix, name[len(prefix):]
}

func CompareDigits(a, b string) int {
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
