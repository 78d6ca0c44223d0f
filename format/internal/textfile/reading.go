package textfile

import (
	"bytes"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// reading is one way to read a section. Its survey checks every number and keeps only where each
// job begins. It is then an Instance that parses a job when asked, into buffers that it reuses, so
// a large shop is never held twice.
type reading struct {
	words
	src            *stream.Source
	layout         string
	jobs, machines int
	people         int // in the workers layout

	personZero, lastPerson bool // person 0, and the one numbered as the count, appear

	jobAt, routeAt    []int // routeAt is for Taillard's second matrix
	operations, modes int
	zeroAt, lastAt    int // where machine 0, and the machine numbered as the count, first appear
	first             int
	setupsAt          int // where the matrices of setups begin, if there are any
	units             jobshop.Units

	keep     bool // the survey is over
	opBuffer []jobshop.Operation
	buffer   []jobshop.Mode

	err       error
	overLimit bool
	wordAt    int
	failedAt  int
}

func (r *reading) fail(err error) {
	if r.err == nil {
		r.err, r.failedAt = r.src.At(r.wordAt).Wrap(err), r.wordAt
	}
}

func (r *reading) failf(format string, args ...any) {
	r.fail(report.Invalidf(format+" (read in the %s layout)", append(args, r.layout)...))
}

// closerThan reports whether this failed reading explains more of the file than another.
func (r *reading) closerThan(other *reading) bool {
	if r.layout == option.Taillard { // any block of numbers passes for its first matrix
		return len(r.routeAt) > 1 && r.failedAt > other.failedAt
	}
	return r.failedAt > other.failedAt
}

func (r *reading) number(what string) measure.Amount {
	if r.err != nil {
		return measure.Amount{}
	}
	word := r.next()
	r.wordAt = r.at - len(word)
	if word == nil {
		r.failf("the line ends where %s should be", what)
		return measure.Amount{}
	}
	var n int64
	for _, ch := range word {
		if ch < '0' || ch > '9' || len(word) > 18 {
			a, err := measure.ParseAmount(word)
			if err != nil {
				r.failf("%s should be here, but %v", what, err)
			}
			return a
		}
		n = n*10 + int64(ch-'0')
	}
	return measure.Amount{Digits: n}
}

func (r *reading) count(what string) int64 {
	a := r.number(what)
	if a.Decimals > 0 || a.Digits < 1 {
		r.failf("%s must be a whole number from 1", what)
	}
	return a.Digits
}

func (r *reading) machine(a measure.Amount) int {
	switch {
	case a.Decimals > 0 || a.Digits < 0 || a.Digits > int64(r.machines):
		r.failf("unknown machine %s: the first line gives %d machines", report.Quote(r.data[r.wordAt:r.at]), r.machines)
	case a.Digits == 0 && r.zeroAt == 0:
		r.zeroAt = r.wordAt
	case a.Digits == int64(r.machines) && r.lastAt == 0:
		r.lastAt = r.wordAt
	}
	return int(a.Digits) - r.first
}

func (r *reading) duration() int64 {
	a := r.number("a duration")
	switch {
	case a.Digits < 0:
		r.failf("the duration is negative")
	case a.Decimals > jobshop.MaxDecimals:
		r.fail(report.Invalidf("the time has more than %d decimals: round it in the file", jobshop.MaxDecimals))
	case !r.keep:
		r.units.Decimals = max(r.units.Decimals, a.Decimals)
	}
	ticks, ok := measure.Shift(a.Digits, r.units.Decimals-a.Decimals)
	if !ok {
		r.fail(measure.TooLong())
	}
	return ticks
}

func (r *reading) addMode(machine int, duration int64) {
	if r.keep {
		r.buffer = append(r.buffer, jobshop.Mode{Machine: machine, Duration: duration})
	} else if r.modes++; r.modes > jobshop.MaxModes && r.err == nil {
		r.overLimit = true
		r.fail(report.OverLimit(jobshop.MaxModes, "modes"))
	}
}

// addOperation makes an operation of the last few modes.
func (r *reading) addOperation(modes int) {
	if r.err != nil {
		return
	}
	if r.keep {
		r.opBuffer = append(r.opBuffer, jobshop.Operation{Modes: r.buffer[len(r.buffer)-modes:]})
	} else if r.operations++; r.operations > jobshop.MaxOperations {
		r.overLimit = true
		r.fail(report.OverLimit(jobshop.MaxOperations, "operations"))
	}
}

func (r *reading) lineGoesOn() bool {
	if r.at+1 < len(r.data) && r.data[r.at] == ' ' && r.data[r.at+1] >= '0' && r.data[r.at+1] <= '9' {
		return true
	}
	ahead := r.words
	return ahead.next() != nil
}

// standardJob reads pairs up to the end of the line or to "-1 -1". If lines wrap, a job has one
// pair for each machine.
func (r *reading) standardJob() {
	for n := 0; r.err == nil && (r.wrapped && n < r.machines || !r.wrapped && r.lineGoesOn()); n++ {
		a := r.number("a machine")
		if a == (measure.Amount{Digits: -1}) && n > 0 && !r.wrapped {
			if r.number("a second -1") != a {
				r.failf("a job's line may end in -1 -1, but there is no machine -1")
			}
			return
		}
		r.addMode(r.machine(a), r.duration())
		r.addOperation(1)
	}
}

func (r *reading) flexibleJob() {
	for ops := r.count("the number of operations"); ops > 0 && r.err == nil; ops-- {
		modes := r.count("the number of modes")
		for n := modes; n > 0 && r.err == nil; n-- {
			r.addMode(r.machine(r.number("a machine")), r.duration())
		}
		r.addOperation(int(modes))
	}
}

func (r *reading) durationRow() {
	for n := 0; n < r.machines && r.err == nil; n++ {
		r.addMode(0, r.duration())
	}
}

func (r *reading) routeRow() {
	for n := 0; n < r.machines && r.err == nil; n++ {
		if m := r.machine(r.number("a machine")); r.keep {
			r.buffer[n].Machine = m
			r.opBuffer = append(r.opBuffer, jobshop.Operation{Modes: r.buffer[n : n+1]})
		} else {
			r.addOperation(1)
		}
	}
}

// rows reads one row for each job, and returns where they begin.
func (r *reading) rows(row func()) (starts []int) {
	r.seek()
	if ahead := r.words; r.layout == option.Taillard && isMatrixLabel(ahead.next()) {
		r.at = ahead.at
	}
	for len(starts) < r.jobs && r.err == nil {
		if !r.seek() {
			r.wordAt = r.at
			r.failf("the first line gives %d jobs, but only %d follow", r.jobs, len(starts))
			break
		}
		starts = append(starts, r.at)
		if row(); !r.wrapped && r.err == nil && r.lineGoesOn() {
			r.number("the end of the line")
			r.failf("the line goes on after its job is complete")
		}
	}
	return starts
}

func (r *reading) survey() {
	switch r.layout {
	case option.Standard:
		r.jobAt = r.rows(r.standardJob)
	case option.Flexible:
		r.jobAt = r.rows(r.flexibleJob)
	case option.Workers:
		r.jobAt = r.rows(r.workersJob)
	default:
		r.jobAt = r.rows(r.durationRow)
		r.routeAt = r.rows(r.routeRow)
	}
	if r.err == nil && r.layout == option.Flexible && r.seek() {
		r.surveySetups()
	}
	if r.err == nil && r.seek() {
		r.wordAt = r.at
		r.failf("the first line gives %d jobs, but more numbers follow them", r.jobs)
	}
	if r.err == nil && r.zeroAt > 0 && r.lastAt > 0 {
		r.wordAt = max(r.zeroAt, r.lastAt)
		other := 1 + bytes.Count(r.data[:min(r.zeroAt, r.lastAt)], []byte{'\n'})
		r.failf("the first line gives %d machines, but both 0 and %[1]d are used, here and on line %d", r.machines, other)
	}
}

// settleFirst finds the number of the first machine. A file that uses neither 0 nor the count could
// begin at either, unless its layout has a rule.
func (r *reading) settleFirst(given *int, fromOne bool) error {
	switch {
	case given != nil && *given == 0 && r.lastAt > 0:
		return r.src.At(r.lastAt).Errorf("unknown machine %d: with --first-machine 0 the last is %d", r.machines, r.machines-1)
	case given != nil && *given == 1 && r.zeroAt > 0:
		return r.src.At(r.zeroAt).Errorf("there is no machine 0 with --first-machine 1")
	case given != nil:
		r.first = *given
	case r.zeroAt > 0:
	case r.lastAt > 0 || fromOne:
		r.first = 1
	default:
		return report.Invalidf("machines could count from 0 or from 1, since neither 0 nor %d is used: "+
			"choose with --first-machine 0 or --first-machine 1", r.machines)
	}
	return nil
}

func (r *reading) NumJobs() int     { return r.jobs }
func (r *reading) NumMachines() int { return r.machines + r.people }

func (r *reading) Machine(m int) jobshop.Machine {
	if m < r.machines {
		return jobshop.Machine{}
	}
	return jobshop.Machine{Name: "P" + strconv.Itoa(m-r.machines)}
}

func (r *reading) Job(j int) jobshop.Job {
	r.at, r.opBuffer, r.buffer = r.jobAt[j], r.opBuffer[:0], r.buffer[:0]
	switch r.layout {
	case option.Standard:
		r.standardJob()
	case option.Flexible:
		r.flexibleJob()
	case option.Workers:
		r.workersJob()
	default:
		r.durationRow()
		r.at = r.routeAt[j]
		r.routeRow()
	}
	return jobshop.Job{Operations: r.opBuffer}
}
