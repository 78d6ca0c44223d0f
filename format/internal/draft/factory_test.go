package draft_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

// tablesIn returns the function that gives pairs of a kind and a text as files.
func tablesIn(t *testing.T) func(pairs ...string) []format.Option {
	return func(pairs ...string) (options []format.Option) {
		for i := 0; i < len(pairs); i += 2 {
			path := filepath.Join(t.TempDir(), pairs[i]+".csv")
			if err := os.WriteFile(path, []byte(pairs[i+1]), 0o644); err != nil {
				t.Fatal(err)
			}
			options = append(options, format.WithTable(format.Table(pairs[i]), path))
		}
		return options
	}
}

func TestCapacities(t *testing.T) {
	tables := tablesIn(t)
	const crewed = timed + "Operator,Crew size\nA,1,x,3,Packers,2\n"
	shifts := func(text string) []format.Option { return append(tables("shifts", text), monday) }
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "unlimited", File: timed + "Space\nA,1,x,3,2\nA,2,y,1,\n", Options: tables("machines", "Machine,Jobs at once\nx,Unlimited\ny,1\n"), Want: "x capacity 1000000000000\nA: x=3 size 2, y=1"},
		{Name: "bare", File: crewed, Options: tables("machines", "Machine,Capacity\nx,2\n"), Want: "error: machines.capacity=Capacity"},
		{Name: "none", File: crewed, Options: tables("machines", "Machine,Parallel capacity\nx,0\n"), Want: "error: line 2 … unlimited"},
		{Name: "head counts add up", File: crewed, Options: tables("shifts", "Machine,Period (h),Start (h),End (h),Head count\nPackers,24,0,8,2\nPackers,24,4,12,3\n"),
			Want: "Packers capacity 5 every 24 0-8×2 4-12×3\nA: x=3+Packers×2"},
		{Name: "by date", File: crewed, Options: shifts("Machine,Date,Start,End,Number of people\nPackers,2027-02-01,08:00,16:00,9\nPackers,2027-03-01,08:00,16:00,2\nPackers,2027-03-02,08:00,16:00,4\n"),
			Want: "Packers capacity 4 once 0-8×2 24-32×4\nA: x=3+Packers×2"},
		{Name: "a count under another header", File: crewed, Options: shifts("Machine,Days,Start,End,People\nPackers,Mon,08:00,16:00,5\n"), Want: "error: shifts.level=People"},
		{Name: "some away", File: crewed, Options: tables("machines", "Machine,Parallel capacity\nx,\nPackers,4\n", "downtime", "Machine,Start (h),End (h),Absent\nPackers,1,2,3\n"),
			Want: "Packers capacity 4 away 1-2×3\nA: x=3+Packers×2"},
		{Name: "people one by one", File: timed + "Operator,Operators needed\nA,1,x,3,p|q|r,2\n", Want: "A: x=3+p/q/r+p/q/r"},
		{Name: "people beside a skill", File: timed + "Skill,People\nA,1,x,3,p|q,2\n", Want: "A: x=3+p/q+p/q"},
		{Name: "an amount", File: timed + "Operator,Amount,Load\nA,1,x,3,p,2,\n", Options: tables("machines", "Machine,Parallel capacity\nx,\np,4\n"), Want: "error: amount=Amount"},
		{Name: "a load", File: timed + "Load\nA,1,x,3,2\n", Options: tables("machines", "Machine,Parallel capacity\nx,3\n"), Want: "error: size=Load"},
		{Name: "no capacity to load", File: timed + "Operator,Amount,Load\nA,1,x,3,p,2,2\n", Want: "A: x=3+p", Note: "not used"},
		{Name: "one person", File: crewed, Want: "error: line 2 … Head count"},
		{Name: "nobody named", File: timed + "Number of operators\nA,1,x,3,2\n", Want: "error: Number of operators"},
		{Name: "handover", File: timed + "Operator,Can hand over,Keep machine\nA,1,x,3,p|q,yes,x\nA,2,y,1,p|q,no,\n", Want: "A: x=3+p/q relieved keeping, y=1+p/q"},
		{Name: "handover for all", File: "Hand over,yes\n" + timed + "Operator,Tool\nA,1,x,3,p|q,jig\n", Want: "A: x=3+p/q relieved+jig"},
		{Name: "setters", File: timed + "Family\nA,1,x,3,red\n", Options: tables("setups", "From,To,Duration (h),Operator\n,red,1,sam|kim\n"), Want: "x set by sam/kim >red=1\nA: x=3 as red"},
		{Name: "setters by skill", File: timed + "Family\nA,1,x,3,red\n", Want: "x set by sam >red=1\nA: x=3 as red",
			Options: tables("setups", "From,To,Duration (h)\n,red,1\n", "machines", "Machine,Setter,Group\nx,setting,\nsam,,setting\n")},
		{Name: "two crews", File: timed + "Family\nA,1,x,3,red\n", Options: tables("setups", "From,To,Duration (h),Setter\n,red,1,sam\nred,red,1,kim\n"), Want: "error: line 3 … other setters"},
	})
}

func TestMaterials(t *testing.T) {
	tables := tablesIn(t)
	const stock = "Item,On hand,ETA (h)\nSteel,2.5,\nSteel,4,12\n"
	const routing, orders = "Product,Step,Machine,Cycle time (h)", "Order,Product,Quantity\nA,Hinge,10\n"
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "a row for each", File: timed + "Component,Required qty\nA,1,x,3,steel,4\nA,1,x,3,Paint,1\n", Options: tables("stock", stock), Note: "Paint", Want: "Steel 2.5 +4 at 12\nA: x=3 -4 Steel"},
		{Name: "each alternative", File: timed + "Material,Takes\nA,1,x,3,Steel,4\nA,1,y,3,Steel,4\n", Options: tables("stock", stock), Want: "Steel 2.5 +4 at 12\nA: x=3|y=3 -4 Steel"},
		{Name: "alternatives differ", File: timed + "Material,Takes\nA,1,x,3,Steel,4\nA,1,y,3,Steel,5\n", Options: tables("stock", stock), Want: "error: line 3 … another material"},
		{Name: "a slip", File: timed + "Material\nA,1,x,3,Stel=1\n", Options: tables("stock", stock), Want: `error: line 2 … "Steel"`},
		{Name: "no amount", File: timed + "Material\nA,1,x,3,Steel\n", Options: tables("stock", stock), Want: "error: line 2 … takes=HEADER"},
		{Name: "another header", File: timed + "Werkstoff\nA,1,x,3,Steel\n", Options: tables("stock", stock), Want: "error: material=Werkstoff"},
		{Name: "an unread date", File: timed + "Material\nA,1,x,3,Steel=1\n", Options: tables("stock", "Material,Qty,Zugang\nSteel,1,2027-03-02\n"), Want: "error: stock.date=Zugang"},
		{Name: "no stock", File: timed + "Material,Material quantity\nA,1,x,3,Steel,4\n", Want: "A: x=3", Note: "not used"},
		{Name: "made in house", File: timed + "Material,Produces\nA,1,x,3,,Panel: 2\nB,1,y,1,Panel=1,\n", Want: "Panel 0\nA: x=3 +2 Panel\nB: y=1 -1 Panel"},
		{Name: "for each piece", File: "Job,Step,Machine,Duration (h),Qty,Material,Qty per piece\nA,1,x,3,10,Steel,0.25\n", Options: tables("stock", stock), Want: "Steel 2.5 +4 at 12\nA: x=3 -2.5 Steel"},
		{Name: "in a routing", File: routing + ",Component,Material quantity\nHinge,10,x,1,Steel,0.5\n", Options: tables("stock", stock, "jobs", orders), Note: "each order",
			Want: "Steel 2.5 +4 at 12\nA: x=10 as Hinge -5 Steel"},
		{Name: "a bill", File: routing + "\nHinge,10,x,1\nHinge,20,y,1\n", Note: "each order", Want: "Steel 2.5 +4 at 12\nA: x=10 as Hinge -1 Steel, y=10 as Hinge -3 Steel",
			Options: tables("stock", stock, "jobs", orders, "bom", "Material,Component,Qty,Base quantity,Op No\nHinge,Steel,10,100,\nHinge,Steel,30,100,0020\nLatch,Steel,1,1,\n")},
		{Name: "parent and item", File: routing + "\nHinge,10,x,1\n", Note: "each order", Want: "Steel 2.5 +4 at 12\nA: x=10 as Hinge -2 Steel",
			Options: tables("stock", stock, "jobs", orders, "bom", "Item,Parent item,Quantity\nSteel,Hinge,0.2\n")},
	})
}

func TestRoutesAndLinks(t *testing.T) {
	tables := tablesIn(t)
	const sites = "Machine,Location\nx,North\ny,South\n"
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "a join", File: timed + "Predecessors\nA,10,x,1,\nA,20,y,2,\nA,30,z,3,\"10, 20\"\n", Want: "A: x=1, y=2 apart, z=3 after A/1"},
		{Name: "both needed", File: timed + "Blocked by\nA,1,x,1,\nA,1,y,2,\nA,2,z,3,x;y\n", Want: "A: x=1, y=2 apart, z=3 after A/1"},
		{Name: "either will do", File: timed + "Predecessor\nA,10,x,1,\nA,10,y,2,\nA,20,z,3,10\n", Want: "A: x=1|y=2, z=3"},
		{Name: "another job's step", File: timed + "Predecessor\nA,10,x,1,\nA,20,y,2,10\nB,10,x,3,\nB,20,y,1,10|A/10\n", Want: "A: x=1, y=2\nB: x=3, y=1 after A/1"},
		{Name: "a part for the last step", File: timed + "Predecessor\nA,10,x,1,\nB,10,x,3,\nB,20,y,1,10;A\n", Want: "A: x=1\nB: x=3, y=1 after A/1"},
		{Name: "a wait keeps its chain", File: timed + "Predecessor,Max wait (h)\nA,1,x,1,,2\nA,2,y,2,,\nA,3,z,3,1,\n", Want: "A: x=1 waits 2, z=3, y=2 apart"},
		{Name: "a wait at a fork", File: timed + "Predecessor,Max wait (h)\nA,1,x,1,,2\nA,2,y,2,1,\nA,3,z,3,1,\n", Want: "error: line 2 … forks"},
		{Name: "routes share numbers", File: timed + "Route,Rejection cost\nA,10,x,1,,7\nA,20,y,2,a,\nA,30,x,2,A,\nA,20,z,3,b,\n", Want: "A penalty 7: x=1, y=2 via a, z=3 via b, x=2 via a"},
		{Name: "mapped", File: timed + "Weg\nA,10,x,1,a\nA,10,y,2,b\n", Options: with(columns("route=Weg")), Want: "A: x=1 via a, y=2 via b"},
		{Name: "a routing's name", File: timed + "Routing\nA,10,x,1,R1\nB,10,y,2,R2\n", Want: "A: x=1\nB: y=2", Note: "not used"},
		{Name: "one alternative", File: timed + "Alternative route\nA,10,x,1,\nA,20,y,2,b\n", Want: "error: line 3 … always done"},
		{Name: "a variant", File: timed + "Variant\nA,10,x,1,a\nA,20,y,2,b\n", Want: "error: route=Variant"},
		{Name: "a penalty in money", File: timed + "Penalty (€)\nA,10,x,1,5\n", Want: "error: penalty=Penalty"},
		{Name: "which penalty", File: timed + "Penalty\nA,10,x,1,5\n", Want: "error: penalty=Penalty"},
		{Name: "a matrix of travel", File: timed + "\nA,1,x,1\nA,2,y,1\n", Options: tables("machines", sites, "travel", "(min),North,South\nNorth,0,60\nSouth,120,-\n"),
			Want: "x at North\ny at South\nNorth>South=1\nSouth>North=2\nA: x=1, y=1"},
		{Name: "an unknown site", File: timed + "\nA,1,x,1\nA,2,y,1\n", Options: tables("machines", sites, "travel", "From site,To site,Travel time\nNorth,Suoth,1\n"), Want: `error: line 2 … "South"`},
	})
}

func TestLocks(t *testing.T) {
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "a machine among rows", File: timed + "Locked machine\nA,1,x,1,y\nA,1,y,2,\n", Want: "A: y=2"},
		{Name: "not its machine", File: timed + "Locked machine\nA,1,x,1,y\nB,1,y,2,\n", Want: "error: line 2 … not among"},
		{Name: "a start", File: timed + "Locked start (h)\nA,1,x,1,\nA,2,x|y,2,5\n", Want: "A: x=1, x=2|y=2 from 5 latest 5"},
		{Name: "typed", File: timed + "Fixed start,Fixed end\nA,1,x,1,0,2\nB,1,x,1,2,3\nC,1,x,1,9,11\n", Want: "A: x=1 fixed x 0-2\nB: x=1 fixed x 2-3\nC: x=2 from 9 latest 9"},
		{Name: "written", File: timed + "Fixed machine,Fixed start,Fixed end\nC,1,x,1,x,9,11\n", Want: "C: x=1 fixed x 9-11"},
		{Name: "running", File: timed + "Actual start (h)\nA,1,x,4,1\n", Want: "A: x=4 fixed x 1-5"},
		{Name: "a bare flag", File: timed + "Locked\nA,1,x,4,yes\n", Want: "error: locked-machine=Locked"},
	})
}
