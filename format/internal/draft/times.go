package draft

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// settleTimeColumns decides how a duration is made up, and whether quantities count.
func (b *book) settleTimeColumns(t *table.Table, r *cell.Reader, s *survey) {
	fail := func(f field.ID, format string, args ...any) {
		r.Fail(t.At(t.Header, t.Column[f]+1), report.Invalidf(format, args...))
	}
	header := func(f field.ID) string { return t.Headings[t.Column[f]].Text }
	if t.Stages != nil {
		dropFromWide(t, r)
	}
	times := slices.DeleteFunc([]field.ID{field.Duration, field.Cycle, field.Speed}, func(f field.ID) bool { return !t.Has(f) })
	if chosen := slices.IndexFunc(times, func(f field.ID) bool { return t.Settled[f] }); chosen >= 0 {
		for _, f := range times {
			if !t.Settled[f] {
				t.Dismiss(f)
			}
		}
		times = slices.DeleteFunc(times, func(f field.ID) bool { return !t.Has(f) })
	}
	if len(times) > 1 {
		fail(times[1], "both %s and %s give the time: choose with %s or %s", report.Quote(header(times[0])), report.Quote(header(times[1])),
			t.Flag(times[0], header(times[0])), t.Flag(times[1], header(times[1])))
	}
	column, jobs := t.Column[field.Duration], b.jobs()
	hasQuantity := t.Has(field.Quantity) || s.quantities >= 0
	s.byPiece = t.Has(field.Cycle) || t.Has(field.Speed) || column >= 0 && !t.Settled[field.Duration] && (t.Has(field.Base) || t.ByQuantity(column))
	s.counted = s.byPiece || t.Has(field.Transfer) || s.perPiece && hasQuantity
	if column >= 0 && !s.byPiece && !t.Settled[field.Duration] && hasQuantity && (!t.Headings[column].IsTotal() || t.ByProduct() && s.quantities >= 0) {
		fail(field.Duration, "beside a quantity, %s could be the time for one piece or for all: give %s for one, or %s for all",
			report.Quote(header(field.Duration)), t.Flag(field.Cycle, header(field.Duration)), t.Flag(field.Duration, header(field.Duration)))
	}
	if column >= 0 && t.Has(field.Setup) && !t.Settled[field.Setup] && t.Headings[column].Says("total gesamt") {
		fail(field.Setup, "%s may hold the setup already: give %s if it does, or %s to add it",
			report.Quote(header(field.Duration)), t.Flag(field.Setup, "-"), t.Flag(field.Setup, header(field.Setup)))
	} else if column >= 0 && t.Has(field.Setup) && !t.Settled[field.Setup] && !s.byPiece {
		r.Note("setup", t.Place, "%s is added to %s; --columns setup=- leaves it out", report.Quote(header(field.Setup)), report.Quote(header(field.Duration)))
	}
	if t.Has(field.Transfer) && t.Has(field.Lots) {
		fail(field.Transfer, "both %s and %s give the overlap: leave one out with %s or %s",
			report.Quote(header(field.Lots)), report.Quote(header(field.Transfer)), t.Flag(field.Lots, "-"), t.Flag(field.Transfer, "-"))
	}
	if !s.counted {
		t.Dismiss(field.Base)
		t.Dismiss(field.Quantity)
		if jobs != nil {
			jobs.Dismiss(field.Quantity)
		}
	} else if s.quantities >= 0 && !t.Has(field.Quantity) {
		t.Settled[field.Quantity] = true // what a routing counts is not what is ordered
	} else if jobs != nil && t.Has(field.Quantity) && s.quantities < 0 {
		jobs.Settled[field.Quantity] = true
	}
}

// dropFromWide takes from a wide table the fields that need a row for each operation.
func dropFromWide(t *table.Table, r *cell.Reader) {
	fields := []field.ID{field.Machine, field.Duration, field.Cycle, field.Speed, field.Setup}
	if t.RowIsJob() {
		t.Dismiss(field.Step)
		t.Dismiss(field.Operation)
		fields = append(fields, field.FixedMachine, field.FixedStart, field.FixedEnd, field.FixedWith, field.LockedMachine, field.LockedStart, field.Material, field.Gives, field.Route, field.Previous, field.Next)
	}
	for _, f := range fields {
		if column := t.Column[f]; column >= 0 {
			r.Fail(t.At(t.Header, column+1), report.Invalidf("%s needs a table with a row for each operation and one column of times: lay it out so, or give %s if it is only a label",
				report.Quote(t.Headings[column].Text), t.Flag(f, "-")))
		}
	}
}

// timing is the cells of an operation's time.
type timing struct {
	column       int
	text, setups string // each is one time, or one for each machine
	quantity     *measure.Amount
}

// timingOf returns the times in a row with one cell of machines.
func (d *draft) timingOf(r *cell.Row, job *draftJob) timing {
	t := r.Table
	length := timing{column: max(t.Column[field.Duration], t.Column[field.Cycle], t.Column[field.Speed])}
	length.text = r.List(length.column)
	if r.Filled(field.Setup) {
		length.setups = r.List(t.Column[field.Setup])
	}
	if h := r.Heading(length.column); d.survey.byPiece && (!t.Has(field.Duration) || t.Has(field.Base) || h.Pieces > 0 || h.Per > 0) {
		length.quantity = new(d.quantity(r, job))
	}
	return length
}

// runTime returns one of the times of a cell, for the whole quantity.
func runTime(r *cell.Row, length timing, text string) int64 {
	if length.quantity == nil {
		return r.DurationOf(length.column, text, "duration", cell.Once)
	}
	h := r.Heading(length.column)
	if h.Per > 0 || r.Table.Has(field.Speed) {
		return r.AtSpeed(length.column, text, *length.quantity)
	}
	factor := cell.Factor{Times: *length.quantity, Over: measure.Amount{Digits: max(h.Pieces, 1)}}
	if base := r.Table.Column[field.Base]; base >= 0 {
		factor.Over = r.Positive(base, r.Text(base), "base quantity")
	}
	return r.DurationOf(length.column, text, "duration", factor)
}

// quantity is the row's, or else the one that is given for its whole job.
func (d *draft) quantity(r *cell.Row, job *draftJob) measure.Amount {
	t := r.Table
	column := t.Column[field.Quantity]
	if r.Given(column) {
		own := r.Number(column, r.Text(column))
		if own.Digits < 0 {
			r.FailAt(column, "the quantity is negative")
		}
		if job.quantity != nil && *job.quantity != own {
			job.quantities = true
		}
		job.quantity = cmp.Or(job.quantity, &own)
		return own
	}
	switch jobs := d.book.jobs(); {
	case t.Kind != field.Operations:
	case job.quantities:
		r.FailAt(column, "the quantity is missing, and the other rows of job %s differ in theirs", report.Quote(job.Name))
	case job.quantity != nil:
		return *job.quantity
	case column >= 0:
		r.FailAt(column, "the quantity of job %s is missing", report.Quote(job.Name))
	case d.survey.quantities >= 0 && job.at.File == jobs.File && job.at.Sheet == jobs.Sheet:
		d.Fail(jobs.At(job.at.Line, d.survey.quantities+1), report.Invalidf("the quantity of job %s is missing", report.Quote(job.Name)))
	case d.survey.quantities >= 0:
		d.Fail(job.at, report.Invalidf("job %s is not in the table of jobs, which has the quantities", report.Quote(job.Name)))
	case !d.survey.byPiece:
		r.FailAt(t.Column[field.Transfer], "a transfer quantity needs the job's quantity: name its column with %s, or give %s", t.Flag(field.Quantity, "HEADER"), t.Flag(field.Transfer, "-"))
	case t.Has(field.Speed):
		d.Fail(t.At(t.Header, t.Column[field.Speed]+1), report.Invalidf("a speed needs a quantity: name its column with %s, or add the orders with --jobs", t.Flag(field.Quantity, "HEADER")))
	default:
		h := t.Headings[t.TimeColumns()[0]].Text
		d.Fail(t.At(t.Header, t.TimeColumns()[0]+1), report.Invalidf("%s needs a quantity: name its column with %s, add the orders with --jobs, or give %s if it is the time for a whole job",
			report.Quote(h), t.Flag(field.Quantity, "HEADER"), t.Flag(field.Duration, h)))
	}
	return measure.Amount{}
}

// readTransfer turns a transfer quantity into lots, and keeps its share of the quantity.
func (d *draft) readTransfer(r *cell.Row, job *draftJob, step *draftStep) {
	column := r.Table.Column[field.Transfer]
	transfer, quantity := r.Number(column, r.Text(column)), d.quantity(r, job)
	step.stated[field.Lots] = true
	if transfer.Digits < 0 {
		r.FailAt(column, "the transfer quantity is negative")
	}
	if transfer.Digits <= 0 || transfer.Rat().Cmp(quantity.Rat()) >= 0 { // 0 is the usual way to say that nothing is sent ahead
		return
	}
	step.firstLot = new(big.Rat).Quo(transfer.Rat(), quantity.Rat())
	lots, _ := new(big.Rat).SetInt(measure.Ceil(new(big.Rat).Inv(step.firstLot))).Float64()
	step.Lots = int(min(lots, math.MaxInt32))
}

// awaitFirstLots lengthens the lag of each step whose first transfer quantity takes longer than
// one of its equal lots: because it does not divide the quantity, or comes after a setup.
func (d *draft) awaitFirstLots(job *draftJob) {
	for k := 0; k < len(job.steps)-1; k++ {
		step, op := &job.steps[k], &job.Operations[k]
		if step.firstLot == nil {
			continue
		}
		var longest int64
		for _, mode := range op.Modes {
			longest = max(longest, mode.Duration)
		}
		// setup × (1 − share) + duration × (share − 1 ÷ lots), with the setup at its largest part of a duration
		part := new(big.Rat).Mul(cmp.Or(step.setupShare, new(big.Rat)), new(big.Rat).Sub(big.NewRat(1, 1), step.firstLot))
		part.Add(part, step.firstLot).Sub(part, big.NewRat(1, int64(op.Lots)))
		ticks, err := d.Scale.Inexact(part.Mul(part, d.Scale.InUnits(longest)), d.Scale.Units.Unit)
		d.Fail(job.at, err)
		op.Lag += ticks
	}
}

// applyEfficiencies divides each duration by its machine's efficiency.
func (d *draft) applyEfficiencies(job *draftJob) {
	for k := 0; k < len(job.Operations) && len(d.efficiencies) > 0; k++ {
		for i := range job.Operations[k].Modes {
			mode := &job.Operations[k].Modes[i]
			if efficiency := d.efficiencies[mode.Machine]; efficiency != nil && efficiency.Cmp(big.NewRat(1, 1)) != 0 {
				var err error
				mode.Duration, err = d.Scale.Inexact(new(big.Rat).Quo(d.Scale.InUnits(mode.Duration), efficiency), d.Scale.Units.Unit)
				d.Fail(d.machineAt[mode.Machine], err)
			}
		}
	}
}
