package words

import (
	"strings"
	"testing"
)

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"Säge 旋盤":         "Säge 旋盤",
		"a\x1b[2Jb\r\n\t": "a\ufffd[2Jb   ",
		"\u009b\u202e":    "\ufffd\ufffd",
		"a\u2028b\uffff":  "a b\ufffd",
		"\x9b":            "\ufffd",
	} {
		if got := Printable(text); got != want {
			t.Errorf("Printable(%q) = %q, want %q", text, got, want)
		}
	}
	if got := Clean(strings.Repeat("ä", 201)); got != strings.Repeat("ä", 200)+"…" {
		t.Errorf("a long name became %q", got)
	}
}

func TestLettersOfSeveralCodesStayWhole(t *testing.T) {
	const welder = "👩\u200d🏭"
	for text, want := range map[string]int{"saw": 3, "旋盤": 4, "Sa\u0308ge": 4, welder: 2} {
		if got := Cells(text); got != want {
			t.Errorf("%q takes %d columns, want %d", text, got, want)
		}
	}
	if got := Shorten(welder+welder+welder, 5, Cells); got != welder+welder+"…" {
		t.Errorf("got %q", got)
	}
}
