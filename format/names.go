package format

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// tidy removes what cannot be seen from a cell: outer and doubled spaces, and zero-width marks.
// Every kind of space becomes a plain one.
func tidy(text string) string {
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

// narrow turns the full-width letters, digits and brackets of East Asian keyboards into plain ones.
func narrow(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			return r - '！' + '!'
		}
		return r
	}, text)
}

// fold returns the same text for names that differ only in case, width and stray spaces.
func fold(name string) string {
	name = strings.ToLower(narrow(tidy(name)))
	if strings.ContainsAny(name, "ßς") { // their capitals do not turn back into them
		name = strings.NewReplacer("ß", "ss", "ς", "σ").Replace(name)
	}
	return name
}

// roster finds jobs, machines or families by name: exactly, or else ignoring case and spaces.
type roster struct {
	names         []string
	exact, folded map[string]int // in folded, -1 stands for several
	numbers       map[amount]int // likewise
}

func (r *roster) add(name string) int {
	if r.exact == nil {
		r.exact, r.folded = map[string]int{}, map[string]int{}
	}
	i, key := len(r.names), fold(name)
	r.names, r.exact[name] = append(r.names, name), i
	if _, taken := r.folded[key]; taken {
		r.folded[key] = -1
	} else {
		r.folded[key] = i
	}
	return i
}

func (r *roster) lookup(name string) (int, bool) {
	if i, ok := r.exact[name]; ok {
		return i, true
	}
	i, ok := r.folded[fold(name)]
	return i, ok && i >= 0
}

// lookupNumber finds "007" by "7" or "7.0", which is what a spreadsheet makes of it. Call it only
// once all names are added.
func (r *roster) lookupNumber(name string) (int, bool) {
	if r.numbers == nil {
		r.numbers = map[amount]int{}
		for i, known := range r.names {
			if a, err := parseAmount(known); err == nil {
				if _, taken := r.numbers[a]; taken {
					i = -1
				}
				r.numbers[a] = i
			}
		}
	}
	a, err := parseAmount(fold(name))
	i, ok := r.numbers[a]
	return i, err == nil && ok && i >= 0
}

// sameName is lookup and lookupNumber for one pair.
func sameName(a, b string) bool {
	if a == b || fold(a) == fold(b) {
		return true
	}
	x, errX := parseAmount(a)
	y, errY := parseAmount(b)
	return errX == nil && errY == nil && x == y
}

// spelling returns the first way that a name was written, and adds it if it is new.
func (r *roster) spelling(name string) string {
	i, ok := r.lookup(name)
	if !ok {
		i = r.add(strings.Clone(name))
	}
	return r.names[i]
}
