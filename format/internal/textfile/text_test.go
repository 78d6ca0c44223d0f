package textfile_test

import (
	"testing"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

const (
	twoJobs    = "J1: M0=3, M1=4\nJ2: M1=5, M0=6"
	twoShops   = "Two shops.\n+++\ninstance one\n+++\n A 1x1 shop\n 1 1\n 0 7\n+++\ninstance two\n+++\n 2 2\n 0 3 1 4\n 1 5 0 6\n+++ EOF +++"
	twoLayouts = "1 6\n1 1 0 5\n"
)

var textReadings = []formattest.Reading{
	{Name: "standard", File: "2 2\n0 3 1 4\n1 5 0 6\n", Want: twoJobs},
	{Name: "from 1", File: "2 2\n1 3 2 4\n2 5 1 6", Want: twoJobs},
	{Name: "comments, tabs and odd spaces", File: "# a, b, c\n\n2\t2 # size\r\n0\t3\t1\t4\r\n\r\n1\u00a05 0 6 \r\n", Want: twoJobs},
	{Name: "ends in -1 -1", File: "2 2\n0 3 -1 -1\n1 5 0 6 1 0 -1 -1\n", Want: "J1: M0=3\nJ2: M1=5, M0=6, M1=0"},
	{Name: "wrapped lines", File: "2 2\n0 3 1\n4 1 5\n0 6\n", Want: twoJobs, Note: "line ends"},
	{Name: "decimals", File: "1 2\n0 0.25 1 1e2\n", Want: "J1: M0=0.25, M1=100"},
	{Name: "bounds in the header", File: "2 2 9 10\n0 3 1 4\n1 5 0 6\n", Want: twoJobs, Note: "first two"},
	{Name: "one bound in the header", File: "2 2 10\n0 3 1 4\n1 5 0 6\n", Want: "error: flexible layout … --layout"},
	{Name: "flexible", File: "1 3 1,5\n2 2 1 4 2 5 1 1 6\n", Want: "J1: M0=4|M1=5, M0=6"},
	{Name: "flexible from 0", File: "1 2\n2 2 0 4 1 5 1 0 6\n", Want: "J1: M0=4|M1=5, M0=6"},
	{Name: "flexible wrapped", File: "1 2 1.5\n2\n2 1 4 2 5\n1 1 6\n", Want: "J1: M0=4|M1=5, M0=6", Note: "line ends"},
	{Name: "two matrices", File: "2 2\n3 4\n5 6\n1 2\n2 1\n", Want: twoJobs},
	{Name: "labelled matrices", File: "Nb of jobs, Nb of Machines, Time seed\n2 2 77\nTimes\n3 4\n5 6\nMachines\n1 2\n2 1\n", Want: twoJobs},
	{Name: "by name", File: twoShops, Options: with(format.WithInstance("TWO")), Want: twoJobs},
	{Name: "by number", File: twoShops, Options: with(format.WithInstance("1")), Want: "J1: M0=7"},
	{Name: "which shop", File: twoShops, Want: `error: --instance … "one", "two"`},
	{Name: "no such shop", File: twoShops, Options: with(format.WithInstance("3")), Want: `error: --instance "3" … "one", "two"`},
	{Name: "which layout", File: twoLayouts, Want: "error: --layout standard … --layout flexible"},
	{Name: "as standard", File: twoLayouts, Options: with(format.WithLayout(format.Standard)), Want: "J1: M1=1, M0=5"},
	{Name: "as flexible", File: twoLayouts, Options: with(format.WithLayout(format.Flexible)), Want: "J1: M0=5"},
	{Name: "which first machine", File: "1 3\n1 7 2 8\n", Want: "error: --first-machine"},
	{Name: "first machine given", File: "1 3\n1 7 2 8\n", Options: with(format.WithFirstMachine(1)), Want: "J1: M0=7, M1=8"},
	{Name: "first machine contradicted", File: "1 3\n0 7\n", Options: with(format.WithFirstMachine(1)), Want: "error: line 2, column 1 … no machine 0"},
	{Name: "too many machines", File: "2 2\n0 3 1 4\n2 5 0 6\n", Want: "error: line 3, column 1 … both 0 and 2"},
	{Name: "unknown machine", File: "2 2\n0 3 1 4\n1 5 7 6\n", Want: `error: line 3, column 5 … unknown machine "7"`},
	{Name: "a letter", File: "2 2\n0 3 1 4\n1 5 0 6x\n", Want: `error: line 3, column 7 … "6x" is not a number`},
	{Name: "a letter first", File: "2 2\n0 3 1 4\nl 5 0 6\n", Want: `error: line 3, column 1 … "l" is not a number`},
	{Name: "a word among numbers", File: "2 2\n0 3 1 4\n1 five 0 6\n", Want: `error: line 3, column 3 … "five"`},
	{Name: "negative", File: "1 2\n0 3 1 -4\n", Want: "error: line 2, column 7 … negative"},
	{Name: "odd line", File: "2 2\n0 3 1 4\n1 5 0\n", Want: "error: line 3 … a duration"},
	{Name: "too few jobs", File: "3 2\n0 3 1 4\n1 5 0 6\n", Want: "error: 3 jobs … only 2"},
	{Name: "too many jobs", File: "1 2\n0 3 1 4\n1 5 0 6\n", Want: "error: line 3 … more numbers"},
	{Name: "no jobs", File: "0 2\n", Want: "error: at least 1"},
	{Name: "huge header", File: "4000000 1000\n0 1\n", Want: "error: only 1 follow"},
	{Name: "header over the limit", File: "9000000000 2\n0 1\n", Want: "error: limit of 5000000 operations"},
	{Name: "huge count", File: "1 2 1\n1 99999999999 1 5\n", Want: "error: line 2 … the line ends"},
	{Name: "overflow", File: "1 1\n0 2000000000000000000 0 2000000000000000000\n", Want: "error: overflow"},
	{Name: "empty", File: " \n", Want: "error: empty"},
	{Name: "prose", File: "hello\n", Want: "error: no known layout"},
	{Name: "binary", File: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", Want: "error: not UTF-8"},
	{Name: "old workbook", File: "\xd0\xcf\x11\xe0\xa1\xb1", Want: "error: .xls"},
	{Name: "workbook without its option", File: "PK\x03\x04", Want: "error: xlsx.Workbooks()"},
	{Name: "damaged gzip", File: "\x1f\x8b\x08\x00", Want: "error: gzip"},
	{Name: "origin without unit", File: "1 1\n0 1\n", Options: with(format.WithOrigin(formattest.Monday)), Want: "error: --unit"},
	{Name: "bad layout", Options: with(format.WithLayout("yaml")), Want: "error: --layout"},
	{Name: "bad encoding", File: "x", Options: with(format.WithEncoding("klingon")), Want: "error: --encoding"},
	{Name: "bad field", Options: with(format.WithColumns(map[string]string{"jbo": "x"})), Want: `error: no field "jbo"`},
}

func TestText(t *testing.T) { formattest.CheckReadings(t, textReadings) }

func FuzzText(f *testing.F) {
	formattest.Seed(f, textReadings)
	f.Fuzz(func(t *testing.T, data []byte) { formattest.CheckRead(t, data, format.WithInstance("1")) })
}

func with(options ...format.Option) []format.Option { return options }
