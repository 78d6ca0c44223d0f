package field

import (
	"cmp"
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

// ranks holds the fields' ranks by header, with -1 for a late one. The fields that name something
// also go by headers like "Job ID" and "Machine name".
var ranks = sync.OnceValue(func() map[string]*[NumFields]int8 {
	numbers := []string{"", "id", "ids", "no", "nr", "num", "number", "nummer"}
	names := append([]string{"name", "code"}, numbers...)
	suffixes := map[ID][]string{Job: names, Machine: names, Product: names, Operator: names, Tool: names, Step: numbers, Operation: {"", "name"}}
	all := map[string]*[NumFields]int8{}
	for f := range NumFields {
		if suffixes[f] == nil {
			suffixes[f] = []string{""}
		}
		for i, words := range []string{specs[f].late, specs[f].weak, specs[f].strong} {
			for word := range strings.FieldsSeq(words) {
				for _, suffix := range suffixes[f] {
					if i == 0 && suffix != "" && slices.Contains(strings.Fields(routes), word) { // "Routing No" is no route
						continue
					}
					if all[word+suffix] == nil {
						all[word+suffix] = new([NumFields]int8)
					}
					all[word+suffix][f] = [...]int8{-1, 1, 2}[i]
				}
			}
		}
	}
	return all
})

func (f ID) rankOf(key string) int {
	if byField := ranks()[key]; byField != nil {
		return int(byField[f])
	}
	return 0
}

// OnlyLate reports whether a field has no headers but late ones.
func (f ID) OnlyLate() bool { return specs[f].strong == "" }

// Late reports whether a header is one of the field's late ones.
func (f ID) Late(h Heading) bool {
	switch {
	case strings.HasPrefix(h.Text, LabelPrefix):
		return false
	case f == Cycle && h.timePerPiece(), f == Rate && pricePerHour.MatchString(h.Text):
		return true
	case f == Operator || f == Tool || f == Attended:
		h, _ = h.Unnumbered()
	}
	return f.rankOf(h.Key) < 0
}

var (
	perPiece     = regexp.MustCompile(`(?i)(?:(?:[ _](?:per|je|pro|par|por|al)[ _]| ?/ ?)(?:piece|pc|pcs|pce|part|unit|item|ea|stück|stueck|stk|teil|pièce|pieza|unidad|pezzo)|[ _]each)\b\.?`)
	pricePerHour = regexp.MustCompile(`(?i)(?:rate|cost|price|kosten|satz|\p{Sc}|eur|usd|gbp|chf).*(?:/ ?|per[ _]?|pro |je )(?:h|hr|hour|std|stunde)\b`)
)

// timePerPiece reports whether the header is like "Run time per part" or "min/pc".
func (h Heading) timePerPiece() bool {
	whole, found := h.ForWhole()
	return found && (Duration.Rank(whole) > 0 || whole.Unit > 0 && whole.Key == "min")
}

// ForWhole returns the header without words like "per piece", and whether it had any.
func (h Heading) ForWhole() (Heading, bool) {
	rest := perPiece.ReplaceAllString(h.Text, "")
	if rest == h.Text {
		return h, false
	}
	whole := ParseHeading(rest)
	whole.Unit = cmp.Or(whole.Unit, measure.NamedUnit(rest))
	return whole, true
}

// Name returns the header without what it has in brackets.
func (h Heading) Name() string { return strings.TrimSpace(bracketed.ReplaceAllString(h.Text, "")) }

// IsHourly reports whether the header of a rate says that it is for an hour.
func (h Heading) IsHourly() bool {
	return h.Unit == time.Hour || pricePerHour.MatchString(h.Text) || strings.Contains(h.Key, "hour") || strings.Contains(h.Key, "stunde") || strings.Contains(h.Key, "horaire")
}

// IsRoute reports whether the header says that its machines are visited in turn.
func (h Heading) IsRoute() bool { return slices.Contains(strings.Fields(routes), h.Key) }

const (
	// LabelPrefix goes before a label's name in a header, so that it is not taken for a field's.
	LabelPrefix = "Label: "
	// MaxLabels is the most columns of labels in a table.
	MaxLabels = 1000
)

// Rank says how surely a header means this field: 2 or 1, or 0 if it does not.
func (f ID) Rank(h Heading) int {
	if f == Duration && h.Unit > 0 && h.Unit < measure.Day && measure.NamedUnit(h.Key) > 0 { // "Hours"
		return 1
	}
	return max(0, f.rankOf(h.Key))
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
	bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)
	lastWord  = regexp.MustCompile(`^(.*?)(?:[ _]in)?[ _/,-]+([\pL.]+)$`)
	camelUnit = regexp.MustCompile(`(\p{Ll})(Min|Mins|Minutes|Hrs|Hours|Sec|Secs|Seconds|Days)$`)
)

func ParseHeading(text string) Heading {
	h := Heading{Text: label.Tidy(text)}
	if len(h.Text) > 100 || strings.HasPrefix(h.Text, LabelPrefix) {
		return h
	}
	rest := strings.ToLower(camelUnit.ReplaceAllString(label.Narrow(h.Text), "$1 $2"))
	if m := bracketed.FindStringSubmatch(rest); m != nil {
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

// FurtherSheetNames holds the names of sheets that add to the one of their kind. They are tentative, as some fields are.
var FurtherSheetNames = map[Table]string{
	Machines: "people operators workers staff employees skills tools moulds fixtures personal mitarbeiter werkzeuge",
	Downtime: SheetNames[Downtime] + " holiday publicholidays bankholidays closures absences leave feiertage urlaub joursferies festivos",
	Shifts:   SheetNames[Shifts] + " roster rosters rota shiftplan shiftcalendar calendar schichtplan dienstplan kalender turnos",
	Setups:   "changeovermatrix changeoversmatrix setupsmatrix rustmatrix",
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
	Holidays   Table = "holidays" // a second file of downtime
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
	Operations: {slices.Concat([]ID{Job}, Owned(OfOperation, OfMode, OfJob), []ID{Operator, Tool, Attended}),
		[][]ID{{Job}, {Machine}, {Duration, Cycle}}},
	Jobs: {slices.Concat([]ID{Job}, Owned(OfJob), []ID{Quantity, Family, Product}),
		[][]ID{{Job, Due, Weight, Release}}},
	Machines: {slices.Concat([]ID{Machine}, Owned(OfMachine)), [][]ID{{Machine}}},
	Setups:   {[]ID{Machine, From, To, Duration, Setup}, [][]ID{{From, To}}},
	Downtime: {[]ID{Machine, Start, End, Duration, Date}, [][]ID{{Start}, {End, Duration}}},
	Shifts:   {[]ID{Machine, Days, Period, Start, End, Date, Once}, [][]ID{{Start}, {End}}},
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
