package draft_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

const (
	head      = "job,step,machine,duration\n"
	clean     = head + "A,1,Säge,1.5\nA,2,Drill,2\nB,1,Drill,3\n"
	cleanShop = "A: Säge=1.5, Drill=2\nB: Drill=3"
	dueHead   = "job,step,machine,duration (min),due\n"
)

var monday = format.WithOrigin(formattest.Monday)

func columns(pairs ...string) format.Option {
	headers := map[string]string{}
	for _, pair := range pairs {
		field, header, _ := strings.Cut(pair, "=")
		headers[field] = header
	}
	return format.WithColumns(headers)
}

func encoded(code encoding.Encoding, text string) string {
	out, err := code.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func replaced(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

// messyReadings all hold the same shop.
var messyReadings = []formattest.Reading{
	{Name: "clean", File: clean},
	{Name: "byte-order mark", File: "\ufeff" + clean},
	{Name: "UTF-16", File: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced(",", "\t", "\n", "\r\n"))},
	{Name: "UTF-16 unmarked", File: encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean), Options: with(format.WithEncoding("utf-16be"))},
	{Name: "Windows-1252", File: encoded(charmap.Windows1252, clean), Options: with(format.WithEncoding("cp1252"))},
	{Name: "MS-DOS", File: encoded(charmap.CodePage850, clean), Options: with(format.WithEncoding("cp850"))},
	{Name: "UTF-8 beside a code page", File: clean, Options: with(format.WithEncoding("cp850"))},
	{Name: "Mac code page", File: encoded(charmap.Macintosh, replaced("\n", "\r")), Options: with(format.WithEncoding("macintosh"))},
	{Name: "decomposed accent", File: replaced("ä", "a\u0308")},
	{Name: "semicolons and decimal commas", File: replaced(",", ";", ".", ",")},
	{Name: "quoted decimal comma", File: replaced("1.5", `"1,5"`)},
	{Name: "sep line", File: "sep=|\n" + replaced(",", "|")},
	{Name: "title and empty rows", File: "Week 9,,,\n\n,,,\n" + replaced("\nB", "\n , ,\nB") + "\n\n"},
	{Name: "case and spaces", File: " JOB , Step\u00a0,Machine ,DURATION\nA ,1, \"Säge\",1.5\n a,2,Drill,\u00a02\nB,1,DRILL\u200b,3"},
	{Name: "full width", File: replaced("B,1,Drill,3", "B,1,Ｄｒｉｌｌ,３")},
	{Name: "rows out of order", File: head + "A,100,Drill,2\nB,5,Drill,3\nA,20,Säge,1.5\n"},
	{Name: "steps like Op 10", File: replaced("A,1", "A,Op 9", "A,2", "A,op 10", "B,1", "B,Op 1")},
	{Name: "no steps", File: "Order,Work Centre,Hours\nA,Säge,1.5\nA,Drill,2\nB,Drill,3\n", Note: "in their order"},
	{Name: "h:mm", File: replaced("duration", "duration (h)", "1.5", "1:30")},
	{Name: "units in cells", File: replaced("1.5", "1h 30min", "l,2", "l,120 min"), Options: with(format.WithUnit(time.Hour))},
	{Name: "row of units", File: replaced("duration\n", "duration\n,,,[h]\n", "1.5", "1:30")},
	{Name: "job left blank", File: replaced("A,2", ",2"), Note: "the job above"},
	{Name: "header repeated", File: replaced("B,1", head+"B,1")},
	{Name: "total", File: clean + "Total,,,6.5\n", Note: `"Total"`},
	{Name: "comment", File: clean + "# end of week 9\n", Note: "comment"},
	{Name: "fenced", File: "```csv\n" + clean + "```\n"},
	{Name: "unused column", File: replaced("duration", "duration,Notes", "1.5", `1.5,12" pipe`), Note: `columns not used: "Notes"`},
	{Name: "mapped", File: replaced(head, "Wer,Wann,Wo,Wie lang (h)\n"), Options: with(columns("job=wer", "step=Wann", "machine=Wo", "duration=Wie lang"))},
	{Name: "pairs of columns", File: "Job,Machine 1,Time 1,Machine 2,Time 2\nA,Säge,1.5,Drill,2\nB,Drill,3,,\n"},
	{Name: "two blocks", File: "Processing Time\n,O1,O2\nA,1.5,2\nB,3\n\nMachines Sequence\n,O1,O2\nB,Drill\nA,Säge,Drill\n"},
}

func TestMessyTables(t *testing.T) {
	for i := range messyReadings {
		messyReadings[i].Want = cleanShop
	}
	formattest.CheckReadings(t, messyReadings)
}

var tableReadings = []formattest.Reading{
	{Name: "lists of machines", File: head + "A,1,x|y,2\nA,2,\"x, z\",3|4\n", Want: "A: x=2|y=2, x=3|z=4"},
	{Name: "named alternatives", File: "job,operation,machine,time\nA,cut,x,1\nA,cut,y,2\nA,weld,x,3\n", Want: "A: x=1|y=2, x=3", Note: "another machine"},
	{Name: "a column a machine", File: "job,operation,M1,M2\nA,O1,3,-\nA,O2,4,5\n", Want: "A: M1=3, M1=4|M2=5"},
	{Name: "numbers only, with tabs", File: "job\tstep\tmachine\tduration\n1\t1\t2\t3\n", Want: "1: 2=3"},
	{Name: "order beside part", File: "Part,Order No,Seq,Machine,Time\np,A,1,x,1\n", Want: "A: x=1"},
	{Name: "every field", Want: "A from 1 due 9 weight 2: x=3 as oak lag 4 pausing fixed x 0-5\nB after A: x=1",
		File: "job,step,machine,duration,family,lag,resumable,fixed start,fixed end,release,due,weight,after\nA,1,x,3,oak,4,yes,0,5,1,9,2,\nB,1,x,1,,,,,,,n/a,,a\n"},
	{Name: "a column of units", File: "job,step,machine,time,Unit\nA,1,x,3,h\nA,2,x,20,min\n", Want: "A: x=180, x=20", Note: "times are in min"},
	{Name: "units as a label", File: "job,step,machine,time,Label: Unit\nA,1,x,3,h\nA,2,x,20,min\n", Want: "A: x=3, x=20"},
	{Name: "units of quantities", File: "job,step,machine,time,Unit\nA,1,x,3,kg\nA,2,x,20,pcs\n", Want: "A: x=3, x=20", Note: "copied to the work lists"},
	{Name: "steps 1.1 and 1.10", File: head + "A,1.1,x,1\nA,1.2,y,1\nA,1.10,z,1\n", Want: "error: line 4, column 2 … the same number"},
	{Name: "steps 1.01 and 1.10", File: head + "A,1.01,x,1\nA,1.10,y,1\nA,1.10,z,1\n", Want: "A: x=1, y=1|z=1"},
	{Name: "mixed units", File: "job,step,machine,setup (min),cycle time (h),qty\nA,1,x,30,0.25,10\n", Want: "A: x=3"},
	{Name: "no exact hours", File: "job,step,machine,duration (h),due\nA,1,x,0:20,2\n", Want: "A due 120: x=20", Note: "times are in min"},
	{Name: "a third of an hour", File: "job,step,machine,hours\nA,1,x,0.333333333333333\n", Want: "A: x=20", Note: "times are in min"},
	{Name: "clock times alone", File: head + "A,1,x,1:20\n", Want: "A: x=80"},
	{Name: "mm:ss", File: "job,step,machine,time (mm:ss)\nA,1,x,1:30\n", Want: "A: x=1.5"},
	{Name: "clock beside bare", File: head + "A,1,x,1:20\nA,2,x,3\n", Want: "error: line 3, column 4 … --unit"},
	{Name: "priority", File: "job,step,machine,time,priority\nA,1,x,1,5\n", Want: "A weight 5: x=1"},
	{Name: "lookalikes", File: head + "A,1,Lathe 1,1\nA,2,Lathe1,1\n", Want: "A: Lathe 1=1, Lathe1=1", Note: "two machines"},

	{Name: "1,250", File: head + "A,1,x,\"1,250\"\n", Want: `error: line 2, column 4 … "1,250" could be 1.25 or 1250 … --decimal`},
	{Name: "1.250 between semicolons", File: "job;step;machine;time\nA;1;x;1.250\n", Want: "error: --decimal"},
	{Name: "1.250 between commas", File: head + "A,1,x,1.250\n", Want: "A: x=1.25"},
	{Name: "decimal comma given", File: head + "A,1,x,\"1,250\"\nA,2,x,1.250\n", Options: with(format.WithDecimalMark(',')), Want: "A: x=1.25, x=1250"},
	{Name: "decimal mark contradicted", File: head + "A,1,x,2.5\n", Options: with(format.WithDecimalMark(',')), Want: "error: --decimal"},
	{Name: "mark from other cells", File: "job;step;machine;time\nA;1;x;1.250\nA;2;x;2,5\n", Want: "A: x=1250, x=2.5", Note: "--decimal"},
	{Name: "thousands", File: "job;step;machine;time\nA;1;x;1.234,5\nA;2;x;1\u00a0000\nA;3;x;1,000,000\n", Want: "A: x=1234.5, x=1000, x=1000000"},
	{Name: "unquoted decimal comma", File: head + "A,1,x,3,5\n", Want: "error: line 2, column 5 … more cells"},

	{Name: "dates", Options: with(monday), Want: "A due 150: x=1\nB due 390: x=1\nC due -60: x=1\nD due 1440: x=1\nE due 0.5: x=1",
		File: dueHead + "A,1,x,1,2027-03-01T10:30\nB,1,x,1,\"Mar 1, 2027 2:30 PM\"\nC,1,x,1,01.03.2027 7:00\nD,1,x,1,2-Mar-27 08:00\nE,1,x,1,2027/3/1 08:00:30\n"},
	{Name: "a day without a time", File: dueHead + "A,1,x,1,2027-03-01\n", Options: with(monday), Want: "A due 960: x=1", Note: "end of that day"},
	{Name: "origin above the header", File: "Origin,2027-03-01 09:00\n" + dueHead + "A,1,x,1,2027-03-01 10:00\n", Want: "A due 60: x=1"},
	{Name: "no origin", File: dueHead + "A,1,x,1,2027-03-01 10:00\n", Want: "error: line 2, column 5 … --origin"},
	{Name: "no unit", File: "job,machine,time,due\nA,x,1,2027-03-01 10:00\n", Options: with(monday), Want: "error: --unit"},
	{Name: "03/04/2027", File: dueHead + "A,1,x,1,03/04/2027\n", Options: with(monday), Want: "error: line 2, column 5 … 3 April or 4 March … --date-order"},
	{Name: "month first", File: dueHead + "A,1,x,1,03/02/2027 08:00\n", Options: with(monday, format.WithDateOrder(format.MonthFirst)), Want: "A due 1440: x=1"},
	{Name: "order from other cells", File: dueHead + "A,1,x,1,02/03/2027 08:00\nB,1,x,1,28/02/2027 08:00\n", Options: with(monday),
		Want: "A due 1440: x=1\nB due -1440: x=1", Note: "day first"},
	{Name: "both orders", File: dueHead + "A,1,x,1,13/03/2027\nB,1,x,1,03/13/2027\n", Options: with(monday), Want: "error: --date-order"},
	{Name: "no such day", File: dueHead + "A,1,x,1,2027-02-30\n", Options: with(monday), Want: "error: no day of the calendar"},
	{Name: "date as a serial number", File: dueHead + "A,1,x,1,46447.4375\n", Options: with(monday), Want: "error: lost its format"},
	{Name: "time of day alone", File: dueHead + "A,1,x,1,10:30\n", Options: with(monday), Want: "error: write the date"},
	{Name: "two zones", File: dueHead + "A,1,x,1,2027-03-01T10:00Z\nB,1,x,1,2027-03-01T10:00+01:00\n", Options: with(monday), Want: "error: line 2 … --zone"},

	{Name: "unknown headers", File: "Wer;Wo;Wie lang\nA;x;1\n", Want: `error: "Wer", "Wo", "Wie lang" … --columns`},
	{Name: "unknown headers over numbers", File: "a\tb\tc\n1\t2\t3\n", Want: `error: "a", "b", "c" … --columns`},
	{Name: "mapped to nothing", File: clean, Options: with(columns("due=Termin")), Want: "error: --columns due=Termin"},
	{Name: "two candidates", File: "job,machine,duration,processing time\nA,x,1,2\n", Want: `error: "duration" and "processing time" … --columns`},
	{Name: "duration and cycle", File: "job,machine,duration,cycle time,qty\nA,x,1,2,3\n", Want: `error: --columns "cycle=cycle time"`},
	{Name: "a rate", File: "job,machine,time (pcs/h)\nA,x,1\n", Want: "error: a speed needs a quantity"},
	{Name: "header alone", File: head, Want: "error: no operations"},
	{Name: "no duration", File: head + "A,1,x,\n", Want: "error: line 2, column 4 … missing"},
	{Name: "no machine", File: head + "A,1,,1\n", Want: "error: line 2, column 3 … missing"},
	{Name: "lookup failed", File: head + "A,1,#N/A,1\n", Want: "error: line 2, column 3 … #N/A"},
	{Name: "negative", File: head + "A,1,x,-1\n", Want: "error: negative"},
	{Name: "mistyped step", File: head + "A,10,x,1\nA,2O,x,1\nA,30,x,1\n", Want: `error: line 3, column 2 … "2O"`},
	{Name: "row twice", File: head + "A,1,x,1\nA,1,x,1\n", Want: `error: machine "x" twice`},
	{Name: "two due dates", File: dueHead + "A,1,x,1,6\nA,2,x,1,5\n", Want: "error: line 3, column 5 … another due date on line 2"},
	{Name: "fractional weight", File: "job,machine,time,weight\nA,x,1,0.5\n", Want: "error: whole number"},
	{Name: "a column of another meaning", File: "job,machine,time,setup\nA,x,1,jig 4\n", Want: "error: not a number … --columns setup=-"},
	{Name: "one shop only", File: clean, Options: with(format.WithInstance("ft06")), Want: "error: --instance"},
	{Name: "circle", File: "job,machine,time,after\nA,x,1,B\nB,x,1,A\n", Want: "error: line … wait for each other"},
	{Name: "open quote", File: head + "A,1,\"x,1\nB,1,y,1\n", Want: "error: line 2, column 3 … quote"},
	{Name: "line after a quoted break", File: "job,machine,time,notes\nA,x,1,\"a\nb\"\nB,x,?,\n", Want: "error: line 4, column 3"},
	{Name: "Cyrillic", File: encoded(charmap.Windows1251, head+"Стол,1,x,1\n"), Want: "error: line 2 … --encoding"},
	{Name: "stray byte in UTF-8", File: clean + "\xe4,1,x,1\n", Want: "error: line 5 … --encoding"},
	{Name: "control codes", File: head + "A,1,x,\x1b[31m\n", Want: `error: \x1b`},
}

func TestTables(t *testing.T) { formattest.CheckReadings(t, tableReadings) }

func TestSideTables(t *testing.T) {
	table := func(kind format.Table, text string, more ...format.Option) []format.Option {
		return side(t, kind, text, more...)
	}
	const (
		ops  = "job,step,machine,hours\nA,1,saw,1\nB,1,drill,2\n"
		jobs = "\nA: saw=1\nB: drill=2"
	)
	readings := []formattest.Reading{
		{Name: "jobs", Options: table(format.Jobs, "Job;Due;Weight;Family\nb;2,5;3;oak\nA;;;\n"), Want: "b due 2.5 weight 3: drill=2 as oak\nA: saw=1"},
		{Name: "jobs mapped", Options: table(format.Jobs, "Wer,Bis\nA,4\n", columns("jobs.job=Wer", "due=Bis")), Want: "A due 4: saw=1\nB: drill=2", Note: `"B" is not in the table`},
		{Name: "unknown job", Options: table(format.Jobs, "job,due\nA,1\nC,4\n"), Want: `error: jobs.csv, line 3, column 1 … "C"`},
		{Name: "machines", Options: table(format.Machines, "machine,ready (min)\ndrill,30\nsaw,\n"), Want: "drill ready 0.5" + jobs},
		{Name: "setups", Options: table(format.Setups, "machine,from,to,minutes\nsaw,,a,6\nall,A,B,12\n"), Want: "saw >A=0.1 A>B=0.2\ndrill A>B=0.2" + jobs},
		{Name: "setup matrix", Options: table(format.Setups, "machine,from,A,B\nsaw,A,,2\nsaw,B,3,-\n"), Want: "saw A>B=2 B>A=3" + jobs},
		{Name: "idle setup", Options: table(format.Setups, "machine,from,to,time\nsaw,A,oak,1\n"), Want: "saw A>oak=1" + jobs, Note: `"oak"`},
		{Name: "setup twice", Options: table(format.Setups, "from,to,time\nA,B,1\nA,B,2\n"), Want: "error: setups.csv, line 3 … twice"},
		{Name: "downtime", Options: table(format.Downtime, "machine,from,to\nSAW,2027-03-01 06:00,2027-03-01 09:30\n", monday), Want: "saw down 0-1.5" + jobs},
		{Name: "holiday", Options: table(format.Downtime, "start,end\n2027-03-02,2027-03-02\n", monday), Want: "saw down 16-40\ndrill down 16-40" + jobs, Note: "end of that day"},
		{Name: "misspelt machine", Options: table(format.Downtime, "machine,start,end\ndril,1,2\n"), Want: `error: downtime.csv, line 2, column 1 … did you mean "drill"`},
		{Name: "machines under another header", Options: table(format.Downtime, "Anlage,start,end\nsaw,1,2\n"), Want: `error: --columns downtime.machine=Anlage`},
		{Name: "shifts", Options: table(format.Shifts, "machine,days,start,end\nsaw,Mon-Tue,6:00,2 PM\ndrill,Sun,22:00,06:00\n", monday),
			Want: "saw every 168 0-6 22-30 166-168\ndrill every 168 158-166" + jobs},
		{Name: "shifts by period", Options: table(format.Shifts, "machine,period,start,end\nsaw,24,8,16\n"), Want: "saw every 24 8-16" + jobs},
		{Name: "shifts need an origin", Options: table(format.Shifts, "start,end\n8:00,16:00\n"), Want: "error: --origin"},
		{Name: "no such day", Options: table(format.Shifts, "days,start,end\nMon-Fry,8:00,16:00\n", monday), Want: `error: "mon-fry"`},
		{Name: "fits no shift", Options: table(format.Shifts, "period,start,end\n24,8,9\n"), Want: `error: line 3 … fits no shift`},
		{Name: "added to text", File: "2 2\n0 3 1 4\n1 5 0 6\n", Options: table(format.Jobs, "job,due\nJ2,7.5\n"), Want: "J1: M0=3, M1=4\nJ2 due 7.5: M1=5, M0=6"},
	}
	for i := range readings {
		if readings[i].File == "" {
			readings[i].File = ops
		}
	}
	formattest.CheckReadings(t, readings)
}

func TestErrorHoldsThePlace(t *testing.T) {
	_, err := format.Read(strings.NewReader(head+"A,1,x,soon\n"), format.WithFileName("orders.csv"))
	fault, ok := errors.AsType[*format.Error](err)
	if !ok {
		t.Fatalf("got %v", err)
	}
	if diff := cmp.Diff([]any{"orders.csv", 2, 4}, []any{fault.File, fault.Line, fault.Column}); diff != "" {
		t.Error(diff)
	}
}

func FuzzTable(f *testing.F) {
	formattest.Seed(f, slices.Concat(messyReadings, tableReadings), "../../testdata/orders-export.csv", "../../testdata/workshop-german-excel.csv")
	f.Fuzz(func(t *testing.T, data []byte) {
		formattest.CheckRead(t, data)
		formattest.CheckRead(t, data, format.WithLayout(format.CSV), format.WithUnit(time.Hour), monday)
	})
}

func FuzzSideTable(f *testing.F) {
	for kind, text := range []string{
		"job,due,weight,after,release\nA,2027-03-02,2,B,1:30\n",
		"machine,ready\nDrill,2027-03-01 09:00\n",
		"machine,from,A,B\nDrill,A,1,2\n,,3,\n",
		"machine,start,end\nall,1,2.5\n",
		"machine,days,period,start,end\nDrill,Mon-Fri,,22:00,6 am\nSäge,,24,1,9\n",
	} {
		f.Add(uint8(kind), []byte(text))
	}
	kinds := []format.Table{format.Jobs, format.Machines, format.Setups, format.Downtime, format.Shifts}
	path := filepath.Join(f.TempDir(), "table.csv")
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		formattest.CheckRead(t, []byte(clean), format.WithTable(kinds[int(kind)%len(kinds)], path), format.WithUnit(time.Hour), monday)
	})
}

func with(options ...format.Option) []format.Option { return options }
