package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

var formats = []Format{SVG, PNG, HTML, Text}

// svgDocument is what the tests read back from a chart.
type svgDocument struct {
	Title string   `xml:"title"`
	Texts []string `xml:"text"`
	Rects []struct {
		X      float64 `xml:"x,attr"`
		Y      float64 `xml:"y,attr"`
		Width  string  `xml:"width,attr"`
		Height string  `xml:"height,attr"`
		Fill   string  `xml:"fill,attr"`
		Tip    string  `xml:"title"`
	} `xml:"rect"`
}

func parseSVG(t *testing.T, svg string) svgDocument {
	t.Helper()
	var doc svgDocument
	if err := xml.Unmarshal([]byte(svg), &doc); err != nil {
		t.Fatal(err)
	}
	return doc
}

func between(start, end int64) span { return span{Start: start, End: end} }

func TestBoardShowsPausesSetupsAndFolds(t *testing.T) {
	b := newBoard(Gantt{}, joinery())
	type shown struct {
		Pieces, Setup []span
		Critical      bool
	}
	var got []shown
	for _, bar := range b.bars {
		got = append(got, shown{bar.pieces, bar.setup, bar.critical})
	}
	want := []shown{
		{[]span{between(8, 12)}, nil, true},
		{[]span{between(12, 16), between(32, 34)}, nil, true},
		{[]span{between(13, 15)}, []span{between(12, 13)}, false},
		{[]span{between(35, 38)}, nil, true},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("bars (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff([]span{between(0, 8), between(16, 32)}, b.scale.Folds); diff != "" {
		t.Errorf("folds (-want +got):\n%s", diff)
	}
	if late, _ := b.overdue(&b.bars[3], b.bars[3].span); late != between(36, 38) {
		t.Errorf("the chair is overdue in %v", late)
	}
}

func TestFoldsSpareWorkOnAMachineWithoutShifts(t *testing.T) {
	shop := must(jobshop.NewShop([]jobshop.Machine{joinery().Shop().Machine(0), {Name: "Kiln"}},
		[]jobshop.Job{{Operations: []jobshop.Operation{op("cut", 0, 8), op("dry", 1, 4), op("trim", 0, 2)}}}))
	if diff := cmp.Diff([]span{between(0, 8), between(20, 32)}, newBoard(Gantt{}, inOrder(shop)).scale.Folds); diff != "" {
		t.Errorf("folds (-want +got):\n%s", diff)
	}
}

func TestBarsLieAtTheirTimes(t *testing.T) {
	// From hour 8 to 16 the table's cut, its paint and the chair's cut begin at 0, 4 and 5 hours.
	var xs []float64
	for _, r := range parseSVG(t, render(t, Gantt{From: 8, To: 16}, SVG, joinery())).Rects {
		if r.Tip != "" {
			xs = append(xs, r.X)
		}
	}
	if len(xs) != 3 || math.Abs((xs[2]-xs[0])/(xs[1]-xs[0])-1.25) > 0.001 {
		t.Errorf("bars begin at %v", xs)
	}
}

func TestLegendExplainsWhatIsDrawn(t *testing.T) {
	all := []string{loadKey, heightKey, criticalKey, setupKey, pauseKey, fixedKey, instantKey, dueKey, overdueKey, closedKey, downtimeKey, foldKey}
	for name, c := range map[string]struct {
		gantt    Gantt
		schedule jobshop.Schedule
		want     []string
	}{
		"classic":       {Gantt{}, classic(6, 5), []string{criticalKey}},
		"every feature": {Gantt{}, factory(9), all[2:]},
		"linear":        {Gantt{Linear: true}, factory(9), all[2:11]},
		"one morning":   {Gantt{From: 8, To: 12}, joinery(), []string{criticalKey}},
		"crowded":       {Gantt{Width: 600, Colour: ByJob}, factory(400), []string{loadKey, criticalKey, dueKey, overdueKey, downtimeKey, foldKey}},
		"crowded, late": {Gantt{Width: 600}, factory(400), []string{heightKey, criticalKey, dueKey, overdueKey, downtimeKey, foldKey}},
		"no chain":      {Gantt{Objective: jobshop.Objective{Tardiness: 1}}, classic(6, 5), []string{}},
	} {
		texts := parseSVG(t, render(t, c.gantt, SVG, c.schedule)).Texts
		got := slices.DeleteFunc(texts, func(text string) bool { return !slices.Contains(all, text) })
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestSVGNamesJobsDatesAndLateness(t *testing.T) {
	wantAll(t, render(t, Gantt{}, SVG, factory(9)), ">Week 9<", ">Band saw<", ">Mon 8 Mar<", ">10:00<", ">WO-1047 Drive shaft<",
		">42 h 30 min late<", ">WO-1041 Flange, cut on Band saw: Thu 4 Mar 2027 07:00 to Thu 4 Mar 2027 09:15<")
	wantAll(t, render(t, Gantt{}, SVG, factory(60)), ">Late jobs<", ">March 2027<", ">Mon 15<")
}

func TestPNGShowsTheSamePicture(t *testing.T) {
	s := factory(9)
	img := must(png.Decode(strings.NewReader(render(t, Gantt{}, PNG, s))))
	p := drawn(newBoard(Gantt{}, s), 1200)
	if size := img.Bounds().Size(); size.X != 2400 || size.Y != int(2*p.Height) {
		t.Fatalf("the PNG is %v, for a picture of 1200 by %v", size, p.Height)
	}
	has := func(b canvas.Box, colour canvas.RGB) bool {
		r := canvas.OnGrid(b)
		for i := range r.Dx() * r.Dy() {
			red, green, blue, _ := img.At(r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx()).RGBA()
			if canvas.RGB(red>>8<<16|green>>8<<8|blue>>8) == colour {
				return true
			}
		}
		return false
	}
	upright := 0
	for _, shape := range p.Shapes {
		switch s := shape.(type) {
		case canvas.Rectangle:
			if s.Tip != "" && !has(s.Box, s.Fill) {
				t.Errorf("no %v where %s should be", s.Fill, s.Tip)
			}
		case canvas.Label:
			// Only the top of an upright label lies this far above its middle.
			if top := (canvas.Rect(s.At.X-7, s.At.Y-11, s.At.X, s.At.Y-8)); s.Upright && (has(top, canvas.Ink) || has(top, canvas.Paper)) {
				upright++
			}
		}
	}
	if upright == 0 {
		t.Error("no label stands upright")
	}
}

func TestLargeChartsStaySmall(t *testing.T) {
	wide := classic(2, 3000)
	for _, c := range []struct {
		schedule jobshop.Schedule
		format   Format
		limit    int
	}{{large(), SVG, 1 << 20}, {large(), HTML, 3 << 20}, {large(), Text, 10 << 10}, {wide, SVG, 1 << 20}} {
		if size := len(render(t, Gantt{}, c.format, c.schedule)); size > c.limit {
			t.Errorf("%v takes %d bytes, over %d", c.format, size, c.limit)
		}
	}
	if p := drawn(newBoard(Gantt{}, wide), 1200); p.Height > 2000 {
		t.Errorf("3,000 machines take %v pixels", p.Height)
	}
}

// Neither a fine pattern of shifts nor a long closure may cost time or space by its length.
func TestLongCalendarsStaySmall(t *testing.T) {
	work := op("", 0, 1e9)
	work.Resumable = true
	flicker := jobshop.Machine{Shifts: jobshop.Shifts{Period: 2, Open: []jobshop.Interval{{Start: 0, End: 1}}}}
	mothballed := jobshop.Machine{Downtime: []jobshop.Interval{{Start: 5, End: 2e11}}}
	for machine, jobs := range map[*jobshop.Machine][]jobshop.Job{
		&flicker:    {{Operations: []jobshop.Operation{work}}},
		&mothballed: {{Operations: []jobshop.Operation{op("", 0, 5), op("", 0, 5)}}},
	} {
		shop := must(jobshop.NewShop([]jobshop.Machine{*machine}, jobs))
		for _, units := range []jobshop.Units{{}, {Unit: time.Second, Origin: monday}} {
			if svg := render(t, Gantt{}, SVG, inOrder(shop.WithUnits(units))); len(svg) > 20_000 {
				t.Errorf("%+v takes %d bytes", *machine, len(svg))
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	s := named(awkwardName)
	curve := &Curve{Name: awkwardName}
	curve.Hooks().OnImprove(jobshop.Progress{Cost: 5}, s)
	for _, f := range []Format{SVG, HTML, Text} {
		for _, chart := range []string{render(t, Gantt{Colour: ByFamily}, f, s), renderCurves(t, Convergence{}, f, curve)} {
			unsafe := func(r rune) bool { return r != '\n' && r != '\r' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }
			if !utf8.ValidString(chart) || strings.ContainsFunc(chart, unsafe) || f != Text && strings.Contains(chart, "<u>") {
				t.Errorf("%v lets a name through:\n%.3000q", f, chart)
			}
			if f == SVG {
				wantAll(t, parseSVG(t, chart).Title, `=1</script><u>"A" & 'B'</u>]]>`, " 漢字")
			}
		}
	}
	lines := strings.Split(render(t, Gantt{Width: 60}, Text, named("漢字 e\u0301")), "\n")
	if row := lines[slices.IndexFunc(lines, func(l string) bool { return strings.HasSuffix(l, "|") })]; strings.Count(row, "A") != 60-6-3 {
		t.Errorf("a name of 6 columns leaves the row %q", row)
	}
}

func TestShortNamesAreUnique(t *testing.T) {
	jobs := []job{{name: "Shaft WO-17 left"}, {name: "Table 2m"}, {name: "Bench 2m"}, {name: "A5"}, {name: "B5"}, {name: "Stool"}}
	shortNames(jobs)
	var got []string
	for _, j := range jobs {
		got = append(got, strings.Join(j.short, " "))
	}
	if diff := cmp.Diff([]string{"WO-17 17", "", "", "A5", "B5", ""}, got); diff != "" {
		t.Error(diff)
	}
}

func TestEveryScheduleFitsItsChart(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Draw(t, "shop").WithUnits(jobshop.Units{
			Decimals: rapid.SampledFrom([]int{0, 2, 9}).Draw(t, "decimals"),
			Unit:     rapid.SampledFrom([]time.Duration{0, time.Millisecond, time.Minute, time.Hour, 1000 * time.Hour}).Draw(t, "unit"),
			Origin:   rapid.SampledFrom([]time.Time{{}, monday, beforeAutumn}).Draw(t, "origin"),
		})
		s := anyplan.OrSkip(t, shop)
		g := Gantt{Linear: rapid.Bool().Draw(t, "linear"), Colour: Colouring(rapid.IntRange(0, int(ByCompletion)).Draw(t, "colour"))}
		g.Objective, _ = jobshop.ParseObjective(rapid.SampledFrom([]string{"makespan", "tardy", "setup", "makespan,maxtardiness,flowtime"}).Draw(t, "objective"))
		if rapid.Bool().Draw(t, "window") {
			g.From = rapid.Int64Range(0, jobshop.Makespan(s)).Draw(t, "from")
			g.To = g.From + rapid.Int64Range(1, 1<<50).Draw(t, "length")
		}
		b := newBoard(g, s)
		for _, bar := range b.bars {
			for _, work := range slices.Concat(bar.setup, bar.pieces) {
				hides := func(fold span) bool { return max(fold.Start, work.Start) < min(fold.End, work.End) }
				// Work that pauses too often is drawn whole, across whatever lies between.
				if _, few := workingTime(flat.TimesOf(s).WorkingTime(int32(shop.Number(bar.job, bar.operation))), work, maxPieces); few && slices.ContainsFunc(b.scale.Folds, hides) {
					t.Fatalf("the folds %v hide work at %v", b.scale.Folds, work)
				}
			}
		}
		p := drawn(b, rapid.IntRange(600, 2000).Draw(t, "width"))
		if shape := outside(p); shape != nil {
			t.Fatalf("%+v is outside %v by %v", shape, p.Width, p.Height)
		}
		if err := g.Write(io.Discard, HTML, s); err != nil {
			t.Fatal(err)
		}
		g.Width = rapid.IntRange(40, 120).Draw(t, "columns")
		var text strings.Builder
		if err := g.Write(&text, Text, s); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(text.String(), "\n") {
			if words.Cells(line) > g.Width {
				t.Fatalf("%q is wider than %d", line, g.Width)
			}
		}
	})
}

// outside returns a shape that is inside out or does not lie on the picture, or nil.
func outside(p *canvas.Picture) any {
	for _, shape := range p.Shapes {
		var points []canvas.Point
		switch s := shape.(type) {
		case canvas.Rectangle:
			if points = []canvas.Point{canvas.Pt(s.Left, s.Top), canvas.Pt(s.Right, s.Bottom)}; s.Width() < 0 || s.Height() < 0 {
				return shape
			}
		case canvas.Polygon:
			points = s.Points
		case canvas.Stroke:
			points = slices.Concat(s.Lines...)
		case canvas.Label:
			if width := p.Measure(s.Text, s.Style); !s.Upright {
				points = []canvas.Point{canvas.Pt(s.At.X-s.Align*width, s.At.Y), canvas.Pt(s.At.X+(1-s.Align)*width, s.At.Y)}
			}
		}
		for _, at := range points {
			if inside := at.X >= 0 && at.X <= p.Width && at.Y >= 0 && at.Y <= p.Height; !inside {
				return shape
			}
		}
	}
	return nil
}

func TestGanttRefusesBadInput(t *testing.T) {
	s, overlapping := joinery(), joinery()
	overlapping.Set(1, 0, jobshop.Slot{Start: 9, End: 11})
	for word, c := range map[string]struct {
		gantt    Gantt
		format   Format
		schedule jobshop.Schedule
		want     error
	}{
		"no schedule":  {Gantt{}, SVG, nil, jobshop.ErrInvalid},
		"chair":        {Gantt{}, SVG, overlapping, jobshop.ErrInfeasible},
		"Format(9)":    {Gantt{}, 9, s, jobshop.ErrInvalid},
		"Width is 80":  {Gantt{Width: 80}, PNG, s, jobshop.ErrInvalid},
		"40 to 1000":   {Gantt{Width: 1200}, Text, s, jobshop.ErrInvalid},
		"Colouring(9)": {Gantt{Colour: 9}, SVG, s, jobshop.ErrInvalid},
		"From is -1":   {Gantt{From: -1}, SVG, s, jobshop.ErrInvalid},
		"makespan, 38": {Gantt{From: 38}, SVG, s, jobshop.ErrInvalid},
		"To is 5":      {Gantt{From: 5, To: 5}, SVG, s, jobshop.ErrInvalid},
		"at most":      {Gantt{To: math.MaxInt64}, SVG, s, jobshop.ErrInvalid},
	} {
		var b bytes.Buffer
		if err := c.gantt.Write(&b, c.format, c.schedule); !errors.Is(err, c.want) || !strings.Contains(err.Error(), word) || b.Len() > 0 {
			t.Errorf("got %v and %d bytes, want %v with %q", err, b.Len(), c.want, word)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestEveryFormatRepeatsItselfAndReportsWriteErrors(t *testing.T) {
	for _, f := range formats {
		g := Gantt{Width: 600}
		if first, second := render(t, g, f, joinery()), render(t, g, f, joinery()); first != second {
			t.Errorf("%v differs from one call to the next", f)
		}
		if err := g.Write(fullDisk{}, f, joinery()); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%v on a full disk: %v", f, err)
		}
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a.svg": SVG, "a.b/C.PNG": PNG, "a.html": HTML, "a.htm": HTML, "a.txt": Text} {
		if got, err := FormatOf(path); got != want || err != nil {
			t.Errorf("FormatOf(%q) = %v, %v, want %v", path, got, err, want)
		}
	}
	if _, err := FormatOf("chart.pdf"); !errors.Is(err, jobshop.ErrUnsupported) {
		t.Errorf("a PDF gives %v", err)
	}
}

func TestSVGShowsStepsAndLabels(t *testing.T) {
	wantAll(t, render(t, Gantt{}, SVG, labelled()), ">0010 cut<",
		">chair, step 0010 cut on Saw: Mon 1 Mar 2027 13:00 to Mon 1 Mar 2027 15:00\nCustomer: Acme &amp; Sons\nDrawing: D-77<")
}
