package format

import (
	"cmp"

	"github.com/jobshop/jobshop"
)

// settings is what holds for a whole shop.
type settings struct {
	name  string
	units jobshop.Units
}

// read takes a row of a setting's name and its value. It says what is wrong with any other row.
func (s *settings) read(r *row) error {
	cells := filled(r.Row)
	if len(cells) < 2 {
		return nil
	}
	key, value := tidy(r.Cells[cells[0]].Text), cells[1]
	switch headerKey(key) {
	case "setting": // the header
	case "name":
		s.name = r.text(value)
	case "unit", "timeunit":
		unit, err := ParseUnit(r.text(value))
		s.units.Unit = unit
		return r.at(value).wrap(err)
	case "origin", "planstart", "planstarts":
		var ok bool
		if s.units.Origin, _, ok = r.date(value); !ok {
			return r.at(value).errorf("%s is not a date such as 2027-03-01 08:00", quote(r.text(value)))
		}
	default:
		return r.at(cells[0]).errorf("%s is not read: the settings are name, origin and unit", quote(key))
	}
	return nil
}

// settings takes each from the options, or else from the sheet "Plan", the rows above the header
// of the operations, or that header.
func (b *book) settings(r *reader) (s settings) {
	if b.base != nil {
		return settings{b.base.Name(), b.base.Units()}
	}
	main := cmp.Or(b.operations, b.times)
	for _, above := range main.top() {
		if above.Line < main.header {
			_ = s.read(&row{reader: r, table: &table{grid: main.grid}, Row: above}) // a title may say anything
		}
	}
	if g := b.named(settingsTable); g != nil {
		g.used = true
		for _, setting := range g.top() {
			if err := s.read(&row{reader: r, table: &table{grid: g}, Row: setting}); err != nil {
				r.note("setting", place{}, "%v", err)
			}
		}
	}
	if origin := b.config.Origin; !origin.IsZero() {
		if !s.units.Origin.IsZero() && !s.units.Origin.Equal(origin) {
			r.note("origin", place{file: main.file}, "--origin takes the place of the file's origin, %s", formatDate(s.units.Origin))
		}
		s.units.Origin = origin
	}
	if given := b.config.Unit; given != 0 && s.units.Unit != 0 && given != s.units.Unit {
		r.fail(place{}, invalidf("the file's unit is %s, so --unit cannot be %s", unitName(s.units.Unit), unitName(given)))
	}
	s.units.Unit = cmp.Or(b.config.Unit, s.units.Unit)
	for _, column := range main.timeColumns() {
		s.units.Unit = cmp.Or(s.units.Unit, main.headings[column].unit)
	}
	return s
}
