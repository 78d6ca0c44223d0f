package plot

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// The functions here are parts of the test in the browser, which takes long to start.

// hall has 80 machines whose long names differ in the middle. Each has two late jobs, of which the
// second waits for the first. Then "far" waits on the last machine and the first, and "low" on the last but one.
func hall() *jobshop.Timetable {
	machines := make([]jobshop.Machine, 80)
	var jobs []jobshop.Job
	for m := range machines {
		machines[m].Name = fmt.Sprintf("Five-axis machining centre with pallet changer no. %d in the north hall", m+1)
		for range 2 {
			jobs = append(jobs, jobshop.Job{Due: new(int64(1)), Operations: []jobshop.Operation{op("", m, 10)}})
		}
	}
	jobs = append(jobs, jobshop.Job{Name: "far", Operations: []jobshop.Operation{op("", 79, 5), op("", 0, 5)}},
		jobshop.Job{Name: "low", Operations: []jobshop.Operation{op("", 78, 5)}})
	return inOrder(must(jobshop.NewShop(machines, jobs)))
}

// place returns the middle of one of a job's bars, and whether that is in view.
func (b *browser) place(job string, operation int) (canvas.Point, bool) {
	at := evaluate[[3]float64](b, fmt.Sprintf(`{
		const bar = jobs.find(job => job.name === %q).bars[%d], {x, y} = canvas.getBoundingClientRect(), [left, right] = bar.pieces[0];
		const across = xOf((left + right) / 2), down = middleOf(bar.row);
		return [x + across, y + down || 0, +(across > area.left && across < area.right && down > area.top && down < area.bottom)];
	}`, job, operation))
	return canvas.Pt(at[0], at[1]), at[2] == 1
}

// wantNamedRows checks that each row in view has a name, and no two the same.
func wantNamedRows(b *browser, least int) {
	b.t.Helper()
	names := slices.DeleteFunc(b.written(), func(text string) bool { return !strings.Contains(text, "…") })
	rows := evaluate[int](b, "Math.floor((area.bottom - area.top) / area.rowHeight)")
	if distinct := len(slices.Compact(slices.Sorted(slices.Values(names)))); distinct < rows || distinct != len(names) || rows < least {
		b.t.Errorf("%d rows are in view, want %d or more, and their names are %q", rows, least, names)
	}
}

func testFindingOnPage(b *browser) {
	page := render(b.t, Gantt{Objective: jobshop.Objective{Tardiness: 1}}, HTML, hall())
	find := func(text string) {
		b.write("find", text)
		b.press("Enter")
	}
	b.run("chain and split of any job", page, func(t *testing.T) {
		find("J40")
		if evaluate[bool](b, "!!view.job.chain") {
			t.Fatal("the objective marks this job's chain already")
		}
		wantAll(t, b.text("#why"), "J40 takes 20", "Work", "Queues", "behind J39", "Another machine like Five-axis machining centre with pallet changer no. 20 ")
		wantAll(t, b.text("#key-critical"), "Chain of J40")
		at, _ := b.place("J39", 0)
		b.hover(at)
		wantAll(t, b.text("#tip"), "J39", "sets the completion of J40")
	})

	b.run("what is found comes into view", page, func(t *testing.T) {
		wantNamedRows(b, 30)
		for _, bar := range []struct {
			job       string
			operation int
			rows      string
		}{{"low", 0, ""}, {"far", 0, "2 of 80 rows"}, {"far", 1, "2 of 80 rows"}, {"J1", 0, ""}} {
			find(bar.job)
			if _, inView := b.place(bar.job, bar.operation); !inView || b.text("#some") != bar.rows {
				t.Errorf("%v is in view: %v, with %q", bar, inView, b.text("#some"))
			}
		}
		find("no. 77")
		if _, inView := b.place("J153", 0); !inView {
			t.Error("the machine that was found is out of view")
		}
	})

	b.run("only some rows", render(b.t, Gantt{}, HTML, factory(6)), func(t *testing.T) {
		b.write("only", "SAW, mill")
		if texts := b.written(); !slices.Contains(texts, "Band saw") || !slices.Contains(texts, "CNC mill") || slices.Contains(texts, "Lathe") {
			t.Errorf("the chart has %q", texts)
		}
		wantAll(t, b.text("#some"), "2 of 6 rows")
		b.click(b.middle("#all"))
		if !slices.Contains(b.written(), "Lathe") {
			t.Error("Show all did not bring the rows back")
		}
	})

	for _, g := range []Gantt{{}, {From: 500, To: 900}, {From: 1900, To: 2200}} {
		b.run("busy in the time in view", render(b.t, Gantt{}, HTML, factory(12)), func(t *testing.T) {
			var want []string
			board := newBoard(g, factory(12))
			for _, l := range board.lanes {
				if l.use >= 0 {
					want = append(want, fmt.Sprintf("%.0f%%", 100*l.use+1e-9))
				}
			}
			evaluate[any](b, fmt.Sprintf("show(placeOf(%d), placeOf(%d) - placeOf(%[1]d))", board.scale.From, board.scale.To))
			if got := slices.DeleteFunc(b.written(), func(text string) bool { return !strings.HasSuffix(text, "%") }); !slices.Equal(got, want) {
				t.Errorf("in %s the rows are busy for %q, want %q", b.text("#range"), got, want)
			}
		})
	}

	shop := joinery().Shop()
	jobs := []jobshop.Job{shop.Job(0), shop.Job(1)}
	jobs[0].Due, jobs[0].Deadline = new(int64(24)), new(int64(24))
	late := jobshop.NewTimetable(must(jobshop.NewShop([]jobshop.Machine{shop.Machine(0), shop.Machine(1)}, jobs)).WithUnits(shop.Units()))
	for n := range shop.NumOperations() {
		late.Set(n/2, n%2, joinery().Slot(n/2, n%2))
	}
	b.run("late and past a limit, due at midnight", render(b.t, Gantt{}, HTML, late), func(t *testing.T) {
		wantAll(t, b.text("#jobs"), "breaks a limit, 10 h late")
		at, _ := b.place("table", 0)
		b.hover(at)
		wantAll(t, b.text("#tip"), "Due\nMon 1 Mar 2027, end of day", "Deadline\nMon 1 Mar 2027, end of day")
		wantAll(t, render(t, Gantt{Width: 120}, Text, late), "breaks a limit, 10 h late, deadline Mon 1 Mar 2027, end of day")
	})
}

func testKeysOnPage(b *browser) {
	page := render(b.t, Gantt{}, HTML, factory(12))
	for name, use := range map[string]func(){
		"colours":  func() { evaluate[any](b, `byId("scheme").focus()`) },
		"checkbox": func() { b.click(b.middle("#critical")) },
		"search":   func() { b.write("find", "1043"); b.press("Enter") },
		"rows":     func() { b.write("only", "a"); b.press("Enter") },
	} {
		b.run("keys after using the "+name, page, func(t *testing.T) {
			b.click(b.middle("#jobs button"))
			use()
			for _, key := range []string{"0", "+", "+", "ArrowRight", "ArrowLeft", "-"} {
				before := b.text("#range")
				if b.press(key); b.text("#range") == before && key != "0" {
					t.Errorf("%s did nothing", key)
				}
			}
			if b.press("Escape"); b.text("#why") != "" {
				t.Error("Escape did not end the highlight")
			}
		})
	}
}

func testSmallWindows(b *browser) {
	b.run("a phone on its side", render(b.t, Gantt{}, HTML, hall()), func(t *testing.T) {
		b.resize(844, 390)
		wantNamedRows(b, 13)
		if height := evaluate[float64](b, `byId("list").clientHeight`); height < 300 {
			t.Errorf("the list is %v pixels high", height)
		}
	})

	b.run("taps", render(b.t, Gantt{}, HTML, joinery()), func(t *testing.T) {
		b.resize(390, 844)
		for operation, name := range []string{"cut", "paint"} {
			at, _ := b.place("table", operation)
			b.tap(at)
			wantAll(t, b.text("#tip"), name)
			wantAll(t, b.text("#why"), "table")
		}
		if b.tap(b.middle("#why")); b.text("#tip") != "" {
			t.Error("the details stay after a tap on the list")
		}
		at, _ := b.place("table", 1)
		if b.tap(at); b.text("#why")+b.text("#tip") != "" {
			t.Error("a second tap on one bar did not end the highlight")
		}
	})
}

func testPrinting(b *browser) {
	const a4Width, a4Height = 8.27, 11.69
	b.run("a week is one sheet", render(b.t, Gantt{}, HTML, factory(18)), func(t *testing.T) {
		for _, size := range [][2]int{{1280, 800}, {1920, 1080}, {844, 390}, {390, 844}} {
			b.resize(size[0], size[1])
			if n := b.sheets(a4Width, a4Height); n != 1 {
				t.Errorf("a window of %v prints %d sheets", size, n)
			}
		}
		if n := b.sheets(8.5, 11); n != 1 {
			t.Errorf("on Letter it prints %d sheets", n)
		}
		evaluate[any](b, "onbeforeprint()")
		key := evaluate[string](b, `document.querySelector("#sheets footer").textContent`)
		wantAll(t, key, "WO-1041 Flange", "WO-1058 Bracket")
	})

	b.run("many rows take more sheets", render(b.t, Gantt{}, HTML, hall()), func(t *testing.T) {
		if n := b.sheets(a4Width, a4Height); n != 3 {
			t.Errorf("80 rows print on %d sheets", n)
		}
		b.write("only", "no. 7")
		if n := b.sheets(a4Width, a4Height); n != 1 {
			t.Errorf("11 rows print on %d sheets", n)
		}
	})
}
