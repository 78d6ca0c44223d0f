package table

import (
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
)

// Take gives a field a column. One that may have several gains it.
func (t *Table) Take(f field.ID, column int) {
	t.Taken[column] = true
	if f.Spec().Many {
		t.Several = append(t.Several, Reading{f, column})
	} else {
		t.Column[f] = column
	}
}

// Reading is a column with its field.
type Reading struct {
	Field  field.ID
	Column int
}

// Columns returns the columns of a field.
func (t *Table) Columns(f field.ID) (columns []int) {
	if t.Has(f) {
		return []int{t.Column[f]}
	}
	for _, r := range t.Several {
		if r.Field == f {
			columns = append(columns, r.Column)
		}
	}
	return columns
}

// Drop takes a field's column from it. [Table.Doubt] then refuses that column, unless the field is settled.
func (t *Table) Drop(f field.ID) {
	for _, column := range t.Columns(f) {
		t.Taken[column] = false
	}
	t.Column[f] = -1
	t.Several = slices.DeleteFunc(t.Several, func(r Reading) bool { return r.Field == f })
}

// Dismiss makes labels of all columns for a field that can have no effect.
func (t *Table) Dismiss(f field.ID) {
	t.Drop(f)
	t.Settled[f] = true
}

// matchColumns gives out the columns: as --columns says, and then by the rank of their headers.
func (t *Table) matchColumns(c *option.Set) {
	t.findUnitColumns()
	var open []field.ID
	for _, f := range field.Schemas[t.Kind].Fields {
		t.Settled[f] = t.matchList(f, c) || t.matchMapped(f, c)
		if !t.Settled[f] {
			open = append(open, f)
		}
	}
	if t.Kind == field.Operations && !t.Settled[field.Machine] && t.Stages == nil {
		t.matchStages()
	}
	if t.Kind == field.BOM { // "Item" is the component where another column names its parent
		t.claim(field.Material, field.Strong)
		if slices.ContainsFunc(t.Headings, func(h field.Heading) bool { return h.Says("parent assembly bom") }) {
			t.claim(field.Job, field.Late)
		}
	}
	for _, rank := range []field.Rank{field.Strong, field.Weak} {
		for _, f := range open {
			t.claim(f, rank)
		}
	}
	for _, f := range open {
		if t.Kind != field.Machines && field.Schemas[t.Kind].Own[f] != "" {
			t.claim(f, field.Late)
		}
	}
	if t.ByMachine() && !t.named && (t.Has(field.Machine) || t.Has(field.Duration) || !t.Has(field.Step) && !t.Has(field.Operation)) {
		for _, s := range t.Stages {
			t.Taken[s.Duration] = false
		}
		t.Stages = nil
	}
	t.Loose = t.missing() != nil
	if t.Loose || t.Kind == field.Jobs {
		t.matchNeeded()
	}
	t.InTurn = t.InTurn || t.showsRoute(t.Column[field.Machine])
	for _, f := range open {
		if f.OnlyLate() || f == field.Material {
			t.claim(f, field.Late)
		}
	}
	t.keepNames(open)
	t.pairNeeds()
}

// claim gives a field the free column whose header has a rank, or all of them if it may have several.
func (t *Table) claim(f field.ID, rank field.Rank) {
	for _, i := range t.inPreferredOrder(f) {
		if h := &t.Headings[i]; !t.Has(f) && !t.Settled[f] && !t.Taken[i] && t.Kind.Rank(f, h) == rank {
			t.Take(f, i)
		}
	}
}

// inPreferredOrder returns the columns from left to right, but for a job by their [reluctance].
func (t *Table) inPreferredOrder(f field.ID) (columns []int) {
	for i := range t.Headings {
		if !t.Taken[i] && t.Headings[i].Key != "" {
			columns = append(columns, i)
		}
	}
	if f == field.Job {
		slices.SortStableFunc(columns, func(a, b int) int { return reluctance(&t.Headings[a]) - reluctance(&t.Headings[b]) })
	}
	return columns
}

// reluctance is above 0 for a header that names the job only for want of a better one: a reference,
// a work order, which may be one step of a manufacturing order, and least of all a part.
func reluctance(h *field.Heading) int {
	switch {
	case field.Product.Known(h) || strings.HasPrefix(h.Key, "project"):
		return 2
	case field.Operation.Known(h) || strings.HasPrefix(h.Key, "reference"):
		return 1
	}
	return 0
}

// matchNeeded uses the late headers of the fields that a table cannot do without.
func (t *Table) matchNeeded() {
	if part := t.Column[field.Job]; t.Kind == field.Jobs && t.ByProduct() && !t.Settled[field.Job] && t.namesOrdersBeside(part) { // "Sales order"
		t.Drop(field.Job)
	}
	t.claim(field.Job, field.Late)
	for _, f := range []field.ID{field.Cycle, field.Duration, field.Speed} {
		if t.Stages == nil && t.TimeColumns() == nil && slices.Contains(field.Schemas[t.Kind].Fields, f) {
			t.claim(f, field.Late)
		}
	}
	if t.Has(field.Machine) || t.Stages != nil || t.Settled[field.Machine] || t.Kind != field.Operations && t.Kind != field.Machines {
		return
	}
	if t.showsRoute(t.Column[field.Step]) { // "Sequence"
		t.Drop(field.Step)
	}
	for i := range t.Headings {
		h := &t.Headings[i]
		if !t.Has(field.Machine) && !t.Taken[i] && (field.Machine.Known(h) && !h.IsRoute() || t.showsRoute(i) || t.Kind == field.Machines && HeadsHelpers(h)) {
			t.Take(field.Machine, i)
		}
	}
}

// keepNames lets a column that --columns has given another meaning go on naming the job, the step or the machine.
func (t *Table) keepNames(open []field.ID) {
	for _, m := range t.mapped {
		for _, f := range open {
			if f.Names() && !t.Has(f) && !f.Excludes(m.Field) && f.Known(&t.Headings[m.Column]) {
				t.Take(f, m.Column)
			}
		}
	}
}

// matchMapped reports whether --columns settles a field. A key without a table applies to each
// table that has the header.
func (t *Table) matchMapped(f field.ID, c *option.Set) bool {
	for _, key := range []string{string(t.Kind) + "." + f.String(), f.String()} {
		wanted, ok := c.Columns[key]
		if !ok {
			continue
		}
		own, column := key == t.Key(f) || key != f.String(), t.headed(wanted)
		switch {
		case wanted == "-" && (own || t.Kind == field.Jobs && f != field.Job || f.OnlyLate()):
			t.Mapped = append(t.Mapped, key)
			return true
		case column >= 0 && f == field.Job && !own && t.namesOrdersBeside(column):
			t.takeMapped(field.Product, column, key) // what the operations are for
			return false
		case column >= 0:
			t.takeMapped(f, column, key)
			return true
		case key == t.Key(f) && slices.ContainsFunc(field.Schemas[t.Kind].Needed, func(set []field.ID) bool { return set[0] == f }):
			return true
		}
	}
	return false
}

func (t *Table) takeMapped(f field.ID, column int, key string) {
	t.Take(f, column)
	t.Mapped, t.mapped = append(t.Mapped, key), append(t.mapped, Reading{f, column})
}

// namesOrdersBeside reports whether a table of jobs has a column of orders other than this one.
func (t *Table) namesOrdersBeside(column int) bool {
	for i := range t.Headings {
		if h := &t.Headings[i]; t.Kind == field.Jobs && i != column && field.Job.Known(h) && !field.Product.Known(h) {
			return !field.Job.Known(&t.Headings[column]) || field.Product.Known(&t.Headings[column])
		}
	}
	return false
}

// headed returns the column that a user means by a header, or -1.
func (t *Table) headed(name string) int {
	if i := slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.Text != "" && label.Fold(h.Text) == label.Fold(name) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.AnswersTo(name) })
}

// matchList reports whether --columns gives a field its columns as a list such as Saw|Drill.
func (t *Table) matchList(f field.ID, c *option.Set) bool {
	key := t.Key(f)
	if c.Columns[key] == "" {
		key = f.String()
	}
	var columns []int
	for name := range strings.SplitSeq(c.Columns[key], "|") {
		columns = append(columns, t.headed(name))
	}
	switch {
	case slices.Contains(columns, -1):
		return false
	case f.Spec().Many:
		for _, i := range columns {
			t.takeMapped(f, i, key)
		}
	case t.Kind == field.Operations && len(columns) > 1 && (f == field.Duration || f == field.Route):
		for _, i := range columns {
			t.Stages, t.Taken[i] = append(t.Stages, Stage{-1, i}), true
		}
		t.named, t.InTurn, t.Mapped = true, f == field.Route, append(t.Mapped, key)
	case f == field.Route && !t.hasMachinesBeside(columns[0], c):
		t.takeMapped(field.Machine, columns[0], key)
		t.InTurn = true
	default:
		return false
	}
	return true
}

// hasMachinesBeside reports whether another column than this one names the machines.
func (t *Table) hasMachinesBeside(column int, c *option.Set) bool {
	for i := range t.Headings {
		if i != column && field.Machine.Rank(&t.Headings[i]) > field.Late {
			return c.Columns[field.Machine.String()] != "-"
		}
	}
	return t.Has(field.Machine)
}

// Need is a column of people or tools, and those that say how long they are held, how many, and
// whether they may hand over, or -1.
type Need struct {
	Reading
	Attended, Amount, Handover int
}

func (t *Table) pairNeeds() {
	for i, r := range t.Several { // "People: 3" beside "Skill: Packing"
		if r.Field == field.Operator && !t.Settled[r.Field] && len(t.Columns(field.Operator)) > 1 && t.Headings[r.Column].Is("operators people workers staff") && t.isAmount(r.Column) {
			t.Several[i].Field = field.Amount
		}
	}
	for _, r := range t.Several {
		if r.Field == field.Operator || r.Field == field.Tool {
			t.Needs = append(t.Needs, Need{r, -1, -1, -1})
		}
	}
	slices.SortFunc(t.Needs, func(a, b Need) int { return a.Column - b.Column })
	t.pair(field.Attended, func(n *Need) *int { return &n.Attended })
	t.pair(field.Amount, func(n *Need) *int { return &n.Amount })
	t.pair(field.Handover, func(n *Need) *int { return &n.Handover })
}

// pair gives "Operator time 2" to "Operator 2", and a single column without a number to all operators.
func (t *Table) pair(f field.ID, of func(*Need) *int) {
	if t.Columns(field.Operator) == nil && !t.Settled[f] {
		t.Dismiss(f)
	}
	columns := t.Columns(f)
	t.Drop(f)
	for _, i := range columns {
		_, number := t.Headings[i].Unnumbered()
		for n := range t.Needs {
			need := &t.Needs[n]
			if _, own := t.Headings[need.Column].Unnumbered(); need.Field == field.Operator && *of(need) < 0 && (own == number || number == "" && len(columns) == 1) {
				*of(need) = i
				t.Take(f, i)
			}
		}
	}
}

// HeadsHelpers reports whether a header suits a column that lists people or tools.
func HeadsHelpers(h *field.Heading) bool {
	return h.Is("name who fullname") || field.Tool.Known(h) || field.Operator.Known(h) && !field.Group.Known(h)
}

// Unused returns the headers of the columns that nothing reads.
func (t *Table) Unused() (texts []string) {
	for i := range t.Headings {
		if text := t.Headings[i].Text; !t.Taken[i] && text != "" && !strings.HasPrefix(text, field.LabelPrefix) {
			texts = append(texts, text)
		}
	}
	return texts
}

// LabelColumns returns the columns that go into work lists: those that nothing reads, and those of some fields.
func (t *Table) LabelColumns(also ...field.ID) (columns []int) {
	for i := range t.Headings {
		if t.Headings[i].Text != "" && len(columns) < field.MaxLabels && (!t.Taken[i] || slices.ContainsFunc(also, func(f field.ID) bool { return t.Column[f] == i })) {
			columns = append(columns, i)
		}
	}
	return columns
}

// FieldsOf returns the fields that a column is read as.
func (t *Table) FieldsOf(column int) (fields []field.ID) {
	for f := range field.NumFields {
		if slices.Contains(t.Columns(f), column) {
			fields = append(fields, f)
		}
	}
	for _, s := range t.Stages {
		if s.Duration == column && t.Kind != field.Routes {
			return []field.ID{field.Duration}
		} else if s.Machine == column {
			return []field.ID{field.Machine}
		}
	}
	return fields
}
