package xlsx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

const space = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"`

func book(settings string) string {
	return "<workbook " + space + `><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets>` + settings + "</workbook>"
}

// pack makes a workbook of one sheet, "S". The other parts replace or add to the usual ones.
func pack(t testing.TB, rows string, others map[string]string) []byte {
	t.Helper()
	rows, merged, _ := strings.Cut(rows, "\n")
	parts := map[string]string{
		"xl/workbook.xml":            book(""),
		"_rels/.rels":                `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="b" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="x/worksheet" Target="s.xml"/></Relationships>`,
		"xl/s.xml":                   "<worksheet " + space + "><sheetData>" + rows + "</sheetData>" + merged + "</worksheet>",
	}
	maps.Copy(parts, others)
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range parts {
		w, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// dump gives the first sheet's rows and notes, or the error. Text is quoted.
func dump(data []byte) (cells, notes string) {
	sheets, err := codec{}.Read(data)
	if err != nil {
		return "error: " + err.Error(), ""
	}
	var rows []string
	for row := range sheets[0].Rows {
		var texts []string
		for _, cell := range row.Cells {
			texts = append(texts, map[sheet.Kind]string{sheet.Text: "'", sheet.Formula: "=?", sheet.Hours: "~"}[cell.Kind]+cell.Text)
		}
		rows = append(rows, strings.Join(texts, "|"))
	}
	return strings.Join(rows, "; "), strings.Join(sheets[0].Notes, "; ")
}

func styled(format string) map[string]string {
	if strings.Trim(format, "0123456789") == "" {
		return map[string]string{"xl/styles.xml": "<styleSheet " + space + `><cellXfs><xf numFmtId="0"/><xf numFmtId="` + format + `"/></cellXfs></styleSheet>`}
	}
	return map[string]string{"xl/styles.xml": "<styleSheet " + space + `><numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(format) +
		`"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`}
}

func TestNumberFormats(t *testing.T) {
	const day, noon = "2027-03-01", "2027-03-01 12:00:00"
	for _, c := range [][3]string{
		{"14", "46447", day}, {"22", "46447", day + " 00:00:00"}, {"71", "46447", day}, {"77", "46447.5", noon}, {"57", "46447", day},
		{`[$-411]ggge"年"m"月"`, "46447", day}, {"[$-404]e/m", "46447", day}, {"mmm bbbb", "46447", day}, {"B2dd/mm", "46447", day}, {"mmmm", "46447", day},
		{"[$-1070000]d/m/yy;@", "46447", day}, {"[$-F800]", "46447", day}, {"aaa", "46447", day}, {"ddd hh:mm", "46447.5", day + " 12:00"}, {"d h:mm", "46447.5", noon},
		{"h:mm AM/PM", "46447.5", noon}, {"14", "59", "1900-02-28"}, {"14", "61", "1900-03-01"}, {"14", "0", "'"},
		{"d:hh:mm", "1.25", "'30:00:00"}, {`d "days" h:mm`, "2.5", "'60:00:00"}, {`d" d"`, "3", "'72:00:00"}, {"[d]", "2", "'48:00:00"},
		{"20", "0.125", "'3:00"}, {"[h]:mm", "1.25", "'30:00"}, {"[h]:mm", "-0.125", "'-3:00"}, {"46", "1.0625", "'25:30"}, {"21", "0.125", "~3:00:00"},
		{"45", "0.00208333333333333", "'0:03:00"}, {"[mm]:ss", "0.125", "'3:00:00"}, {"mm:ss.00", "0.0000173611111111", "'0:00:01.500"}, {"20", "0.12534722222222222", "'3:00:30"},
		{"0.00E+00", "46447", "46447"}, {`0.0 "days"`, "4", "4 days"}, {`#,##0\ \h`, "4.50", "4.5 h"}, {"0.0 h", "4", "4 h"}, {`0 "pcs"`, "4", "4"}, {"[Red]General", "46447", "46447"},
		{"Standard", "3", "3"}, {"G/標準", "3", "3"}, {"[$€-407]#,##0", "3", "3"}, {"9", "2.5E-2", "2.5%"}, {"1", "NaN", "'NaN"},
	} {
		if got, _ := dump(pack(t, `<row><c s="1"><v>`+c[1]+`</v></c></row>`, styled(c[0]))); got != c[2] {
			t.Errorf("%s in the format %s is read as %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

// grid writes rows like "a|2|=A1>0", whose last cell is a formula with the saved value 0.
func grid(rows ...string) string {
	var b strings.Builder
	for _, row := range rows {
		b.WriteString("<row>")
		for cell := range strings.SplitSeq(html.EscapeString(row), "|") {
			switch text, saved, _ := strings.Cut(cell, "&gt;"); {
			case strings.HasPrefix(cell, "="):
				fmt.Fprintf(&b, "<c><f>%s</f><v>%s</v></c>", text[1:], saved)
			case strings.Trim(cell, "0123456789") == "":
				fmt.Fprintf(&b, "<c><v>%s</v></c>", cell)
			default:
				fmt.Fprintf(&b, `<c t="inlineStr"><is><t>%s</t></is></c>`, cell)
			}
		}
		b.WriteString("</row>")
	}
	return b.String()
}

func TestSheets(t *testing.T) {
	merge := func(ref string) string {
		return "\n<mergeCells><mergeCell ref=\"" + strings.ReplaceAll(ref, " ", `"/><mergeCell ref="`) + `"/></mergeCells>`
	}
	onLoad := map[string]string{"xl/workbook.xml": book(`<calcPr fullCalcOnLoad="1"/>`)}
	for _, c := range []struct {
		name, rows, want, note string
		parts                  map[string]string
	}{
		{name: "never calculated", rows: grid("3|=A1*2>0|=B1/9>0|=C1*3"), want: "3|6|0.666666666666667|2", note: "cell B1: formulas"},
		{name: "saved", rows: grid("3|=A1*2>5"), want: "3|5"},
		{name: "stale", rows: grid("3|=A1*2>5"), want: "3|6", note: "worked out", parts: onLoad},
		{name: "stale, and unknown", rows: grid("=OWN()>7"), want: "=?", parts: onLoad},
		{name: "a true 0", rows: grid("0|=A1>0|=2-2>0|=OWN()>0"), want: "0|0|0|0"},
		{name: "a lookup of nothing", rows: grid("a||=VLOOKUP(A1,A:B,2,0)>0"), want: "'a|'|'", note: "cell C1"},
		{name: "the same as a date", rows: `<row><c s="1"><f>[1]X!A1</f><v>0</v></c></row>`, want: "'", parts: styled("14")},
		{name: "too much to work out", rows: grid("=SUM(B1:Z999999)"), want: "=?"},
		{name: "empty text", rows: `<row><c><f>1</f><v>1</v></c><c t="str"><f>OWN()</f><v></v></c></row>`, want: "1|'"},
		{name: "copied down", want: "2|4; 3|6", note: "worked out",
			rows: `<row><c><v>2</v></c><c><f t="shared" ref="B1:B2" si="0">A1*2</f></c></row><row><c><v>3</v></c><c><f t="shared" si="0"/><v>0</v></c></row>`},

		{name: "merged across", rows: grid("Job|M1|M2", "a|5", "b||6") + merge("B2:C2"), want: "'Job|'M1|'M2; 'a|5|5; 'b|'|6", note: "cell B2: a cell that is merged"},
		{name: "merged both ways", rows: grid("Job|M1|M2", "a|1:30", "b|9") + merge("B2:C3"), want: "'Job|'M1|'M2; 'a|'1:30|'1:30; 'b|'1:30|'1:30", note: "merged"},
		{name: "merged titles", rows: grid("Week", "Job|M1|M2", "Total||9") + merge("A1:C1 A3:B3"), want: "'Week; 'Job|'M1|'M2; 'Total|'|9"},
		{name: "merged for width", rows: grid("Job|Time||Due", "a|5||9") + merge("B1:C1 B2:C2"), want: "'Job|'Time|'|'Due; 'a|5|'|9"},
		{name: "hidden rows", rows: `<row r="4" hidden="1"><c><v>1</v></c></row><row hidden="true"><c><v>2</v></c></row><row hidden="1"/>`, want: "1; 2", note: "line 4: hidden"},
		{name: "seconds elsewhere", rows: `<row><c s="1"><v>0.125</v></c></row><row><c s="1"><v>0.00104166666666667</v></c></row>`, want: "'3:00:00; '0:01:30", parts: styled("21")},

		{name: "cut short", parts: map[string]string{"xl/s.xml": "<worksheet " + space + "><sheetData>" + grid("1")},
			want: `error: sheet "S": the workbook is damaged: XML syntax error on line 1: unexpected EOF`},
		{name: "a letter", parts: map[string]string{"xl/workbook.xml": "<workbook " + space + "/>"}, want: "error: this archive is no xlsx workbook: save it as .xlsx or .csv"},
	} {
		if got, notes := dump(pack(t, c.rows, c.parts)); got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %q with the notes %q, want %q", c.name, got, notes, c.want)
		}
	}
}

// A part may be far larger than what is kept of it, unless it is packed as only a bomb is.
func TestUnpackedSizeIsLimitedByThePackedOne(t *testing.T) {
	noise := make([]byte, 6<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for packed, ok := range map[int]bool{1 << 20: false, len(noise): true} {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		w, err := archive.CreateRaw(&zip.FileHeader{Name: "large", Method: zip.Deflate, CompressedSize64: uint64(packed), UncompressedSize64: sheet.MaxBytes + 1})
		if err == nil {
			_, err = w.Write(noise[:packed])
		}
		if err != nil || archive.Close() != nil {
			t.Fatal(err)
		}
		if err := checkSize(data.Bytes()); (err == nil) != ok {
			t.Errorf("from %d bytes: %v", packed, err)
		}
	}
}
