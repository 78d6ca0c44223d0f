package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestEveryPaperIsPrintedAndDrawn(t *testing.T) {
	t.Chdir(t.TempDir())
	out := testkit.Stdout(t, main)
	chart, err := os.ReadFile("papers.svg")
	if err != nil {
		t.Fatal(err)
	}
	for _, paper := range papers {
		if !regexp.MustCompile(`(?m)^` + paper.name + ` +\d+$`).MatchString(out) {
			t.Errorf("no cost for %s in:\n%s", paper.name, out)
		}
		if !strings.Contains(string(chart), ">"+paper.name) {
			t.Errorf("the chart does not name %s", paper.name)
		}
	}
}
