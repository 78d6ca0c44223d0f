package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/plot/internal/canvas"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

func TestHTMLInChromium(t *testing.T) {
	b := startBrowser(t)
	small := render(t, Gantt{}, HTML, joinery())
	const whole = "Mon 1 Mar 2027 00:00 to Tue 2 Mar 2027 14:00"
	table, chair := jobColour(0), jobColour(1)

	b.run("hover", small, func(t *testing.T) {
		_, at := b.painted(chair)
		b.hover(at)
		wantAll(t, b.text("#tip"), "chair", "2 h late", "cut (1 of 2)", "Saw", "Mon 1 Mar 2027 13:00", "Mon 1 Mar 2027 15:00", "Setup\n1 h")
		_, at = b.painted(table)
		b.hover(at)
		wantAll(t, b.text("#tip"), "table", "on time", "on the critical path")
		b.hover(b.middle("h1"))
		if tip := b.text("#tip"); tip != "" {
			t.Errorf("off the chart, the details still say %q", tip)
		}
	})

	b.run("zoom and drag", small, func(t *testing.T) {
		wantAll(t, b.text("#range"), whole)
		before, at := b.painted(table)
		b.wheel(at, -240)
		zoomed := b.text("#range")
		if after, _ := b.painted(table); zoomed == whole || after <= before {
			t.Errorf("after zooming in, the range is %q and the table has %d pixels, from %d", zoomed, after, before)
		}
		b.hover(at)
		wantAll(t, b.text("#tip"), "table", "cut") // what was under the pointer stays there
		b.drag(canvas.Pt(at.X+400, at.Y), at)
		if b.text("#range") == zoomed {
			t.Error("dragging did not move the chart")
		}
		b.click(b.middle("#all"))
		wantAll(t, b.text("#range"), whole)
		b.press("+")
		if b.text("#range") == whole {
			t.Error("the + key did not zoom")
		}
		b.click(b.middle("#out"))
		wantAll(t, b.text("#range"), whole)
	})

	b.run("highlight", small, func(t *testing.T) {
		shown := func(when string, wantTable, wantChair bool) {
			t.Helper()
			tables, _ := b.painted(table)
			chairs, _ := b.painted(chair)
			if tables > 0 != wantTable || chairs > 0 != wantChair {
				t.Errorf("%s, the table has %d pixels in full colour and the chair %d", when, tables, chairs)
			}
		}
		_, at := b.painted(table)
		b.click(at)
		shown("after a click on the table", true, false)
		wantAll(t, b.text("[aria-pressed=true]"), "table")
		b.press("Escape")
		shown("after Escape", true, true)
		b.click(b.middle("#jobs button")) // late jobs come first
		shown("after a click on the list", false, true)
	})

	testRulesOnPage(b)
	testResourcesOnPage(b)
	testFindingOnPage(b)
	testKeysOnPage(b)
	testSmallWindows(b)
	testPrinting(b)

	b.run("critical path off", small, func(t *testing.T) {
		with, _ := b.painted(canvas.Ink)
		b.click(b.middle("#critical"))
		if without, _ := b.painted(canvas.Ink); without >= with/2 {
			t.Errorf("%d dark pixels with the critical path, and %d without", with, without)
		}
	})

	b.run("steps and labels", render(t, Gantt{}, HTML, labelled()), func(t *testing.T) {
		_, at := b.painted(chair)
		b.hover(at)
		wantAll(t, b.text("#tip"), "Step\n0010", "Customer\nAcme & Sons", "Drawing\nD-77")
		for _, wanted := range []string{"acme", "d-77"} {
			evaluate[any](b, `byId("find").select()`)
			b.call("Input.insertText", params{"text": wanted}, nil)
			if found := b.text("#jobs"); !strings.Contains(found, "chair") || strings.Contains(found, "table") {
				t.Errorf("%q finds %q", wanted, found)
			}
		}
	})

	for name, s := range map[string]*jobshop.Timetable{"bars": factory(30), "load": factory(900)} {
		b.run("choice of colours for "+name, render(t, Gantt{}, HTML, s), func(t *testing.T) {
			shows := func(choice string, colour, gone canvas.RGB, legend ...string) {
				t.Helper()
				with, _ := b.painted(colour)
				without, _ := b.painted(gone)
				if got := evaluate[string](b, `byId("scheme").value`); got != choice || with == 0 || without > 0 {
					t.Errorf("want colours by %s, and got them by %s with %d pixels of %v and %d of %v", choice, got, with, colour, without, gone)
				}
				wantAll(t, b.text("footer"), legend...)
			}
			shows("lateness", lateColours[2], jobColours[1], "On time (", "Late by ")
			if crowded := b.text("#key-height") != ""; crowded != (name == "load") {
				t.Errorf("the legend explains heights: %v", crowded)
			}
			evaluate[any](b, `byId("scheme").focus()`)
			b.call("Input.dispatchKeyEvent", params{"type": "keyDown", "key": "ArrowUp", "windowsVirtualKeyCode": 38}, nil)
			shows("family", jobColours[1], lateColours[2], "brass", "steel")
		})
	}

	b.run("only colours that tell something", render(t, Gantt{}, HTML, classic(6, 5)), func(t *testing.T) {
		if got := evaluate[[]string](b, `[...byId("scheme").options].map(o => o.text)`); !slices.Equal(got, []string{"job", "completion"}) {
			t.Errorf("the choices are %q", got)
		}
	})

	byTardiness := Gantt{Objective: jobshop.Objective{Tardiness: 1}}
	b.run("chain of a late job", render(t, byTardiness, HTML, queue(3)), func(t *testing.T) {
		wantAll(t, b.text("nav"), "Chain of the late job")
		_, at := b.painted(jobColour(0))
		b.hover(at)
		wantAll(t, b.text("#tip"), "J1", "sets the completion of J2")
		_, at = b.painted(jobColour(2))
		if b.hover(at); strings.Contains(b.text("#tip"), "Note") {
			t.Errorf("the last job is on time, and has the details %q", b.text("#tip"))
		}
	})

	b.run("no late job, no chain", render(t, byTardiness, HTML, classic(3, 3)), func(t *testing.T) {
		if text := b.text("#key-critical") + b.text("#critical"); text != "" || evaluate[bool](b, `byId("critical").checkVisibility()`) {
			t.Errorf("the page offers a chain: %q", text)
		}
	})

	b.run("line at now", render(t, Gantt{}, HTML, replanned(t)), func(t *testing.T) {
		wantAll(t, b.text("header"), "replanned at 10")
		n, at := b.painted(present)
		want := evaluate[float64](b, "canvas.getBoundingClientRect().x + (area.left + area.right) / 2")
		if closed, _ := b.painted(offShift); n == 0 || math.Abs(at.X-want) > 2 || closed > 1000 { // edges have such a grey
			t.Errorf("the line has %d pixels at %v, want %v, and closed time has %d", n, at.X, want, closed)
		}
		_, at = b.painted(jobColour(1))
		b.hover(at)
		wantAll(t, b.text("#tip"), "Setup\n2", "fixed")
		b.press("+")
		b.press("+")
		for range 4 {
			b.press("ArrowRight")
		}
		if n, _ := b.painted(present); n > 0 {
			t.Errorf("in %s the line has %d pixels", b.text("#range"), n)
		}
	})

	b.call("Emulation.setTimezoneOverride", params{"timezoneId": "America/Los_Angeles"}, nil)
	b.run("clock change", render(t, Gantt{}, HTML, inOrder(joinery().Shop().WithUnits(jobshop.Units{Unit: time.Hour, Origin: beforeAutumn}))), func(t *testing.T) {
		wantAll(t, b.text("#range"), "Sat 30 Oct 2027 12:00 to Mon 1 Nov 2027 01:00") // 38 hours
		_, at := b.painted(chair)
		b.hover(at)
		wantAll(t, b.text("#tip"), "Start\nSun 31 Oct 2027 01:00\n", "End\nSun 31 Oct 2027 02:00 CET", "Duration\n2 h")
	})

	b.run("names stay text", render(t, Gantt{}, HTML, named(awkwardName)), func(t *testing.T) {
		_, at := b.painted(jobColour(0))
		b.hover(at)
		for _, selector := range []string{"h1", "#jobs", "#tip"} {
			wantAll(t, b.text(selector), words.Clean(awkwardName))
		}
		if n := evaluate[int](b, `document.querySelectorAll("u").length`); n != 0 {
			t.Errorf("a name made %d elements", n)
		}
	})

	long := must(jobshop.NewShop(make([]jobshop.Machine, 1), []jobshop.Job{{Operations: []jobshop.Operation{op("", 0, 1<<55+1)}}}))
	b.run("times past 53 bits", render(t, Gantt{}, HTML, inOrder(long.WithUnits(jobshop.Units{Decimals: 2}))), func(t *testing.T) {
		_, at := b.painted(jobColour(0))
		b.wheel(at, -20_000)
		b.hover(at)
		wantAll(t, b.text("#tip"), "360287970189639.69")
	})

	// The script has its own copy of the axis's logic, for zooming.
	santiago := time.Date(2027, time.September, 2, 0, 0, 0, 0, must(time.LoadLocation("America/Santiago"))) // it skips a midnight
	for _, units := range []jobshop.Units{
		{}, {Unit: time.Minute, Origin: monday}, {Unit: time.Second, Origin: beforeAutumn.Add(13 * time.Hour)},
		{Unit: 20 * time.Minute, Origin: beforeAutumn}, {Unit: 24 * time.Hour, Origin: beforeAutumn}, {Unit: time.Minute, Origin: santiago},
	} {
		s := inOrder(factory(30).Shop().WithUnits(units))
		b.run(fmt.Sprint("same axis as SVG in units of ", units.Unit), render(t, Gantt{}, HTML, s), func(t *testing.T) {
			board := newBoard(Gantt{}, s)
			notches, _ := timeline.Axis(board.clock, board.scale, 1000, 6)
			got := evaluate[[]string](b, `timeAxis(from, Number(data.To), 0.006 * axisLength).notches
				.filter(n => n.t >= from && !isFolded(n.t)).map(n => n.text + " at " + Math.round(1000 * placeOf(n.t) / axisLength))`)
			for _, n := range notches {
				if want := fmt.Sprintf("%s at %.0f", n.Text, n.At); !slices.Contains(got, want) {
					t.Errorf("no %q in %q", want, got)
				}
			}
			var want []string
			for tick := int64(0); tick <= board.makespan; tick += 151 {
				want = append(want, board.clock.Moment(tick)+board.clock.Length(tick))
			}
			got = evaluate[[]string](b, fmt.Sprintf("Array.from({length: %d}, (_, i) => momentOf(151 * i) + lengthOf(151 * i))", len(want)))
			if diff := cmp.Diff(want, got); diff != "" || len(notches) < 3 {
				t.Errorf("%d notches, and times differ: %s", len(notches), diff)
			}
		})
	}

	b.run("100,000 operations", render(t, Gantt{Colour: ByJob}, HTML, large()), func(t *testing.T) {
		wantAll(t, b.text("#key-load"), "Load")
		b.click(b.middle("#find"))
		b.call("Input.insertText", params{"text": "j777"}, nil)
		b.press("Enter")
		wantAll(t, b.text("[aria-pressed=true]"), "J777")
		if n, _ := b.painted(jobColour(776)); n == 0 {
			t.Error("the highlighted job is not drawn")
		}
		b.click(b.middle("[aria-pressed=true]"))
		b.click(b.middle("#all"))
		b.wheel(b.middle("canvas"), -1500)
		_, at := b.painted(jobColour(2))
		b.hover(at)
		wantAll(t, b.text("#tip"), "3\nOperation", "of 100") // J3, J13 and so on have that colour
		if b.text("#key-load") != "" {
			t.Error("zoomed in, the chart still shows load")
		}
	})
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}
