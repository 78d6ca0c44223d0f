package plot

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
)

// inFamilies returns 30 jobs without due dates, in which job j takes j+1 and has family j mod n.
func inFamilies(n int) *jobshop.Timetable {
	jobs := make([]jobshop.Job, 30)
	for j := range jobs {
		jobs[j].Operations = []jobshop.Operation{op("", 0, int64(j+1))}
		jobs[j].Operations[0].Family = fmt.Sprintf("%c", 'a'+j%n)
	}
	return inOrder(must(jobshop.NewShop(make([]jobshop.Machine, 1), jobs)))
}

func TestDefaultColouringSuitsTheShop(t *testing.T) {
	for i, c := range []struct {
		schedule *jobshop.Timetable
		want     Colouring
	}{{queue(20), ByJob}, {queue(21), ByLateness}, {inFamilies(10), ByFamily}, {inFamilies(11), ByCompletion}, {classic(21, 2), ByCompletion}} {
		if got := newBoard(Gantt{}, c.schedule).scheme.by; got != c.want {
			t.Errorf("shop %d is coloured by %v, want %v", i, got, c.want)
		}
	}
}

func TestTwentyJobsLookDifferent(t *testing.T) {
	b, seen := newBoard(Gantt{}, queue(20)), map[swatch]bool{}
	for i := range b.bars {
		seen[b.scheme.of(&b.bars[i])] = true
	}
	if len(seen) != 20 {
		t.Errorf("20 jobs have %d looks", len(seen))
	}
}

func TestLegendNamesEachBarsColour(t *testing.T) {
	for _, c := range []struct {
		by       Colouring
		schedule *jobshop.Timetable
		want     map[int]string // by operation
	}{
		{ByLateness, queue(8), map[int]string{
			0: "No due date (2 jobs)", 2: "Late by 5 to 15 (2 jobs)", 3: "Late by 25 to 35 (2 jobs)", 6: "Late by 45 to 55 (2 jobs)",
		}},
		{ByLateness, joinery(), map[int]string{1: "On time (1 job)", 2: "Late by 2 h (1 job)"}},
		{ByFamily, inFamilies(15), map[int]string{0: "5 other families", 5: "f", 29: "o"}},
		{ByFamily, joinery(), map[int]string{0: "table", 2: "chair"}},
		{ByCompletion, queue(10), map[int]string{0: "Complete by 40 (4 jobs)", 9: "Complete by 100 (3 jobs)"}},
	} {
		g := Gantt{Colour: c.by}
		b, doc, got := newBoard(g, c.schedule), parseSVG(t, render(t, g, SVG, c.schedule)), map[int]string{}
		for op := range c.want {
			look := b.scheme.of(&b.bars[op])
			if got[op] = look.text; !slices.Contains(doc.Texts, look.text) {
				t.Errorf("by %v, the legend lacks %q", c.by, look.text)
			}
			for _, r := range doc.Rects {
				if r.Tip == b.describe(&b.bars[op]) && r.Fill != look.colour.String() {
					t.Errorf("by %v, %s is %s, want %v", c.by, r.Tip, r.Fill, look.colour)
				}
			}
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("by %v (-want +got):\n%s", c.by, diff)
		}
	}
}

func TestJobsWithoutAFamilyTakeNoFamilysColour(t *testing.T) {
	jobs := make([]jobshop.Job, 12)
	for j := range jobs {
		paint := op("paint", 0, 1)
		paint.Family = []string{"blue", "red"}[j%2]
		jobs[j].Operations = []jobshop.Operation{op("cut", 0, 9), paint}
	}
	var got []string
	for _, s := range newBoard(Gantt{Colour: ByFamily}, inOrder(must(jobshop.NewShop(make([]jobshop.Machine, 1), jobs)))).scheme.swatches {
		got = append(got, s.text)
	}
	if diff := cmp.Diff([]string{"blue", "red", "No family"}, got); diff != "" {
		t.Error(diff)
	}
}
