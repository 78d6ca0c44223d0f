package draft

import (
	"cmp"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// stock is the materials while they are read. Their amounts are exact until all are known.
type stock struct {
	names    label.Roster
	supplies []supply
}

type supply struct {
	component
	time *int64 // nil if it is on hand
}

// component is an amount of a material, which is nil if the row gives none.
type component struct {
	name   string
	amount *big.Rat
	at     report.Place
}

// surveyMaterials makes labels of the components if nothing says how much there is, and decides whether their amounts are for one piece.
func (b *book) surveyMaterials(t *table.Table, s *survey) {
	if b.side[field.Stock] == nil && !t.Has(field.Gives) {
		t.Dismiss(field.Material)
	}
	if name, next := t.Column[field.Material], t.Column[field.Quantity]; name >= 0 && next == name+1 && !t.Has(field.Takes) && !t.Settled[field.Quantity] &&
		!t.Has(field.Cycle) && !t.Has(field.Speed) && field.Material.Rank(&t.Headings[name]) == field.Strong { // "Component, Required qty"
		t.Drop(field.Quantity)
		t.Take(field.Takes, next)
	}
	for amount, name := range map[field.ID]field.ID{field.Takes: field.Material, field.Yield: field.Gives} {
		if !t.Has(name) {
			t.Dismiss(amount)
		}
		s.perPiece = s.perPiece || t.Has(name) && (t.ByProduct() || isPerPiece(t, amount) || name == field.Gives && !t.Has(amount))
	}
	s.perPiece = s.perPiece || b.side[field.BOM] != nil && b.side[field.Stock] != nil
}

func isPerPiece(t *table.Table, f field.ID) bool {
	return t.Has(f) && (t.Headings[t.Column[f]].Pieces > 0 || strings.HasSuffix(t.Headings[t.Column[f]].Key, "per"))
}

// readStock reads what is on hand, and what comes when.
func (d *draft) readStock() {
	for _, material := range d.logistics.Materials {
		d.stock.names.Add(material.Name)
	}
	for _, t := range d.book.side[field.Stock] {
		date, spare := t.Column[field.Date], t.LabelColumns()
		for r := range d.Body(t) {
			s := supply{component: component{d.stock.names.Spelling(r.Name(field.Material)), amountIn(r, t.Column[field.Quantity], r.Get(field.Quantity)), r.At(t.Column[field.Quantity])}}
			if at, given := r.Value(field.Ready, date); given {
				s.time = &at.N
			}
			for _, i := range spare {
				if _, _, isDate := r.Date(i); date < 0 && !t.Settled[field.Date] && (isDate || r.Heading(i).Unit > 0 && r.Given(i)) {
					r.FailAt(i, "if this is when the material comes, give %s; if all of it is on hand, %s", t.Flag(field.Date, t.Headings[i].Text), t.Flag(field.Date, "-"))
				}
			}
			d.stock.supplies = append(d.stock.supplies, s)
		}
	}
}

func amountIn(r *cell.Row, column int, text string) *big.Rat {
	if text == "" {
		r.FailAt(column, "the quantity is missing")
	}
	a := r.Number(column, text)
	if a.Digits < 0 {
		r.FailAt(column, "the quantity is negative")
	}
	return a.Rat()
}

var namedAmount = regexp.MustCompile(`^(.*\S) *[=:] *([\d.,]+)$`)

// readComponents adds what a row takes and gives to its step.
func (d *draft) readComponents(r *cell.Row, job *draftJob, step *draftStep) {
	t := r.Table
	for i := 0; i < len(d.survey.labels) && len(d.stock.supplies) > 0 && !t.Settled[field.Material]; i++ {
		column := d.survey.labels[i]
		if h := &t.Headings[column]; !t.Taken[column] && column < len(r.Cells) && h.Key != "" && !h.Says("description name text") {
			if _, stocked := d.stock.names.Lookup(r.Cells[column].Text); stocked && !table.IsValue(r.Cells[column]) && (!t.Has(field.Material) || strings.ContainsAny(h.Key, "0123456789")) {
				r.FailAt(column, "%s is in the table of stock, and this column is not read: give %s if the step takes it, with a row for each further component, or write \"Label: \" before its header",
					report.Quote(r.Text(column)), t.Flag(field.Material, h.Text))
			}
		}
	}
	if d.survey.perPiece && r.Filled(field.Quantity) {
		d.quantity(r, job) // for the bill of materials
	}
	d.addComponents(&step.takes, d.componentsIn(r, job, field.Material, field.Takes))
	d.addComponents(&step.gives, d.componentsIn(r, job, field.Gives, field.Yield))
}

// componentsIn reads a name beside its amount, or a list like "Steel=4|Bolt=2".
func (d *draft) componentsIn(r *cell.Row, job *draftJob, names, amounts field.ID) (all []component) {
	t := r.Table
	if !r.Filled(names) {
		return nil
	}
	column, text := t.Column[names], r.List(t.Column[names])
	items := lists.Whole(text).Names
	if _, stocked := d.stock.names.Lookup(text); !stocked && strings.Contains(text, ";") && len(items) == 1 {
		items = strings.Split(text, ";")
	}
	counts := lists.Times(r.List(t.Column[amounts]), len(items), false)
	factor := big.NewRat(1, 1)
	quantity := job.quantity
	if t.Kind == field.Operations && r.Filled(field.Quantity) {
		quantity = new(d.quantity(r, job))
	}
	counted := quantity != nil
	if isPerPiece(t, amounts) || counted && (t.Kind == field.BOM && (t.ByProduct() || !label.SameName(r.Get(field.Job), job.Name)) || t.Kind != field.BOM && (t.ByProduct() || d.survey.joined)) {
		if !counted {
			r.FailAt(t.Column[amounts], "an amount for each piece needs the quantity of job %s: name its column with --columns quantity=HEADER", report.Quote(job.Name))
			return nil
		}
		factor.Quo(quantity.Rat(), big.NewRat(max(1, r.Heading(t.Column[amounts]).Pieces), 1))
		if base := t.Column[field.Base]; r.Given(base) {
			if over := r.Positive(base, r.Text(base), "base quantity"); over.Digits > 0 {
				factor.Quo(factor, over.Rat())
			}
		}
	}
	for i, item := range items {
		c := component{name: label.Tidy(item), at: r.At(column)}
		switch pair := namedAmount.FindStringSubmatch(c.name); {
		case r.Filled(amounts) && len(counts) != len(items):
			r.FailAt(t.Column[amounts], "there are %d quantities for %d materials", len(counts), len(items))
		case r.Filled(amounts):
			c.amount = amountIn(r, t.Column[amounts], counts[i])
			c.amount.Mul(c.amount, factor)
		case pair != nil:
			plain, _ := measure.ParseAmount(strings.Replace(pair[2], ",", ".", 1))
			if plain.Rat().FloatString(plain.Decimals) != pair[2] || r.Config.DecimalMark == ',' || t.Habits.Commas {
				plain = r.Number(column, pair[2])
			}
			c.name, c.amount = pair[1], new(big.Rat).Mul(plain.Rat(), factor)
		case names == field.Gives && counted:
			c.amount = quantity.Rat()
		}
		all = append(all, c)
	}
	return all
}

// addComponents takes a material that another row of the step has named as the same.
func (d *draft) addComponents(to *[]component, more []component) {
	earlier := *to
	for _, c := range more {
		if i := slices.IndexFunc(earlier, func(other component) bool { return label.SameName(other.name, c.name) }); i < 0 {
			*to = append(*to, c)
		} else if !c.agrees(earlier[i]) {
			d.Fail(c.at, report.Invalidf("line %d gives this step another quantity of %s: write their sum in one row", earlier[i].at.Line, report.Quote(c.name)))
		}
	}
}

func (c component) agrees(other component) bool {
	return label.SameName(c.name, other.name) && (c.amount == nil) == (other.amount == nil) && (c.amount == nil || c.amount.Cmp(other.amount) == 0)
}

// sameComponents reports whether two alternatives for a step have the same, or one leaves them to the other.
func sameComponents(mine *[]component, theirs []component) bool {
	if *mine == nil {
		*mine = theirs
	}
	return theirs == nil || len(*mine) == len(theirs) && !slices.ContainsFunc(theirs, func(c component) bool { return !slices.ContainsFunc(*mine, c.agrees) })
}

// readBOM gives each order its product's components: at the step that a row names, or else at its start.
func (d *draft) readBOM(t *table.Table) {
	owners, used := map[string][]*draftJob{}, false
	for _, job := range d.jobs {
		for _, key := range slices.Compact([]string{label.Fold(job.Name), label.Fold(cmp.Or(job.product, job.Name))}) {
			owners[key] = append(owners[key], job)
		}
		if job.steps == nil { // of a shop from another layout
			for _, op := range job.Operations {
				job.steps = append(job.steps, draftStep{Operation: op, number: op.Step})
			}
		}
	}
	var above string
	for r := range d.Body(t) {
		above = cmp.Or(r.Get(field.Job), above)
		for _, job := range owners[label.Fold(above)] {
			used = true
			for _, k := range stepsIn(r, job) {
				job.steps[k].takes = append(job.steps[k].takes, d.componentsIn(r, job, field.Material, field.Takes)...)
			}
		}
	}
	if !used && above != "" {
		d.Fail(t.Place, report.Invalidf("no job is for %s, or for any other product in this bill of materials: give the jobs a column Product", report.Quote(above)))
	}
}

// stepsIn returns the steps of a job that a row names, or else those with which it begins: one, or one for each route.
func stepsIn(r *cell.Row, job *draftJob) (steps []int) {
	number, name := strings.TrimLeft(label.Unfloated(r.Get(field.Step)), "0"), r.Get(field.Operation)
	routes := map[string]bool{}
	for k := range job.steps {
		step := &job.steps[k]
		own := strings.TrimLeft(label.Unfloated(cmp.Or(step.number, strconv.Itoa(k+1))), "0")
		named := label.SameName(own, cmp.Or(number, strings.TrimLeft(name, "0"))) || number == "" && (name == "" || label.SameName(name, step.Name))
		if named && step.Route == "" {
			return []int{k}
		} else if named && !routes[step.Route] {
			routes[step.Route], steps = true, append(steps, k)
		}
	}
	if column := max(r.Table.Column[field.Step], r.Table.Column[field.Operation]); steps == nil {
		r.FailAt(column, "job %s has no step %s: correct it, or give %s to take everything at the start", report.Quote(job.Name), report.Quote(r.Text(column)), r.Table.Flag(r.Table.FieldsOf(column)[0], "-"))
	}
	return steps
}

// finishMaterials keeps the components that have a row of stock, or that one step gives and another takes.
func (d *draft) finishMaterials() {
	for _, t := range d.book.side[field.BOM] {
		if d.Err == nil && d.book.side[field.Stock] != nil {
			d.readBOM(t)
		} else {
			d.Note("bom", t.Place, "there is no table of stock, so the bill of materials holds nothing up")
		}
	}
	if d.Err != nil {
		return
	}
	names, given := &d.stock.names, map[string]bool{}
	d.eachStep(func(step *draftStep, _ *jobshop.Operation) {
		for _, c := range step.gives {
			given[label.Fold(c.name)] = true
		}
	})
	spelling, unstocked := newSpeller(names.Names), map[string]bool{}
	isMaterial := func(c component, taken bool) bool {
		if _, stocked := names.Lookup(c.name); stocked || unstocked[c.name] {
			return stocked
		}
		if meant := spelling.slip(c.name, false); meant != "" {
			d.Fail(c.at, report.Invalidf("%s has no row of stock, and is one slip from %s: correct it, or add a row", report.Quote(c.name), report.Quote(meant)))
		} else if taken && given[label.Fold(c.name)] {
			names.Add(c.name)
			return true
		} else if taken {
			d.Note("unstocked", c.at, "%s has no row of stock, so it holds nothing up; nor does any other component without one", report.Quote(c.name))
		}
		unstocked[c.name] = true
		return false
	}
	d.eachStep(func(step *draftStep, _ *jobshop.Operation) {
		step.takes = slices.DeleteFunc(step.takes, func(c component) bool { return !isMaterial(c, true) })
	})
	d.eachStep(func(step *draftStep, _ *jobshop.Operation) {
		step.gives = slices.DeleteFunc(step.gives, func(c component) bool { return !isMaterial(c, false) })
	})
	d.countMaterials()
}

func (d *draft) eachStep(visit func(*draftStep, *jobshop.Operation)) {
	for _, job := range d.jobs {
		for k := range job.steps {
			visit(&job.steps[k], &job.Operations[k])
		}
	}
}

// mostDecimals bounds those of an amount that has no exact form, which is rounded up.
const mostDecimals = 6

// countMaterials gives each material the decimals that its amounts need, and turns those into whole numbers.
// A table of stock takes the place of what a shop from another layout has of the same materials.
func (d *draft) countMaterials() {
	names, decimals := &d.stock.names, make([]int, len(d.stock.names.Names))
	measureUp := func(c component) {
		m, _ := names.Lookup(c.name)
		if c.amount == nil {
			d.Fail(c.at, report.Invalidf("the quantity of %s is missing: give it in a column \"Material quantity\" or \"Produced quantity\", or name yours with --columns takes=HEADER or yield=HEADER", report.Quote(c.name)))
		} else if places, exact := c.amount.FloatPrec(); exact && places <= jobshop.MaxDecimals {
			decimals[m] = max(decimals[m], places)
		} else {
			decimals[m] = max(decimals[m], mostDecimals)
		}
	}
	for _, s := range d.stock.supplies {
		measureUp(s.component)
	}
	d.eachStep(func(step *draftStep, _ *jobshop.Operation) {
		for _, c := range slices.Concat(step.takes, step.gives) {
			measureUp(c)
		}
	})
	if d.Err != nil {
		return
	}
	for m, name := range names.Names {
		if m < len(d.logistics.Materials) {
			parts.RefineMaterial(d.logistics, d.plainJobs(), m, decimals[m])
		} else {
			d.logistics.Materials = append(d.logistics.Materials, jobshop.Material{Name: name, Decimals: decimals[m]})
		}
	}
	count := func(c component) jobshop.Quantity {
		m, _ := names.Lookup(c.name)
		scale, _ := measure.Shift(1, d.logistics.Materials[m].Decimals)
		n := measure.Ceil(new(big.Rat).Mul(c.amount, big.NewRat(scale, 1)))
		if !n.IsInt64() || n.Int64() > jobshop.MaxAmount {
			d.Fail(c.at, report.Invalidf("the quantity of %s has more than 12 digits, with the decimals of its other quantities: round them, or count it in a larger unit", report.Quote(c.name)))
		}
		return jobshop.Quantity{Material: m, Amount: n.Int64()}
	}
	restocked := map[int]bool{}
	for _, s := range d.stock.supplies {
		q := count(s.component)
		material := &d.logistics.Materials[q.Material]
		if !restocked[q.Material] {
			restocked[q.Material], material.Stock, material.Deliveries = true, 0, nil
		}
		if s.time == nil {
			material.Stock += q.Amount
		} else {
			material.Deliveries = append(material.Deliveries, jobshop.Delivery{Time: *s.time, Amount: q.Amount})
		}
	}
	taken := d.book.base != nil
	d.eachStep(func(step *draftStep, op *jobshop.Operation) {
		for _, c := range step.takes {
			op.Takes, taken = append(op.Takes, count(c)), true
		}
		for _, c := range step.gives {
			op.Gives = append(op.Gives, count(c))
		}
	})
	if tables := d.book.side[field.Stock]; !taken && len(d.stock.supplies) > 0 && tables[0].Sheet == "" {
		d.Fail(tables[0].Place, report.Invalidf("no step takes %s: name the column of components with --columns material=HEADER, or add them with --bom", report.List(names.Names)))
	}
}

// isListOfMaterials reports whether a label is a column that a written shop has, and that would otherwise be there twice.
func isListOfMaterials(l jobshop.Label) bool {
	return (l.Name == field.Material.Spec().Header || l.Name == field.Gives.Spec().Header) && strings.Contains(l.Value, "=")
}
