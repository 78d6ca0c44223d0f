package formula_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/format/internal/formula"
)

// book has the same cells on every sheet but "gone".
type book [][]any

var parts = book{{"Part", "Time", "Due"}, {"Gate", 2.5, nil}, {"Rail", 4.0, 30.0}, {1001.0, 0.0, 12.0}}

func (b book) LastRow(string) int { return len(b) }

func (b book) Cell(sheet string, row, column int) formula.Value {
	if sheet == "gone" {
		return formula.Value{}
	}
	if row <= len(b) && column <= len(b[0]) {
		switch v := b[row-1][column-1].(type) {
		case string:
			return formula.Value{Kind: formula.Text, Text: v}
		case float64:
			return formula.Value{Kind: formula.Number, Number: v}
		}
	}
	return formula.Value{Kind: formula.Empty}
}

func describe(v formula.Value) string {
	switch {
	case v.Kind == formula.Unknown:
		return "unknown"
	case v.Hollow:
		return "hollow"
	case v.Kind == formula.Text || v.Kind == formula.Error:
		return v.Text
	}
	return fmt.Sprint(formula.Shown(v.Number))
}

var cases = map[string]string{
	"1+2*3": "7", "=(1+2) * 3": "9", "-2^2": "4", "2^3^2": "64", "10-2-3": "5", "50%*B3": "2", "1/0": "#DIV/0!", "0.3-0.1-0.2": "0", "1E2/8": "12.5",
	"B2*$B$3": "10", "C2": "hollow", "+C2": "hollow", "C2+1": "1", "B4": "0", "'It''s'!B3": "4", "Teile_2!B3": "4", `A2&"-"&A4`: "Gate-1001",
	"SUM(B:B)": "6.5", "SUM(A1:C4,1)": "1050.5", "MAX(B2:B4)": "4", "MIN(C1:C4)": "12", "ROUND(1.005,2)": "1.01", "ROUND(-2.5,0)": "-3",
	"ROUNDUP(0.1*3*10,0)": "3", "ROUNDDOWN(129,-1)": "120", "CEILING(61,15)": "75", "INT(-1.5)": "-2", "ABS(-2)": "2", "TIME(6,0,0)": "0.25",
	`IF(C2="","none",C2)`: "none", "IF(B2>=2.5,1,NOW())": "1", "IF(B2<2,1)": "0", `IF(A2="gate",1,2)`: "1", `IF(B4="",1,2)`: "2",
	`VLOOKUP("rail",A:C,2,FALSE)`: "4", `VLOOKUP("Gate",$A$2:$C$4,3,0)`: "hollow", "VLOOKUP(1001,A2:C4,2,FALSE())": "0", `VLOOKUP("1001",A2:C4,2,0)`: "#N/A",
	`IFERROR(VLOOKUP("Post",A:C,2,0),9)`: "9", `HLOOKUP("Due",A1:C4,3,0)`: "30", `INDEX(C:C,MATCH("Gate",A:A,0))`: "hollow", "INDEX(A1:C4,3,2)": "4",
	`_xlfn.XLOOKUP("Rail",A2:A4,C2:C4)`: "30", `_xlfn.XLOOKUP("Post",A2:A4,C2:C4,7)`: "7", `_xlfn.IFNA(INDEX(B:B,MATCH("x",A:A,0)),5)`: "5",

	"": "unknown", "NOW()": "unknown", "A2*2": "unknown", "B2:B3*2": "unknown", "Rate*2": "unknown", "Parts[Time]": "unknown", "[1]Sheet1!A1": "unknown",
	"gone!A1": "unknown", "IFERROR(gone!A1,1)": "unknown", "SUM(gone!A1:A2)": "unknown", `VLOOKUP("Rail",A:C,2)`: "unknown", `VLOOKUP("R*",A:C,2,0)`: "unknown",
	"(1": "unknown", "SUM(1,": "unknown", "A0": "unknown", "9^999": "unknown", strings.Repeat("(", 9999): "unknown",
}

func TestValues(t *testing.T) {
	for text, want := range cases {
		if got := describe(formula.Formula{Text: text, Sheet: "S"}.Value(parts)); got != want {
			t.Errorf("%.50s gives %s, want %s", text, got, want)
		}
	}
}

func TestCopyMovesWhatNoDollarHolds(t *testing.T) {
	if got := describe(formula.Formula{Text: "B2+$B2+B$4+$B$2", Sheet: "S", Down: 1, Right: 1}.Value(parts)); got != "48.5" {
		t.Errorf("got %s, want 30 + 4 + 12 + 2.5", got)
	}
}

func FuzzValue(f *testing.F) {
	for text := range cases {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if v := (formula.Formula{Text: text, Sheet: "S"}).Value(parts); v.Kind > formula.Error || v.Number != v.Number {
			t.Errorf("got %+v", v)
		}
	})
}
