package field

import (
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/report"
)

// MaxLabels is the most columns of labels in a table.
const MaxLabels = 1000

// Table is a kind of table.
type Table string

const (
	Jobs       Table = "jobs"
	Machines   Table = "machines"
	Setups     Table = "setups"
	Downtime   Table = "downtime"
	Holidays   Table = "holidays" // a second file of downtime
	Shifts     Table = "shifts"
	Stock      Table = "stock"
	BOM        Table = "bom"
	Travel     Table = "travel"
	Progress   Table = "progress"
	Operations Table = "operations"
	Times      Table = "times"
	Routes     Table = "routes"
	Settings   Table = "plan"
	Schedule   Table = "schedule"
)

// SideTables can stand beside the operations, as sheets or as files of their own.
var SideTables = []Table{Machines, Jobs, Setups, Downtime, Shifts, Stock, BOM, Travel}

// Schema describes a kind of table.
type Schema struct {
	Fields []ID
	Needed [][]ID // it needs one of each set
	// Sheets holds the names of its sheet, as HeaderKey spells them, and Further those of sheets that add to that one.
	Sheets, Further string
	// Own holds late headers that mean a field in this kind of table alone.
	Own map[ID]string
}

// Rank says how surely a header means a field in this kind of table, or is 0.
func (kind Table) Rank(f ID, h *Heading) Rank {
	if rank := f.Rank(h); rank > 0 || !h.Is(Schemas[kind].Own[f]) {
		return rank
	}
	return Late
}

const (
	setters    = "operator operators operatorname person worker"
	components = "item itemcode itemno itemid itemnumber part partno partnumber partid sku article artikel"
)

// The names of sheets that are about people, and of those that are about days.
const (
	PeopleSheets  = "people operators workers staff employees skills personal mitarbeiter absences leave urlaub roster rosters rota dienstplan"
	HolidaySheets = "holiday holidays publicholidays bankholidays closures feiertage joursferies festivos breaks pausen"
)

var Schemas = map[Table]Schema{
	Operations: {
		Fields: slices.Concat([]ID{Job}, Owned(OfOperation, OfMode, OfJob), []ID{Operator, Tool, Attended, Amount, Handover}),
		Needed: [][]ID{{Job}, {Machine}, {Duration, Cycle, Speed}},
		Sheets: "operations operation routing routings routes arbeitsgange arbeitsplan"},
	Jobs: {
		Fields: slices.Concat([]ID{Job}, Owned(OfJob), []ID{Quantity, Family, Product}),
		Needed: [][]ID{{Job, Due, Weight, Release}},
		Sheets: "jobs job orders duedates duedate priorityandduedate priorityduedate prioritiesandduedates auftrage"},
	Machines: {
		Fields:  slices.Concat([]ID{Machine}, Owned(OfMachine)),
		Needed:  [][]ID{{Machine}},
		Own:     map[ID]string{Setter: setters},
		Sheets:  "machines machine resources workcenters workcentres workstations maschinen",
		Further: "people operators workers staff employees skills tools moulds fixtures personal mitarbeiter werkzeuge"},
	Setups: {
		Fields:  []ID{Machine, From, To, Setup, Duration, Setter},
		Own:     map[ID]string{Setter: setters + " skill"},
		Needed:  [][]ID{{From, To}},
		Sheets:  "setups setup setuptimes setupmatrix changeovers changeover changeovertimes rustzeiten",
		Further: "changeovermatrix changeoversmatrix setupsmatrix rustmatrix"},
	Downtime: {
		Fields:  []ID{Machine, Start, End, Duration, Date, Days, Level},
		Own:     map[ID]string{Level: "away numberaway absent numberabsent"},
		Needed:  [][]ID{{Start}, {End, Duration}},
		Sheets:  "downtime downtimes maintenance breakdowns holidays stillstand wartung",
		Further: HolidaySheets + " absences leave urlaub"},
	Shifts: {
		Fields:  []ID{Machine, Days, Period, Start, End, Date, Once, Break, BreakEnd, Level},
		Needed:  [][]ID{{Start}, {End}},
		Sheets:  "shifts shift workinghours openinghours schichten",
		Further: "roster rosters rota shiftplan shiftcalendar calendar schichtplan dienstplan kalender turnos"},
	Stock: {
		Fields: []ID{Material, Quantity, Date},
		Own: map[ID]string{Material: components + " product name",
			Quantity: "amount stock instock onhand onhandqty onhandquantity qtyonhand quantityonhand stockonhand stockqty stockquantity availableqty availablequantity " +
				"qtyavailable quantityavailable materialquantity unrestricted bestand",
			Date: "available availablefrom availableon availableat availabledate dateavailable from arrival arrives arrivaldate delivery deliverydate eta " +
				"expected expecteddate due duedate receiptdate time when verfugbar liefertermin"},
		Needed: [][]ID{{Material}, {Quantity}},
		Sheets: "stock stocks inventory materials bestand lager", Further: "deliveries receipts purchaseorders"},
	BOM: {
		Fields: []ID{Job, Step, Operation, Material, Takes, Base},
		Own:    map[ID]string{Job: "material parent parentitem parentpart assembly bom finishedgood", Material: components + " child childitem childpart", Takes: "quantity qty amount menge requiredqty requiredquantity qtyrequired quantityrequired"},
		Needed: [][]ID{{Job}, {Material}, {Takes}},
		Sheets: "bom boms billofmaterials billsofmaterials billofmaterial components stuckliste"},
	Travel: {
		Fields: []ID{From, To, Duration},
		Own:    map[ID]string{From: "fromsite fromlocation frommachine origin source", To: "tosite tolocation tomachine destination", Duration: "travel traveltime transport transporttime transfertime"},
		Needed: [][]ID{{From, To}},
		Sheets: "travel traveltime traveltimes travelmatrix transporttimes transportzeiten"},
	Progress: {
		Fields: []ID{Job, OwnStep, Step, Operation, Machine, Status, FixedMachine, FixedStart, FixedEnd, FixedWith, Remaining, Made, Quantity},
		Own:    map[ID]string{FixedStart: "start started startedat actualstarttime actualstartdate istbeginn", FixedEnd: "end finish finished finishedat ended actualendtime actualenddate istende", FixedWith: setters, Quantity: "piecesleft quantityleft qtyleft"},
		Needed: [][]ID{{Job}, {Status, Machine, FixedMachine, FixedStart, FixedEnd, Remaining, Made, Quantity}},
		Sheets: "progress feedback confirmations ruckmeldungen"},
	Schedule: {
		Fields: []ID{Job, Step, Operation, Machine, Start, End},
		Needed: [][]ID{{Job}, {Machine}, {Start}, {End}}},
	Times:    {Sheets: "processingtime processingtimes processtime processtimes times time durations duration bearbeitungszeiten"},
	Routes:   {Sheets: "machinessequence machinesequence machinesequences machineorder machinesorder sequence routing routes machines maschinenfolge"},
	Settings: {Sheets: "plan settings einstellungen"},
}

// Is reports whether the header's key is in a list.
func (h *Heading) Is(list string) bool { return listed(list, h.Key) }

func IsNamed(name string, kind Table) bool {
	return listed(Schemas[kind].Sheets, ParseHeading(name).Key)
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
		} else if Schemas[Table(table)].Fields == nil {
			return report.Invalidf("--columns: there is no table %s: the tables are %s", report.Quote(table), report.List(SideTables))
		}
		if !slices.Contains(names, name) {
			return report.Invalidf("--columns: there is no field %s: the fields are %s", report.Quote(name), strings.Join(names, ", "))
		}
	}
	return nil
}
