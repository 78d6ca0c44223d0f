package format_test

import (
	"errors"
	"os"
	"path/filepath"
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
var messyReadings = []reading{
	{name: "clean", file: clean},
	{name: "byte-order mark", file: "\ufeff" + clean},
	{name: "UTF-16", file: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced(",", "\t", "\n", "\r\n"))},
	{name: "UTF-16 unmarked", file: encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean)},
	{name: "Windows-1252", file: encoded(charmap.Windows1252, clean), note: "--encoding"},
	{name: "Mac code page", file: encoded(charmap.Macintosh, replaced("\n", "\r")), options: with(format.WithEncoding("macintosh"))},
	{name: "decomposed accent", file: replaced("ä", "a\u0308")},
	{name: "semicolons and decimal commas", file: replaced(",", ";", ".", ",")},
	{name: "quoted decimal comma", file: replaced("1.5", `"1,5"`)},
	{name: "sep line", file: "sep=|\n" + replaced(",", "|")},
	{name: "title and empty rows", file: "Week 9,,,\n\n,,,\n" + replaced("\nB", "\n , ,\nB") + "\n\n"},
	{name: "case and spaces", file: " JOB , Step\u00a0,Machine ,DURATION\nA ,1, \"Säge\" ,1.5\n a,2,Drill,\u00a02\nB,1,DRILL\u200b,3"},
	{name: "full width", file: replaced("B,1,Drill,3", "B,1,Ｄｒｉｌｌ,３")},
	{name: "rows out of order", file: head + "A,100,Drill,2\nB,5,Drill,3\nA,20,Säge,1.5\n"},
	{name: "steps like Op 10", file: replaced("A,1", "A,Op 9", "A,2", "A,op 10", "B,1", "B,Op 1")},
	{name: "no steps", file: "Order,Work Centre,Hours\nA,Säge,1.5\nA,Drill,2\nB,Drill,3\n", note: "in their order"},
	{name: "h:mm", file: replaced("duration", "duration (h)", "1.5", "1:30")},
	{name: "units in cells", file: replaced("1.5", "1h 30min", "l,2", "l,120 min"), options: with(format.WithUnit(time.Hour))},
	{name: "row of units", file: replaced("duration\n", "duration\n,,,[h]\n", "1.5", "1:30")},
	{name: "job left blank", file: replaced("A,2", ",2"), note: "the job above"},
	{name: "header repeated", file: replaced("B,1", head+"B,1")},
	{name: "total", file: clean + "Total,,,6.5\n", note: `"Total"`},
	{name: "comment", file: clean + "# end of week 9\n", note: "comment"},
	{name: "fenced", file: "```csv\n" + clean + "```\n"},
	{name: "unused column", file: replaced("duration", "duration,Notes", "1.5", `1.5,12" pipe`), note: `columns not used: "Notes"`},
	{name: "mapped", file: replaced(head, "Wer,Wann,Wo,Wie lang (h)\n"), options: with(columns("job=wer", "step=Wann", "machine=Wo", "duration=Wie lang"))},
	{name: "pairs of columns", file: "Job,Machine 1,Time 1,Machine 2,Time 2\nA,Säge,1.5,Drill,2\nB,Drill,3,,\n"},
	{name: "two blocks", file: "Processing Time\n,O1,O2\nA,1.5,2\nB,3\n\nMachines Sequence\n,O1,O2\nB,Drill\nA,Säge,Drill\n"},
}

func TestMessyTables(t *testing.T) {
	for i := range messyReadings {
		messyReadings[i].want = cleanShop
	}
	checkReadings(t, messyReadings)
}

var tableReadings = []reading{
	{name: "lists of machines", file: head + "A,1,x|y,2\nA,2,\"x, z\",3|4\n", want: "A: x=2|y=2, x=3|z=4"},
	{name: "named alternatives", file: "job,operation,machine,time\nA,cut,x,1\nA,cut,y,2\nA,weld,x,3\n", want: "A: x=1|y=2, x=3", note: "another machine"},
	{name: "a column a machine", file: "job,operation,M1,M2\nA,O1,3,-\nA,O2,4,5\n", want: "A: M1=3, M1=4|M2=5"},
	{name: "numbers only, with tabs", file: "job\tstep\tmachine\tduration\n1\t1\t2\t3\n", want: "1: 2=3"},
	{name: "order beside part", file: "Part,Order No,Seq,Machine,Time\np,A,1,x,1\n", want: "A: x=1", note: `"Part"`},
	{name: "every field", want: "A from 1 due 9 weight 2: x=3 as oak lag 4 pausing fixed x 0-5\nB after A: x=1",
		file: "job,step,machine,duration,family,lag,resumable,fixed start,fixed end,release,due,weight,after\nA,1,x,3,oak,4,yes,0,5,1,9,2,\nB,1,x,1,,,,,,,n/a,,a\n"},
	{name: "mixed units", file: "job,step,machine,setup (min),cycle time (h),qty\nA,1,x,30,0.25,10\n", want: "A: x=3"},
	{name: "no exact hours", file: "job,step,machine,duration (h),due\nA,1,x,0:20,2\n", want: "A due 120: x=20", note: "times are in min"},
	{name: "a third of an hour", file: "job,step,machine,hours\nA,1,x,0.333333333333333\n", want: "A: x=20", note: "20m0s"},
	{name: "clock times alone", file: head + "A,1,x,1:20\n", want: "A: x=80"},
	{name: "mm:ss", file: "job,step,machine,time (mm:ss)\nA,1,x,1:30\n", want: "A: x=1.5"},
	{name: "clock beside bare", file: head + "A,1,x,1:20\nA,2,x,3\n", want: "error: line 3, column 4 … --unit"},
	{name: "priority", file: "job,step,machine,time,priority\nA,1,x,1,5\n", want: "A weight 5: x=1", note: "larger number matters more"},
	{name: "lookalikes", file: head + "A,1,Lathe 1,1\nA,2,Lathe1,1\n", want: "A: Lathe 1=1, Lathe1=1", note: "two machines"},

	{name: "1,250", file: head + "A,1,x,\"1,250\"\n", want: `error: line 2, column 4 … "1,250" could be 1.25 or 1250 … --decimal`},
	{name: "1.250 between semicolons", file: "job;step;machine;time\nA;1;x;1.250\n", want: "error: --decimal"},
	{name: "1.250 between commas", file: head + "A,1,x,1.250\n", want: "A: x=1.25"},
	{name: "decimal comma given", file: head + "A,1,x,\"1,250\"\nA,2,x,1.250\n", options: with(format.WithDecimalMark(',')), want: "A: x=1.25, x=1250"},
	{name: "decimal mark contradicted", file: head + "A,1,x,2.5\n", options: with(format.WithDecimalMark(',')), want: "error: --decimal"},
	{name: "mark from other cells", file: "job;step;machine;time\nA;1;x;1.250\nA;2;x;2,5\n", want: "A: x=1250, x=2.5", note: "--decimal"},
	{name: "thousands", file: "job;step;machine;time\nA;1;x;1.234,5\nA;2;x;1\u00a0000\nA;3;x;1,000,000\n", want: "A: x=1234.5, x=1000, x=1000000"},
	{name: "unquoted decimal comma", file: head + "A,1,x,3,5\n", want: "error: line 2, column 5 … more cells"},

	{name: "dates", options: with(monday), want: "A due 150: x=1\nB due 390: x=1\nC due -60: x=1\nD due 1440: x=1\nE due 0.5: x=1",
		file: dueHead + "A,1,x,1,2027-03-01T10:30\nB,1,x,1,\"Mar 1, 2027 2:30 PM\"\nC,1,x,1,01.03.2027 7:00\nD,1,x,1,2-Mar-27 08:00\nE,1,x,1,2027/3/1 08:00:30\n"},
	{name: "a day without a time", file: dueHead + "A,1,x,1,2027-03-01\n", options: with(monday), want: "A due 960: x=1", note: "end of that day"},
	{name: "origin above the header", file: "Origin,2027-03-01 09:00\n" + dueHead + "A,1,x,1,2027-03-01 10:00\n", want: "A due 60: x=1"},
	{name: "no origin", file: dueHead + "A,1,x,1,2027-03-01 10:00\n", want: "error: line 2, column 5 … --origin"},
	{name: "no unit", file: "job,machine,time,due\nA,x,1,2027-03-01 10:00\n", options: with(monday), want: "error: --unit"},
	{name: "03/04/2027", file: dueHead + "A,1,x,1,03/04/2027\n", options: with(monday), want: "error: line 2, column 5 … 3 April or 4 March … --date-order"},
	{name: "month first", file: dueHead + "A,1,x,1,03/02/2027 08:00\n", options: with(monday, format.WithDateOrder(format.MonthFirst)), want: "A due 1440: x=1"},
	{name: "order from other cells", file: dueHead + "A,1,x,1,02/03/2027 08:00\nB,1,x,1,28/02/2027 08:00\n", options: with(monday),
		want: "A due 1440: x=1\nB due -1440: x=1", note: "day first"},
	{name: "both orders", file: dueHead + "A,1,x,1,13/03/2027\nB,1,x,1,03/13/2027\n", options: with(monday), want: "error: --date-order"},
	{name: "no such day", file: dueHead + "A,1,x,1,2027-02-30\n", options: with(monday), want: "error: no day of the calendar"},
	{name: "date as a serial number", file: dueHead + "A,1,x,1,46447.4375\n", options: with(monday), want: "error: lost its format"},
	{name: "time of day alone", file: dueHead + "A,1,x,1,10:30\n", options: with(monday), want: "error: write the date"},
	{name: "two zones", file: dueHead + "A,1,x,1,2027-03-01T10:00Z\nB,1,x,1,2027-03-01T10:00+01:00\n", options: with(monday), want: "error: line 3 … two time zones"},

	{name: "unknown headers", file: "Wer;Wo;Wie lang\nA;x;1\n", want: `error: "Wer", "Wo", "Wie lang" … --columns`},
	{name: "unknown headers over numbers", file: "a\tb\tc\n1\t2\t3\n", want: `error: "a", "b", "c" … --columns`},
	{name: "mapped to nothing", file: clean, options: with(columns("due=Termin")), want: "error: --columns due=Termin"},
	{name: "two candidates", file: "job,machine,duration,processing time\nA,x,1,2\n", want: `error: "duration" and "processing time" … --columns`},
	{name: "duration and cycle", file: "job,machine,duration,cycle time,qty\nA,x,1,2,3\n", want: "error: --columns cycle=-"},
	{name: "a rate", file: "job,machine,time (pcs/h)\nA,x,1\n", want: "error: no column for the duration"},
	{name: "header alone", file: head, want: "error: no operations"},
	{name: "no duration", file: head + "A,1,x,\n", want: "error: line 2, column 4 … missing"},
	{name: "no machine", file: head + "A,1,,1\n", want: "error: line 2, column 3 … missing"},
	{name: "lookup failed", file: head + "A,1,#N/A,1\n", want: "error: line 2, column 3 … #N/A"},
	{name: "negative", file: head + "A,1,x,-1\n", want: "error: negative"},
	{name: "mistyped step", file: head + "A,10,x,1\nA,2O,x,1\nA,30,x,1\n", want: `error: line 3, column 2 … "2O"`},
	{name: "row twice", file: head + "A,1,x,1\nA,1,x,1\n", want: `error: machine "x" twice`},
	{name: "two due dates", file: dueHead + "A,1,x,1,5\nA,2,x,1,6\n", want: "error: line 3, column 5 … another due on line 2"},
	{name: "fractional weight", file: "job,machine,time,weight\nA,x,1,0.5\n", want: "error: whole number"},
	{name: "a column of another meaning", file: "job,machine,time,setup\nA,x,1,jig 4\n", want: "error: not a number … --columns setup=-"},
	{name: "one shop only", file: clean, options: with(format.WithInstance("ft06")), want: "error: --instance"},
	{name: "circle", file: "job,machine,time,after\nA,x,1,B\nB,x,1,A\n", want: "error: line … wait for each other"},
	{name: "open quote", file: head + "A,1,\"x,1\nB,1,y,1\n", want: "error: line 2, column 3 … quote"},
	{name: "line after a quoted break", file: "job,machine,time,notes\nA,x,1,\"a\nb\"\nB,x,?,\n", want: "error: line 4, column 3"},
	{name: "Cyrillic", file: encoded(charmap.Windows1251, head+"Стол,1,x,1\n"), want: "error: line 2 … --encoding"},
	{name: "stray byte in UTF-8", file: clean + "\xe4,1,x,1\n", want: "error: line 5 … --encoding"},
	{name: "control codes", file: head + "A,1,x,\x1b[31m\n", want: `error: \x1b`},
}

func TestTables(t *testing.T) { checkReadings(t, tableReadings) }

func TestSideTables(t *testing.T) {
	table := func(kind format.Table, text string, more ...format.Option) []format.Option {
		path := filepath.Join(t.TempDir(), string(kind)+".csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return append(more, format.WithTable(kind, path))
	}
	const (
		ops  = "job,step,machine,hours\nA,1,saw,1\nB,1,drill,2\n"
		jobs = "\nA: saw=1\nB: drill=2"
	)
	readings := []reading{
		{name: "jobs", options: table(format.Jobs, "Job;Due;Weight;Family\nb;2,5;3;oak\nA;;;\n"), want: "b due 2.5 weight 3: drill=2 as oak\nA: saw=1"},
		{name: "jobs mapped", options: table(format.Jobs, "Wer,Bis\nA,4\n", columns("jobs.job=Wer", "due=Bis")), want: "A due 4: saw=1\nB: drill=2", note: `"B" is not in the table`},
		{name: "unknown job", options: table(format.Jobs, "job,due\nA,1\nC,4\n"), want: `error: jobs.csv, line 3, column 1 … "C"`},
		{name: "machines", options: table(format.Machines, "machine,ready (min)\ndrill,30\nsaw,\n"), want: "drill ready 0.5" + jobs},
		{name: "setups", options: table(format.Setups, "machine,from,to,minutes\nsaw,,a,6\nall,A,B,12\n"), want: "saw >A=0.1 A>B=0.2\ndrill A>B=0.2" + jobs},
		{name: "setup matrix", options: table(format.Setups, "machine,from,A,B\nsaw,A,,2\nsaw,B,3,-\n"), want: "saw A>B=2 B>A=3" + jobs},
		{name: "idle setup", options: table(format.Setups, "machine,from,to,time\nsaw,A,oak,1\n"), want: "saw A>oak=1" + jobs, note: `"oak"`},
		{name: "setup twice", options: table(format.Setups, "from,to,time\nA,B,1\nA,B,2\n"), want: "error: setups.csv, line 3 … twice"},
		{name: "downtime", options: table(format.Downtime, "machine,from,to\nSAW,2027-03-01 06:00,2027-03-01 09:30\n", monday), want: "saw down 0-1.5" + jobs},
		{name: "holiday", options: table(format.Downtime, "start,end\n2027-03-02,2027-03-02\n", monday), want: "saw down 16-40\ndrill down 16-40" + jobs, note: "end of that day"},
		{name: "misspelt machine", options: table(format.Downtime, "machine,start,end\ndril,1,2\n"), want: `error: downtime.csv, line 2, column 1 … did you mean "drill"`},
		{name: "machines under another header", options: table(format.Downtime, "Anlage,start,end\nsaw,1,2\n"), want: `error: --columns "downtime.machine=Anlage"`},
		{name: "shifts", options: table(format.Shifts, "machine,days,start,end\nsaw,Mon-Tue,6:00,2 PM\ndrill,Sun,22:00,06:00\n", monday),
			want: "saw every 168 0-6 22-30 166-168\ndrill every 168 158-166" + jobs},
		{name: "shifts by period", options: table(format.Shifts, "machine,period,start,end\nsaw,24,8,16\n"), want: "saw every 24 8-16" + jobs},
		{name: "shifts need an origin", options: table(format.Shifts, "start,end\n8:00,16:00\n"), want: "error: --origin"},
		{name: "no such day", options: table(format.Shifts, "days,start,end\nMon-Fry,8:00,16:00\n", monday), want: `error: "mon-fry"`},
		{name: "fits no shift", options: table(format.Shifts, "period,start,end\n24,8,9\n"), want: `error: line 3 … fits no shift`},
		{name: "added to text", file: "2 2\n0 3 1 4\n1 5 0 6\n", options: table(format.Jobs, "job,due\nJ2,7.5\n"), want: "J1: M0=3, M1=4\nJ2 due 7.5: M1=5, M0=6"},
	}
	for i := range readings {
		if readings[i].file == "" {
			readings[i].file = ops
		}
	}
	checkReadings(t, readings)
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
