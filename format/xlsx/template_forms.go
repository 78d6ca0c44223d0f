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
	"A time is in the unit that its header gives in brackets: s, min, h, d or wk. You can also type 1:30 or 90 min.",
}

var forms = []form{
	{"Operations", "The work: a row for each step of each job.", []column{
		col("Job", "The order or part that the step belongs to.", "Frame", "Frame", "Frame", "Door", "Door", "Door", "Gate", "Gate"),
		col("Step", "Your own number for the step. A job's steps run from the lowest to the highest. Rows of one job and step are alternatives, each with its own machine and duration.",
			10, 20, 30, 10, 20, 30, 10, 20),
		col("Operation", "A name for the step.", "Cut", "Weld", "Paint", "Cut", "Weld", "Paint", "Assemble", "Paint"),
		col("Machine", "Where the step is done. If any of several will do, list them with | between.",
			"Saw", "Welder 1|Welder 2", "Paint booth", "Saw", "Welder 1|Welder 2", "Paint booth", "Welder 1", "Paint booth"),
		col("Duration (min)", "The working time for the whole job. For a time per piece, call this column Cycle time (min) and add a column Quantity.",
			45, 180, 60, 30, 150, 45, 240, 30),
		col("Family", "What decides the changeover in Setups, such as a colour or a material.", nil, nil, "Grey", nil, nil, "Blue", nil, "Grey"),
		col("Lag (min)", "The least wait after the step, for drying, cooling or transport. The machine is free meanwhile.", nil, nil, 120, nil, nil, 120),
		col("Can pause", "yes, if the step may stop at the end of a shift and go on in the next.", nil, "yes", nil, nil, "yes", nil, "yes"),
		col("Fixed start", "When a step that is done or running began. The plan leaves it there.", march(1, 6)),
		col("Fixed end", "When that step ended, or will end.", march(1, 7)),
	}},
	{"Jobs", "What holds for a whole job: a row for each.", []column{
		col("Job", "Its name, as in Operations.", "Frame", "Door", "Gate"),
		col("Release", "Its earliest start, such as when the material arrives.", nil, march(1, 8)),
		col("Due", "When it should be complete. A day without a time means the end of that day.", march(1, 16), march(1, 18), march(2, 14)),
		col("Weight", "How much its lateness counts: 3 is three times as much as 1, the default.", nil, nil, 3),
		col("After", "The jobs that must be complete before it starts, with | between.", nil, nil, "Frame|Door"),
	}},
	{"Machines", "The machines, in the order in which plans show them.", []column{
		col("Machine", "Its name, as in Operations.", "Saw", "Welder 1", "Welder 2", "Paint booth"),
		col("Ready", "When it is first free.", nil, nil, march(1, 9)),
	}},
	{"Setups", "Changeovers that depend on the order of work. A pair that is not listed takes no time.", []column{
		col("Machine", "The machine that changes over. Empty means all.", "Paint booth", "Paint booth"),
		col("From", "The family that it ran last. Empty means that it has run nothing yet.", "Grey", "Blue"),
		col("To", "The family that it runs next.", "Blue", "Grey"),
		col("Duration (min)", "The working time that the changeover takes.", 20, 35),
	}},
	{"Shifts", "When machines work. One without a row works day and night.", []column{
		col("Machine", "One machine, or several with | between. Empty means all.", "Saw|Welder 1|Welder 2", "Paint booth"),
		col("Days", "The days on which the shift begins, as in Mon-Fri or Mon, Wed.", "Mon-Fri", "Mon-Fri"),
		col("Start", "The time of day at which it begins.", "06:00", "08:00"),
		col("End", "The time of day at which it ends, which may be on the next day.", "14:00", "18:00"),
	}},
	{"Downtime", "When machines are closed, for maintenance or a holiday.", []column{
		col("Machine", "One machine, or several with | between. Empty means all.", "Welder 2"),
		col("Start", "When it closes.", march(2, 6)),
		col("End", "When it opens again.", march(2, 10)),
	}},
	{"Plan", "What holds for the whole plan.", []column{
		col("Setting", "Name is the plan's title. Origin is when it begins, which dates and shifts need.", "Name", "Origin"),
		col("Value", "The setting's value.", "My workshop", march(1, 6)),
	}},
}
