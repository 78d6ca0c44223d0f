package schedule

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/format/internal/table"
)

// reported holds the fields that tell of progress, beside the machine.
var reported = []field.ID{field.Status, field.FixedStart, field.FixedEnd, field.Remaining, field.Made, field.FixedMachine}

func progressHeaders() []string {
	return []string{"Status", "Actual start", "Actual end", "Remaining", "Quantity done"}
}

func isProgressHeader(header string) bool {
	return slices.ContainsFunc(progressHeaders(), new(field.ParseHeading(header)).AnswersTo)
}

// withProgress adds the empty columns that the floor fills in.
func (s *scheduleSheets) withProgress(list sheet.Sheet) sheet.Sheet {
	h, rows := progressHeaders(), list.Rows
	headers := []sheet.Cell{{Text: h[0]}, {Text: s.MomentHeader(h[1])}, {Text: s.MomentHeader(h[2])}, {Text: s.LengthHeader(h[3])}, {Text: h[4]}}
	list.Headers = append(list.Headers, h...)
	list.Rows = func(yield func(sheet.Row) bool) {
		more := headers
		for row := range rows {
			if !yield(sheet.Row{Line: row.Line, Cells: slices.Concat(row.Cells, more)}) {
				return
			}
			more = make([]sheet.Cell, len(headers))
		}
	}
	return list
}

// progressTable is a table of progress. If it is a plan's, its machines and times are no reports.
type progressTable struct {
	*table.Table

	plan *table.Table
}

// ReadProgress returns the reports in a file, with a shop whose units are fine enough for them.
func ReadProgress(src *stream.Source, shop *jobshop.Shop, c *option.Set) (*jobshop.Shop, []jobshop.Report, error) {
	own := *c
	own.Layout, own.DecimalMark = "", 0
	tables, err := findProgress(src, &own)
	if err != nil || tables == nil {
		return shop, nil, src.Whole().Wrap(err)
	}
	var p progress
	_, p.shop = parts.Of(shop)
	p.jobs, p.machines = rostersOf(shop)
	current := shop
	_, err = measure.Fit(shop.Units(), func(s *measure.Scale) (err error) {
		r := &cell.Reader{Config: &own, Scale: s, FallbackMark: byte(c.DecimalMark), Named: p.isJob}
		p.reports, p.ends = nil, map[jobshop.Ref]int64{}
		for _, t := range tables {
			p.read(r, t, len(tables) > 1)
		}
		if r.Err != nil || s.Coarse() {
			return r.Err
		}
		r.FlushNotes()
		current, err = parts.Refine(shop, s)
		return err
	})
	return current, p.reports, src.Whole().Wrap(err)
}

// findProgress returns the file's only table, or those sheets of a workbook that hold progress or a plan.
func findProgress(src *stream.Source, c *option.Set) (tables []progressTable, _ error) {
	if src.IsJSON() {
		return nil, nil
	}
	grids, err := table.GridsOf(src, c)
	for _, g := range grids {
		named := field.IsNamed(g.Sheet, field.Progress)
		if c.Sheet != "" && !label.SameName(g.Sheet, c.Sheet) && (!named || !field.IsNamed(c.Sheet, field.Progress)) || len(g.Top()) == 0 {
			continue
		}
		plan, notPlan := table.Find(g, field.Schedule, c)
		if notPlan != nil || named {
			plan = nil
		}
		if plan == nil && !named && c.Sheet == "" && len(grids) > 1 {
			continue
		}
		t, err := table.Find(g, field.Progress, c)
		for actual, planned := range map[field.ID]field.ID{field.FixedStart: field.Start, field.FixedEnd: field.End} {
			if plan != nil && err == nil && t.Column[actual] == plan.Column[planned] {
				t.Drop(actual)
			}
		}
		if plan != nil && (err != nil || g.Sheet != mainSheet && g.Sheet != workListSheet && !slices.ContainsFunc(reported, t.Has)) {
			continue
		}
		if err == nil && plan == nil {
			err = t.Doubt()
		}
		if err != nil {
			return nil, err
		}
		tables = append(tables, progressTable{t, plan})
	}
	return tables, err
}

// progress gathers reports.
type progress struct {
	shop           []jobshop.Job
	jobs, machines *label.Roster
	reports        []jobshop.Report
	ends           map[jobshop.Ref]int64 // in a plan's table of operations
}

func (p *progress) isJob(name string) bool {
	_, ok := p.jobs.Lookup(name)
	return ok
}

// read adds a table's reports. Among several sheets, an end on the work list that is later than the planned one is one too.
func (p *progress) read(r *cell.Reader, t progressTable, compareEnds bool) {
	left := t.Column[field.Remaining]
	if quantity := t.Column[field.Quantity]; quantity >= 0 && t.Headings[quantity].Says("left remaining open") && t.plan == nil {
		left = quantity
	} else if left >= 0 && !t.Headings[left].Says("pcs pieces qty") {
		left = -1
	}
	if t.plan == nil && left < 0 && !t.Has(field.Machine) && !slices.ContainsFunc(reported, t.Has) {
		r.Fail(t.At(t.Header, 0), report.Invalidf("no column tells the progress: if the quantity is what is done, give %s", t.Flag(field.Made, t.Headings[t.Column[field.Quantity]].Text)))
	}
	for row := range r.Body(t.Table) {
		told := slices.ContainsFunc(reported, row.Filled) || row.Given(left) || t.plan == nil && row.Filled(field.Machine) && !t.Has(field.Status)
		if !told && (t.plan == nil || !compareEnds) {
			continue
		}
		ref, err := p.operationIn(row, t.plan != nil)
		if err != nil {
			if told && (t.plan == nil || p.isJob(row.Get(field.Job))) && r.Err == nil {
				p.skipOrFail(row, err)
			}
			continue
		}
		var typed *int64
		if t.plan != nil && compareEnds {
			end := row.Moment(t.plan.Column[field.End], false)
			if planned, ok := p.ends[ref]; t.Sheet == mainSheet {
				p.ends[ref] = end
			} else if ok && end > planned {
				typed = &end
			}
		}
		if told || typed != nil {
			rep := p.reportIn(row, ref, left, t.plan != nil)
			rep.End = cmp.Or(rep.End, typed)
			p.reports = append(p.reports, rep)
		}
	}
}

// skipOrFail passes over finished work of a job that has left the shop, unless its name may be a slip.
func (p *progress) skipOrFail(row *cell.Row, err error) {
	name := []rune(field.HeaderKey(row.Get(field.Job)))
	slip := func(known string) bool {
		return label.OneSlip(name, []rune(field.HeaderKey(known))) && !lists.OfOneSeries(row.Get(field.Job), known)
	}
	if statusIn(row) == jobshop.Done && len(name) > 0 && !slices.ContainsFunc(p.jobs.Names, slip) {
		row.Note("gone", row.At(-1), "the shop has no job %s, so this row is not read; nor is any other like it", report.Quote(row.Get(field.Job)))
		return
	}
	row.Fail(row.At(-1), err)
}

// operationIn finds a row's operation by the planner's own step, its name and its machine, as far as it takes them.
func (p *progress) operationIn(row *cell.Row, ofPlan bool) (jobshop.Ref, error) {
	t := row.Table
	j, err := find("job", p.jobs, cmp.Or(written(row, t.Column[field.Job]), " "), -1)
	if err != nil {
		return jobshop.Ref{}, err
	}
	ops, step, name := p.shop[j].Operations, row.Get(field.Step), row.Get(field.Operation)
	among := func(from []int, fits func(k int) bool) []int {
		return slices.DeleteFunc(slices.Clone(from), func(k int) bool { return !fits(k) })
	}
	all := make([]int, len(ops))
	for k := range all {
		all[k] = k
	}
	isAt := func(k int) bool { return sameStep(step, stepCell(&jobshop.Operation{}, k).Text) }
	isNamed := func(k int) bool {
		text := cmp.Or(name, step)
		return label.SameName(text, ops[k].Name) || step == "" && sameStep(text, stepCell(&ops[k], k).Text)
	}
	found := all
	if step != "" {
		found = among(all, func(k int) bool { return sameStep(step, stepCell(&ops[k], k).Text) })
	}
	switch {
	case ofPlan && (t.Has(field.OwnStep) || len(found) == 0):
		found = among(all, isAt)
	case len(found) == 0 && name == "":
		found = among(all, isNamed)
	case name != "" && (step == "" || len(found) > 1):
		found = among(found, isNamed)
	}
	if m, known := p.machines.Lookup(row.Get(field.Machine)); known && len(found) > 1 {
		found = among(found, func(k int) bool { return len(ops[k].LockedOn(m).Modes) > 0 })
	}
	if len(found) == 1 {
		return jobshop.Ref{Job: j, Operation: found[0]}, nil
	}
	var steps []string
	for k := range ops {
		steps = append(steps, stepCell(&ops[k], k).Text)
	}
	err = report.Invalidf("job %s has no step %s: its steps are %s", report.Quote(p.shop[j].Name), report.Quote(cmp.Or(step, name)), report.List(steps))
	if len(found) > 1 {
		err = report.Invalidf("the row fits several steps of job %s: give the step, and if that is not enough its operation or machine", report.Quote(p.shop[j].Name))
	}
	if !ofPlan || slices.ContainsFunc(reported, row.Filled) {
		row.Fail(row.At(t.Column[field.Step]), err)
	}
	return jobshop.Ref{}, err
}

func sameStep(a, b string) bool {
	return label.SameName(strings.TrimLeft(label.Unfloated(a), "0"), strings.TrimLeft(b, "0"))
}

// statusWords holds the words for each status, as HeaderKey spells them.
var statusWords = map[jobshop.Status]string{
	jobshop.Done:       "done finished complete completed closed confirmed ended fertig erledigt beendet",
	jobshop.Running:    "running started begun inprogress inprocess wip active ongoing underway partial workinprogress lauft laufend gestartet inarbeit",
	jobshop.NotStarted: "notstarted notbegun notyetstarted unstarted open planned pending waiting queued todo released offen nichtbegonnen nichtgestartet",
}

func statusIn(row *cell.Row) jobshop.Status {
	if !row.Filled(field.Status) {
		return ""
	}
	for status, words := range statusWords {
		if slices.Contains(strings.Fields(words), field.HeaderKey(row.Get(field.Status))) {
			return status
		}
	}
	row.FailAt(row.Table.Column[field.Status], "%s is not done, running or not started", report.Quote(row.Get(field.Status)))
	return ""
}

// reportIn reads a row. Left is the column of the pieces that are still to make, or -1.
func (p *progress) reportIn(row *cell.Row, ref jobshop.Ref, left int, ofPlan bool) jobshop.Report {
	t := row.Table
	r := jobshop.Report{Ref: ref, Status: statusIn(row)}
	moment := func(f field.ID) *int64 {
		if !row.Filled(f) {
			return nil
		}
		if row.IsTimeOfDay(f) && row.Heading(t.Column[f]).Unit == 0 && !row.Scale.Units.Origin.IsZero() {
			row.FailAt(t.Column[f], "%s has no day: write it like 2027-03-01 14:30", report.Quote(row.Get(f)))
		}
		return new(row.Moment(t.Column[f], false))
	}
	r.Start, r.End = moment(field.FixedStart), moment(field.FixedEnd)
	if r.Status == jobshop.NotStarted && r.Start == nil && r.End == nil {
		return r
	}
	machine := func(name string, column int) int {
		m, err := find("machine or person", p.machines, name, -1)
		row.Fail(row.At(column), err)
		return m
	}
	for _, f := range []field.ID{field.Machine, field.FixedMachine} {
		if row.Filled(f) {
			r.Machine = new(machine(written(row, t.Column[f]), t.Column[f]))
		}
	}
	if column := t.Column[field.FixedWith]; row.Given(column) && !ofPlan {
		for _, name := range lists.Known(row.List(column), func(name string) bool { _, ok := p.machines.Lookup(name); return ok }) {
			r.Helpers = append(r.Helpers, machine(name, column))
		}
	}
	if column := t.Column[field.Remaining]; row.Given(column) && column != left {
		r.Remaining = new(row.Duration(column, "remaining time"))
	}
	if row.Filled(field.Made) {
		r.Made, r.Of = p.piecesIn(row, ref, t.Column[field.Made], left)
	} else if row.Given(left) {
		r.Made, r.Of = p.piecesIn(row, ref, left, left)
		r.Made = max(0, r.Of-r.Made)
	}
	if r.Of > 0 && r.Made == 0 && r.Status == "" && r.Start == nil && r.End == nil && r.Remaining == nil {
		return jobshop.Report{Ref: ref, Status: jobshop.NotStarted}
	}
	return r
}

var shareText = regexp.MustCompile(`^(.+?) ?(?:/| of | von ) ?(.+)$`)

// piecesIn reads a count, "10 of 40" or "25%". A count is of the row's quantity, or else the order's.
func (p *progress) piecesIn(row *cell.Row, ref jobshop.Ref, column, left int) (made, of int64) {
	text, whole := row.Text(column), ""
	if share := shareText.FindStringSubmatch(text); share != nil {
		text, whole = share[1], share[2]
	} else if number, percent := strings.CutSuffix(text, "%"); percent || row.Heading(column).Says("percent") || strings.Contains(row.Heading(column).Text, "%") {
		text, whole = strings.TrimSpace(number), "100"
	} else if quantity := row.Table.Column[field.Quantity]; quantity != left && row.Given(quantity) {
		whole = row.Text(quantity)
	}
	job := &p.shop[ref.Job]
	for _, l := range slices.Concat(job.Operations[ref.Operation].Labels, job.Labels) {
		if h := field.ParseHeading(l.Name); whole == "" && field.Quantity.Known(&h) {
			whole = l.Value
		}
	}
	if whole == "" {
		row.FailAt(column, "the shop does not say how many pieces job %s has: write it like \"%s of 40\", or add a column Quantity", report.Quote(job.Name), text)
		return 0, 0
	}
	a, b := row.Number(column, text), row.Number(column, whole)
	made, fits := measure.Shift(a.Digits, max(0, b.Decimals-a.Decimals))
	of, fitsToo := measure.Shift(b.Digits, max(0, a.Decimals-b.Decimals))
	if !fits || !fitsToo || made < 0 || of <= 0 {
		row.FailAt(column, "%s of %s is no share of the work", text, whole)
	}
	return min(made, of), of
}
