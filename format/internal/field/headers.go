package field

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
)

// ranks holds the fields' ranks by header. The fields that name something also go by headers like
// "Job ID" and "Machine name".
var ranks = sync.OnceValue(func() map[string][NumFields]uint8 {
	numbers := []string{"", "id", "ids", "no", "nr", "num", "number", "nummer"}
	names := append([]string{"name", "code"}, numbers...)
	suffixes := map[ID][]string{Job: names, Machine: names, Step: numbers, Operation: {"", "name"}}
	all := map[string][NumFields]uint8{}
	for f := range NumFields {
		if suffixes[f] == nil {
			suffixes[f] = []string{""}
		}
		for rank, words := range []string{specs[f].weak, specs[f].strong} {
			for word := range strings.FieldsSeq(words) {
				for _, suffix := range suffixes[f] {
					byField := all[word+suffix]
					byField[f] = uint8(rank + 1)
					all[word+suffix] = byField
				}
			}
		}
	}
	return all
})

// Rank says how surely a header means this field: 2 or 1, or 0 if it does not.
func (f ID) Rank(h Heading) int {
	if f == Duration && h.Unit > 0 && h.Unit < measure.Day && measure.NamedUnit(h.Key) > 0 { // "Hours"
		return 1
	}
	return int(ranks()[h.Key][f])
}

// Heading is a column's header, taken apart.
type Heading struct {
	Text     string
	Key      string
	Unit     time.Duration
	MinSec   bool // it says that 1:30 is a minute and a half
	perPiece bool
}

var (
	Bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)
	lastWord  = regexp.MustCompile(`^(.*?)(?:[ _]in)?[ _/,-]+([\pL.]+)$`)
	camelUnit = regexp.MustCompile(`(\p{Ll})(Min|Mins|Minutes|Hrs|Hours|Sec|Secs|Seconds|Days)$`)
)

func ParseHeading(text string) Heading {
	h := Heading{Text: label.Tidy(text)}
	if len(h.Text) > 100 {
		return h
	}
	rest := strings.ToLower(camelUnit.ReplaceAllString(label.Narrow(h.Text), "$1 $2"))
	if m := Bracketed.FindStringSubmatch(rest); m != nil {
		inside := strings.TrimPrefix(strings.TrimSpace(m[1]), "in ")
		unit, per, divided := strings.Cut(strings.Replace(inside, " per ", "/", 1), "/")
		if measure.NamedUnit(strings.TrimSpace(per)) > 0 || strings.ContainsAny(per, "0123456789") {
			return h // a rate such as pieces an hour, or a time for 100
		}
		h.Unit, _ = measure.ParseUnit(unit)
		h.MinSec, h.perPiece = inside == "mm:ss" || inside == "m:ss", divided && h.Unit > 0
		rest = strings.Replace(rest, m[0], "", 1)
	} else if m := lastWord.FindStringSubmatch(rest); m != nil && measure.NamedUnit(m[2]) > 0 {
		rest, h.Unit = m[1], measure.NamedUnit(m[2])
	} else if rest != "min" {
		h.Unit = measure.NamedUnit(rest)
	}
	if h.Key = HeaderKey(rest); h.perPiece && Duration.Rank(h) > 0 {
		h.Key = "cycle"
	}
	return h
}

// HeaderKey keeps the letters and digits, in lower case and without accents.
func HeaderKey(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(text))
}

// Unnumbered returns "Machine" for "Machine 2" or "Step 2 machine", and the number.
func (h Heading) Unnumbered() (plain Heading, number string) {
	from := strings.IndexFunc(h.Key, unicode.IsDigit)
	if from < 0 {
		return h, ""
	}
	before, after := h.Key[:from], strings.TrimLeftFunc(h.Key[from:], unicode.IsDigit)
	number = h.Key[from : len(h.Key)-len(after)]
	switch {
	case after != "" && slices.Contains([]string{"", "op", "operation", "step"}, before):
		h.Key = after
	case after == "" && before == "m":
		h.Key = "machine"
	case after == "" && (before == "t" || before == "p" || before == "d"):
		h.Key = "duration"
	case after == "":
		h.Key = before
	}
	return h, number
}

// SheetNames holds the names of each kind of sheet, as headerKey spells them.
var SheetNames = map[Table]string{
	Operations: "operations operation routing routings routes arbeitsgange arbeitsplan",
	Times:      "processingtime processingtimes processtime processtimes times time durations duration bearbeitungszeiten",
	Routes:     "machinessequence machinesequence machinesequences machineorder machinesorder sequence routing routes machines maschinenfolge",
	Settings:   "plan settings einstellungen",
	Jobs:       "jobs job orders duedates duedate priorityandduedate priorityduedate prioritiesandduedates auftrage",
	Machines:   "machines machine resources workcenters workcentres maschinen",
	Setups:     "setups setup setuptimes setupmatrix changeovers changeover changeovertimes rustzeiten",
	Downtime:   "downtime downtimes maintenance breakdowns holidays stillstand wartung",
	Shifts:     "shifts shift workinghours openinghours schichten",
}

// Table is a kind of table.
type Table string

// SideTables can stand beside the operations, as sheets or as files of their own.
var SideTables = []Table{Machines, Jobs, Setups, Downtime, Shifts}

const (
	Jobs       Table = "jobs"
	Machines   Table = "machines"
	Setups     Table = "setups"
	Downtime   Table = "downtime"
	Shifts     Table = "shifts"
	Operations Table = "operations"
	Times      Table = "times"
	Routes     Table = "routes"
	Settings   Table = "plan"
	Schedule   Table = "schedule"
)

func IsNamed(name string, kind Table) bool {
	return slices.Contains(strings.Fields(SheetNames[kind]), ParseHeading(name).Key)
}

// Schema is the fields that a kind of table can have. It needs one from each of the needed sets.
type Schema struct {
	Fields []ID
	Needed [][]ID
}

var Schemas = map[Table]Schema{
	Operations: {slices.Concat([]ID{Job}, Owned(OfOperation, OfMode, OfJob)),
		[][]ID{{Job}, {Machine}, {Duration, Cycle}}},
	Jobs: {slices.Concat([]ID{Job}, Owned(OfJob), []ID{Quantity, Family}),
		[][]ID{{Job, Due, Weight, Release}}},
	Machines: {slices.Concat([]ID{Machine}, Owned(OfMachine)), [][]ID{{Machine}}},
	Setups:   {[]ID{Machine, From, To, Duration, Setup}, [][]ID{{From, To}}},
	Downtime: {[]ID{Machine, Start, End, Duration}, [][]ID{{Start}, {End, Duration}}},
	Shifts:   {[]ID{Machine, Days, Period, Start, End}, [][]ID{{Start}, {End}}},
	Schedule: {[]ID{Job, Step, Operation, Machine, Start, End},
		[][]ID{{Job}, {Machine}, {Start}, {End}}},
}

// CheckColumns checks the keys of WithColumns: a field, or a table, a point and a field.
func CheckColumns(columns map[string]string) error {
	var names []string
	for f := range NumFields {
		names = append(names, f.String())
	}
	for key := range columns {
		table, name, qualified := strings.Cut(key, ".")
		if !qualified {
			name = key
		} else if _, ok := Schemas[Table(table)]; !ok {
			return report.Invalidf("--columns: there is no table %s: the tables are %s", report.Quote(table), report.List(SideTables))
		}
		if !slices.Contains(names, name) {
			return report.Invalidf("--columns: there is no field %s: the fields are %s", report.Quote(name), strings.Join(names, ", "))
		}
	}
	return nil
}

// AnswersTo reports whether a user who names a header means this one. The unit may be left out.
func (h Heading) AnswersTo(name string) bool {
	return h.Text != "" && label.Fold(name) == label.Fold(h.Text) || h.Key != "" && h.Key == HeaderKey(name)
}
