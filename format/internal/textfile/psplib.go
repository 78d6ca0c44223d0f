package textfile

import (
	"bytes"
	"regexp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// The lines of a PSPLIB file that a number follows, and those that head a table.
var (
	jobsLine         = regexp.MustCompile(`(?im)^\W*jobs\W*incl\.?\W*supersource\W*sink[^:\n]*:`)
	renewableLine    = regexp.MustCompile(`(?im)^\W*renewable[^:\n]*:`)
	nonrenewableLine = regexp.MustCompile(`(?im)^\W*non\W*renewable[^:\n]*:`)
	doublyLine       = regexp.MustCompile(`(?im)^\W*doubly\W*constrained[^:\n]*:`)
	projectHead      = regexp.MustCompile(`(?i)PROJECT\W*INFORMATION`)
	precedenceHead   = regexp.MustCompile(`(?i)PRECEDENCE\W*RELATIONS`)
	requestsHead     = regexp.MustCompile(`(?i)REQUESTS\W*DURATIONS`)
	availableHead    = regexp.MustCompile(`(?i)RESOURCE\W*AVAILABILITIES`)
)

// IsPSPLIB reports whether a file has the layout of PSPLIB's .sm and .mm files.
func IsPSPLIB(data []byte) bool {
	head := data[:min(len(data), 1<<12)]
	return bytes.Contains(bytes.ToLower(head), []byte("supersource")) && jobsLine.Match(head)
}

func readPSPLIB(src *stream.Source) *project {
	p := newProject(src, "PSPLIB")
	p.need(jobsLine, "jobs")
	p.jobs = int(p.whole("the number of jobs", 1, jobshop.MaxOperations))
	p.need(renewableLine, "renewable")
	p.renewable = int(p.whole("the number of renewable resources", 0, jobshop.MaxMachines-1))
	resources := p.renewable
	if p.find(nonrenewableLine) {
		resources += int(p.whole("the number of nonrenewable resources", 0, jobshop.MaxMachines))
	}
	if p.find(doublyLine) && p.whole("the number of doubly constrained resources", 0, jobshop.MaxMachines) > 0 {
		p.failf("a doubly constrained resource cannot be read: list it once as renewable and once as nonrenewable")
	}
	if p.find(projectHead) {
		p.readInformation()
	}
	p.need(precedenceHead, "PRECEDENCE RELATIONS")
	modes := p.readPrecedence()
	p.need(requestsHead, "REQUESTS/DURATIONS")
	p.readRequests(modes, resources)
	p.need(availableHead, "RESOURCEAVAILABILITIES")
	p.firstRow()
	p.available = p.amounts("an availability", resources)
	p.endRow()
	if p.find(jobsLine) {
		p.wordAt = p.at
		p.failf("a second project begins here: give each a file of its own")
	}
	return p
}

// find moves past the next match, if there is one.
func (p *project) find(pattern *regexp.Regexp) bool {
	match := pattern.FindIndex(p.data[p.at:])
	if match != nil {
		p.at += match[1]
	}
	return match != nil
}

func (p *project) need(pattern *regexp.Regexp, name string) {
	if !p.find(pattern) {
		p.wordAt = p.at
		p.failf("no line %q follows", name)
	}
}

// atRow reports whether the next line begins with a number, and moves to it.
func (p *project) atRow() bool {
	p.seek()
	ahead := p.words
	return measure.Numeric(ahead.next())
}

// firstRow passes over a table's headers.
func (p *project) firstRow() {
	for p.at = p.lineEnd(); !p.atRow() && p.at < len(p.data); {
		p.at = p.lineEnd()
	}
}

// endRow moves to the next line.
func (p *project) endRow() {
	if p.err == nil && p.lineGoesOn() {
		p.number("the end of the line")
		p.failf("the line has too many numbers")
	}
	p.seek()
}

func (p *project) endTable() {
	if p.atRow() {
		p.wordAt = p.at
		p.failf("the table has more rows than the numbers above call for")
	}
}

// readInformation reads the release date. The due date and its cost are for another objective than the benchmark's.
func (p *project) readInformation() {
	p.firstRow()
	p.number("the project's number")
	p.number("its number of jobs")
	p.release = p.whole("its release date", 0, jobshop.MaxAmount)
	p.at = p.lineEnd()
	p.endTable()
}

// expect reads the number that a row must begin with.
func (p *project) expect(what string, number int) {
	if p.number(what+"'s number") != (measure.Amount{Digits: int64(number)}) {
		p.failf("%s %d should be here", what, number)
	}
}

// readPrecedence returns each activity's number of modes.
func (p *project) readPrecedence() (modes []int64) {
	for p.firstRow(); len(modes) < p.jobs && p.err == nil; p.endRow() {
		a := activity{at: p.at}
		p.expect("job", len(modes)+1)
		modes = append(modes, p.whole("the number of modes", 1, jobshop.MaxOperations))
		a.successors = p.readSuccessors()
		p.activities = append(p.activities, a)
	}
	p.endTable()
	return modes
}

func (p *project) readRequests(modes []int64, resources int) {
	p.firstRow()
	for j := range p.activities {
		a := &p.activities[j]
		for p.expect("job", j+1); int64(len(a.modes)) < modes[j] && p.err == nil; p.endRow() {
			p.expect("mode", len(a.modes)+1)
			a.modes = append(a.modes, p.readMode(resources))
		}
	}
	p.endTable()
}
