// Package textfile reads and writes the text layouts of the public benchmarks.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// words scans the words of part of a text file. A comment runs from # to the end of the line.
type words struct {
	data    []byte // ends where the part does, and begins where the file does
	at      int
	wrapped bool // line ends count as spaces
}

// next returns the next word on the line, or nil.
func (w *words) next() []byte {
	data := w.data
	for w.at < len(data) {
		switch ch := data[w.at]; {
		case ch == '\n' && !w.wrapped:
			return nil
		case ch <= ' ':
			w.at++
		case ch == '#':
			w.at = w.lineEnd()
		case ch >= utf8.RuneSelf && spaceWidth(data[w.at:]) > 0:
			w.at += spaceWidth(data[w.at:])
		default:
			start := w.at
			for w.at++; w.at < len(data) && data[w.at] > ' ' && data[w.at] != '#'; w.at++ {
				if data[w.at] >= utf8.RuneSelf && spaceWidth(data[w.at:]) > 0 {
					break
				}
			}
			return data[start:w.at]
		}
	}
	return nil
}

func spaceWidth(text []byte) int {
	if r, n := utf8.DecodeRune(text); unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return n
	}
	return 0
}

func (w *words) lineEnd() int {
	if i := bytes.IndexByte(w.data[w.at:], '\n'); i >= 0 {
		return w.at + i
	}
	return len(w.data)
}

// seek moves to the next word, on any line, and reports whether there is one.
func (w *words) seek() bool {
	ahead := words{w.data, w.at, true}
	word := ahead.next()
	w.at = ahead.at - len(word)
	return word != nil
}

// section is one shop in a text file: a header of counts, and the lines that follow it.
type section struct {
	name       string
	Start, end int
	Labelled   bool // it has the lines "Times" and "Machines"
}

// header returns the counts on a line, if it could be a section's first.
func header(w words) (jobs, machines int64, fields int, ok bool) {
	var counts [2]int64
	for word := w.next(); word != nil; word = w.next() {
		if fields == 2 {
			word = bytes.Replace(word, []byte(","), []byte("."), 1) // the mean number of modes
		}
		if !measure.Numeric(word) || fields == 6 {
			return 0, 0, 0, false
		}
		a, err := measure.ParseAmount(word)
		if err != nil || fields < 2 && a.Decimals > 0 {
			return 0, 0, 0, false
		}
		if fields < 2 {
			counts[fields] = a.Digits
		}
		fields++
	}
	return counts[0], counts[1], fields, fields >= 2
}

// Sections cuts a file at its lines of prose. It returns nothing if the file is no text layout.
func Sections(data []byte) (found []section) {
	const most = 10_000
	name, open := "", false
	for w := (words{data: data}); w.seek() && len(found) < most; w.at = w.lineEnd() {
		line := w
		first := line.next()
		switch {
		case open && measure.Numeric(first):
		case open && isMatrixLabel(first) && line.next() == nil:
			found[len(found)-1].Labelled = true
		case open && !startsProse(w):
		case measure.Numeric(first):
			if _, _, _, ok := header(w); ok {
				found, name, open = append(found, section{name: name, Start: w.at}), "", true
			}
		default:
			if open = false; bytes.EqualFold(first, []byte("instance")) {
				name = string(line.next())
			}
		}
		if open {
			found[len(found)-1].end = w.lineEnd()
		}
	}
	// Numbers with nothing below them, in the prose before the first shop, are no shop.
	if shops := slices.DeleteFunc(slices.Clone(found), func(s section) bool {
		return bytes.IndexByte(data[s.Start:s.end], '\n') < 0
	}); len(shops) > 0 || len(found) != 1 {
		return shops
	}
	return found
}

func isMatrixLabel(word []byte) bool {
	word = bytes.TrimSuffix(word, []byte(":"))
	return bytes.EqualFold(word, []byte("times")) || bytes.EqualFold(word, []byte("machines"))
}

// startsProse tells a line of prose from a line of numbers whose first is mistyped.
func startsProse(w words) bool {
	if first := w.next(); bytes.EqualFold(first, []byte("instance")) {
		return true
	}
	n := 0
	for word := w.next(); word != nil; word = w.next() {
		if n++; !measure.Numeric(word) {
			return true
		}
	}
	return n == 0
}

func pickSection(all []section, wanted string) (section, error) {
	if wanted == "" && len(all) == 1 {
		return all[0], nil
	}
	names := make([]string, len(all))
	for i, s := range all {
		if names[i] = s.name; s.name == "" {
			names[i] = strconv.Itoa(i + 1)
		} else if strings.EqualFold(s.name, wanted) {
			return s, nil
		}
	}
	if n, err := strconv.Atoi(wanted); err == nil && n >= 1 && n <= len(all) {
		return all[n-1], nil
	}
	if wanted == "" {
		return section{}, report.Invalidf("the file holds %d shops: pick one with --instance from %s", len(all), report.List(names))
	}
	return section{}, report.Invalidf("--instance %s is not in the file, which holds %s", report.Quote(wanted), report.List(names))
}

func Read(src *stream.Source, c *option.Set) (*jobshop.Shop, error) {
	if IsPSPLIB(src.Data) {
		return readPSPLIB(src).shop(c)
	}
	all := Sections(src.Data)
	if len(all) == 0 {
		return nil, report.Invalidf("this is no known layout: it is not JSON, no line gives the numbers of jobs and machines, " +
			"and none holds headers such as job,step,machine,duration")
	}
	if len(all) == 1 && all[0].name == "" && strings.EqualFold(c.Instance, stream.Stem(src.File)) {
		all[0].name = c.Instance
	}
	part, err := pickSection(all, c.Instance)
	if err != nil {
		return nil, err
	}
	named := strings.HasSuffix(strings.TrimSuffix(strings.ToLower(src.File), ".gz"), ".rcp")
	if c.Layout == option.Patterson || c.Layout == "" && named {
		return readPatterson(src, part).shop(c)
	}
	r, err := chooseReading(src, part, c)
	if err != nil {
		if p := readPatterson(src, part); p.err == nil && c.Layout == "" {
			return p.shop(c)
		}
		return nil, err
	}
	if r.units, err = measure.StartUnits(r.units, c); err != nil {
		return nil, err
	}
	r.keep = true
	shop, err := jobshop.ShopOf(r)
	if err == nil && r.setupsAt > 0 {
		src.At(r.setupsAt).Notef(c, "read as a matrix of setups for each machine, from the row's operation to the column's")
		shop, err = r.withSetups(shop)
	}
	if r.err != nil {
		return nil, r.err
	}
	if fault, ok := errors.AsType[*jobshop.InstanceError](err); ok && fault.Job >= 0 {
		return nil, src.At(r.jobAt[fault.Job]).Wrap(err)
	} else if err != nil {
		return nil, err
	}
	if part.name == "" && len(all) > 1 && src.File != "" {
		part.name = stream.Stem(src.File) + "-" + c.Instance
	}
	return shop.WithName(part.name).WithUnits(r.units), nil
}

// standardMark is a comment that settles both questions that standard text can leave open.
const standardMark = "# standard layout, machines from 0\n"

// chooseReading tries the layouts on a section. Readings with a line for each job come first;
// only if none fits may a job run over several lines.
func chooseReading(src *stream.Source, part section, c *option.Set) (*reading, error) {
	w := words{data: src.Data[:part.end], at: part.Start}
	jobs, machines, fields, _ := header(w)
	switch at := src.At(part.Start); {
	case jobs < 1 || machines < 1:
		return nil, at.Errorf("the numbers of jobs and machines must be at least 1")
	case jobs > jobshop.MaxOperations:
		return nil, at.Wrap(report.OverLimit(jobshop.MaxOperations, "operations"))
	case machines > jobshop.MaxMachines:
		return nil, at.Wrap(report.OverLimit(jobshop.MaxMachines, "machines"))
	}
	people := peopleIn(w)
	w.at = w.lineEnd()

	candidates, first := []string{option.Standard, option.Flexible, option.Taillard}, c.FirstMachine
	switch before := bytes.TrimSpace(src.Data[:part.Start]); {
	case c.Layout != "":
		candidates = []string{c.Layout}
	case bytes.HasSuffix(before, []byte(strings.TrimSpace(standardMark))):
		candidates = []string{option.Standard}
		if first == nil {
			first = new(0)
		}
	case part.Labelled:
		candidates = []string{option.Taillard}
	case fields == 3 && people > 0:
		candidates = []string{option.Flexible, option.Workers}
	case fields == 3:
		candidates = []string{option.Flexible}
	}

	var closest *reading
	for _, wrapped := range []bool{false, true} {
		var fits []*reading
		for _, layout := range candidates {
			r := &reading{src: src, words: w, layout: layout, jobs: int(jobs), machines: int(machines)}
			if r.wrapped = wrapped; layout == option.Workers {
				r.people = people
			}
			if r.survey(); r.err == nil {
				fits = append(fits, r)
			} else if r.overLimit {
				return nil, r.err
			} else if !wrapped && (closest == nil || r.closerThan(closest)) {
				closest = r
			}
		}
		if len(fits) > 1 { // a short file may seem to have setups by chance
			fits = slices.DeleteFunc(fits, func(r *reading) bool { return r.setupsAt > 0 })
		}
		if len(fits) > 1 {
			return nil, report.Invalidf("the numbers fit both the %[1]s and the %[2]s layout: choose with --layout %[1]s or --layout %[2]s",
				fits[0].layout, fits[1].layout)
		}
		if len(fits) == 1 {
			r := fits[0]
			if wrapped {
				src.Notef(c, "the jobs do not have a line each, so line ends are ignored")
			} else if r.layout == option.Standard && fields > 2 {
				src.At(part.Start).Notef(c, "only the first two numbers are used")
			}
			// Both of these headers belong to layouts that are defined to count from 1.
			return r, r.settleFirst(first, r.layout == option.Flexible && fields == 3 || r.layout == option.Workers || part.Labelled)
		}
	}
	if fault, ok := errors.AsType[*report.Error](closest.err); ok && closest.layout == option.Flexible && fields == 3 && c.Layout == "" && !part.Labelled {
		fault.Err = fmt.Errorf("%w; three numbers on the first line mean that layout, unless --layout says otherwise", fault.Err)
	}
	return nil, closest.err
}
