// Package suggest guesses what a misspelt name was meant to be.
package suggest

import (
	"fmt"
	"strings"
)

// Closest returns the choice that is a slip or two away from word, or that begins with it, or "".
func Closest(word string, choices []string) string {
	word = strings.ToLower(word)
	best, least := "", min(2, (len(word)+1)/3)+1
	for _, choice := range choices {
		d := distance(word, choice)
		if len(word) >= 3 && strings.HasPrefix(choice, word) {
			d = min(d, 1)
		}
		if d < least {
			best, least = choice, d
		}
	}
	return best
}

// Hint returns the end of an error message about word: the closest choice, or else all of them.
func Hint(word string, choices []string) string {
	if closest := Closest(word, choices); closest != "" {
		return fmt.Sprintf("did you mean %q?", closest)
	}
	return "choose from " + strings.Join(choices, ", ")
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
