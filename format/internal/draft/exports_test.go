package draft_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

const timed = "Job,Step,Machine,Hours,"

func repeats(how format.Repeats) []format.Option { return with(format.WithRepeats(how)) }

func TestNothingThatMattersIsDropped(t *testing.T) {
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "more words", File: timed + "Planned setup minutes per lot\nA,1,x,1,30\n", Want: "A: x=1.5", Note: "is added"},
		{Name: "a word of a field", File: timed + "Machine setup allowance\nA,1,x,1,3\n", Want: `error: column 5 … --columns "setup=Machine setup allowance" … setup=-`},
		{Name: "words in its cells", File: timed + "Setup sheet\nA,1,x,1,blue\n", Want: "A: x=1", Note: "not used"},
		{Name: "a second quantity", File: "Job,Machine,Cycle time,Qty,Open qty\nA,x,1,5,3\n", Want: `error: "Qty" and "Open qty"`},
		{Name: "another thing's quantity", File: "Job,Step,Machine,Cycle time,Qty,Scrap qty\nA,1,x,1,5,3\n", Want: "A: x=5", Note: "Scrap"},
		{Name: "an order beside its part", File: "Part,Step,Machine,Hours,Cust order ref\np,1,x,1,A\n", Want: `error: "job=Cust order ref"`},
		{Name: "a garbled header", File: timed + "RŸstzeit\nA,1,x,1,3\n", Want: "error: setup="},
		{Name: "a setup in a wide table", File: "Job,Machine 1,Time 1,Machine 2,Time 2,Setup\nA,x,1,y,2,3\n", Want: "error: setup=-"},
		{Name: "a total with its setup", File: "Job,Machine,Total hours,Setup hours\nA,x,3,1\n", Want: "error: may hold the setup"},
		{Name: "two meanings", File: timed + "Due\nA,1,x,1,3\n", Options: with(columns("deadline=Due")), Want: "error: due=Due … due=-"},
		{Name: "both meanings", File: timed + "Due\nA,1,x,1,3\n", Options: with(columns("deadline=Due", "due=Due")), Want: "A due 3 by 3: x=1"},
		{Name: "a name stays", File: timed + "Operation\nA,1,x,1,cut\n", Options: with(columns("family=Operation")), Want: "A: x=1 as cut"},
		{Name: "pounds", File: timed + "Weight lbs\nA,1,x,1,3\n", Want: "A: x=1", Note: "not used"},
		{Name: "a time called Machine", File: "Order,Step,Work center,Machine,Setup time\nA,1,saw,12,3\n", Want: "error: no column for the duration"},
	})
}

func TestEveryNumberHasAUnit(t *testing.T) {
	const made = "Job,Step,Machine,Qty,"
	machines := func(text string) []format.Option { return side(t, format.Machines, text) }
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "a speed", File: made + "Speed (pcs/min)\nA,1,x,90,30\n", Want: "A: x=3"},
		{Name: "in its cell", File: made + "Speed\nA,1,x,90,30 pcs/h\n", Options: with(format.WithUnit(time.Hour)), Want: "A: x=3"},
		{Name: "in no unit", File: made + "Speed\nA,1,x,90,30\n", Want: "error: (pcs/h)"},
		{Name: "no speed", File: made + "Units/hr\nA,1,x,90,0\n", Want: "error: above 0"},
		{Name: "rounded up", File: made + "Output per hour\nA,1,x,500,70\n", Want: "A: x=7.1431"},
		{Name: "with dates", File: made + "Output per hour\nA,1,x,500,70\n", Options: with(monday), Want: "A: x=25715", Note: "times are in s"},
		{Name: "for a hundred", File: made + "Hours per 100\nA,1,x,250,2\n", Want: "A: x=5"},
		{Name: "efficiency", File: timed + "\nA,1,x,4\nA,2,y,3\n", Options: machines("Machine,Efficiency\nx,80\ny,0.75\n"), Want: "A: x=5, y=4"},
		{Name: "a doubtful share", File: timed + "\nA,1,x,4\n", Options: machines("Machine,OEE (%)\nx,0.8\n"), Want: "error: 85%"},
		{Name: "Python", File: "Job,Step,Machine,Time\nA,1,x,\"1 day, 2:00:00\"\nA,2,x,P0DT1H30M0S\n", Want: "A: x=1560, x=90"},
		{Name: "a thousand beside whole numbers", File: head + "A,1,x,1.250\nA,2,x,900\n", Want: "error: --decimal"},
		{Name: "a share under another header", File: timed + "\nA,1,x,4\n", Options: machines("Machine,Utilization\nx,80%\n"), Want: "error: machines.efficiency=Utilization"},
		{Name: "a bare setup", File: timed + "Setup\nA,1,x,1,30\n", Want: `error: "Setup (min)"`},
		{Name: "business days", File: timed + "Lag business days\nA,1,x,1,2\n", Options: with(columns("lag=Lag business days")), Want: "error: not a known unit"},
		{Name: "a first lot after a setup", File: made + "Setup,Cycle time,Transfer\nA,1,x,10,20,2,5\nA,2,y,10,,2,\n", Want: "A: x=40 lag 10 lots 2, y=20"},
		{Name: "days at midnight", File: timed + "Due\nA,1,x,1,2027-03-01 00:00:00\n", Options: with(monday), Want: "A due 16: x=1", Note: "end of that day"},
		{Name: "midnight as it is written", File: timed + "Due\nA,1,x,1,2027-03-02 00:00\n", Options: with(monday), Want: "A due 16: x=1"},
		{Name: "midnight among other times", File: timed + "Due\nA,1,x,1,2027-03-02 00:00:00\nB,1,x,1,2027-03-02 08:00:00\n", Options: with(monday), Want: "A due 16: x=1\nB due 24: x=1"},
	})
}

func TestRowsAreNotGuessed(t *testing.T) {
	const stepless = "Job,Machine,Hours,Input\nA,x,1,p\nA,y,2,p\nA,x,1,q\nA,y,2,q\n"
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "by component", File: stepless, Want: `error: line 4 … line 2 … "Input" … --repeats`},
		{Name: "once", File: stepless, Options: repeats(format.RepeatsOnce), Want: "A: x=1, y=2", Note: "no further work"},
		{Name: "each", File: stepless, Options: repeats(format.RepeatsEach), Want: "A: x=1, y=2, x=1, y=2", Note: "in their order"},
		{Name: "lines of an order", File: timed + "Line\nA,1,x,1,1\nA,1,x,1,2\n", Want: `error: "Line" … a job of its own`},
		{Name: "two products", File: timed + "Item\nA,1,x,1,p\nA,1,y,1,q\n", Want: "error: another product"},
		{Name: "machine by machine", File: "Job,Machine,Hours\nA,x,1\nB,x,1\nA,y,2\n", Want: "error: line 4 … --rows"},
		{Name: "said to be steps", File: "Job,Machine,Hours\nA,x,1\nB,x,1\nA,y,2\n", Options: with(format.WithRows(format.RowsSteps)), Want: "A: x=1, y=2\nB: x=1"},
		{Name: "a name forgotten", File: head + "A,1,x,1\nA,2,y,1\n,1,y,1\nB,2,x,1\n", Want: "error: line 4 … job is missing"},
		{Name: "a job twice", File: head + "A,1,x,1\n", Options: side(t, format.Jobs, "Job,Due\nA,5\nA,5\n"), Want: "error: --repeats each"},
		{Name: "rising due dates", File: timed + "Due\nA,20,y,1,9\nA,10,x,1,4\n", Want: "A due 9: x=1, y=1"},
		{Name: "the planner's step", File: "Job,Step,Machine,Hours\nA,10,x,9\n", Options: side(t, format.Shifts, "Start,End\n8:00,16:00\n", monday), Want: "error: step 10 ( … --pause"},
	})
}

func TestNamesResolve(t *testing.T) {
	const file = timed + "Operator\nA,1,Saw,1,Ines\nA,2,Lathe 2,1,Omar\n"
	roster := func(text string) []format.Option { return side(t, format.Shifts, "Name,Days,Start,End\n"+text, monday) }
	checkAll(t, file, "", []formattest.Reading{
		{Name: "a step of a product", File: "Product,Step,Machine,Hours\nHinge.,10,x,1\nHinge,20,y,1\n", Options: side(t, format.Jobs, "Order,Product\nA,Hinge\n"), Want: `error: line 2 … "Hinge."`},
		{Name: "a person missing", Options: side(t, format.Machines, "Person\nInes\n"), Want: `error: line 3, column 5 … "Omar"`},
		{Name: "a series, partly listed", File: timed + "\nA,1,M1,1\nA,2,M2,1\n", Options: side(t, format.Machines, "Machine\nM1\n"), Want: "A: M1=1, M2=1", Note: "is added"},
		{Name: "a series, listed", File: timed + "\nA,1,Saw 11,1\n", Options: side(t, format.Machines, "Machine\nSaw 1\nSaw 2\n"), Want: "error: one slip"},
		{Name: "run together", File: timed + "\nA,1,Saw-Drill,1\n", Options: side(t, format.Machines, "Machine\nSaw\nDrill\n"), Want: "error: made of names"},
		{Name: "two lines", File: head + "A,1,\"Paint\nbooth\",1\n", Want: "error: --lists name"},
		{Name: "missing from the roster", Options: roster("Ines,Mon,8:00,16:00\n"), Want: `error: "Omar" … no shift`},
		{Name: "a roster of shifts", Options: roster("Early,Mon,8:00,16:00\n"), Want: "error: shifts.machine=-"},
		{Name: "an unknown header", Options: side(t, format.Downtime, "Kollege,Start,End\nOmar Haddad,1,2\n"), Want: "error: downtime.machine=Kollege"},
		{Name: "people under another header", File: timed + "Fitter\nA,1,Saw,1,Ines\n", Options: side(t, format.Machines, "Person\nInes\n"), Want: "error: operator=Fitter"},
		{Name: "a list of setups in numbers", File: timed + "Family\nA,1,x,1,1\nB,1,x,1,2\n", Options: side(t, format.Setups, "Old,New,Takes\n1,2,7\n2,1,9\n"), Want: "error: setups.from=HEADER"},
		{Name: "setups of nothing", Options: side(t, format.Setups, "From,To,Hours\nred,blue,1\n"), Want: "error: family=HEADER"},
		{Name: "rates of people", File: timed + "Operator\nA,1,x,2,a|b|c\n", Options: side(t, format.Machines, "Name,Hourly rate\nx,1\na,5\nb,7\nc,5\n"), Want: "A: x=2+a/c $12|x=2+b $16"},
	})
}

func TestBreaks(t *testing.T) {
	const job = "\nA: x=1"
	shifts := func(text string, more ...format.Option) []format.Option {
		return side(t, format.Shifts, text, append(more, monday)...)
	}
	daily := side(t, format.Downtime, "From,Minutes\n12:00,30\n")
	checkAll(t, timed+"\nA,1,x,1\n", "x every 168 0-4 4.5-8"+job, []formattest.Reading{
		{Name: "in one cell", Options: shifts("Days,Start,End,Lunch\nMon,8:00,16:00,12:00-12:30\n")},
		{Name: "beside hours in one cell", Options: shifts("Days,Hours,Lunch\nMon,8-16,12:00-12:30\n")},
		{Name: "two, at night", Options: shifts("Days,Start,End,Break 1 start,Break 1 end,Break 2 start,Break 2 end\nMon,22:00,6:00,23:00,23:30,2:00,3:00\n"), Want: "x every 168 14-15 15.5-18 19-22" + job},
		{Name: "on a date", Options: shifts("Date,Start,End,Break\n2027-03-01,8:00,16:00,12-13\n"), Want: "x once 0-4 5-8" + job},
		{Name: "only a length", Options: shifts("Days,Start,End,Break (min)\nMon,8:00,16:00,30\n"), Want: "error: column 4 … when the break is"},
		{Name: "outside its shift", Options: shifts("Days,Start,End,Break\nMon,8:00,12:00,13-14\n"), Want: "error: outside"},
		{Name: "under another header", Options: shifts("Days,Start,End,Tea break at\nMon,8:00,16:00,9:00\n"), Want: "error: shifts.break="},
		{Name: "every day, in one cell", Options: shifts("Days,Start,End\nMon,8:00,16:00\n", side(t, format.Holidays, "Break,Time\nLunch,12:00-12:30\n")...), Note: "not used"},
		{Name: "every day", Options: shifts("Days,Start,End\nMon,8:00,16:00\n", daily...)},
		{Name: "an extra day for a machine that is open", File: timed + "\nA,1,x,1\nA,2,y,1\n", Options: shifts("Machine,Days,Date,Start,End\nx,Mon,,8:00,9:00\ny,,2027-03-06,8:00,9:00\n"),
			Want: "x every 168 0-1\nA: x=1, y=1"},
	})
}

// BenchmarkLinesOfOneOrder reads 10,000 rows of orders that share a number.
func BenchmarkLinesOfOneOrder(b *testing.B) {
	path := filepath.Join(b.TempDir(), "orders.csv")
	if err := os.WriteFile(path, []byte("Order,Product,Qty\n"+strings.Repeat("A1,Hinge,5\n", 10_000)), 0o600); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		formattest.MustRead(b, "Product,Step,Machine,Cycle time\nHinge,1,Saw,2\n", format.WithTable(format.Jobs, path))
	}
}
