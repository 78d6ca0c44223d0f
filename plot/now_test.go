package plot

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// replanned was made at 10. Before that the saw cut a from 0 to 2, was set up, cut b from 4 to 6 and
// stood idle. It cuts c from 15 to 20.
func replanned(t *testing.T) *jobshop.Timetable {
	t.Helper()
	shop := must(jobshop.NewShop([]jobshop.Machine{{Name: "Saw", Setups: []jobshop.Setup{{From: "a", To: "b", Duration: 2}}}}, []jobshop.Job{
		{Name: "a", Operations: []jobshop.Operation{op("", 0, 2)}},
		{Name: "b", Operations: []jobshop.Operation{op("", 0, 2)}},
		{Name: "c", Operations: []jobshop.Operation{op("", 0, 5)}, Release: 15},
	}))
	return must(jobshop.Replan(t.Context(), shop, inOrder(shop), 10, randomSearch, jobshop.WithIterationLimit(1))).Schedule
}

func TestTextKeepsThePastAndRulesNow(t *testing.T) {
	const want = `Schedule
3 jobs, 3 operations, makespan 20,
replanned at 10
     0         5         10         15
Saw |aaaa~~~~bbbb........|..........CCCCCCCCCC|
                         ^ now
a=a  b=b  c=c
CAPITALS critical path  ~ setup  . idle
`
	if diff := cmp.Diff(want, render(t, Gantt{Width: 47}, Text, replanned(t))); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestPictureKeepsThePastAndRulesNow(t *testing.T) {
	s := replanned(t)
	texts := parseSVG(t, render(t, Gantt{}, SVG, s)).Texts
	if !slices.Contains(texts, "Now") || !slices.Contains(texts, setupKey) || slices.Contains(texts, closedKey) {
		t.Errorf("want now and a setup, but no closed time: %q", texts)
	}
	var bars, lines []canvas.Box
	for _, shape := range drawn(newBoard(Gantt{}, s), 1200).Shapes {
		if r, ok := shape.(canvas.Rectangle); ok && r.Tip != "" {
			bars = append(bars, r.Box)
		} else if ok && r.Fill == present {
			lines = append(lines, r.Box)
		}
	}
	if middle := (bars[0].Left + bars[2].Right) / 2; len(lines) == 0 || math.Abs(lines[0].Centre().X-middle) > 0.5 {
		t.Errorf("the line is at %v, want %v", lines, middle)
	}
	if texts := parseSVG(t, render(t, Gantt{From: 11}, SVG, s)).Texts; slices.Contains(texts, "Now") {
		t.Error("a chart that begins after now has its line")
	}
}
