// Package field describes each field of a shop once: its names, headers, kind and owner. The readers
// and writers of tables and JSON work from that, so a further field is a constant and its entry in specs.
package field

import "github.com/jobshop/jobshop"

// ID is what a column or a key means.
type ID uint8

// The fields. Each has an entry in specs.
const (
	Job ID = iota
	Step
	OwnStep
	Operation
	Machine
	Duration
	Price
	Setup
	Cycle
	Speed
	Base
	Quantity
	Product
	Family
	Lag
	Resumable
	Lots
	Transfer
	Size
	Earliest
	Latest
	MaxWait
	Blocking
	Keep
	Parallel
	Operator
	Tool
	Attended
	Amount
	Handover
	Previous
	Next
	Route
	Material
	Takes
	Gives
	Yield
	LockedMachine
	LockedStart
	FixedMachine
	FixedStart
	FixedEnd
	FixedWith
	Release
	Due
	Deadline
	Weight
	Penalty
	After
	Ready
	Batch
	Count
	Capacity
	Site
	Setter
	Group
	Rate
	Efficiency
	From
	To
	Start
	End
	Days
	Period
	Date
	Once
	Break
	BreakEnd
	Level
	Status
	Remaining
	Made
	NumFields
)

// Spec describes a field once, for every reader and writer. One with a Key and an at needs no other code.
// The rest, which are lists or make up something else, have code of their own where they are used.
type Spec struct {
	name, Key, Header string // in --columns, in JSON, and in a table that is written
	// The headers that are read, as headerKey spells them. A weak one counts only if no column has a strong one.
	strong, weak string
	// The late ones get only the columns that are left over. For a field that also has strong ones, they
	// count only in a table that cannot be read without them.
	late string
	// A header with one of these words is refused while the field has no column, and for a Vital field even then.
	words, unless string // one with a word of unless is never this field
	Meaning       string // says in an error what the field is, where its name does not
	Kind          Kind
	Of            Owner
	at            func(part any) any // where the model keeps it: see in
	feature       string             // what a layout that cannot hold it calls it; "" if it may be lost
	Required      bool               // it is written even if zero, and JSON must give it
	Vital         bool
	loosely       bool // its headers may have further words, such as "planned"
	Many          bool // it may have several columns, which may be numbered
}

// Kind is how a field's values are read and written.
type Kind uint8

const (
	Label Kind = iota + 1
	Flag
	Whole
	Money   // in ticks like a time, but without a unit
	Length  // of time, and not negative
	Opening // a moment from time 0; a day without a time of day is its start
	Closing // any moment; a day without a time of day is its end
)

// Owner is the part of a shop that a field belongs to.
type Owner uint8

const (
	OfJob Owner = iota + 1
	OfOperation
	OfMode
	OfMachine
)

func (o Owner) String() string {
	return [...]string{"", "a job", "an operation", "a mode", "a machine"}[o]
}

// specs describes the fields. They are matched to columns, and written, in the order of their constants.
//
//nolint:misspell // the headers are in several languages
var specs = [NumFields]Spec{
	Job: {name: "job", Header: "Job", Kind: Label,
		strong: "job workorder productionorder manufacturingorder mfgorder prodorder processorder shoporder auftrag aufnr fertigungsauftrag trabajo commessa",
		weak:   "order wo mo ordre commande orden pedido ordine of part product item batch lot project reference",
		late:   "salesorder customerorder so po bestellung kundenauftrag zlecenie " + products, words: "order auftrag", unless: "date qty quantity type"},
	Step: {name: "step", Header: "Step", Kind: Label, Of: OfOperation,
		strong: "step seq sequence opseq opsequence operationseq operationsequence opno opnr opnum opnumber opid operationno " +
			"operationnumber operationid operationindex operationorder routingstep schritt arbeitsschritt reihenfolge etape paso vornr operationactivity operact",
		weak: "stage position pos order taskid taskno", words: "step seq sequence"},
	OwnStep: {name: "own-step", Header: "Own step", Kind: Label, Of: OfOperation,
		Key: "step", at: in(func(o *jobshop.Operation) *string { return &o.Step }), strong: "ownstep"},
	Operation: {name: "operation", Header: "Operation", Kind: Label, Of: OfOperation,
		Key: "name", at: in(func(o *jobshop.Operation) *string { return &o.Name }),
		strong: "operation op opname task arbeitsgang vorgang operacion operazione tache",
		weak:   "process activity stepname operationdescription operationshorttext workorder operationservice"},
	Machine: {name: "machine", Header: "Machine", Kind: Label, Of: OfMode,
		strong: "machine machines eligiblemachines maschine maschinen maquina macchina",
		weak:   "workcenter workcentre workctr workcntr wc resource resources workstation station equipment arbeitsplatz arbpl wcvendor ressource poste recurso",
		late:   "machinetype machinegroup machinepool anlage asset maszyna postedecharge postedetravail centrodetrabajo centrodilavoro " + routes},
	Duration: {name: "duration", Header: "Duration", Kind: Length, Of: OfMode, Required: true, loosely: true,
		Key: "duration", at: in(func(m *jobshop.Mode) *int64 { return &m.Duration }),
		strong: "duration dur processingtime processtime proctime runtime operationtime optime machiningtime dauer bearbeitungszeit duree duracion durata",
		weak:   "time processing run pt length zeit temps tiempo tempo",
		late:   "durations times processingtimes processtimes runtimes operationtimes zeiten bearbeitungszeiten durees tiempos"},
	Price: {name: "price", Header: "Operation cost", Kind: Money, Of: OfMode, feature: "prices",
		Key: "price", at: in(func(m *jobshop.Mode) *int64 { return &m.Price }),
		late: "operationcost operationprice price cost kosten preis cout prix coste costo"},
	Setup: {name: "setup", Kind: Length, Of: OfMode, loosely: true, Vital: true, Meaning: "a time to add",
		strong: "setup setuptime setupduration rustzeit ruestzeit rusten", weak: "changeover changeovertime",
		words: "setup changeover rustzeit ruestzeit preparation prep teardown cleanup"},
	Cycle: {name: "cycle", Kind: Length, Of: OfMode, loosely: true,
		strong: "cycle cycletime unittime piecetime stuckzeit stueckzeit taktzeit",
		late:   "cycletimes te tempsdecycle tempsunitaire tiempodeciclo tempociclo zykluszeit"},
	Speed: {name: "speed", Kind: Length, Of: OfMode, loosely: true,
		strong: "speed runspeed machinespeed linespeed runrate productionrate uph pph", late: "rate output throughput capacity leistung cadence"},
	Base: {name: "base", Of: OfMode, strong: "basequantity baseqty basismenge bmsch"},
	Quantity: {name: "quantity", Kind: Whole, Of: OfOperation, loosely: true, Vital: true,
		strong: "quantity qty orderqty orderquantity lotsize batchsize menge stuckzahl quantite cantidad operationquantity operationqty opqty mgvrg " +
			"quantitytoproduce qtytoproduce qtytomanufacture quantitytomanufacture forquantity makequantity makeqty",
		weak:  "pieces pcs units anzahl auftragsmenge losgrosse qte quantita qtyordered quantityordered demand",
		words: "quantity qty menge pieces pcs units demand anzahl"},
	Product: {name: "product", Kind: Label, Of: OfOperation, late: products},
	Family: {name: "family", Header: "Family", Kind: Label, Of: OfOperation, feature: "families",
		Key: "family", at: in(func(o *jobshop.Operation) *string { return &o.Family }),
		strong: "family setupfamily productfamily setupgroup familie rustfamilie famille familia"},
	Lag: {name: "lag", Header: "Lag", Kind: Length, Of: OfOperation, feature: "lags",
		Key: "lag", at: in(func(o *jobshop.Operation) *int64 { return &o.Lag }),
		strong: "lag lagtime wait waittime waitafter movetime transporttime coolingtime liegezeit", weak: "transport cooling",
		loosely: true, Meaning: "the least wait after the step", words: "lag wait waiting queue transport transit cooling drying curing"},
	Resumable: {name: "resumable", Header: "Resumable", Kind: Flag, Of: OfOperation, feature: "resumable operations",
		Key: "resumable", at: in(func(o *jobshop.Operation) *bool { return &o.Resumable }),
		strong: "resumable canpause maypause pausable interruptible unterbrechbar"},
	Lots: {name: "lots", Header: "Lots", Kind: Whole, Of: OfOperation, feature: "lots",
		Key: "lots", at: in(func(o *jobshop.Operation) *int { return &o.Lots }),
		late: "lots sublots transferlots transferbatches numberoflots teillose"},
	Transfer: {name: "transfer", Of: OfOperation,
		late: "transfer transferquantity transferqty transferbatch transferbatchsize transferlot transferlotsize sendahead sendaheadquantity weitergabemenge"},
	Size: {name: "size", Header: "Batch space", Kind: Whole, unless: measures, Of: OfOperation, feature: "sizes",
		words: "load space area footprint capacity slots", Meaning: "what it takes of a capacity",
		Key: "size", at: in(func(o *jobshop.Operation) **int64 { return &o.Size }),
		late: "batchspace ovenspace size space floorspace spaceneeded spacerequired capacityneeded capacityrequired capacityused platzbedarf"},
	Earliest: {name: "earliest", Header: "Not before", Kind: Opening, Of: OfOperation, feature: "earliest starts",
		Key: "earliest", at: in(func(o *jobshop.Operation) *int64 { return &o.Earliest }),
		late: "notbefore earliest startnotbefore startnoearlierthan nichtvor fruhestens"},
	Latest: {name: "latest", Header: "Latest start", Kind: Closing, Of: OfOperation, feature: "latest starts",
		Key: "latest", at: in(func(o *jobshop.Operation) **int64 { return &o.Latest }),
		late: "lateststart latest startby muststartby startnolaterthan spatesterstart"},
	MaxWait: {name: "max-wait", Header: "Max wait", Kind: Length, Of: OfOperation, feature: "longest waits",
		Key: "maxWait", at: in(func(o *jobshop.Operation) **int64 { return &o.MaxWait }),
		late: "maxwait maximumwait maxwaittime maximumwaittime maxwaitingtime longestwait maxlag maxqueuetime maxwartezeit maxliegezeit"},
	Blocking: {name: "blocking", Header: "Blocking", Kind: Flag, Of: OfOperation, feature: "blocking operations",
		Key: "blocking", at: in(func(o *jobshop.Operation) *bool { return &o.Blocking }),
		late: "blocking blocksmachine nobuffer blockierend"},
	Keep: {name: "keep", Header: "Keep machine", Kind: Flag, Of: OfOperation, feature: "kept machines",
		Key: "keep", at: in(func(o *jobshop.Operation) *bool { return &o.Keep }),
		late: "keepmachine keepsmachine keep keeps holdmachine holdsmachine keepresource"},
	Parallel: {name: "parallel", Header: "New chain", Kind: Flag, Of: OfOperation, feature: "parallel steps",
		Key: "parallel", at: in(func(o *jobshop.Operation) *bool { return &o.Parallel }),
		late: "newchain", words: "parallel", Meaning: "yes for a step that begins a new chain, so that nothing from it on waits for the steps above"},
	Operator: {name: "operator", Header: "Operator", Kind: Label, Many: true, words: "operator operators worker workers crew", Meaning: "the names of those who are needed",
		late: "operator operators worker workers skill skills requiredskill person people employee staff technician bediener mitarbeiter werker " +
			"qualifikation operateur operario operador operatore"},
	Tool: {name: "tool", Kind: Label, Many: true, words: "mould mold fixture",
		late: "tool tools tooling mould moulds mold molds fixture fixtures jig die werkzeug vorrichtung outil moule herramienta molde stampo"},
	Attended: {name: "attended", Header: "Operator time", Kind: Length, Many: true,
		late: "attended attendedtime operatortime labourtime labortime labour labor workertime manualtime bedienzeit personalzeit"},
	Amount: {name: "amount", Header: "Number of operators", Kind: Whole, Many: true, words: "amount crew people persons heads", Meaning: "how many operators are needed",
		late: "operatorsneeded operatorsrequired requiredoperators peopleneeded workersneeded workersrequired crewneeded " + heads},
	Handover: {name: "handover", Header: "Hand over", Kind: Flag, Many: true, words: "handover",
		late: "handover handovers canhandover mayhandover shifthandover handoverallowed handoff schichtubergabe ubergabe"},
	Previous: {name: "previous", Header: "Also after", Kind: Label, Of: OfOperation, words: "predecessor depends blockedby", Meaning: "the steps that come before",
		late: "alsoafter blockedby previous prev pred preds previousoperation previousop previousstep previoustask prevop precedingoperation precedingtask precededby " +
			"predecessorid predecessorids predecessortask predecessoroperation predecessorstep predecessorsteps predecessorstation predecessorstations predecessoroperations predecessortasks immediatepredecessor immediatepredecessors " +
			"dependency dependencies prerequisite prerequisites follows vorgaenger predecesseur predecesseurs predecesor predecesora predecesoras predecessore"},
	Next: {name: "next", Kind: Label, Of: OfOperation,
		late: "next nextoperation nextop nextstep nexttask successor successors successorid nachfolger successeur sucesor"},
	// In a table without a column of machines, --columns also names by it those that a job visits in turn.
	Route: {name: "route", Header: "Route name", Kind: Label, Of: OfOperation, feature: "routes", words: "route routing alternative alternate variant", unless: "machine machines center centre workcenter resource",
		Meaning: "the name of an alternative route",
		Key:     "route", at: in(func(o *jobshop.Operation) *string { return &o.Route }),
		late: "routename alternativeroute alternateroute altroute routealternative alternativerouting alternaterouting altrouting routingalternative " +
			"routevariant routingvariant routeoption processplan alternativplan"},
	Material: {name: "material", Header: "Takes", Kind: Label, Of: OfOperation,
		strong: "component components componentitem componentmaterial rawmaterial ingredient consumes komponente", weak: "material materials", late: "takes"},
	Takes: {name: "takes", Kind: Whole, Of: OfOperation,
		late: "takes materialquantity materialqty materialamount materialneeded materialrequired componentquantity componentqty bomquantity bomqty " +
			"quantityper qtyper consumption usage consumedquantity consumedqty quantityconsumed qtyconsumed requirementquantity bedarfsmenge komponentenmenge materialmenge"},
	Gives: {name: "gives", Header: "Gives", Kind: Label, Of: OfOperation, late: "gives produces makes yields outputmaterial outputitem producedmaterial erzeugt"},
	Yield: {name: "yield", Kind: Whole, Of: OfOperation,
		late: "producesquantity producesqty producedquantity producedqty quantityproduced qtyproduced outputquantity outputqty givesquantity yield"},
	LockedMachine: {name: "locked-machine", Kind: Label, Of: OfOperation, words: "locked lock pinned",
		late: "lockedmachine lockmachine machinelock lockedon pinnedmachine lockedworkcenter lockedworkcentre lockedresource"},
	LockedStart: {name: "locked-start", Kind: Opening, Of: OfOperation, words: "locked lock pinned",
		late: "lockedstart lockstart startlock lockedstarttime lockedstartdate lockedat pinnedstart muststarton"},
	FixedMachine: {name: "fixed-machine", Header: "Fixed machine", Of: OfOperation, strong: "fixedmachine actualmachine"},
	FixedStart:   {name: "fixed-start", Header: "Fixed start", Kind: Opening, Of: OfOperation, strong: "fixedstart actualstart"},
	FixedEnd:     {name: "fixed-end", Header: "Fixed end", Kind: Closing, Of: OfOperation, strong: "fixedend actualend actualfinish"},
	FixedWith:    {name: "fixed-with", Header: "Fixed with", Kind: Label, Of: OfOperation, late: "fixedwith fixedoperator actualoperator"},
	Release: {name: "release", Header: "Release", Kind: Opening, Of: OfJob, feature: "release", words: "release",
		Key: "release", at: in(func(j *jobshop.Job) *int64 { return &j.Release }),
		strong: "release releasedate releasetime earlieststart arrival arrivaltime arrivaldate freigabe", weak: "ready readytime available"},
	Due: {name: "due", Header: "Due", Kind: Closing, Of: OfJob, feature: "due date", words: "due promised", loosely: true,
		Key: "due", at: in(func(j *jobshop.Job) **int64 { return &j.Due }),
		strong: "due duedate duetime dueby deadline liefertermin termin fallig faellig echeance fechadeentrega scadenza",
		weak:   "delivery deliverydate needby needdate promisedate promiseddate requireddate basicfinishdate"},
	Deadline: {name: "deadline", Header: "Hard deadline", Kind: Closing, Of: OfJob, feature: "deadline", words: "deadline", Meaning: "a hard deadline",
		Key: "deadline", at: in(func(j *jobshop.Job) **int64 { return &j.Deadline }),
		late: "harddeadline mustfinishby mustendby mustbedoneby hardduedate finishnolaterthan fixtermin"},
	Weight: {name: "weight", Header: "Weight", Kind: Whole, unless: measures, words: "priority prio urgency rank importance", Of: OfJob, feature: "weight",
		Key: "weight", at: in(func(j *jobshop.Job) **int64 { return &j.Weight }),
		strong: "weight gewicht gewichtung", weak: "priority prio prioritat prioritaet priorite prioridad"},
	Penalty: {name: "penalty", Header: "Penalty if declined", Kind: Money, Of: OfJob, feature: "penalty", Meaning: "the cost of declining the job",
		Key: "penalty", at: in(func(j *jobshop.Job) **int64 { return &j.Penalty }),
		words: "penalty declined", unless: "late lateness tardiness tardy delay earliness",
		late: "penaltyifdeclined penaltyifrejected penaltyifrefused declinepenalty declinedpenalty rejectpenalty rejectionpenalty rejectioncost declinecost " +
			"costifdeclined costifrejected costofdeclining"},
	After: {name: "after", Header: "After", Kind: Label, Of: OfJob,
		strong: "after afterjobs waitsfor dependson", weak: "predecessor predecessors vorganger"},
	Ready: {name: "ready", Header: "Ready", Kind: Opening, Of: OfMachine, feature: "ready time",
		Key: "ready", at: in(func(m *jobshop.Machine) *int64 { return &m.Ready }),
		strong: "ready readytime readyat availablefrom", weak: "available"},
	Batch: {name: "batch", Header: "Batch capacity", Kind: Whole, Of: OfMachine, feature: "batch capacity", words: "capacity kapazitat", Meaning: "what an oven holds",
		Key: "batch", at: in(func(m *jobshop.Machine) *int64 { return &m.Batch }),
		late: "batchcapacity batch batchsize maxbatchsize ovencapacity loadcapacity chargengrosse"},
	Count: {name: "count", Kind: Whole, Of: OfMachine, words: "capacity kapazitat parallel slots stations units", Meaning: "how many identical ones there are",
		late: "count numberofmachines noofmachines nummachines machinecount parallelmachines identicalmachines headcount numberofpeople howmany copies productioncapacity jobcapacity " +
			"quantity qty units anzahl anzahlmaschinen nombredemachines quantite cantidad"},
	Capacity: {name: "capacity", Header: "Parallel capacity", Kind: Whole, Of: OfMachine, words: "capacity kapazitat simultaneous concurrent", Meaning: "how much work it holds at once",
		late: "parallelcapacity sharedcapacity simultaneouscapacity concurrentcapacity paralleljobs maxparallel maxparalleljobs simultaneousjobs concurrentjobs " +
			"maxconcurrent concurrency jobsatonce atonce parallelkapazitat"},
	Site: {name: "site", Header: "Site", Kind: Label, Of: OfMachine, feature: "site",
		Key: "site", at: in(func(m *jobshop.Machine) *string { return &m.Site }),
		late: "site location plant hall building standort werk halle"},
	Setter: {name: "setter", Header: "Setter", Kind: Label, Of: OfMachine, words: "setter",
		late: "setter setters setupoperator setupperson setupcrew setupby changeoverby changeoveroperator einrichter"},
	Group: {name: "group", Kind: Label, Of: OfMachine,
		late: "group groups machinegroup machinetype resourcegroup resourcetype type pool workcenter workcentre skill skills role team " +
			"gruppe maschinengruppe maschinentyp typ qualifikation groupe grupo gruppo tipo"},
	Rate: {name: "rate", Of: OfMachine,
		late: "rate hourrate nethourrate hourlyrate hourlycost machinerate costrate stundensatz maschinenstundensatz tauxhoraire"},
	Efficiency: {name: "efficiency", Kind: Whole, Of: OfMachine,
		strong: "efficiency timeefficiency oee nutzungsgrad leistungsgrad", words: "efficiency eff oee utilization utilisation performance", unless: "target"},
	From:   {name: "from", Kind: Label, strong: "from fromfamily fromjob fromto von fromproduct fromitem", weak: "previous"},
	To:     {name: "to", Kind: Label, strong: "to tofamily tojob nach toproduct toitem", weak: "next"},
	Start:  {name: "start", loosely: true, strong: "start starttime startdate begin beginn debut inicio", weak: "from von open opens shiftstart schichtbeginn desde inizio"},
	End:    {name: "end", loosely: true, strong: "end endtime enddate finish finishtime ende fin", weak: "to until bis close closes shiftend schichtende hasta fine"},
	Days:   {name: "days", strong: "days day weekday weekdays tage wochentag wochentage"},
	Period: {name: "period", strong: "period repeat repeatsevery every"},
	Date:   {name: "date", late: "date dates datum fecha data jour"},
	Once:   {name: "once", Kind: Flag, late: "once"},
	Break: {name: "break", Many: true, Vital: true, Meaning: "a break, or its start", words: "break breaks lunch pause", unless: "paid",
		late: "break breaks breakstart breakfrom breakbegin breakbegins breakstarts breakstarttime breaktime lunch lunchbreak lunchstart lunchstarttime lunchfrom pause pausevon pausenbeginn"},
	BreakEnd: {name: "break-end", Many: true, late: "breakend breakends breakendtime lunchendtime breakto breakuntil lunchend lunchto pausebis pausenende"},
	Level: {name: "level", Header: "Head count", Kind: Whole, Meaning: "a head count", words: "people operators workers staff crew persons", unless: "id no nr",
		late: "level capacity count heads staffing " + heads},
	Status: {name: "status", Header: "Status", Kind: Label, strong: "status operationstatus stepstatus", weak: "state progress stand"},
	Remaining: {name: "remaining", Header: "Remaining", Kind: Length, words: "remaining left", Meaning: "the time that is left",
		strong: "remaining remainingtime timeremaining timeleft left remainingduration remainingwork hoursleft hoursremaining restzeit restdauer"},
	Made: {name: "made", Header: "Quantity done", Kind: Whole, Meaning: "the quantity done",
		strong: "quantitydone qtydone donequantity doneqty piecesdone quantitycompleted qtycompleted completedquantity completedqty quantitymade piecesmade " +
			"quantityproduced qtyproduced producedquantity producedqty goodquantity goodqty confirmedquantity confirmedqty gutmenge percentdone percentcomplete", weak: "made yield"},
}

// Words that more than one field goes by.
//
//nolint:misspell // likewise
const (
	heads    = "headcount numberofoperators noofoperators numoperators operatorcount numberofpeople noofpeople numberofworkers noofworkers workercount crewsize teamsize manning anzahlmitarbeiter"
	measures = "kg g t to lb lbs oz ton tons tonnes mm cm inch net gross"
	products = "variant productionitem product item part sku article artikel produkt teil produit producto articulo prodotto articolo"
	routes   = "route routing machinesequence machinessequence machineorder machineroute processroute operationsequence sequence operations steps " +
		"maschinenfolge reihenfolge arbeitsfolge gamme ruta secuencia"
)

func (f ID) Spec() *Spec    { return &specs[f] }
func (f ID) String() string { return specs[f].name }
