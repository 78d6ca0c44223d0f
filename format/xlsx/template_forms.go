package xlsx

import "time"

// form is a table of the template.
type form struct {
	name, about string
	columns     []column
}

// column has its values from the first row down: strings, ints, dates, and nil for none. The rows
// after its last value are empty. A spreadsheet shows at most 255 characters of about as a hint.
type column struct {
	header, about string
	values        []any
}

func col(header, about string, values ...any) column { return column{header, about, values} }

// march returns a time in the template's week, whose day 1 is a Monday.
func march(day, hour int) time.Time { return time.Date(2027, time.March, day, hour, 0, 0, 0, time.UTC) }

var introduction = []string{
	"Type over the example, save, and run: jobshop solve FILE.xlsx --objective tardiness --out plan.xlsx --gantt plan.html",
	"Only the sheet Operations is needed, with Job, Machine and Duration. Empty or delete the sheets and columns that you do not need.",
	"A time is in the unit that its header gives in brackets: s, min, h, d or wk. You can also type 1h 30min or 90 min.",
	"If you keep a routing for each product: call the first column of Operations Product, and give Jobs the columns Product and Quantity.",
}

var forms = []form{
	{"Operations", "The work: a row for each step of each job.", []column{
		col("Job", "The order or part that the step belongs to.", "Frame", "Frame", "Frame", "Frame", "Door", "Door", "Door", "Door", "Gate", "Gate"),
		col("Step", "Your own number for the step. A job's steps run from the lowest to the highest. Rows of one job and step are alternatives, each with its own machine, operator and duration.",
			10, 20, 30, 40, 10, 20, 30, 40, 10, 20),
		col("Operation", "A name for the step.", "Cut", "Weld", "Paint", "Cure", "Cut", "Weld", "Paint", "Cure", "Assemble", "Paint"),
		col("Machine", "Where the step is done: a machine, or a group. If any of several will do, list them with | between.",
			"Saw", "Bench", "Paint booth", "Oven", "Saw", "Bench", "Paint booth", "Oven", "Bench 1", "Paint booth"),
		col("Duration (min)", "The working time for the whole job. For a time per piece, call this column Cycle time (min) and add a column Quantity; for a speed, call it Pieces per hour.",
			60, 180, 60, 90, 30, 150, 45, 75, 240, 30),
		col("Operator", "Who is needed as well: a person, a skill, or several with | between of whom one will do.", nil, "Welding", "Painting", nil, "Sawing", "Welding", "Painting", nil, "Fitter", "Painting"),
		col("Operator time (min)", "How long the operator stays from the start, as for loading. Empty means to the end.", nil, nil, nil, nil, 10),
		col("Number of operators", "How many of them are needed at once. Empty means 1."),
		col("Hand over", "yes, if another operator may take the step over when the shift ends."),
		col("Tool", "A mould or fixture that the step keeps to itself.", nil, nil, nil, nil, nil, "Jig", nil, nil, "Jig"),
		col("Family", "What decides the changeover in Setups, such as a colour. Only steps of one family share an oven's run.", nil, nil, "Grey", "Powder", nil, nil, "Blue", "Powder", nil, "Grey"),
		col("Lag (min)", "The least wait after the step, for drying, cooling or transport. The machine is free meanwhile.", nil, nil, nil, 60, nil, nil, nil, 60),
		col("Can pause", "yes, if the step may stop at the end of a shift and go on in the next.", nil, "yes", nil, nil, nil, "yes", nil, nil, "yes"),
		col("Lots", "In how many parts the work is handed on, so that the next step can begin before this one ends.", nil, nil, nil, nil, 3),
		col("Batch space", "The room that the step takes in an oven, or of a parallel capacity. Empty means 1.", nil, nil, nil, 2),
		col("Operation cost", "What the step costs on this machine, for --objective price. Empty means the machine's hourly rate."),
		col("Not before", "The step's earliest start."),
		col("Latest start", "A hard limit on its start. With Not before it books a slot."),
		col("Max wait (min)", "A hard limit on the wait until the job's next step starts. 0 means at once."),
		col("Blocking", "yes, if the job keeps the machine until its next step starts."),
		col("Keep machine", "yes, if the job keeps the machine until its next step ends, as a tank that is being emptied."),
		col("Material", "What the step takes from Stock when it starts. For several, write Steel=4|Bolt=2.", nil, nil, nil, nil, nil, nil, nil, nil, "Hinge"),
		col("Material quantity", "How much of it.", nil, nil, nil, nil, nil, nil, nil, nil, 2),
		col("Produces", "What the step adds to the stock when it ends, as in Panel=4."),
		col("Predecessor", "If a job is no simple chain: all the steps that this one waits for, as in 10|20, or Frame/20 for another job's."),
		col("Alternative route", "A name for one way of doing the job. One of its routes is done, with the steps that name none."),
		col("Locked machine", "The machine that the step must stay on."),
		col("Locked start", "The start that it must keep. Other work may go before it."),
		col("Actual start", "When a step that is done or running began. The plan leaves it there.", march(1, 6)),
		col("Actual end", "When that step ended. Empty means after its duration.", march(1, 7)),
	}},
	{"Jobs", "What holds for a whole job: a row for each. Further columns, such as Customer, go along into the work list.", []column{
		col("Job", "Its name, as in Operations.", "Frame", "Door", "Gate"),
		col("Release", "Its earliest start, such as when the material arrives.", nil, march(1, 8)),
		col("Due", "When it should be complete. A day without a time means the end of that day.", march(1, 18), march(1, 18), march(2, 14)),
		col("Hard deadline", "When it must be complete. If that cannot be kept, there is no plan."),
		col("Weight", "How much its lateness counts: 3 is three times as much as 1, the default.", nil, nil, 3),
		col("Penalty if declined", "What it costs to turn the job down, counted like minutes of lateness. Empty means that it must be done."),
		col("After", "The jobs that must be complete before it starts, with | between.", nil, nil, "Frame|Door"),
	}},
	{"Machines", "The machines and tools, in the order in which plans show them.", []column{
		col("Machine", "Its name, as in Operations.", "Saw", "Bench", "Paint booth", "Oven", "Jig"),
		col("Count", "How many there are. Two benches are called Bench 1 and Bench 2, and Bench means either.", nil, 2),
		col("Group", "A name that stands for all machines which have it, in every sheet."),
		col("Batch capacity", "For an oven: how much fits into one run.", nil, nil, nil, 3),
		col("Parallel capacity", "For a room or a subcontractor: how much work it holds at once, each starting on its own. It may be unlimited."),
		col("Site", "Where it stands, for Travel. Empty means a site of its own name."),
		col("Setter", "Who does its changeovers: a person, a skill, or several with | between."),
		col("Hourly rate", "What an hour of its work costs, for --objective price.", 60, nil, 120),
		col("Efficiency", "Its output as a share of the standard, such as 85%. Durations are divided by it."),
		col("Ready", "When it is first free.", nil, nil, march(1, 9)),
	}},
	{"People", "Who can do what. Shifts and Downtime take a person's name as they take a machine's.", []column{
		col("Person", "A name.", "Fitter", "Welder", "Painter"),
		col("Skills", "What the column Operator may ask for, with | between.", "Sawing|Welding", "Welding", "Painting"),
	}},
	{"Setups", "Changeovers that depend on the order of work. A pair that is not listed takes no time.", []column{
		col("Machine", "The machine that changes over. Write all for every one.", "Paint booth", "Paint booth"),
		col("From", "The family that it ran last. Empty means that it has run nothing yet.", "Grey", "Blue"),
		col("To", "The family that it runs next.", "Blue", "Grey"),
		col("Duration (min)", "The working time that the changeover takes.", 20, 35),
	}},
	{"Shifts", "When machines and people work. One without a row works day and night.", []column{
		col("Machine", "A machine, a person or a group, or several with | between. Write all for every one.", "Saw|Fitter|Welder", "Painter"),
		col("Days", "The days on which the shift begins every week, as in Mon-Fri or Mon, Wed.", "Mon-Fri", "Mon-Fri"),
		col("Date", "In place of Days, the one day on which it begins, as in a roster."),
		col("Start", "The time of day at which it begins.", "06:00", "08:00"),
		col("End", "The time of day at which it ends, which may be on the next day.", "14:00", "18:00"),
		col("Break", "When nobody works during the shift, as in 12:00-12:30."),
		col("Head count", "For a crew that is planned by number: how many are on this shift."),
	}},
	{"Downtime", "When machines are closed, or people away.", []column{
		col("Machine", "A machine, a person or a group, or several with | between. Write all for every one.", "Bench 2"),
		col("Start", "When it closes.", march(2, 6)),
		col("End", "When it opens again.", march(2, 10)),
	}},
	{"Stock", "The materials that can run out. One without a row holds nothing up.", []column{
		col("Material", "Its name, as in Operations.", "Hinge", "Hinge"),
		col("Quantity", "How much there is, or comes.", 1, 10),
		col("Available", "When it comes. Empty means that it is on hand.", nil, march(1, 12)),
	}},
	{"Travel", "The time that work takes between sites. A way that is not listed takes none.", []column{
		col("From", "The site that it leaves."),
		col("To", "The site that it goes to."),
		col("Duration (min)", "How long that takes."),
	}},
	{"Holidays", "The days on which nothing runs.", []column{
		col("Date", "The day.", march(26, 0)),
	}},
	{"Plan", "What holds for the whole plan.", []column{
		col("Setting", "Name is the plan's title. Origin is when it begins, which dates and shifts need. Zone, such as Europe/Berlin, lets them follow the clocks' changes. Hand over, if yes, lets every operator be relieved.",
			"Name", "Origin", "Zone", "Hand over"),
		col("Value", "The setting's value.", "My workshop", march(1, 6)),
	}},
}
