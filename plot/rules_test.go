package plot

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// pottery has a person, an oven and hard limits. The vase's deadline is as given.
//
//	Wheel  cup 0-4, blocked until 8; vase 8-12, booked from 6 to 9
//	Press  bowl 4-8
//	Kiln   cup and bowl 8-14, with 7 of 10; vase 14-20
//	Ines   cup 0-4, bowl 4-6, vase 8-12
func pottery(deadline int64) *jobshop.Timetable {
	const wheel, press, kiln, ines = 0, 1, 2, 3
	shape := func(machine int, attended int64) jobshop.Operation {
		o := op("shape", machine, 4)
		o.Modes[0].Needs = []jobshop.Need{{Among: []int{ines}, For: attended}}
		return o
	}
	fire := func(size int64) jobshop.Operation {
		o := op("fire", kiln, 6)
		o.Size = &size
		return o
	}
	jobs := []jobshop.Job{
		{Name: "cup", Operations: []jobshop.Operation{shape(wheel, 0), fire(3)}},
		{Name: "bowl", Operations: []jobshop.Operation{shape(press, 2), fire(4)}},
		{Name: "vase", Operations: []jobshop.Operation{shape(wheel, 0), fire(9)}, Deadline: &deadline},
	}
	jobs[0].Operations[0].Blocking = true
	jobs[2].Operations[0].Earliest, jobs[2].Operations[0].Latest = 6, new(int64(9))
	t := jobshop.NewTimetable(must(jobshop.NewShop([]jobshop.Machine{{Name: "Wheel"}, {Name: "Press"}, {Name: "Kiln", Batch: 10}, {Name: "Ines"}}, jobs)))
	for j, starts := range [][2]int64{{0, 8}, {4, 8}, {8, 14}} {
		t.Set(j, 0, jobshop.Slot{Machine: jobs[j].Operations[0].Modes[0].Machine, Start: starts[0], End: starts[0] + 4})
		t.SetHelpers(j, 0, []int{ines})
		t.Set(j, 1, jobshop.Slot{Machine: kiln, Start: starts[1], End: starts[1] + 6})
	}
	return t
}

func TestTextShowsPeopleOvensAndLimits(t *testing.T) {
	const want = `Schedule
BEST EFFORT: breaks 1 hard limit, 3 jobs, 6 operations, makespan 20
       0     2     4     6     8     10    12    14    16    18
Wheel |aaaaaaaaaaaa------------cccccccccccc........................|
Press |............bbbbbbbbbbbb....................................|
Kiln  |........................[ab:7/10==========[c:9/10===========|
Ines  |aaaaaaaaaaaabbbbbb......cccccccccccc........................|
a=cup  b=bowl
c=vase (breaks a limit, booked from 6 to 9, deadline 18)
[jobs:load of an oven's run  - blocked  . idle
Best effort: the deadline of job "vase" at 18 is broken by 2
`
	if diff := cmp.Diff(want, render(t, Gantt{Width: 68, Objective: jobshop.Objective{Setup: 1}}, Text, pottery(18))); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestPictureShowsPeopleOvensAndLimits(t *testing.T) {
	texts := parseSVG(t, render(t, Gantt{}, SVG, pottery(20))).Texts
	for _, want := range []string{"Ines", "at Press", "cup, bowl: 7/10", "vase: 9/10", runKey, blockedKey, bookedKey, deadlineKey, "by its deadline"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
	if slices.Contains(texts, brokenKey) {
		t.Error("a feasible schedule is marked as breaking a limit")
	}
	b := newBoard(Gantt{}, pottery(20))
	var held []span
	for _, bar := range b.lanes[3].bars {
		held = append(held, bar.pieces...)
	}
	if want := []span{{Start: 0, End: 4}, {Start: 4, End: 6}, {Start: 8, End: 12}}; !slices.Equal(held, want) || len(b.lanes[2].bars) != 2 {
		t.Errorf("Ines works at %v, want %v, and the kiln has %d runs, want 2", held, want, len(b.lanes[2].bars))
	}
}

func TestEveryFormatMarksABestEffort(t *testing.T) {
	for _, f := range []Format{SVG, HTML, Text} {
		wantAll(t, render(t, Gantt{}, f, pottery(18)), "BEST EFFORT: breaks 1 hard limit", "at 18 is broken by 2")
	}
	overlapping := pottery(18)
	overlapping.Set(1, 0, jobshop.Slot{Machine: 1, Start: 3, End: 7}) // Ines is still at the wheel
	if err := (Gantt{}).Write(nil, SVG, overlapping); err == nil {
		t.Error("a schedule that breaks another rule too was drawn")
	}
}

// testRulesOnPage is a part of the test in the browser, which takes long to start.
func testRulesOnPage(b *browser) {
	b.run("people, ovens and limits", render(b.t, Gantt{}, HTML, pottery(18)), func(t *testing.T) {
		tip := func(row int, time, down float64) string {
			at := evaluate[[4]float64](b, `(r => [r.x + area.left, area.right - area.left, r.y + area.top, area.rowHeight])(canvas.getBoundingClientRect())`)
			b.hover(canvas.Pt(at[0]+at[1]*time/20, at[2]+at[3]*(float64(row)+down)))
			return b.text("#tip")
		}
		wantAll(t, tip(3, 5, 0.5), "bowl", "Machine\nPress", "With\nInes until 6")
		wantAll(t, tip(0, 6, 0.5), "cup", "Blocked until\n8")
		wantAll(t, tip(0, 10, 0.5), "vase", "Earliest start\n6", "Latest start\n9")
		wantAll(t, tip(2, 9, 0.8), "cup", "Run's load\n7/10")
		wantAll(t, tip(2, 9, 0.45), "bowl", "Run's load\n7/10")
		wantAll(t, tip(2, 16, 0.5), "vase", "breaks a limit", "Deadline\n18", "is broken by 2")
		if free := tip(3, 7, 0.5); free != "" {
			t.Errorf("while Ines is free, her row says %q", free)
		}
		wantAll(t, b.text("footer"), runKey, blockedKey, bookedKey, deadlineKey, brokenKey, "is broken by 2")
		for _, colour := range []canvas.RGB{booked, alarm} {
			if n, _ := b.painted(colour); n == 0 {
				t.Errorf("nothing is drawn in %v", colour)
			}
		}
	})
}
