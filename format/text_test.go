package format_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

// reading is a file and what it must give: a shop as formattest.Describe writes it, or, after
// "error: ", the words of an error, separated by " … ".
type reading struct {
	name, file, want string
	options          []format.Option
	note             string
}

func with(options ...format.Option) []format.Option { return options }

func checkReadings(t *testing.T, readings []reading) {
	for _, r := range readings {
		t.Run(r.name, func(t *testing.T) {
			var notes string
			shop, err := format.Read(strings.NewReader(r.file), append(r.options, format.WithNotes(func(note string) { notes += note + "\n" }))...)
			if words, fails := strings.CutPrefix(r.want, "error: "); fails {
				formattest.WantError(t, err, strings.Split(words, " … ")...)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(r.want, formattest.Describe(shop)); diff != "" {
				t.Error(diff)
			}
			if !strings.Contains(notes, r.note) || r.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, r.note)
			}
		})
	}
}

const (
	twoJobs    = "J1: M0=3, M1=4\nJ2: M1=5, M0=6"
	twoShops   = "Two shops.\n+++\ninstance one\n+++\n A 1x1 shop\n 1 1\n 0 7\n+++\ninstance two\n+++\n 2 2\n 0 3 1 4\n 1 5 0 6\n+++ EOF +++"
	twoLayouts = "1 6\n1 1 0 5\n"
)

var textReadings = []reading{
	{name: "standard", file: "2 2\n0 3 1 4\n1 5 0 6\n", want: twoJobs},
	{name: "from 1", file: "2 2\n1 3 2 4\n2 5 1 6", want: twoJobs},
	{name: "comments, tabs and odd spaces", file: "# a, b, c\n\n2\t2 # size\r\n0\t3\t1\t4\r\n\r\n1\u00a05 0 6 \r\n", want: twoJobs},
	{name: "ends in -1 -1", file: "2 2\n0 3 -1 -1\n1 5 0 6 1 0 -1 -1\n", want: "J1: M0=3\nJ2: M1=5, M0=6, M1=0"},
	{name: "wrapped lines", file: "2 2\n0 3 1\n4 1 5\n0 6\n", want: twoJobs, note: "line ends"},
	{name: "decimals", file: "1 2\n0 0.25 1 1e2\n", want: "J1: M0=0.25, M1=100"},
	{name: "bounds in the header", file: "2 2 9 10\n0 3 1 4\n1 5 0 6\n", want: twoJobs, note: "first two"},
	{name: "one bound in the header", file: "2 2 10\n0 3 1 4\n1 5 0 6\n", want: "error: flexible layout … --layout"},
	{name: "flexible", file: "1 3 1,5\n2 2 1 4 2 5 1 1 6\n", want: "J1: M0=4|M1=5, M0=6"},
	{name: "flexible from 0", file: "1 2\n2 2 0 4 1 5 1 0 6\n", want: "J1: M0=4|M1=5, M0=6"},
	{name: "flexible wrapped", file: "1 2 1.5\n2\n2 1 4 2 5\n1 1 6\n", want: "J1: M0=4|M1=5, M0=6", note: "line ends"},
	{name: "two matrices", file: "2 2\n3 4\n5 6\n1 2\n2 1\n", want: twoJobs},
	{name: "labelled matrices", file: "Nb of jobs, Nb of Machines, Time seed\n2 2 77\nTimes\n3 4\n5 6\nMachines\n1 2\n2 1\n", want: twoJobs},
	{name: "by name", file: twoShops, options: with(format.WithInstance("TWO")), want: twoJobs},
	{name: "by number", file: twoShops, options: with(format.WithInstance("1")), want: "J1: M0=7"},
	{name: "which shop", file: twoShops, want: `error: --instance … "one", "two"`},
	{name: "no such shop", file: twoShops, options: with(format.WithInstance("3")), want: `error: --instance "3" … "one", "two"`},
	{name: "which layout", file: twoLayouts, want: "error: --layout standard … --layout flexible"},
	{name: "as standard", file: twoLayouts, options: with(format.WithLayout(format.Standard)), want: "J1: M1=1, M0=5"},
	{name: "as flexible", file: twoLayouts, options: with(format.WithLayout(format.Flexible)), want: "J1: M0=5"},
	{name: "which first machine", file: "1 3\n1 7 2 8\n", want: "error: --first-machine"},
	{name: "first machine given", file: "1 3\n1 7 2 8\n", options: with(format.WithFirstMachine(1)), want: "J1: M0=7, M1=8"},
	{name: "first machine contradicted", file: "1 3\n0 7\n", options: with(format.WithFirstMachine(1)), want: "error: line 2, column 1 … no machine 0"},
	{name: "too many machines", file: "2 2\n0 3 1 4\n2 5 0 6\n", want: "error: line 3, column 1 … both 0 and 2"},
	{name: "unknown machine", file: "2 2\n0 3 1 4\n1 5 7 6\n", want: `error: line 3, column 5 … unknown machine "7"`},
	{name: "a letter", file: "2 2\n0 3 1 4\n1 5 0 6x\n", want: `error: line 3, column 7 … "6x" is not a number`},
	{name: "a letter first", file: "2 2\n0 3 1 4\nl 5 0 6\n", want: `error: line 3, column 1 … "l" is not a number`},
	{name: "a word among numbers", file: "2 2\n0 3 1 4\n1 five 0 6\n", want: `error: line 3, column 3 … "five"`},
	{name: "negative", file: "1 2\n0 3 1 -4\n", want: "error: line 2, column 7 … negative"},
	{name: "odd line", file: "2 2\n0 3 1 4\n1 5 0\n", want: "error: line 3 … a duration"},
	{name: "too few jobs", file: "3 2\n0 3 1 4\n1 5 0 6\n", want: "error: 3 jobs … only 2"},
	{name: "too many jobs", file: "1 2\n0 3 1 4\n1 5 0 6\n", want: "error: line 3 … more numbers"},
	{name: "no jobs", file: "0 2\n", want: "error: at least 1"},
	{name: "huge header", file: "4000000 1000\n0 1\n", want: "error: only 1 follow"},
	{name: "header over the limit", file: "9000000000 2\n0 1\n", want: "error: limit of 5000000 operations"},
	{name: "huge count", file: "1 2 1\n1 99999999999 1 5\n", want: "error: line 2 … the line ends"},
	{name: "overflow", file: "1 1\n0 2000000000000000000 0 2000000000000000000\n", want: "error: overflow"},
	{name: "empty", file: " \n", want: "error: empty"},
	{name: "prose", file: "hello\n", want: "error: no known layout"},
	{name: "binary", file: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", want: "error: neither text nor"},
	{name: "old workbook", file: "\xd0\xcf\x11\xe0\xa1\xb1", want: "error: .xls"},
	{name: "workbook without its option", file: "PK\x03\x04", want: "error: xlsx.Workbooks()"},
	{name: "damaged gzip", file: "\x1f\x8b\x08\x00", want: "error: gzip"},
	{name: "origin without unit", file: "1 1\n0 1\n", options: with(format.WithOrigin(formattest.Monday)), want: "error: --unit"},
	{name: "bad layout", options: with(format.WithLayout("yaml")), want: "error: --layout"},
	{name: "bad encoding", file: "x", options: with(format.WithEncoding("klingon")), want: "error: --encoding"},
	{name: "bad field", options: with(format.WithColumns(map[string]string{"jbo": "x"})), want: `error: no field "jbo"`},
}

func TestText(t *testing.T) { checkReadings(t, textReadings) }

func native(job string) string {
	return `{"version": 1, "machines": [{"name": "saw"}],` + "\n" + `"jobs": [{"name": "A", ` + job + `}]}`
}

const sawing = `"operations": [{"modes": [{"machine": "saw", "duration": 1.50}]}]`

var jsonReadings = []reading{
	{name: "least", file: native(sawing), want: "A: saw=1.5"},
	{name: "null is absent", file: native(`"due": null, ` + sawing), want: "A: saw=1.5"},
	{name: "finer time later", file: native(sawing + `, "due": -125e-3`), want: "A due -0.125: saw=1.5"},
	{name: "machines last", file: `{"jobs": [{"name": "\u00e4", ` + sawing + `}], "machines": [{"name": "saw"}], "version": 1}`, want: "ä: saw=1.5"},
	{name: "unknown field", file: native(`"deu": 3, ` + sawing), want: `error: line 2, column 24 … unknown field "deu"`},
	{name: "field twice", file: native(`"due": 3, "due": 4, ` + sawing), want: `error: "due" is given twice`},
	{name: "newer version", file: `{"future": 1, "version": 2}`, want: "error: version 2 is newer"},
	{name: "no version", file: `{"machines": []}`, want: `error: "version" is missing`},
	{name: "syntax", file: "{\"version\": 1,\n \"jobs\": [}", want: "error: line 2, column 11 … not valid JSON"},
	{name: "comment", file: "// mine\n" + native(sawing), want: "error: line 1 … not valid JSON"},
	{name: "wrong type", file: native(`"due": "soon", ` + sawing), want: `error: expected a number, not the text "soon"`},
	{name: "fractional weight", file: native(`"weight": 1.5, ` + sawing), want: "error: whole number"},
	{name: "too fine", file: native(`"due": 0.0000000001, ` + sawing), want: "error: 9 decimals"},
	{name: "too large", file: native(`"due": 1e30, ` + sawing), want: "error: overflow"},
	{name: "no duration", file: native(`"operations": [{"modes": [{"machine": "saw"}]}]`), want: `error: "duration"`},
	{name: "unknown job", file: native(`"after": ["B"], ` + sawing), want: `error: line 2, column 34 … unknown job "B"`},
	{name: "negative release", file: native(`"release": -1, ` + sawing), want: "error: line 2, column 10 … negative"},
	{name: "a schedule", file: `{"version": 1, "operations": []}`, want: "error: a schedule, not a shop"},
	{name: "records", want: "J1: M0=3, M1=4|M0=2", file: `{"jobs": 1, "machines": 2, "data": [{"job": 0, "operation": 1, "machine": 1, "duration": 4},
		{"job": 0, "operation": 0, "machine": 0, "duration": 3}, {"job": 0, "operation": 1, "machine": 0, "duration": 2}]}`},
	{name: "bare records", file: `[{"job": 1, "operation": 1, "machine": 0, "duration": 0.5}]`, want: "J1: M0=0.5"},
	{name: "records with rules", file: `{"data": [], "precedences": []}`, want: `error: "precedences"`},
	{name: "records miscounted", file: `{"jobs": 2, "data": [{"job": 1, "operation": 1, "machine": 0, "duration": 1}]}`, want: "error: 2 jobs"},
}

func TestJSON(t *testing.T) { checkReadings(t, jsonReadings) }
