package suggest

import "testing"

func TestClosest(t *testing.T) {
	choices := []string{"solve", "check", "convert", "iterations", "ga", "eo"}
	for word, want := range map[string]string{
		"slove": "solve", "sovle": "solve", "SOLVE": "solve", "chek": "check", "conv": "convert",
		"iteratoins": "iterations", "gaa": "ga", "": "", "x": "", "plot": "",
	} {
		if got := Closest(word, choices); got != want {
			t.Errorf("Closest(%q) = %q, want %q", word, got, want)
		}
	}
}

func TestHint(t *testing.T) {
	for word, want := range map[string]string{"tabo": `did you mean "tabu"?`, "anneal": "choose from auto, tabu"} {
		if got := Hint(word, []string{"auto", "tabu"}); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}
