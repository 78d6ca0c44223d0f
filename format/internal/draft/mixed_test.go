package draft_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// Each string lists what one column may be headed, and after the colon what it may hold.
var mixedColumns = map[format.Table][]string{
	"": {"Job~Product:A~B~", "Machine~Route~Saw:x~y~x|y~x > y~x, y~[x]~x (1) > y (2)~2~,, or ,", "Hours~Cycle~Times~Drill:1~2~1, 2~", "Step~Task~Sequence:1~2~a~",
		"Predecessor~Next~Previous:~~1~a~A", "Operator~Tool:p~p + q~any~x~", "Operator time~Setup~Qty~Transfer:~1~0", "Fixed start~Price~Lots:~~1", "Fixed end~Part~Note:~~2"},
	format.Jobs:     {"Order~Job~:A~B~C", "Product~Model:A~B~", "Qty~Priority:1~2~high~", "After~Due:~A~3"},
	format.Machines: {"Machine~Machine type~Name:x~y~p", "Count~Rate~Batch:~1~2", "Group~Skills:~x~p|q"},
	format.Setups:   {"From~~Machine:A~B~x~", "A~To:1~B~", "B~Time:1~"},
	format.Shifts:   {"Machine~Name~:x~p~", "Date~Days~Mon:2027-03-02~Mon~6-14~", "Start~2027-03-02:8:00~6-14~off", "End~Tue:16:00~"},
	format.Downtime: {"Date~Start~2027-03-02:2027-03-03~", "End~Days~Person:~2~p~2027-03-04"},
}

func drawTable(t *rapid.T, columns []string) string {
	lines := make([][]string, rapid.IntRange(2, 4).Draw(t, "lines"))
	for i, column := range columns {
		if i > 2 && rapid.Bool().Draw(t, "left out") {
			continue
		}
		headers, cells, _ := strings.Cut(column, ":")
		for line := range lines {
			lines[line], headers = append(lines[line], rapid.SampledFrom(strings.Split(headers, "~")).Draw(t, "cell")), cells
		}
	}
	var text strings.Builder
	for _, cells := range lines {
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	return text.String()
}

func TestAnyMixOfTablesGivesAShopOrAnError(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, func(r *rapid.T) {
		options := with(monday, format.WithUnit(time.Hour), format.WithLists(rapid.SampledFrom([]format.Lists{"", "", "both", "route", "either"}).Draw(r, "lists")))
		for _, kind := range []format.Table{format.Jobs, format.Machines, format.Setups, format.Shifts, format.Downtime} {
			if path := filepath.Join(folder, string(kind)); rapid.IntRange(0, 4).Draw(r, "given") == 4 {
				if err := os.WriteFile(path, []byte(drawTable(r, mixedColumns[kind])), 0o600); err != nil {
					r.Fatal(err)
				}
				options = append(options, format.WithTable(kind, path))
			}
		}
		formattest.CheckRead(t, []byte(drawTable(r, mixedColumns[""])), options...)
	})
}
