package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// withUnits completes the headings with the units that stand below them, or in columns of their own.
func (t *Table) withUnits() *Table {
	if len(t.below) > 0 {
		t.readUnits(t.below[0])
	}
	times := t.LengthColumns()
	for _, column := range t.unitColumns {
		left, _ := slices.BinarySearch(times, column)
		for k, i := range times {
			h := &t.Headings[i]
			if h.Unit == 0 && h.Per == 0 && (k == max(left-1, 0) || len(t.unitColumns) == 1 && !t.statesRatio(column)) {
				t.UnitColumn[i] = column
				h.Unit = cmp.Or(t.unitsIn(column)[0].Unit, t.unitsIn(column)[0].Per)
			}
		}
	}
	return t
}

// LengthColumns returns the columns that hold lengths of time, from left to right.
func (t *Table) LengthColumns() (columns []int) {
	for f := range field.NumFields {
		if f.Spec().Kind == field.Length {
			columns = append(columns, t.Columns(f)...)
		}
	}
	columns = append(columns, t.TimeColumns()...)
	slices.Sort(columns)
	return slices.Compact(columns)
}

// readUnits takes a row below the header as part of it, if it holds only units such as "min" or "[pcs]".
func (t *Table) readUnits(row sheet.Row) {
	headings, units := slices.Clone(t.Headings), false
	job := t.Column[field.Job]
	jobless := job >= 0 && job < len(row.Cells) && IsEmpty(row.Cells[job])
	for _, i := range Filled(row) {
		text := strings.Trim(label.Narrow(label.Tidy(row.Cells[i].Text)), "()[]")
		if i >= len(headings) || strings.ContainsAny(text, "0123456789") || len(text) > 12 {
			return
		}
		if unit := UnitIn(text); (unit.Unit > 0 || unit.Per > 0) && i != t.Column[field.Job] && i != t.Column[field.Machine] {
			h := &headings[i]
			h.Unit, h.Per, h.Pieces = cmp.Or(h.Unit, unit.Unit), cmp.Or(h.Per, unit.Per), cmp.Or(h.Pieces, unit.Pieces)
			units = true
		} else if jobless && (text != label.Tidy(row.Cells[i].Text) || slices.Contains([]string{"pcs", "ea", "kg", "stk"}, strings.ToLower(text))) {
			units = true // of something else than time
		}
	}
	if units {
		t.Headings, t.Header = headings, row.Line
	}
}

// UnitIn reads a cell such as "min", "Hrs/Part" or "Parts/Hr" as a header's brackets.
func UnitIn(text string) field.Heading { return field.ParseHeading("(" + text + ")") }

// findUnitColumns takes the columns that give a unit of time for each row.
func (t *Table) findUnitColumns() {
	for i := range t.Headings {
		h := &t.Headings[i]
		if (h.Says("unit units uom un method einheit unite unidad unita") || h.Is("zeiteinheit timeunit")) && t.unitsIn(i) != nil {
			t.Taken[i], t.unitColumns = true, append(t.unitColumns, i)
		}
	}
}

// unitsIn returns the units of time that the first cells of a column give.
func (t *Table) unitsIn(column int) (units []field.Heading) {
	for _, row := range t.below {
		if column < len(row.Cells) && !IsValue(row.Cells[column]) {
			if unit := UnitIn(row.Cells[column].Text); (unit.Unit > 0 || unit.Per > 0) && label.Fold(row.Cells[column].Text) != "m" { // metres
				units = append(units, unit)
			}
		}
	}
	return units
}

func (t *Table) statesRatio(unitColumn int) bool {
	return slices.ContainsFunc(t.unitsIn(unitColumn), func(unit field.Heading) bool { return unit.Pieces > 0 || unit.Per > 0 })
}

// ByQuantity reports whether the table says that a column of times depends on the quantity.
func (t *Table) ByQuantity(column int) bool {
	units, ok := t.UnitColumn[column]
	return column >= 0 && (t.Headings[column].Pieces > 0 || t.Headings[column].Per > 0 || ok && t.statesRatio(units))
}

// MixesUnits reports whether a column holds lengths of time, beside durations whose header has a unit.
func (t *Table) MixesUnits(column int) bool {
	main := max(t.Column[field.Duration], t.Column[field.Cycle], t.Column[field.Speed])
	return main >= 0 && t.Headings[main].Unit+t.Headings[main].Per > 0 && slices.Contains(t.LengthColumns(), column)
}
