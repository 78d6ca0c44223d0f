package draft

import (
	"cmp"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

// settings is what holds for a whole shop.
type settings struct {
	name  string
	units jobshop.Units
	zone  *time.Location
}

// read takes a row of a setting's name and its value. It says what is wrong with any other row.
func (s *settings) read(r *cell.Row) (err error) {
	cells := table.Filled(r.Row)
	if len(cells) < 2 {
		return nil
	}
	key, value := label.Tidy(r.Cells[cells[0]].Text), cells[1]
	switch field.HeaderKey(key) {
	case "setting", "strict": // the header, and see isStrict
	case "name":
		s.name = r.Text(value)
	case "unit", "timeunit":
		s.units.Unit, err = measure.ParseUnit(r.Text(value))
	case "zone", "timezone", "zeitzone":
		s.zone, err = measure.ParseZone(r.Text(value))
	case "origin", "planstart", "planstarts":
		var ok bool
		if s.units.Origin, _, ok = r.Date(value); !ok {
			return r.At(value).Errorf("%s is not a date such as 2027-03-01 08:00", report.Quote(r.Text(value)))
		}
	default:
		return r.At(cells[0]).Errorf("%s is not read: the settings are name, origin, zone, unit and strict", report.Quote(key))
	}
	return r.At(value).Wrap(err)
}

// isStrict reports whether the sheet "Plan" says that every known header and sheet is meant as such.
func (b *book) isStrict() bool {
	return b.plan != nil && slices.ContainsFunc(b.plan.Top(), func(row sheet.Row) bool {
		cells := table.Filled(row)
		return len(cells) > 1 && field.HeaderKey(row.Cells[cells[0]].Text) == "strict" && cell.IsYes(row.Cells[cells[1]].Text)
	})
}

// settings takes each from the options, or else from the sheet "Plan", the rows above the header
// of the operations, or that header.
func (b *book) settings(r *cell.Reader) (s settings) {
	if b.base != nil {
		return settings{name: b.base.Name(), units: b.base.Units()}
	}
	main := b.main()
	for _, above := range main.Top() {
		if above.Line < main.Header {
			_ = s.read(&cell.Row{Reader: r, Table: &table.Table{Grid: main.Grid}, Row: above}) // a title may say anything
		}
	}
	if g := b.plan; g != nil {
		for _, setting := range g.Top() {
			if err := s.read(&cell.Row{Reader: r, Table: &table.Table{Grid: g}, Row: setting}); err != nil {
				r.Note("setting", report.Place{}, "%v", err)
			}
		}
	}
	s.settleOrigin(r, report.Place{File: main.File})
	if given := b.config.Unit; given != 0 && s.units.Unit != 0 && given != s.units.Unit {
		r.Fail(report.Place{}, report.Invalidf("the file's unit is %s, so --unit cannot be %s", measure.UnitName(s.units.Unit), measure.UnitName(given)))
	}
	s.units.Unit = cmp.Or(b.config.Unit, s.units.Unit)
	for _, column := range main.TimeColumns() {
		s.units.Unit = cmp.Or(s.units.Unit, main.Headings[column].Unit)
	}
	return s
}

func (s *settings) settleOrigin(r *cell.Reader, at report.Place) {
	inZone := func(date time.Time) time.Time {
		if date.IsZero() {
			return date
		}
		date, err := measure.InZone(date, cmp.Or(r.Config.Zone, s.zone, time.UTC))
		r.Fail(at, err)
		return date
	}
	own, given := inZone(s.units.Origin), inZone(r.Config.Origin)
	if measure.Zoned(s.units.Origin) && !measure.Zoned(own) {
		r.DropZone(at, s.units.Origin)
	}
	if s.units.Origin = own; !given.IsZero() {
		if !own.IsZero() && !own.Equal(given) {
			r.Note("origin", at, "--origin takes the place of the file's origin, %s", measure.FormatDate(own))
		}
		s.units.Origin = given
	}
}
