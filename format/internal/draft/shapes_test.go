package draft_test

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

// side returns the option for a further table, and some others.
func side(t *testing.T, kind format.Table, text string, more ...format.Option) []format.Option {
	t.Helper()
	path := filepath.Join(t.TempDir(), string(kind)+".csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return append(more, format.WithTable(kind, path))
}

// checkAll fills in the file and the shop of each reading that gives none.
func checkAll(t *testing.T, file, want string, readings []formattest.Reading) {
	t.Helper()
	for _, r := range readings {
		r.File, r.Want = cmp.Or(r.File, file), cmp.Or(r.Want, want)
		formattest.CheckReadings(t, []formattest.Reading{r})
	}
}

func lists(meaning format.Lists) []format.Option { return with(format.WithLists(meaning)) }

func TestListsOfMachines(t *testing.T) {
	for _, cell := range []string{
		"Saw|Drill", "Saw, Drill", "Saw;Drill", "Saw/Drill", "Saw / Drill", `Saw\Drill`, "Saw or Drill", "Saw OR Drill", "Saw oder Drill",
		"['Saw', 'Drill']", `[""Saw"",""Drill""]`, "['Saw' 'Drill']", "[Saw, Drill]", "{Saw,Drill}", "(Saw, Drill)", "('Saw', 'Drill')", "'Saw', 'Drill'", "Saw、Drill",
	} {
		checkAll(t, head+`A,1,"`+cell+"\",5\nB,1,Saw,1\nB,2,[Drill],1\n", "A: Saw=5|Drill=5\nB: Saw=1, Drill=1", []formattest.Reading{{Name: cell}})
	}
}

var listReadings = []formattest.Reading{
	{Name: "one series", File: head + "A,1,\"Lathe 1, Lathe 2\",1\nA,2,M1/M2,2\nA,3,[1 2],3\nA,4,\"Big saw; Small saw\",4\n",
		Want: "A: Lathe 1=1|Lathe 2=1, M1=2|M2=2, 1=3|2=3, Big saw=4|Small saw=4"},
	{Name: "times in brackets", File: head + "A,1,\"['x', 'y']\",\"[3,4]\"\nA,2,['x'],[2]\n", Want: "A: x=3|y=4, x=2"},
	{Name: "times with slashes", File: head + "A,1,Saw/Drill,3/4\n", Want: "A: Saw=3|Drill=4"},
	{Name: "a number for short", File: head + "A,1,Lathe 1/2,3\nA,2,Lathe 2,1\n", Want: "A: Lathe 1=3|Lathe 2=3, Lathe 2=1"},
	{Name: "a slash in a name", File: head + "A,1,QA/QC,3\nA,2,Wash & dry,1\n", Want: "A: QA/QC=3, Wash & dry=1", Note: "--lists either"},
	{Name: "an arrow in a name", File: head + "A,1,Press >100t,3\n", Want: "A: Press >100t=3", Note: "one machine"},
	{Name: "a comma in a name", File: head + "A,1,\"Saw, large\",3\nA,2,\"Saw, small\",3\n", Want: `error: line 2, column 3 … "Saw, large" … --lists name`},
	{Name: "said to be a name", File: head + "A,1,\"Saw, large|Drill\",3\nA,2,\"Saw, small\",3\n", Options: lists(format.ListsName), Want: "A: Saw, large=3|Drill=3, Saw, small=3"},
	{Name: "listed as a name", File: head + ",,\"Saw, large\",\nA,1,\"Saw, large\",3\n", Want: "A: Saw, large=3"},
	{Name: "machine and person", File: head + "A,1,\"Lathe, Ines\",3\nA,2,Lathe,1\n", Want: "error: --lists both"},
	{Name: "like the other lists", File: head + "A,1,\"M1, M2\",3\nA,2,Saw,1\nA,3,\"Saw, Laser\",1\n", Want: "error: line 4 … --lists either"},
	{Name: "unlike the other lists", File: head + "A,1,\"M1, M2\",3\nA,2,Saw,1\nA,3,\"Saw, large\",1\n", Want: "error: line 4 … --lists name"},
	{Name: "joined by a plus", File: head + "A,1,Lathe + Ines,3\nA,2,Mill + Ines,1\n", Want: "error: --lists both"},
	{Name: "said to be both", File: head + "A,1,\"Lathe, Ines\",3\nA,2,Mill|Lathe + Ines|Omar,1\nA,3,Mill|Lathe,2\n", Options: lists(format.ListsBoth),
		Want: "A: Lathe=3+Ines, Mill=1+Ines/Omar|Lathe=1+Ines/Omar, Mill=2|Lathe=2"},
	{Name: "said to be either", File: head + "A,1,\"Lathe, Ines\",3\nA,2,Wash/Dry,1\n", Options: lists(format.ListsEither), Want: "A: Lathe=3|Ines=3, Wash=1|Dry=1"},
	{Name: "set apart by a space", File: head + "A,1,M1 M2,3\nA,2,M1,1\nA,3,M2,1\n", Want: "A: M1=3|M2=3, M1=1, M2=1"},
	{Name: "no name", File: head + "A,1,nan,3\n", Want: `error: "nan" names no machine`},
	{Name: "an error in a list", File: head + "A,1,x|#REF!,3\n", Want: "error: #REF!"},
	{Name: "floats", File: head + "1001,1,1,3\n1001.0,2,1.0,2\n1.10,1,2,1\n1.1,1,2.00,1\n", Want: "1001: 1=3, 1=2\n1.10: 2=1\n1.1: 2=1"},
	{Name: "floats with a comma", File: "job;step;machine;time\n7;1;1;3\n7,0;2;1,0;2\n", Want: "7: 1=3, 1=2"},
}

func TestNoMachineIsInvented(t *testing.T) { formattest.CheckReadings(t, listReadings) }

const twoRoutes = "A: Saw=3, Drill=2, Paint=1\nB: Drill=4"

var shapeReadings = []formattest.Reading{
	{Name: "arrows", File: "Job,Machines,Times\nA,Saw > Drill > Paint,\"3, 2, 1\"\nB,Drill,4\n"},
	{Name: "long arrows", File: "Job;Machine;Duration\nA;Saw->Drill->Paint;3->2->1\nB;Drill;4\n"},
	{Name: "drawn arrows", File: "Job;Route;Times\nA;Saw → Drill → Paint;3 2 1\nB;Drill;4\n"},
	{Name: "sequence", File: "Job,Sequence,Durations\nA,\"Saw,Drill,Paint\",\"3,2,1\"\nB,Drill,4\n"},
	{Name: "more commas than semicolons", File: "Job;Machine sequence;Processing times\nA;Saw, Drill, Paint;3, 2, 1\nB;Drill;4\n"},
	{Name: "hyphens", File: "Auftrag;Maschinenfolge;Zeiten\nA;Saw-Drill-Paint;3-2-1\nB;Drill;4\n"},
	{Name: "printed lists", File: "job,machine_sequence,processing_times\nA,\"['Saw', 'Drill', 'Paint']\",\"[3, 2, 1]\"\nB,['Drill'],[4]\n"},
	{Name: "times in the route", File: "Job,Routing\nA,Saw (3) > Drill (2) > Paint (1)\nB,Drill (4)\n"},
	{Name: "times after colons", File: "Job,Route\nA,Saw: 3; Drill: 2; Paint: 1\nB,Drill=4\n"},
	{Name: "pairs", File: "Job,Route\nA,\"[('Saw', 3), ('Drill', 2), ('Paint', 1)]\"\nB,\"[('Drill', 4)]\"\n"},
	{Name: "route or choice", File: "Job,Machines,Duration\nA,\"Saw, Drill, Paint\",\"3, 2, 1\"\nB,Drill,4\n", Want: "error: line 2 … --lists route"},
	{Name: "dashes", File: "Job,Machine,Duration\nA,Saw - Drill,3 - 2\n", Want: "error: --lists route"},
	{Name: "no route", File: "Job,Machine,Duration (min)\nA,Paint booth,1h 30min\nB,Big saw,1 200\nC,Saw-2,\"2,5\"\n", Want: "A: Paint booth=90\nB: Big saw=1200\nC: Saw-2=2.5", Note: "in their order"},
	{Name: "said to be a route", File: "Job,Machines,Duration\nA,\"Saw, Drill, Paint\",\"3, 2, 1\"\nB,Drill,4\n", Options: lists(format.ListsRoute)},
	{Name: "route by its column", File: "Job,Weg,Duration\nA,Saw / Drill / Paint,3 / 2 / 1\nB,Drill,4\n", Options: with(columns("route=Weg"))},
	{Name: "a choice in a route", File: "Job,Route,Times\nA,Saw > L1|L2,\"3, 2\"\n", Want: "A: Saw=3, L1=2|L2=2"},
	{Name: "a time too few", File: "Job,Route,Times\nA,Saw > Drill > Paint,\"3, 2\"\n", Want: "error: 3 steps"},
	{Name: "two routes", File: "Job,Route,Times\nA,Saw > Drill,\"3, 2\"\nA,Saw,1\n", Want: "error: line 3 … already has a row"},
	{Name: "a routing's number", File: "Job,Routing,Time\nA,R-100,3\n", Want: "error: no column for the machine"},

	{Name: "own names", File: "Job,Step,Saw,Drill,Paint,Note\nA,1,3,,,x\nA,2,-,2,,wet\nA,3,,,1,\nB,1,,4,,\nTotal,7,3,6,1,\n", Note: "read as machines"},
	{Name: "columns without gaps", File: "Job,Step,Anlage X,Vorgabe\nA,1,1,3\nA,2,2,2\n", Want: `error: machine=HEADER … --columns "duration=Anlage X|Vorgabe"`},
	{Name: "said to be machines", File: "Job,Step,Saw,Drill,Weight kg\nA,1,1,3,7\n", Options: with(columns("duration=Saw|Drill")), Want: "A: Saw=1|Drill=3", Note: "Weight kg"},
	{Name: "a row a job", File: "Job,Saw,Drill,Paint\nA,3,2,1\nB,,4,\n", Want: `error: --columns "route=Saw|Drill|Paint"`},
	{Name: "from left to right", File: "Job,Saw,Drill,Paint\nA,3,2,1\nB,,4,\n", Options: with(columns("route=Saw|Drill|Paint"))},

	{Name: "predecessors", File: "Job,Task,Machine,Duration,Predecessor\nA,T1,Paint,1,T2\nA,T3,Saw,3,\nA,T2,Drill,2,T3\nB,T4,Drill,4,-\n"},
	{Name: "by an ID", File: "ID,Job,Machine,Duration,Depends on\n7,A,Paint,1,\"9, 8\"\n8,A,Saw,3,0\n9,A,Drill,2,8.0\n1,B,Drill,4,0\n", Note: `"ID"`},
	{Name: "by name", File: "Job,Operation,Machine,Duration,Previous operation\nA,coat,Paint,1,bore\nA,cut,Saw,3,\nA,bore,Drill,2,cut\nB,bore,Drill,4,\n"},
	{Name: "successors", File: "Job,Operation,Machine,Duration,Successor\nA,coat,Paint,1,\nA,cut,Saw,3,bore\nA,bore,Drill,2,coat\nB,bore,Drill,4,\n"},
	{Name: "numbered like the jobs", File: "Job,Step,Machine,Duration,Predecessor\n1,1,x,1,\n1,2,y,2,1\n2,1,x,3,\n2,2,y,4,1\n", Want: "1: x=1, y=2\n2: x=3, y=4"},
	{Name: "across jobs", File: "Job,Task,Machine,Duration,Predecessor\nA,a1,x,1,\nA,a2,y,2,a1\nB,b1,x,3,a2\nC,c1,x,4,B\n", Want: "A: x=1, y=2\nB after A: x=3\nC after B: x=4"},
	{Name: "into the middle of a job", File: "Job,Task,Machine,Duration,Predecessor\nA,a1,x,1,\nA,a2,y,2,a1\nB,b1,x,3,a1\n", Want: "A: x=1, y=2\nB: x=3 after A/1"},
	{Name: "side by side", File: "Job,Task,Machine,Duration,Predecessor\nA,a,x,1,\nA,b,y,2,a\nA,c,z,3,a\n", Want: "A: x=1, y=2, z=3 apart after A/1"},
	{Name: "in a circle", File: "Job,Task,Machine,Duration,Predecessor\nA,a,x,1,b\nA,b,y,2,a\n", Want: "error: wait for each other"},
	{Name: "unknown predecessor", File: "Job,Task,Machine,Duration,Predecessor\nA,a,x,1,z\nA,b,y,2,a\n", Want: `error: line 2 … "z"`},

	{Name: "Markdown", File: "# Week 9\n\n| **Job** | Step | Machine | Time |\n|:--|--:|:-:|---|\n| A | 1 | Saw | 3 |\n| A | 2 | Drill | 2 |\n| A | 3 | Paint | 1 |\n| B | 1 | Drill | 4 |\n"},
	{Name: "psql", File: " job | step | machine | time\n-----+------+---------+-----\n A | 1 | Saw | 3\n A | 2 | Drill | 2\n A | 3 | Paint | 1\n B | 1 | Drill | 4\n(4 rows)\n"},
	{Name: "framed", File: "+---+--+\n|job|step|machine|time|\n+===+==+\n|A|1|Saw|3|\n|A|2|Drill|2|\n+---+--+\n|A|3|Paint|1|\n|B|1|Drill|4|\n+---+--+\n4 rows in set (0.00 sec)\n"},
	{Name: "boxed", File: "┌──┬──┐\n│job│step│machine│time│\n├──┼──┤\n│A│1│Saw│3│\n│A│2│Drill│2│\n│A│3│Paint│1│\n│B│1│Drill│4│\n└──┴──┘\n"},
	{Name: "underlined", File: "job  step  machine  time\n---  ----  -------  ----\nA       1  Saw         3\nA       2  Drill       2\nA       3  Paint       1\nB       1  Drill       4\n"},
	{Name: "spaced", File: "job step machine time\nA 1 Saw 3\nA 2 Drill 2\nA 3 Paint 1\nB 1 Drill 4\n"},

	{Name: "numbered both ways", File: "Times\n0,1,2,3\n1,5,6,7\n2,7,6,5\n3,1,1,1\nMachines\n0,1,2,3\n1,a,b,c\n2,c,b,a\n3,a,c,b\n", Note: "numbers of the jobs",
		Want: "1: a=5, b=6, c=7\n2: c=7, b=6, a=5\n3: a=1, c=1, b=1"},
	{Name: "said to be a job", File: "Times\n1,2,3\n7,6,5\nMachines\n1,2,3\n3,2,1\n", Options: with(columns("step=-")), Want: "J1: 1=1, 2=2, 3=3\nJ2: 3=7, 2=6, 1=5"},
}

func TestShapes(t *testing.T) { checkAll(t, "", twoRoutes, shapeReadings) }

func TestOrdersAndRoutings(t *testing.T) {
	const (
		routings = "Product,Step,Machine,Cycle time\nHinge,1,Saw,2\nHinge,2,Drill,1\nLatch,1,Drill,3\n"
		shop     = "A1: Saw=10 as Hinge, Drill=5 as Hinge\nA2: Drill=6 as Latch"
		joined   = "takes the operations"
	)
	orders := func(text string, more ...format.Option) []format.Option { return side(t, format.Jobs, text, more...) }
	usual := "Order,Product,Qty\nA1,Hinge,5\nA2,Latch,2\n"
	checkAll(t, routings, shop, []formattest.Reading{
		{Name: "usual", Options: orders(usual), Note: joined},
		{Name: "German", File: "Artikel;Arbeitsgang;Maschine;Zeit je Stück\nHinge;10;Saw;2\nHinge;20;Drill;1\nLatch;10;Drill;3\n",
			Options: orders("Bestellung;Artikel;Anzahl\nA1;Hinge;5\nA2;Latch;2\n"), Note: joined},
		{Name: "any header", Options: orders("Job,Model,Quantity\nA1,Hinge,5\nA2,Latch,2\n"), Note: `"Model"`},
		{Name: "numbered alike", File: "Item,Step,Machine,Cycle\n1,1,Saw,2\n2,1,Drill,3\n", Options: orders("Order,Item,Qty\n1,2,5\n2,2,1\n"),
			Want: "1: Drill=15 as 2\n2: Drill=3 as 2", Note: `no order is for "1"`},
		{Name: "machines of an idle product", Options: side(t, format.Downtime, "machine,start,end\nSaw,1,2\n", orders("Order,Part,Qty\nA2,Latch,2\n")...),
			Want: "Saw down 1-2\nA2: Drill=6 as Latch", Note: "not planned"},
		{Name: "lines of an order", Options: orders("Order,Product,Qty,After\nA1,Latch,1,\nA1,Latch,2,\nB,Latch,3,A1\n"), Note: "further order",
			Want: "A1: Drill=3 as Latch\nA1 (2): Drill=6 as Latch\nB after A1 after A1 (2): Drill=9 as Latch"},
		{Name: "sales orders", Options: orders("Sales order,Part number,Qty\nS1,Latch,1\nS2,Latch,2\n"), Want: "S1: Drill=3 as Latch\nS2: Drill=6 as Latch", Note: joined},
		{Name: "a job listed twice", Options: orders("Job,Qty,Due\nLatch,1,5\nLatch,2,9\n"), Note: "further order", Want: "Latch due 5: Drill=3\nLatch (2) due 9: Drill=6"},
		{Name: "no routing", Options: orders("Order,Product,Qty\nA1,Hinge,5\nA2,Lach,2\n"), Want: `error: jobs.csv, line 3 … unknown product "Lach"`},
		{Name: "no quantity", Options: orders("Order,Product,Qty\nA1,Hinge,\n"), Want: `error: quantity of job "A1"`},
		{Name: "two quantities", File: "Product,Machine,Cycle,Qty\nHinge,Saw,2,100\n", Options: orders(usual), Want: "error: --columns operations.quantity=-"},
		{Name: "one left out", File: "Product,Machine,Cycle,Qty\nHinge,Saw,2,100\n", Options: orders("Order,Product,Qty\nA1,Hinge,5\n", columns("operations.quantity=-")),
			Want: "A1: Saw=10 as Hinge", Note: joined},
		{Name: "advice for a time per piece", File: strings.Replace(routings, "Cycle time", "Vorgabe", 1), Options: orders(usual), Want: "error: --columns cycle=HEADER"},
		{Name: "a duration beside a quantity", File: "Job,Step,Machine,Run time,Qty\nA,1,Saw,2,5\n", Want: `error: --columns "cycle=Run time"`},
		{Name: "that advice", File: "Job,Step,Machine,Run time,Qty\nA,1,Saw,2,5\n", Options: with(columns("cycle=Run time")), Want: "A: Saw=10"},
		{Name: "minutes a piece", File: "Job,Step,Machine,min/pc,Setup (h),Qty\nA,1,Saw,2,1,5\n", Want: "A: Saw=70"},
		{Name: "product as family", File: "Order,Part,Step,Machine,Time\nA,oak,1,Saw,2\nB,ash,1,Saw,2\n", Options: side(t, format.Setups, "from,to,time\noak,ash,1\n"),
			Want: "Saw oak>ash=1\nA: Saw=2 as oak\nB: Saw=2 as ash"},
	})
}

func TestPriorities(t *testing.T) {
	file := func(a, b, c string) string {
		return "job,step,machine,time,Priority\nA,1,x,1," + a + "\nB,1,x,1," + b + "\nC,1,x,1," + c + "\n"
	}
	checkAll(t, file("1", "2", "3"), "A weight 3: x=1\nB weight 2: x=1\nC: x=1", []formattest.Reading{
		{Name: "as they are", Want: "error: line 2, column 5 … --priority smaller-first"},
		{Name: "not in the cost", Options: with(format.WithObjective(jobshop.Objective{Tardiness: 1})), Want: "A: x=1\nB weight 2: x=1\nC weight 3: x=1", Note: "--priority"},
		{Name: "in the cost", Options: with(format.WithObjective(jobshop.Objective{FlowTime: 1})), Want: "error: --priority"},
		{Name: "larger first", Options: with(format.WithPriority(format.LargerFirst)), Want: "A: x=1\nB weight 2: x=1\nC weight 3: x=1"},
		{Name: "smaller first", Options: with(format.WithPriority(format.SmallerFirst)), Note: "turned round"},
		{Name: "words", File: file("HIGH priority", "Medium", "low"), Note: "high or A is 3"},
		{Name: "words either way", File: file("1 - hoch", "2 - mittel", "3 - niedrig"), Options: with(format.WithPriority(format.SmallerFirst)), Note: "high or A is 3"},
		{Name: "letters", File: file("A", "B", "C"), Note: "high or A is 3"},
		{Name: "mixed", File: file("high", "2", ""), Want: "error: line 3 … one way"},
		{Name: "unknown word", File: file("soonish", "", ""), Want: `error: "soonish" … --columns weight=-`},
	})
}

func TestStepsAndLabels(t *testing.T) {
	shop := formattest.MustRead(t, "Job,Step,Machine,Time,Customer,Drawing\nA,0010,x,1,Acme,D-1\nA,0020,y,1,Acme,#N/A\nB,0010,x,1,,D-3\n",
		side(t, format.Jobs, "Job,Due,Van\nA,9,north\nB,9,\n")...)
	want := []any{
		[]jobshop.Label{{Name: "Van", Value: "north"}, {Name: "Customer", Value: "Acme"}}, "0020", []jobshop.Label{{Name: "Drawing", Value: "#N/A"}},
	}
	for _, layout := range []format.Layout{"", format.JSON, format.CSV} {
		if layout != "" {
			shop = formattest.RoundTrip(t, shop, layout)
		}
		if job := shop.Job(0); !gocmp.Equal(want, []any{job.Labels, job.Operations[1].Step, job.Operations[1].Labels}) {
			t.Errorf("%s: got %+v", layout, job)
		}
	}
}

func TestCalendars(t *testing.T) {
	const jobs = "\nA: saw=1\nB: drill=2"
	holidays := "saw down 16-40\ndrill down 16-40" + jobs
	checkAll(t, "job,step,machine,hours\nA,1,saw,1\nB,1,drill,2\n", "saw once 0-6 38-46"+jobs, []formattest.Reading{
		{Name: "roster", Options: side(t, format.Shifts, "Machine,Date,Start,End\nsaw,2027-03-01,6:00,14:00\nsaw,2027-03-02,22:00,6:00\nsaw,2027-03-03,off,\n", monday)},
		{Name: "with weekdays", Options: side(t, format.Shifts, "Maschine;Datum;Wochentag;Von;Bis\nsaw;01.03.2027;Mo;6:00;14:00\nsaw;02.03.2027;Di;22:00;6:00\n", monday)},
		{Name: "dates as days", Options: side(t, format.Shifts, "Person,Day,From,To\nsaw,1 Mar 2027,6 am,2 pm\nsaw,2 Mar 2027,10 pm,6 am\n", monday)},
		{Name: "moments", Options: side(t, format.Shifts, "Machine,Start,End\nsaw,2027-03-01 06:00,2027-03-01 14:00\nsaw,2027-03-02 22:00,2027-03-03 06:00\n", monday)},
		{Name: "hours in one cell", Options: side(t, format.Shifts, "Machine,Date,Hours\nsaw,2027-03-01,06:00 - 14:00\nsaw,2027-03-02,22-6\nsaw,2027-03-03,off\n", monday)},
		{Name: "a column for each date", Options: side(t, format.Shifts, ",2027-03-01,2027-03-02\nsaw,\"6-10, 10-14\",22:00–06:00\n", monday)},
		{Name: "a column for each weekday", Options: side(t, format.Shifts, "Name,Mon,Tue\nsaw,8-12,off\ndrill,,8-10\n", monday), Want: "saw every 168 0-4\ndrill every 168 24-26" + jobs},
		{Name: "one working day", Options: side(t, format.Shifts, "Name,Mon,Tue\nsaw,0800-1200,off\n", monday), Want: "saw every 168 0-4" + jobs},
		{Name: "a day without hours", Options: side(t, format.Shifts, "Name,Mon,Tue,Wed\nsaw,8-12,8-12,late\n", monday), Want: `error: line 2: "late" is not a time`},
		{Name: "no day", Options: side(t, format.Shifts, "Name,Hours,Birthday\nsaw,8-12,x\n", monday), Note: `"Birthday"`,
			Want: "saw every 168 0-4 24-28 48-52 72-76 96-100 120-124 144-148" + jobs},
		{Name: "nine to five", Options: side(t, format.Shifts, "Name,Mon\nsaw,9-5\n", monday), Want: "error: line 2 … afternoon"},
		{Name: "until the morning", Options: side(t, format.Shifts, "Name,Mon\nsaw,9-05\n", monday), Want: "saw every 168 1-21" + jobs},
		{Name: "nine to five in columns", Options: side(t, format.Shifts, "Name,Days,Start,End\nsaw,Mon,9:00,5:00\n", monday), Want: "error: 17:00 … 5:00 am"},
		{Name: "a shift's name", Options: side(t, format.Shifts, "Name,Mon,Tue\nsaw,8-12,early\ndrill,,8-9\n", monday), Want: `error: line 2: "early" is not a time`},
		{Name: "all past", Options: side(t, format.Shifts, "Machine,Date,Start,End\nsaw,2027-02-01,6:00,14:00\n", monday), Want: "error: no shift after the origin"},
		{Name: "ambiguous date", Options: side(t, format.Shifts, "Date,Start,End\n03/04/2027,6:00,14:00\n", monday), Want: "error: --date-order"},

		{Name: "holidays", Options: side(t, format.Holidays, "Datum;Name\n02.03.2027;Inventur\n", monday), Want: holidays, Note: `"Name"`},
		{Name: "under any header", Options: side(t, format.Downtime, "Closed on\n2027-03-02\n", monday), Want: holidays},
		{Name: "under none", Options: side(t, format.Downtime, "2027-03-02\n", monday), Want: holidays},
		{Name: "for some days", Options: side(t, format.Downtime, "Machine,Date,Days\nsaw,2027-03-02,2\n", monday), Want: "saw down 16-64" + jobs},
		{Name: "for some hours", Options: side(t, format.Downtime, "Machine,Date,From,To\nsaw,2027-03-02,8:00,9:30\nsaw,2027-03-03,,\n", monday), Want: "saw down 24-25.5 down 40-64" + jobs},
		{Name: "at no hour", Options: side(t, format.Downtime, "Date,Hours\n2027-03-02,2\n", monday), Want: "error: no time of day"},
		{Name: "a second date", Options: side(t, format.Downtime, "Date,Last day\n2027-03-02,2027-03-04\n", monday), Want: `error: "downtime.end=Last day"`},

		{Name: "one matrix", Options: side(t, format.Setups, "Family;A;B\nA;x;2\nB;3;0\n"), Want: "saw A>B=2 B>A=3 B>B=0\ndrill A>B=2 B>A=3 B>B=0" + jobs},
		{Name: "transposed", Options: side(t, format.Setups, "Machine,To \\ From,A,B\nsaw,A,,2\n"), Want: "saw B>A=2" + jobs},
	})
}

func TestWeeklyShiftsWithAnExtraDay(t *testing.T) {
	shop := formattest.MustRead(t, "job,machine,hours\nA,saw,1\n", side(t, format.Shifts, "Days,Date,Start,End\nMon,,8:00,12:00\n,2027-03-06,8:00,10:00\n", monday)...)
	if open := shop.Machine(0).Shifts.Open; len(open) < 100 || !slices.Equal(open[:3], []jobshop.Interval{{End: 4}, {Start: 120, End: 122}, {Start: 168, End: 172}}) {
		t.Errorf("got %v", open)
	}
}

func TestZones(t *testing.T) {
	berlin, err := format.ParseZone("Europe/Berlin")
	if err != nil {
		t.Skip(err)
	}
	from := func(month time.Month, day int) []format.Option {
		return with(format.WithOrigin(time.Date(2027, month, day, 0, 0, 0, 0, time.UTC)), format.WithZone(berlin))
	}
	due := func(date string) string { return "job,step,machine,hours,due\nA,1,x,1," + date + "\n" }
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "a short day", File: due("2027-03-28 06:00"), Options: from(3, 27), Want: "A due 29: x=1"},
		{Name: "an instant", File: due("2027-03-28T04:00Z"), Options: from(3, 27), Want: "A due 29: x=1"},
		{Name: "a long day", File: due("2027-10-31"), Options: from(10, 31), Want: "A due 25: x=1", Note: "end of that day"},
		{Name: "in the file", File: "Origin,2027-03-27\nZone,Europe/Berlin\n" + due("2027-03-28 06:00"), Want: "A due 29: x=1"},
		{Name: "without a zone", File: due("2027-03-28 06:00"), Options: with(format.WithOrigin(time.Date(2027, 3, 27, 0, 0, 0, 0, berlin))), Want: "A due 30: x=1"},
		{Name: "skipped", File: due("2027-03-28 02:30"), Options: from(3, 27), Want: "error: line 2 … clocks go forward"},
		{Name: "twice", File: due("2027-10-31 02:30"), Options: from(10, 31), Want: "error: 2027-10-31 02:30+02:00 or 2027-10-31 02:30+01:00"},
	})
	repeated := formattest.MustRead(t, due("2027-10-31 02:30+01:00"), from(10, 31)...)
	formattest.RoundTrip(t, repeated, format.CSV)
	formattest.RoundTripSchedule(t, repeated, format.JSON)

	nights := formattest.MustRead(t, due(""), side(t, format.Shifts, "start,end\n22:00,6:00\n", from(3, 27)...)...)
	if open := formattest.RoundTrip(t, nights, format.JSON).Machine(0).Shifts.Open; !slices.Equal(open[:3], []jobshop.Interval{{End: 6}, {Start: 22, End: 29}, {Start: 45, End: 53}}) {
		t.Errorf("the nights are %v", open[:3])
	}
}

func TestASpoiledCellDoesNotDropAMachinesColumn(t *testing.T) {
	for _, unit := range []string{"", " (h)"} {
		for _, cell := range []string{"3.5E+00", "３.５", "about 3.5", "#DIV/0!"} {
			text := "Job,Step,Saw" + unit + ",Drill" + unit + ",Mill" + unit + "\na,10,2,," + cell + "\na,20,,1,\nb,10,,2.25,4\nb,20,1,,\n"
			if shop, err := format.Read(strings.NewReader(text)); err == nil && shop.NumMachines() != 3 {
				t.Errorf("%q under Mill%s leaves %d machines", cell, unit, shop.NumMachines())
			}
		}
	}
}
