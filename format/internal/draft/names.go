package draft

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
)

// speller finds the known name that another may be meant for.
type speller struct {
	names []string
	keys  [][]rune
	words [][]string
	known map[string]bool // by key
	work  int
}

// maxComparisons bounds a speller's work, which grows with the square of the names.
const maxComparisons = 20_000_000

func newSpeller(names []string) *speller {
	s := &speller{names: names, known: map[string]bool{}}
	for _, name := range names {
		key := field.HeaderKey(name)
		s.keys, s.words, s.known[key] = append(s.keys, []rune(key)), append(s.words, field.WordsOf(name)), true
	}
	return s
}

// slip returns a known name that is one slip from this one, or "". Unless inSeries is set, M2 is no slip of M1, nor B of A.
func (s *speller) slip(name string, inSeries bool) string {
	key := []rune(field.HeaderKey(name))
	s.work += len(s.keys)
	for i := 0; i < len(s.keys) && s.work < maxComparisons; i++ {
		if label.OneSlip(key, s.keys[i]) && (inSeries || slices.Equal(key, s.keys[i]) || len(key) > 2 && !lists.OfOneSeries(name, s.names[i])) {
			return s.names[i]
		}
	}
	return ""
}

// part returns a known name that has all the words of this one, or whose words this one has, or "".
func (s *speller) part(name string) string {
	words := field.WordsOf(name)
	within := func(some, all []string) bool {
		return len(some) > 0 && strings.Trim(some[0], "0123456789") != "" && !slices.ContainsFunc(some, func(word string) bool { return !slices.Contains(all, word) })
	}
	s.work += len(s.keys)
	for i := 0; i < len(s.words) && s.work < maxComparisons; i++ {
		if within(words, s.words[i]) || within(s.words[i], words) {
			return s.names[i]
		}
	}
	return ""
}

// joins reports whether a name is two known ones run together.
func (s *speller) joins(name string) bool {
	key := field.HeaderKey(name)
	for i := 2; i < min(len(key), 100)-1; i++ {
		if s.known[key[:i]] && s.known[key[i:]] {
			return true
		}
	}
	return false
}

// spellerOf returns a speller of the first machines, and of the groups.
func (d *draft) spellerOf(machines int) *speller {
	return newSpeller(slices.Concat(d.machineNames.Names[:machines], d.groupNames))
}

// isListed reports whether a table of machines has a name, as a machine's or a group's.
func (d *draft) isListed(name string) bool {
	if d.declared == 0 {
		return false
	}
	m, ok := d.machineNames.Lookup(name)
	return ok && m < d.declared || d.groups[label.Fold(name)] != nil
}

func (d *draft) isMachineOrGroup(name string) bool {
	_, known := d.machineNames.Lookup(name)
	return known || d.groups[label.Fold(name)] != nil
}

// resolve returns the machine of a name, or else the machines of its group. It adds a machine that is new.
func (d *draft) resolve(name string, at report.Place) []int {
	if m, known := d.machineNames.Lookup(name); known {
		return []int{m}
	}
	if group := d.groups[label.Fold(name)]; group != nil {
		return group
	}
	if d.declared > 0 {
		d.checkUnlisted(name, at)
	}
	return []int{d.machine(name, at)}
}

// checkUnlisted refuses a name that is not listed, and may be meant for one that is. Where most
// machines are listed, that includes a further one of a series.
func (d *draft) checkUnlisted(name string, at report.Place) {
	if d.listed == nil {
		d.listed = d.spellerOf(d.declared)
	}
	const orAdd = "correct it, or add it to the table of machines or people"
	mostListed := 3*d.declared >= 2*len(d.survey.machines.Cells) && d.declared > 1 && len(name) > 1
	if meant := d.listed.slip(name, mostListed); meant != "" {
		d.Fail(at, report.Invalidf("%s is not listed, and is one slip from %s: %s", report.Quote(name), report.Quote(meant), orAdd))
	} else if d.listed.joins(name) {
		d.Fail(at, report.Invalidf("%s is not listed, and is made of names that are: put | between them, or add it to the table of machines or people", report.Quote(name)))
	} else if !d.survey.isHelper(name) && !d.hiring && d.declared > len(d.people) {
		d.Note("machine", at, "machine %s is not in the list of machines, and is added", report.Quote(name))
	}
}

// checkPeople refuses a person whom the operations need, and who is missing from a table that lists others.
func (d *draft) checkPeople() {
	people := slices.Sorted(maps.Keys(d.operators))
	if len(d.people) == 0 && (len(people) == 0 || people[0] >= d.declared) {
		return
	}
	for _, m := range people {
		if m >= d.declared {
			d.Fail(d.machineAt[m], report.Invalidf("%s is neither a person nor a skill in the table of people: correct it, or add it there", report.Quote(d.machines[m].Name)))
		}
	}
}

// checkIdle refuses a machine that is not listed, beside a listed one that has no work: they may be one.
func (d *draft) checkIdle() {
	if d.declared == len(d.machines) {
		return
	}
	busy := make([]bool, d.declared)
	for _, m := range slices.Concat(append(slices.Collect(maps.Values(d.groups)), d.people)...) {
		busy[m] = true
	}
	for m := range busy {
		busy[m] = busy[m] || d.survey.names(d.machines[m].Name) || d.setters[m]
	}
	m := d.declared
	for m < len(d.machines) && d.setters[m] {
		m++
	}
	if idle := slices.Index(busy, false); idle >= 0 && m < len(d.machines) {
		d.Fail(d.machineAt[m], report.Invalidf("%s is not listed, while %s is and has no work: if they are one, name them alike, and if not, list both",
			report.Quote(d.machines[m].Name), report.Quote(d.machines[idle].Name)))
	}
}

// checkStrays refuses a job that the table of jobs lacks, or a product that it has no order for, if
// that may be a part of one that is there: its name is one slip from it, or its row stands next to
// that one's and fills a gap in its steps.
func (d *draft) checkStrays(listed int) {
	strays := slices.Concat(d.jobs[listed:], d.unordered)
	if len(strays) == 0 {
		return
	}
	names, byLine := newSpeller(d.jobNames.Names[:listed]), map[int]*draftJob{}
	for _, job := range d.jobs[:listed] {
		for k := range job.steps {
			byLine[job.steps[k].line] = job
		}
	}
	for i, job := range strays {
		var meant string
		if i < len(d.jobs)-listed {
			meant = names.slip(job.Name, false)
			d.Note("unlisted", job.at, "job %s is not in the table of jobs (%d are not)", report.Quote(job.Name), len(d.jobs)-listed)
		}
		for _, other := range []*draftJob{byLine[job.at.Line-1], byLine[job.at.Line+1]} {
			if other != nil && len(job.steps) == 1 && !slices.ContainsFunc(other.steps, func(s draftStep) bool { return s.order == job.steps[0].order }) {
				meant = cmp.Or(meant, other.product, other.Name)
			}
		}
		if meant != "" {
			d.Fail(job.at, report.Invalidf("%s is not in the table of jobs, and may be meant for %s: correct it, add it there, or remove its row", report.Quote(job.Name), report.Quote(meant)))
		}
	}
}

func unknown(what, name string, known []string) error {
	s := newSpeller(known)
	if meant := cmp.Or(s.slip(name, false), s.part(name)); meant != "" {
		return report.Invalidf("unknown %s %s: did you mean %s?", what, report.Quote(name), report.Quote(meant))
	}
	return report.Invalidf("unknown %s %s: the %ss are %s", what, report.Quote(name), what, report.List(known))
}

// noteLookalikes points out names like "Lathe 1" and "Lathe1", where no list says which is right.
func (d *draft) noteLookalikes(what string, names []string) {
	seen := make(map[string]string, len(names))
	for _, name := range names {
		key := field.HeaderKey(name)
		if other, ok := seen[key]; ok && strings.Trim(key, "0123456789") != "" {
			d.Note(what, report.Place{File: d.book.grids[0].File}, "%s and %s are read as two %s", report.Quote(other), report.Quote(name), what)
			return
		}
		seen[key] = name
	}
}
