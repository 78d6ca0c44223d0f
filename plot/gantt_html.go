package plot

import (
	"bufio"
	"embed"
	"html/template"
	"reflect"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/canvas"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

var (
	//go:embed page/gantt.html
	pageHTML string
	//go:embed page/gantt.css
	pageCSS string
	//go:embed page/*.js
	pageScripts embed.FS
)

// pageScript joins the scripts, each after those that it needs at once.
func pageScript() (script []byte) {
	for _, name := range []string{"time", "draw", "rows", "rules", "profile", "list", "print", "control"} {
		text, _ := pageScripts.ReadFile("page/" + name + ".js") // it is embedded
		script = append(script, text...)
	}
	return script
}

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
	Now      exact `json:",omitempty"`
	Folds    []exact
	FoldRoom float64

	Decimals        int
	Symbol, Caption string
	Dated, InHours  bool
	Origin, PerTick float64
	Zones           []timeline.Zone // so that the browser's own zone and its rules play no part
	DateSteps       []timeline.DateStep

	Colours map[string]string
	Schemes []pageScheme
	Scheme  string // the one to begin with

	Machines []pageMachine
	Jobs     []pageJob
	Steps    []pageStep
	Chains   [][]int // each is a job, and then operation numbers
	ChainKey string
	Causes   []int // by operation, its number less that of the one that holds it up, or 0

	Rules map[int]pageRules `json:",omitempty"` // by operation number

	OnlyMakespan bool // the one chain is the critical path
}

// pageRules is what the rules add to an operation.
type pageRules struct {
	With     [][]exact `json:",omitempty"` // for each helper, its row, its flat.Role and its pieces
	Run      []exact   `json:",omitempty"` // the run's first operation, the size below this one, its own, the load and the capacity
	Blocked  exact     `json:",omitempty"` // until when
	Booked   []exact   `json:",omitempty"`
	Parallel bool      `json:",omitempty"` // it does not follow the bar before it
	After    []int     `json:",omitempty"` // the other bars that it waits for
	Broken   []string  `json:",omitempty"`
}

type pageScheme struct {
	Name                     string
	ByOperation, ColoursLoad bool
	Swatches                 [][4]string // colour, middle, label and text
	Classes                  []int
}

// pageStep is the text of an operation, which many may share.
type pageStep struct {
	Name, Step, Family string          `json:",omitempty"`
	Labels             []jobshop.Label `json:",omitempty"`
}

type pageMachine struct {
	Name                      string
	Short                     []string `json:",omitempty"`
	Period                    exact
	Unready, Breaks, Downtime []exact      `json:",omitempty"`
	Continues                 bool         `json:",omitempty"`
	Profile                   *pageProfile `json:",omitempty"`
}

type pageProfile struct {
	IsStock     bool
	Decimals    int `json:",omitempty"`
	Least, Most int64
	Caption     string
	Steps       [][3]exact // start, value and limit
}

func (p *profile) page() *pageProfile {
	if p == nil {
		return nil
	}
	page := &pageProfile{IsStock: p.isStock, Decimals: p.decimals, Least: p.least, Most: p.most, Caption: p.caption}
	for _, step := range p.steps {
		page.Steps = append(page.Steps, [3]exact{exact(step.Start), exact(step.value), exact(step.limit)})
	}
	return page
}

type pageJob struct {
	Name     string
	Short    []string `json:",omitempty"`
	End      exact
	Why      *pageAccount    `json:",omitempty"`
	Verdict  string          `json:",omitempty"`
	Trouble  bool            `json:",omitempty"` // the verdict is bad news
	Due      *exact          `json:",omitempty"`
	Deadline *exact          `json:",omitempty"`
	Labels   []jobshop.Label `json:",omitempty"`
	// Bars holds, for each operation: machine, start, end, index in Steps and, unless all are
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
		"Title":    b.title,
		"Summary":  b.summary,
		"Breaches": b.breaches,
		"Broken":   b.brokenKey(),
		"Chains":   b.chainKey(),
		"Data":     b.pageData(),
		"Style":    template.CSS(pageCSS),
		"Script":   template.JS(pageScript()),
	})
}

func (b *board) pageData() pageData {
	d := pageData{
		From: exact(b.scale.From), To: exact(b.scale.To), Now: exact(b.now), Folds: flatten(b.scale.Folds), FoldRoom: b.scale.Room,
		Decimals: len(strconv.FormatInt(b.clock.Units.Ticks(), 10)) - 1, Symbol: b.clock.Symbol(),
		OnlyMakespan: b.chainKey() == criticalKey, ChainKey: b.chainKey(),
		Caption: b.clock.TimeCaption(), Zones: b.zones(), Schemes: b.pageSchemes(), Scheme: b.scheme.by.String(),
		Dated: b.clock.Dated, InHours: b.clock.InHours(), Origin: b.clock.Origin, PerTick: b.clock.PerTick, DateSteps: timeline.DateSteps(),
		Colours: map[string]string{
			"paper": canvas.Paper.String(), "ink": canvas.Ink.String(), "faintInk": canvas.FaintInk.String(), "ruling": canvas.Ruling.String(),
			"grid": canvas.Grid.String(), "offShift": offShift.String(), "downtime": downtime.String(),
			"alarm": alarm.String(), "stocked": stocked.String(), "loaded": loaded.String(), "present": present.String(), "booked": booked.String(),
		},
	}
	for _, l := range b.lanes {
		// Shifts that are listed by date may go on for years after the chart.
		breaks := slices.DeleteFunc(slices.Clone(l.breaks), func(s span) bool { return s.Start > b.scale.To })
		d.Machines = append(d.Machines, pageMachine{l.name, l.short, exact(l.period), flatten(l.unready), flatten(breaks), flatten(l.downtime), l.continues, l.profile.page()})
	}
	d.addJobs(b)
	d.addRules(b)
	d.addWhy(b)
	for _, c := range b.chains {
		numbers := []int{c.job}
		for _, bar := range c.bars {
			numbers = append(numbers, bar.number)
		}
		d.Chains = append(d.Chains, numbers)
	}
	return d
}

// zones covers every time that the page can show.
func (b *board) zones() []timeline.Zone {
	first, last := int64(0), max(b.scale.To, b.makespan)
	for _, j := range b.jobs {
		for _, t := range []*int64{j.due, j.deadline} {
			if t != nil {
				first, last = min(first, *t), max(last, *t)
			}
		}
	}
	return b.clock.Zones(first, last)
}

// pageSchemes returns the colourings that tell something about the shop, and the chosen one.
func (b *board) pageSchemes() (schemes []pageScheme) {
	for by := ByJob; by <= ByCompletion; by++ {
		if by != b.scheme.by && (by == ByFamily && !b.hasFamilies || by == ByLateness && !b.hasDue) {
			continue
		}
		s := b.schemeBy(by)
		p := pageScheme{Name: by.String(), ByOperation: by == ByFamily, ColoursLoad: s.coloursLoad(), Classes: s.classes}
		for _, look := range s.swatches {
			p.Swatches = append(p.Swatches, [4]string{look.colour.String(), look.middle.String(), look.label().String(), look.text})
		}
		schemes = append(schemes, p)
	}
	return schemes
}

func (d *pageData) addJobs(b *board) {
	steps := map[string]int{}
	for _, j := range b.jobs {
		job := pageJob{Verdict: b.verdict(&j), Trouble: j.troubled(), Bars: [][]any{},
			Name: j.name, Short: j.short, End: exact(j.End), Due: (*exact)(j.due), Deadline: (*exact)(j.deadline), Labels: j.labels}
		for _, bar := range j.bars {
			key := bar.name + "\n" + bar.step + "\n" + bar.family // clean text has no line breaks
			for _, l := range bar.labels {
				key += "\n" + l.Name + "\n" + l.Value
			}
			if _, known := steps[key]; !known {
				steps[key] = len(d.Steps)
				d.Steps = append(d.Steps, pageStep{bar.name, bar.step, bar.family, bar.labels})
			}
			row := []any{bar.lane, exact(bar.Start), exact(bar.End), steps[key]}
			if bar.fixed || bar.setupTime > 0 || bar.pauses() {
				row = append(row, bar.fixed, exact(bar.setupTime), flatten(bar.setup), flatten(bar.pieces))
			}
			job.Bars = append(job.Bars, row)
		}
		d.Jobs = append(d.Jobs, job)
	}
}

func (d *pageData) addRules(b *board) {
	d.Rules = map[int]pageRules{}
	f := flat.Of(b.schedule.Shop())
	for op, bar := range b.barOf {
		if bar == nil {
			continue
		}
		rules := pageRules{Blocked: exact(bar.blocked.End), Broken: bar.broken, Parallel: f.BeginsChain(int32(op))}
		for _, other := range f.LinksOf(int32(op)) {
			if b.barOf[other] != nil {
				rules.After = append(rules.After, b.barOf[other].number)
			}
		}
		for _, help := range bar.with {
			rules.With = append(rules.With, append([]exact{exact(help.lane), exact(help.role)}, flatten(help.pieces)...))
		}
		if run := bar.run; run != nil {
			rules.Run = []exact{exact(run.bars[0].number), exact(bar.below), exact(bar.size), exact(run.load), exact(run.capacity)}
		}
		if bar.booked != nil {
			rules.Booked = flatten([]span{*bar.booked})
		}
		if !reflect.ValueOf(rules).IsZero() {
			d.Rules[bar.number] = rules
		}
	}
}

func flatten(spans []span) []exact {
	times := make([]exact, 0, 2*len(spans))
	for _, s := range spans {
		times = append(times, exact(s.Start), exact(s.End))
	}
	return times
}
