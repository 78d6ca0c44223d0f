package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
)

// Reading describes how the table's columns are read.
func (t *Table) Reading() option.Reading {
	reading := option.Reading{File: t.File, Sheet: t.Sheet, Kind: string(t.Kind), Line: t.header.Line}
	for i := range t.Headings[:cmp.Or(t.Unplaced, len(t.Headings))] {
		h := &t.Headings[i]
		var names []string
		for _, f := range t.FieldsOf(i) {
			names = append(names, f.String())
		}
		switch {
		case slices.Contains(t.unitColumns, i):
			names = []string{"unit"}
		case slices.Contains(t.Hours, i):
			names = []string{field.Start.String(), field.End.String()}
		case names == nil && t.Taken[i] && (t.Kind == field.Setups || t.Kind == field.Travel):
			names = []string{field.Duration.String()}
		}
		column := option.Column{Header: h.Text, Field: strings.Join(names, ", ")}
		if names != nil {
			column.Unit = t.unitOf(i)
		}
		if h.Text != "" || names != nil {
			reading.Columns = append(reading.Columns, column)
		}
	}
	return reading
}

func (t *Table) unitOf(column int) string {
	h := &t.Headings[column]
	switch units, byRow := t.UnitColumn[column]; {
	case byRow:
		return "as in " + t.Headings[units].Text
	case h.Per > 0:
		return "per " + measure.UnitName(h.Per)
	case h.Clock == time.Minute:
		return "mm:ss"
	case h.Unit == 0 || column == t.Column[field.Days]:
		return ""
	case h.Pieces > 1:
		return fmt.Sprintf("%s per %d", measure.UnitName(h.Unit), h.Pieces)
	}
	return measure.UnitName(h.Unit)
}
