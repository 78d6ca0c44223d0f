package plot

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jobshop/jobshop/internal/kit/words"
)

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

func (b *board) abridgeLanes() {
	names := make([]string, len(b.lanes))
	for i := range b.lanes {
		names[i] = b.lanes[i].name
	}
	for i, forms := range abridge(names) {
		b.lanes[i].short = forms
	}
}

// alwaysFits is the number of letters that the narrowest column of names holds.
const alwaysFits = 10

// wordPattern matches a number or up to ten letters, with what follows until the next.
var wordPattern = regexp.MustCompile(`(?:\pN+|[\pL\pM]{1,10}|^)[^\pL\pM\pN]*`)

// abridge returns ever shorter forms of each long name. They keep the words at which it parts from
// another name, and lose the others from the end, so that "Machining centre 1, hall B" becomes "…1…".
func abridge(names []string) [][]string {
	forms := make([][]string, len(names))
	isLong := func(name string) bool { return utf8.RuneCountInString(name) > alwaysFits }
	if !slices.ContainsFunc(names, isLong) {
		return forms
	}
	next, forks := map[string]string{}, map[string]bool{} // by the beginning of a name
	for _, name := range names {
		at := 0
		for _, word := range append(wordPattern.FindAllString(name, -1), "") {
			if other, known := next[name[:at]]; known && other != word {
				forks[name[:at]] = true
			}
			next[name[:at]] = word
			at += len(word)
		}
	}
	for i, name := range names {
		if !isLong(name) {
			continue
		}
		kept, at := wordPattern.FindAllString(name, -1), len(name)
		for k, word := range slices.Backward(kept) {
			at -= len(word)
			if forks[name[:at]] || k == 0 && len(forms[i]) == len(kept)-1 {
				continue
			}
			kept[k] = "…"
			forms[i] = append(forms[i], strings.ReplaceAll(strings.Join(slices.CompactFunc(slices.Clone(kept), bothCut), ""), " …", "…"))
		}
		if n := len(forms[i]); n > 0 {
			forms[i] = append(forms[i], stubs(forms[i][n-1])...)
		}
	}
	return forms
}

func bothCut(a, b string) bool { return a == "…" && b == "…" }

// stubs returns a form with its first word cut to three letters, and without that word.
func stubs(form string) []string {
	first, rest, _ := strings.Cut(form, "…")
	if letters := []rune(first); len(letters) > 3 && rest != "" {
		return []string{string(letters[:3]) + "…" + rest, "…" + rest}
	}
	return nil
}

// fitName returns the longest form of a name that fits the room.
func fitName[N int | float64](name string, short []string, room N, size func(string) N) string {
	for _, form := range short {
		if size(name) <= room {
			break
		}
		name = form
	}
	return words.Shorten(name, room, size)
}
