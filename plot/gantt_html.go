package plot

import (
	"bufio"
	_ "embed"
	"html/template"
	"strconv"

	"github.com/jobshop/jobshop/plot/internal/canvas"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

var (
	//go:embed page/gantt.html
	pageHTML string
	//go:embed page/gantt.css
	pageCSS string
	//go:embed page/time.js
	timeJS string
	//go:embed page/draw.js
	drawJS string
	//go:embed page/control.js
	controlJS string
)

// exact is a time that JavaScript can read without loss: a number up to 2^53, a string beyond.
type exact int64

func (t exact) MarshalJSON() ([]byte, error) {
	if t < -1<<53 || t > 1<<53 {
		return strconv.AppendQuote(nil, strconv.FormatInt(int64(t), 10)), nil
	}
	return strconv.AppendInt(nil, int64(t), 10), nil
}

// pageData is the board as the page's script reads it. Lists of spans are flat: start, end, start...
type pageData struct {
	From, To exact
	Folds    []exact
	FoldRoom float64

	Decimals        int
	Symbol          string
	Dated, InHours  bool
	Origin, PerTick float64
	DateSteps       []timeline.DateStep

	Colours    map[string]string
	JobColours [][2]string // fill and label

	Machines []pageMachine
	Jobs     []pageJob
	Names    []string // of operations
	Critical []int    // operation numbers
}

type pageMachine struct {
	Name             string
	Use              float64
	Ready, Period    exact
	Breaks, Downtime []exact `json:",omitempty"`
}

type pageJob struct {
	Name  string
	Short []string `json:",omitempty"`
	Due   *exact   `json:",omitempty"`
	// Bars holds, for each operation: machine, start, end, index in Names and, unless all are
	// plain, whether it is fixed, its setup time, its setup's spans and its pieces.
	Bars [][]any
}

// writeHTML writes a page that draws the chart on a canvas, which stays quick where a browser
// would choke on one element for each operation.
func (b *board) writeHTML(w *bufio.Writer) error {
	page, err := template.New("gantt").Parse(pageHTML)
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Title":   b.title,
		"Summary": b.summary,
		"Data":    b.pageData(),
		"Style":   template.CSS(pageCSS),
		"Script":  template.JS(timeJS + drawJS + controlJS),
	})
}

func (b *board) pageData() pageData {
	d := pageData{
		From: exact(b.scale.From), To: exact(b.scale.To), Folds: flatten(b.scale.Folds), FoldRoom: b.scale.Room,
		Decimals: len(strconv.FormatInt(b.clock.Units.Ticks(), 10)) - 1, Symbol: b.clock.Symbol(),
		Dated: b.clock.Dated, InHours: b.clock.InHours(), Origin: b.clock.Origin, PerTick: b.clock.PerTick, DateSteps: timeline.DateSteps(),
		Colours: map[string]string{
			"paper": canvas.Paper.String(), "ink": canvas.Ink.String(), "faintInk": canvas.FaintInk.String(), "ruling": canvas.Ruling.String(),
			"grid": canvas.Grid.String(), "offShift": offShift.String(), "downtime": downtime.String(),
			"alarm": alarm.String(), "loaded": loaded.String(),
		},
	}
	for _, c := range jobColours {
		d.JobColours = append(d.JobColours, [2]string{c.String(), c.Label().String()})
	}
	for _, l := range b.lanes {
		d.Machines = append(d.Machines, pageMachine{l.name, l.use, exact(l.ready), exact(l.period), flatten(l.breaks), flatten(l.downtime)})
	}
	d.addJobs(b.jobs)
	for _, bar := range b.critical {
		d.Critical = append(d.Critical, bar.number)
	}
	return d
}

func (d *pageData) addJobs(jobs []job) {
	names := map[string]int{}
	for _, j := range jobs {
		job := pageJob{Name: j.name, Short: j.short, Due: (*exact)(j.due)}
		for _, bar := range j.bars {
			if _, known := names[bar.name]; !known {
				names[bar.name], d.Names = len(d.Names), append(d.Names, bar.name)
			}
			row := []any{bar.machine, exact(bar.Start), exact(bar.End), names[bar.name]}
			if bar.fixed || bar.setupTime > 0 || bar.pauses() {
				row = append(row, bar.fixed, exact(bar.setupTime), flatten(bar.setup), flatten(bar.pieces))
			}
			job.Bars = append(job.Bars, row)
		}
		d.Jobs = append(d.Jobs, job)
	}
}

func flatten(spans []span) []exact {
	times := make([]exact, 0, 2*len(spans))
	for _, s := range spans {
		times = append(times, exact(s.Start), exact(s.End))
	}
	return times
}
