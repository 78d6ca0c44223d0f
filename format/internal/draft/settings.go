package draft

import (
	"cmp"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// settings is what holds for a whole shop.
type settings struct {
	name     string
	units    jobshop.Units
	zone     *time.Location
	handover bool
	hasUnit  bool // a flag or a setting gives it
}

// settingNames holds the headers of the settings. Strict has no effect, and stands in workbooks from the template.
const settingNames = "setting strict name unit timeunit zone timezone zeitzone origin planstart planstarts handover"

// read takes a row of a setting's name and its value. In a title, a row that is no date or zone may say anything.
func (s *settings) read(r *cell.Row, title bool) {
	cells := table.Filled(r.Row)
	if len(cells) < 2 {
		return
	}
	key, value := label.Tidy(r.Cells[cells[0]].Text), cells[1]
	var err error
	switch field.HeaderKey(key) {
	case "setting", "strict":
	case "handover", "handovers":
		s.handover = r.Flag(value) > 0
	case "name":
		s.name = r.Text(value)
	case "unit", "timeunit":
		if s.units.Unit, err = measure.ParseUnit(r.Text(value)); title {
			return
		}
	case "zone", "timezone", "zeitzone":
		s.zone, err = measure.ParseZone(r.Text(value))
		if r.Config.Zone != nil || title && field.HeaderKey(key) == "zone" && s.units.Origin.IsZero() {
			return
		}
	case "origin", "planstart", "planstarts":
		var ok bool
		if s.units.Origin, _, ok = r.Date(value); !ok && r.Config.Origin.IsZero() && !title {
			err = report.Invalidf("%s is not a date such as 2027-03-01 08:00", report.Quote(r.Text(value)))
		}
	default:
		if meant := newSpeller(strings.Fields(settingNames)).slip(key, false); meant != "" && !title && len(key) > 4 {
			r.FailAt(cells[0], "there is no setting %s: did you mean %q?", report.Quote(key), meant)
		} else if !title {
			r.Note("setting", r.At(cells[0]), "%s is not read: the settings are name, origin, zone, unit and handover", report.Quote(key))
		}
	}
	r.Fail(r.At(value), err)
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
			s.read(&cell.Row{Reader: r, Table: &table.Table{Grid: main.Grid}, Row: above}, true)
		}
	}
	if g := b.plan; g != nil {
		for _, setting := range g.Top() {
			s.read(&cell.Row{Reader: r, Table: &table.Table{Grid: g}, Row: setting}, false)
		}
	}
	s.settleOrigin(r, report.Place{File: main.File})
	if given := b.config.Unit; given != 0 && s.units.Unit != 0 && given != s.units.Unit {
		r.Fail(report.Place{}, report.Invalidf("the file's unit is %s, so --unit cannot be %s", measure.UnitName(s.units.Unit), measure.UnitName(given)))
	}
	s.units.Unit = cmp.Or(b.config.Unit, s.units.Unit)
	s.hasUnit = s.units.Unit != 0
	for _, column := range main.TimeColumns() {
		s.units.Unit = cmp.Or(s.units.Unit, main.Headings[column].Unit, main.Headings[column].Per)
	}
	return s
}

func (s *settings) settleOrigin(r *cell.Reader, at report.Place) {
	inZone := func(date time.Time) time.Time {
		if date.IsZero() {
			return date
		}
		date, err := measure.InZone(date, cmp.Or(r.Config.Zone, s.zone, s.units.Origin.Location()))
		r.Fail(at, err)
		return date
	}
	own, given := inZone(s.units.Origin), inZone(r.Config.Origin)
	if s.units.Origin = own; !given.IsZero() {
		if !own.IsZero() && !own.Equal(given) {
			r.Note("origin", at, "--origin takes the place of the file's origin, %s", measure.FormatDate(own))
		}
		s.units.Origin = given
	}
}
