package jsonfile_test

import (
	"testing"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

func native(job string) string {
	return `{"version": 1, "machines": [{"name": "saw"}],` + "\n" + `"jobs": [{"name": "A", ` + job + `}]}`
}

const sawing = `"operations": [{"modes": [{"machine": "saw", "duration": 1.50}]}]`

var jsonReadings = []formattest.Reading{
	{Name: "least", File: native(sawing), Want: "A: saw=1.5"},
	{Name: "null is absent", File: native(`"due": null, ` + sawing), Want: "A: saw=1.5"},
	{Name: "finer time later", File: native(sawing + `, "due": -125e-3`), Want: "A due -0.125: saw=1.5"},
	{Name: "machines last", File: `{"jobs": [{"name": "\u00e4", ` + sawing + `}], "machines": [{"name": "saw"}], "version": 1}`, Want: "ä: saw=1.5"},
	{Name: "unknown field", File: native(`"deu": 3, ` + sawing), Want: `error: line 2, column 24 … unknown field "deu"`},
	{Name: "field twice", File: native(`"due": 3, "due": 4, ` + sawing), Want: `error: "due" is given twice`},
	{Name: "newer version", File: `{"future": 1, "version": 2}`, Want: "error: version 2 is newer"},
	{Name: "no version", File: `{"machines": []}`, Want: `error: "version" is missing`},
	{Name: "syntax", File: "{\"version\": 1,\n \"jobs\": [}", Want: "error: line 2, column 11 … not valid JSON"},
	{Name: "comment", File: "// mine\n" + native(sawing), Want: "error: line 1 … not valid JSON"},
	{Name: "wrong type", File: native(`"due": "soon", ` + sawing), Want: `error: expected a number, not the text "soon"`},
	{Name: "fractional weight", File: native(`"weight": 1.5, ` + sawing), Want: "error: whole number"},
	{Name: "too fine", File: native(`"due": 0.0000000001, ` + sawing), Want: "A due 0.0001: saw=1.5"},
	{Name: "noise of floats", File: native(`"due": 0.30000000000000004, ` + sawing), Want: "A due 0.3: saw=1.5"},
	{Name: "too large", File: native(`"due": 1e30, ` + sawing), Want: "error: overflow"},
	{Name: "no duration", File: native(`"operations": [{"modes": [{"machine": "saw"}]}]`), Want: `error: "duration"`},
	{Name: "unknown job", File: native(`"after": ["B"], ` + sawing), Want: `error: line 2, column 34 … unknown job "B"`},
	{Name: "negative release", File: native(`"release": -1, ` + sawing), Want: "error: line 2, column 10 … negative"},
	{Name: "a schedule", File: `{"version": 1, "operations": []}`, Want: "error: a schedule, not a shop"},
	{Name: "records", Want: "J1: M0=3, M1=4|M0=2", File: `{"jobs": 1, "machines": 2, "data": [{"job": 0, "operation": 1, "machine": 1, "duration": 4},
		{"job": 0, "operation": 0, "machine": 0, "duration": 3}, {"job": 0, "operation": 1, "machine": 0, "duration": 2}]}`},
	{Name: "bare records", File: `[{"job": 1, "operation": 1, "machine": 0, "duration": 0.5}]`, Want: "J1: M0=0.5"},
	{Name: "records with rules", File: `{"data": [], "precedences": []}`, Want: `error: "precedences"`},
	{Name: "records miscounted", File: `{"jobs": 2, "data": [{"job": 1, "operation": 1, "machine": 0, "duration": 1}]}`, Want: "error: 2 jobs"},
}

func TestJSON(t *testing.T) { formattest.CheckReadings(t, jsonReadings) }

func FuzzJSON(f *testing.F) {
	formattest.Seed(f, jsonReadings, "../../testdata/v1/shop.json")
	f.Fuzz(func(t *testing.T, data []byte) { formattest.CheckRead(t, data, format.WithLayout(format.JSON)) })
}
