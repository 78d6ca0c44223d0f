package format

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// field is what a column means.
type field uint8

const (
	fieldJob field = iota
	fieldStep
	fieldOperation
	fieldMachine
	fieldDuration
	fieldSetup
	fieldCycle
	fieldQuantity
	fieldFamily
	fieldLag
	fieldResumable
	fieldFixedMachine
	fieldFixedStart
	fieldFixedEnd
	fieldRelease
	fieldDue
	fieldWeight
	fieldAfter
	fieldReady
	fieldFrom
	fieldTo
	fieldStart
	fieldEnd
	fieldDays
	fieldPeriod
	numFields
)

// vocabulary holds each field's name for --columns, and its headers as headerKey spells them.
// A weak header counts only if no column has a strong one.
var vocabulary = [numFields]struct{ name, strong, weak string }{
	fieldJob: {"job", "job workorder productionorder shoporder auftrag fertigungsauftrag trabajo commessa",
		"order wo mo ordre commande orden pedido ordine of part product item batch lot project"},
	fieldStep: {"step", "step seq sequence opseq opsequence operationseq operationsequence opno opnr opnum opnumber opid operationno " +
		"operationnumber operationid operationindex operationorder routingstep schritt arbeitsschritt reihenfolge etape paso",
		"stage position pos order taskid taskno"},
	fieldOperation: {"operation", "operation op opname task arbeitsgang vorgang operacion operazione tache",
		"process activity stepname operationdescription"},
	fieldMachine: {"machine", "machine machines eligiblemachines maschine maschinen maquina macchina",
		"workcenter workcentre wc resource resources workstation station equipment arbeitsplatz ressource poste recurso"},
	fieldDuration: {"duration", "duration dur processingtime processtime proctime runtime operationtime optime machiningtime " +
		"dauer bearbeitungszeit duree duracion durata", "time processing run pt length zeit temps tiempo tempo"},
	fieldSetup:     {"setup", "setup setuptime setupduration rustzeit ruestzeit", "changeover changeovertime"},
	fieldCycle:     {"cycle", "cycle cycletime unittime piecetime timeperunit timeperpiece runtimeperunit runperunit stuckzeit stueckzeit taktzeit", ""},
	fieldQuantity:  {"quantity", "quantity qty orderqty orderquantity lotsize batchsize menge stuckzahl quantite cantidad", "pieces pcs units"}, //nolint:misspell // French
	fieldFamily:    {"family", "family setupfamily productfamily setupgroup familie rustfamilie famille familia", ""},
	fieldLag:       {"lag", "lag lagtime wait waittime waitafter movetime transporttime coolingtime liegezeit", "transport cooling"},
	fieldResumable: {"resumable", "resumable canpause maypause pausable interruptible unterbrechbar", ""},

	fieldFixedMachine: {"fixed-machine", "fixedmachine actualmachine", ""},
	fieldFixedStart:   {"fixed-start", "fixedstart actualstart", ""},
	fieldFixedEnd:     {"fixed-end", "fixedend actualend actualfinish", ""},

	fieldRelease: {"release", "release releasedate releasetime earlieststart arrival arrivaltime arrivaldate freigabe", "ready readytime available"},
	fieldDue: {"due", "due duedate duetime dueby deadline liefertermin termin fallig faellig echeance fechadeentrega scadenza",
		"delivery deliverydate needby needdate promisedate requireddate"},
	fieldWeight: {"weight", "weight gewicht gewichtung", "priority prio prioritat prioritaet priorite prioridad"},
	fieldAfter:  {"after", "after afterjobs waitsfor dependson", "predecessor predecessors vorganger"},
	fieldReady:  {"ready", "ready readytime readyat availablefrom", "available"},
	fieldFrom:   {"from", "from fromfamily fromjob fromto von", "previous"},
	fieldTo:     {"to", "to tofamily tojob nach", "next"},
	fieldStart:  {"start", "start starttime startdate begin beginn debut inicio", "from von open opens"},
	fieldEnd:    {"end", "end endtime enddate finish finishtime ende fin", "to until bis close closes"},
	fieldDays:   {"days", "days day weekday weekdays tage wochentag wochentage", ""},
	fieldPeriod: {"period", "period repeat repeatsevery every", ""},
}

func (f field) String() string { return vocabulary[f].name }

// ranks holds the vocabulary by header. The fields that name something also go by headers like
// "Job ID" and "Machine name".
var ranks = sync.OnceValue(func() map[string][numFields]uint8 {
	numbers := []string{"", "id", "ids", "no", "nr", "num", "number", "nummer"}
	names := append([]string{"name", "code"}, numbers...)
	suffixes := map[field][]string{fieldJob: names, fieldMachine: names, fieldStep: numbers, fieldOperation: {"", "name"}}
	all := map[string][numFields]uint8{}
	for f := range numFields {
		if suffixes[f] == nil {
			suffixes[f] = []string{""}
		}
		for rank, words := range []string{vocabulary[f].weak, vocabulary[f].strong} {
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

// rank says how surely a header means this field: 2 or 1, or 0 if it does not.
func (f field) rank(h heading) int {
	if f == fieldDuration && h.unit > 0 && h.unit < day && namedUnit(h.key) > 0 { // "Hours"
		return 1
	}
	return int(ranks()[h.key][f])
}

// heading is a column's header, taken apart.
type heading struct {
	text     string
	key      string
	unit     time.Duration
	minSec   bool // it says that 1:30 is a minute and a half
	perPiece bool
}

var (
	bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)
	lastWord  = regexp.MustCompile(`^(.*?)(?:[ _]in)?[ _/,-]+([\pL.]+)$`)
	camelUnit = regexp.MustCompile(`(\p{Ll})(Min|Mins|Minutes|Hrs|Hours|Sec|Secs|Seconds|Days)$`)
)

func parseHeading(text string) heading {
	h := heading{text: tidy(text)}
	if len(h.text) > 100 {
		return h
	}
	rest := strings.ToLower(camelUnit.ReplaceAllString(narrow(h.text), "$1 $2"))
	if m := bracketed.FindStringSubmatch(rest); m != nil {
		inside := strings.TrimPrefix(strings.TrimSpace(m[1]), "in ")
		unit, per, divided := strings.Cut(strings.Replace(inside, " per ", "/", 1), "/")
		if namedUnit(strings.TrimSpace(per)) > 0 || strings.ContainsAny(per, "0123456789") {
			return h // a rate such as pieces an hour, or a time for 100
		}
		h.unit, _ = ParseUnit(unit)
		h.minSec, h.perPiece = inside == "mm:ss" || inside == "m:ss", divided && h.unit > 0
		rest = strings.Replace(rest, m[0], "", 1)
	} else if m := lastWord.FindStringSubmatch(rest); m != nil && namedUnit(m[2]) > 0 {
		rest, h.unit = m[1], namedUnit(m[2])
	} else if rest != "min" {
		h.unit = namedUnit(rest)
	}
	if h.key = headerKey(rest); h.perPiece && fieldDuration.rank(h) > 0 {
		h.key = "cycle"
	}
	return h
}

// headerKey keeps the letters and digits, in lower case and without accents.
func headerKey(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(text))
}

// unnumbered returns "Machine" for "Machine 2" or "Step 2 machine", and the number.
func (h heading) unnumbered() (plain heading, number string) {
	from := strings.IndexFunc(h.key, unicode.IsDigit)
	if from < 0 {
		return h, ""
	}
	before, after := h.key[:from], strings.TrimLeftFunc(h.key[from:], unicode.IsDigit)
	number = h.key[from : len(h.key)-len(after)]
	switch {
	case after != "" && slices.Contains([]string{"", "op", "operation", "step"}, before):
		h.key = after
	case after == "" && before == "m":
		h.key = "machine"
	case after == "" && (before == "t" || before == "p" || before == "d"):
		h.key = "duration"
	case after == "":
		h.key = before
	}
	return h, number
}

// sheetNames holds the names of each kind of sheet, as headerKey spells them.
var sheetNames = map[Table]string{
	operationsTable: "operations operation routing routings routes arbeitsgange arbeitsplan",
	timesTable:      "processingtime processingtimes processtime processtimes times time durations duration bearbeitungszeiten",
	routesTable:     "machinessequence machinesequence machinesequences machineorder machinesorder sequence routing routes machines maschinenfolge",
	settingsTable:   "plan settings einstellungen",
	Jobs:            "jobs job orders duedates duedate priorityandduedate priorityduedate prioritiesandduedates auftrage",
	Machines:        "machines machine resources workcenters workcentres maschinen",
	Setups:          "setups setup setuptimes setupmatrix changeovers changeover changeovertimes rustzeiten",
	Downtime:        "downtime downtimes maintenance breakdowns holidays stillstand wartung",
	Shifts:          "shifts shift workinghours openinghours schichten",
}

// The kinds of table that cannot be given as a file of their own.
const (
	operationsTable Table = "operations"
	timesTable      Table = "times"
	routesTable     Table = "routes"
	settingsTable   Table = "plan"
	scheduleTable   Table = "schedule"
)

func isNamed(name string, kind Table) bool {
	return slices.Contains(strings.Fields(sheetNames[kind]), parseHeading(name).key)
}

// schema is the fields that a kind of table can have. It needs one from each of the needed sets.
type schema struct {
	fields []field
	needed [][]field
}

var schemas = map[Table]schema{
	operationsTable: {
		[]field{fieldJob, fieldStep, fieldOperation, fieldMachine, fieldDuration, fieldSetup, fieldCycle, fieldQuantity, fieldFamily,
			fieldLag, fieldResumable, fieldFixedMachine, fieldFixedStart, fieldFixedEnd, fieldRelease, fieldDue, fieldWeight, fieldAfter},
		[][]field{{fieldJob}, {fieldMachine}, {fieldDuration, fieldCycle}},
	},
	Jobs: {
		[]field{fieldJob, fieldRelease, fieldDue, fieldWeight, fieldAfter, fieldQuantity, fieldFamily},
		[][]field{{fieldJob, fieldDue, fieldWeight, fieldRelease}},
	},
	Machines: {[]field{fieldMachine, fieldReady}, [][]field{{fieldMachine}}},
	Setups:   {[]field{fieldMachine, fieldFrom, fieldTo, fieldDuration, fieldSetup}, [][]field{{fieldFrom, fieldTo}}},
	Downtime: {[]field{fieldMachine, fieldStart, fieldEnd, fieldDuration}, [][]field{{fieldStart}, {fieldEnd, fieldDuration}}},
	Shifts:   {[]field{fieldMachine, fieldDays, fieldPeriod, fieldStart, fieldEnd}, [][]field{{fieldStart}, {fieldEnd}}},
	scheduleTable: {
		[]field{fieldJob, fieldStep, fieldOperation, fieldMachine, fieldStart, fieldEnd},
		[][]field{{fieldJob}, {fieldMachine}, {fieldStart}, {fieldEnd}},
	},
}

// checkColumns checks the keys of WithColumns: a field, or a table, a point and a field.
func checkColumns(columns map[string]string) error {
	var names []string
	for f := range numFields {
		names = append(names, f.String())
	}
	for key := range columns {
		table, name, qualified := strings.Cut(key, ".")
		if !qualified {
			name = key
		} else if _, ok := schemas[Table(table)]; !ok {
			return invalidf("--columns: there is no table %s: the tables are %s", quote(table), list(sideTables))
		}
		if !slices.Contains(names, name) {
			return invalidf("--columns: there is no field %s: the fields are %s", quote(name), strings.Join(names, ", "))
		}
	}
	return nil
}
