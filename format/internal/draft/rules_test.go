package draft_test

import (
	"slices"
	"testing"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

const ruled = "job,step,machine,duration,"

var ruleReadings = []formattest.Reading{
	{Name: "people and tools", File: ruled + "Mould,Worker,Labour time\nA,1,x,5,m1/m2,ines|omar,2\nA,2,x,5,,any,\nA,3,x,5,-,ines + uma,\nA,4,x,5,,ines,0\n",
		Want: "A: x=5+m1/m2+ines/omar:2, x=5+ines/omar/uma, x=5+ines+uma, x=5"},
	{Name: "a time for each person", File: ruled + "Operator\nA,1,x,3,master\nA,1,x,6,trainee\n", Want: "A: x=3+master|x=6+trainee"},
	{Name: "the same person twice", File: ruled + "Operator\nA,1,x,3,ines\nA,1,x,6,ines\n", Want: "error: twice"},
	{Name: "numbered columns", File: ruled + "Operator 1,Operator 2,Operator time 2\nA,1,x,3,a,b,1\n", Want: "A: x=3+a+b:1"},
	{Name: "nobody chosen yet", File: ruled + "Operator\nA,1,x,3,a\nA,2,x,3,b\nA,3,x,3,TBD\n", Want: "A: x=3+a, x=3+b, x=3+a/b"},
	{Name: "no wait in words", File: ruled + "Max wait\nA,1,x,3,No wait\nA,2,y,3,\n", Want: "A: x=3 waits 0, y=3"},
	{Name: "no transfer", File: ruled + "Qty,Transfer quantity\nA,1,x,3,10,5\nA,2,y,3,,0\n", Want: "A: x=3 lots 2, y=3"},
	{Name: "by hand", File: ruled + "Operator\nA,1,ines,3,ines\n", Want: "A: ines=3"},
	{Name: "mapped", File: ruled + "Fitter,Mate\nA,1,x,3,a,b\n", Options: with(columns("operator=Fitter|Mate")), Want: "A: x=3+a+b"},
	{Name: "switched off", File: ruled + "Operator\nA,1,x,3,a\n", Options: with(columns("operator=-")), Want: "A: x=3", Note: `not used: "Operator"`},
	{Name: "a person among the machines", File: ruled + "Operator\nA,1,\"x, ines\",3,\nA,2,x,1,ines\nA,3,ines,1,\n", Want: "error: --lists both"},
	{Name: "fixed", File: ruled + "Operator,Actual start,Actual end\nA,1,x,3,ines,0,3\n", Want: "A: x=3+ines fixed x 0-3 with ines"},
	{Name: "price", File: ruled + "Operation cost (€)\nA,1,x,3,€ 2.50\nA,1,y,3,\n", Want: "A: x=3 $2.5|y=3"},
	{Name: "transfer", File: ruled + "Qty,Transfer quantity\nA,1,x,3,10,4\nA,2,y,3,,10\n", Want: "A: x=3 lag 0.2 lots 3, y=3"},
	{Name: "limits", File: ruled + "Not before,Latest start,Max wait,Blocking,Must finish by,Deadline,Earliest start\nA,1,x,3,2,4,0,yes,9,8,1\n",
		Want: "A from 1 due 8 by 9: x=3 from 2 latest 4 waits 0 blocking"},
	{Name: "cannot work", File: ruled + "Not before,Latest start\nA,1,x,3,4,2\n", Want: "error: line 2 … before its earliest"},
	{Name: "a release for each step", File: ruled + "Earliest start\nA,1,x,3,1\nA,2,x,3,5\n", Want: `error: --columns "earliest=Earliest start"`},
	{Name: "that advice", File: ruled + "Earliest start\nA,1,x,3,1\nA,2,x,3,5\n", Options: with(columns("earliest=Earliest start")), Want: "A: x=3 from 1, x=3 from 5"},

	{Name: "no lots", File: ruled + "Lots,Blocking,Max wait\nA,1,x,3,L-17,maybe,2\n", Want: "error: line 2, column 5 … --columns lots=-"},
	{Name: "mapped, and no lots", File: ruled + "Lots\nA,1,x,3,L-17\n", Options: with(columns("lots=Lots")), Want: "error: line 2, column 5"},
	{Name: "a count of people", File: ruled + "Operators,Operator time\nA,1,x,3,2,1\n", Want: "error: name nobody … --columns operator=-"},
	{Name: "anyone of nobody", File: ruled + "Operator\nA,1,x,3,any\n", Want: "error: names nobody"},
	{Name: "a size without an oven", File: ruled + "Size\nA,1,x,3,42\n", Want: "A: x=3", Note: `not used: "Size"`},
	{Name: "a transfer without a quantity", File: ruled + "Transfer\nA,1,x,3,4\n", Want: "error: --columns transfer=-"},
	{Name: "a date without an origin", File: ruled + "Latest start\nA,1,x,3,2027-03-01\n", Want: "error: --origin"},
}

func TestRules(t *testing.T) { formattest.CheckReadings(t, ruleReadings) }

func TestGroupsAndRates(t *testing.T) {
	machines := func(text string, more ...format.Option) []format.Option {
		return side(t, format.Machines, text, more...)
	}
	const staffed = "job,step,machine,time (min),Skill\nA,1,Saw,20,weld\n"
	checkAll(t, "job,step,machine,time (min)\nA,1,Saw,20\n", "A: Saw 1=20|Saw 2=20", []formattest.Reading{
		{Name: "count", Options: machines("Machine,Number of machines\nSaw,2\n")},
		{Name: "count of a type", Options: machines("Machine type;Anzahl\nSaw;2\n")},
		{Name: "group", Options: machines("Machine,Work center\nSaw 1,saw\nSaw 2,SAW\nDrill,\n")},
		{Name: "group under any header", Options: machines("Machine,Department\nSaw 1,Saw\nSaw 2,Saw\n"), Note: "read as the group"},
		{Name: "a row for each group", Options: machines("Group,Machines\nSaw,\"Saw 1, Saw 2\"\n")},
		{Name: "machines counted", Options: machines("Work center,Machines\nSaw,2\n"), Note: "as counts"},
		{Name: "capacity", Options: machines("Machine,Capacity\nSaw,2\n"), Want: "error: machines.count=Capacity … machines.batch=Capacity"},
		{Name: "that advice", Options: machines("Machine,Capacity\nSaw,2\n", columns("count=Capacity"))},
		{Name: "in every table", Options: side(t, format.Downtime, "Machine,Start,End\nSaw,1,2\nSaw 2,3,4\n", machines("Machine,Count\nSaw,2\n")...),
			Want: "Saw 1 down 1-2\nSaw 2 down 1-2 down 3-4\nA: Saw 1=20|Saw 2=20"},
		{Name: "no count", Options: machines("Machine,Count\nSaw,plenty\n"), Want: "error: --columns machines.count=-"},
		{Name: "a machine's own name", Options: machines("Machine,Group\nSaw,Saw\nSpare,Saw\n"), Want: "A: Saw=20", Note: "the machine alone"},
		{Name: "skills", File: staffed, Options: machines("Resource,Skills\nSaw,\nInes,\"turn, weld\"\nOmar,turn\nOmar,weld\nUma,turn\n"), Want: "A: Saw=20+Ines/Omar"},
		{Name: "roster", File: staffed, Options: side(t, format.Shifts, "Operator,Date,Start,End\nweld,2027-03-01,9:00,10:00\n", monday),
			Want: "weld once 60-120\nA: Saw=20+weld"},
		{Name: "a longer roster", File: staffed, Options: side(t, format.Shifts, "Name,Days,Start,End\nporter,Mon,9:00,10:00\nweld,Mon,9:00,10:00\n", monday),
			Want: "weld every 10080 60-120\nA: Saw=20+weld", Note: `no operation needs "porter"`},
		{Name: "people need no setups", File: staffed, Options: side(t, format.Setups, "from,to,time\n,A,1\n"), Want: "Saw >A=1\nA: Saw=20+weld"},
		{Name: "hourly rate", Options: machines("Machine,Cost (€/h)\nSaw,50\n"), Want: "A: Saw=20 $16.67", Note: "rounded"},
		{Name: "rate", Options: machines("Machine,Rate\nSaw,1.5\n"), Want: "A: Saw=20 $30"},
		{Name: "a price comes first", File: ruled + "price\nA,1,x,2,0\nA,2,x,2,\n", Options: machines("Machine,Hourly rate\nx,3\n"), Want: "A: x=2, x=2 $6", Note: "as its own"},
		{Name: "rate for text", File: "1 1\n0 3\n", Options: machines("Machine,Rate\nM0,2\n"), Want: "J1: M0=3 $6"},
		{Name: "too big", File: ruled + "Size\nA,1,kiln,2,4\n", Options: machines("Machine,Batch capacity\nkiln,3\n"), Want: "error: fits no oven"},
	})
}

func FuzzShapes(f *testing.F) {
	formattest.Seed(f, slices.Concat(listReadings, shapeReadings, ruleReadings))
	f.Fuzz(func(t *testing.T, data []byte) {
		formattest.CheckRead(t, data)
		formattest.CheckRead(t, data, format.WithLists(format.ListsBoth))
		formattest.CheckRead(t, data, format.WithLists(format.ListsRoute))
	})
}
