package draft

import (
	"cmp"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
)

// readTravel reads a row for each trip, or a matrix from row to column. It takes the place of the shop's own trips.
func (d *draft) readTravel() {
	tables := d.book.side[field.Travel]
	if tables == nil {
		return
	}
	var sites label.Roster
	for m := range d.machines {
		machine := &d.machines[m]
		if site := sites.Spelling(cmp.Or(machine.Site, machine.Name)); machine.Site != "" || site != machine.Name {
			machine.Site = site
		}
	}
	d.logistics.Travel = nil
	given := map[[2]string]int64{}
	for _, t := range tables {
		add := func(r *cell.Row, to string, column int) {
			pair := [2]string{r.Name(field.From), to}
			for i, name := range pair {
				if site, ok := sites.Lookup(name); ok {
					pair[i] = sites.Names[site]
				} else {
					d.Fail(r.At(-1), unknown("site", name, sites.Names))
				}
			}
			if t.Transposed {
				pair[0], pair[1] = pair[1], pair[0]
			}
			duration := r.Duration(column, "travel time")
			if was, twice := given[pair]; twice && was != duration {
				r.FailAt(column, "the trip from %s to %s is given twice, with different times", report.Quote(pair[0]), report.Quote(pair[1]))
			} else if !twice && (duration > 0 || t.Has(field.To)) {
				d.logistics.Travel = append(d.logistics.Travel, jobshop.Trip{From: pair[0], To: pair[1], Duration: duration})
			}
			given[pair] = duration
		}
		if t.Has(field.To) && !t.Has(field.Duration) {
			d.Fail(t.At(t.Header, 0), report.Invalidf("no column for the duration among the headers %s: name yours with %s", report.List(t.Headers()), t.Flag(field.Duration, "HEADER")))
		}
		targets := matrixColumns(t)
		for r := range d.Body(t) {
			if t.Has(field.To) {
				add(r, r.Name(field.To), t.Column[field.Duration])
			}
			for _, i := range targets {
				if r.Given(i) && !strings.EqualFold(r.Text(i), "x") {
					add(r, t.Headings[i].Text, i)
				}
			}
		}
	}
	for _, trip := range d.logistics.Travel {
		if _, back := given[[2]string{trip.To, trip.From}]; !back {
			d.Note("one way", tables[0].Place, "no row gives the way from %s back to %s, so that takes no time", report.Quote(trip.To), report.Quote(trip.From))
		}
	}
}
