package jsonfile_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
)

// everything uses every field of the model.
const everything = `{"version": 1,
"machines": [
 {"name": "press", "ready": 1, "site": "hall", "setters": ["sam"], "downtime": [[90, 91]], "setups": [{"from": "red", "to": "blue", "duration": 2}]},
 {"name": "oven", "batch": 4},
 {"name": "crew", "shifts": {"period": 500, "open": [[1, 8, 3], [8, 400]], "once": true}, "capacity": 5, "downtime": [[30, 40, 2]]},
 {"name": "sam", "downtime": [[6, 9]]}, {"name": "eve"}],
"materials": [{"name": "glue"}, {"name": "st\"eel", "stock": 2.5, "deliveries": [[12, 4]]}],
"travel": [{"from": "hall", "to": "oven", "duration": 3}],
"jobs": [
 {"name": "A", "release": 1, "due": 50, "deadline": 300, "weight": 2, "labels": {"Customer": "Acme"}, "operations": [
  {"name": "cut", "modes": [{"machine": "oven", "duration": 1}]},
  {"name": "dry", "parallel": true, "modes": [{"machine": "crew", "duration": 1}], "fixed": {"machine": "crew", "start": 1, "end": 2, "with": ["eve"]}}]},
 {"name": "B", "penalty": 70, "after": ["A"], "operations": [
  {"name": "form", "step": "10", "family": "red", "lag": 1, "resumable": true, "lots": 2, "earliest": 2, "latest": 200, "maxWait": 90,
   "labels": {"Note": "hot"}, "takes": {"st\"eel": 0.25}, "gives": {"glue": 3},
   "modes": [{"machine": "press", "duration": 6, "price": 7, "needs": [{"among": ["sam", "eve"], "handover": true}, {"among": ["crew"], "amount": 2, "for": 1}]}]},
  {"size": 2, "blocking": true, "keep": true, "modes": [{"machine": "crew", "duration": 2}]},
  {"route": "by hand", "modes": [{"machine": "crew", "duration": 9}]},
  {"route": "pressed", "family": "blue", "after": [{"job": "A", "operation": "dry"}, {"operation": 1}], "modes": [{"machine": "press", "duration": 1}]}]},
 {"name": "C", "penalty": 5, "operations": [{"after": [{"job": "B", "operation": "form"}], "modes": [{"machine": "oven", "duration": 1}]}]}]}`

// markUse notes, for each field of each struct in v, whether it is ever other than zero.
func markUse(v reflect.Value, used map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		markUse(v.Elem(), used)
	case reflect.Slice:
		for i := range v.Len() {
			markUse(v.Index(i), used)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); f.IsExported() {
				name := v.Type().Name() + "." + f.Name
				used[name] = used[name] || !v.Field(i).IsZero()
				markUse(v.Field(i), used)
			}
		}
	default:
	}
}

func TestEveryFieldComesBack(t *testing.T) {
	shop := formattest.MustRead(t, everything)
	machines, jobs := parts.Of(shop)
	used := map[string]bool{}
	markUse(reflect.ValueOf([]any{machines, jobs, shop.Logistics()}), used)
	for name, ok := range used {
		if !ok {
			t.Errorf("no JSON gives %s", name)
		}
	}
	formattest.RoundTrip(t, shop, format.JSON)

	steel, form := shop.Logistics().Materials[1], jobs[1].Operations[0]
	got := []int64{int64(steel.Decimals), steel.Stock, steel.Deliveries[0].Amount, form.Takes[0].Amount, form.Gives[0].Amount, form.Modes[0].Duration}
	if want := []int64{2, 250, 400, 25, 3, 6}; !slices.Equal(got, want) {
		t.Errorf("the amounts are %v, want %v", got, want)
	}
	if levels := machines[2].Shifts.Levels; !slices.Equal(levels, []int64{3, 5}) {
		t.Errorf("the levels are %v", levels)
	}
}

func written(t *testing.T, shop *jobshop.Shop) string {
	t.Helper()
	var file strings.Builder
	if err := format.Write(&file, shop, format.JSON); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestFinerTicksChangeNoNumber(t *testing.T) {
	shop := formattest.MustRead(t, everything)
	finer, err := parts.Refine(shop, measure.NewScale(jobshop.Units{Decimals: 3}))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(written(t, shop), strings.Replace(written(t, finer), `, "decimals": 3`, "", 1)); diff != "" {
		t.Error(diff)
	}
}

func TestPlacementsComeBack(t *testing.T) {
	shop := formattest.MustRead(t, everything)
	want := jobshop.NewTimetable(shop)
	want.Set(0, 0, jobshop.Slot{Machine: 1, Start: 1, End: 2})
	want.Place(0, 1, jobshop.Placement{Slot: jobshop.Slot{Machine: 2, Start: 1, End: 2}, Helpers: []int{4}})
	want.Place(1, 0, jobshop.Placement{Slot: jobshop.Slot{Start: 2, End: 8}, Helpers: []int{3, 2}, Handovers: []jobshop.Handover{{To: 4, At: 6}}})
	want.Set(1, 1, jobshop.Slot{Machine: 2, Start: 9, End: 11})
	want.Set(1, 2, jobshop.Slot{Machine: jobshop.Absent})
	want.Place(1, 3, jobshop.Placement{Slot: jobshop.Slot{Start: 13, End: 14}, Setter: new(3)})
	want.Set(2, 0, jobshop.Slot{Machine: jobshop.Absent})
	file := func(s *jobshop.Timetable) []byte {
		var b bytes.Buffer
		if err := format.WriteSchedule(&b, format.Document{Result: jobshop.Result{Schedule: s}}, format.JSON); err != nil {
			t.Fatal(err)
		}
		return b.Bytes()
	}
	doc, err := format.ReadSchedule(bytes.NewReader(file(want)), shop)
	if err != nil {
		t.Fatal(err)
	}
	_, old, err := format.ReadOldSchedule(bytes.NewReader(file(want)), shop)
	if err != nil {
		t.Fatal(err)
	}
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		p, was := want.Placement(ref.Job, ref.Operation), old.Placement(ref.Job, ref.Operation)
		if diff := cmp.Diff(p, doc.Schedule.Placement(ref.Job, ref.Operation)); diff != "" {
			t.Errorf("%v: %s", ref, diff)
		}
		if was.End != p.End || (was.Machine == jobshop.Absent) != (p.Machine == jobshop.Absent) || (was.Setter == nil) != (p.Setter == nil) || len(was.Handovers) != len(p.Handovers) {
			t.Errorf("%v: the old schedule has %+v, want %+v", ref, was, p)
		}
	}
	if !old.Declined(2) || old.Completion(1) != 14 {
		t.Errorf("in the old schedule, C is declined: %v, and B ends at %d", old.Declined(2), old.Completion(1))
	}
}

func TestFaultsInRulesArePlaced(t *testing.T) {
	edited := func(old, with string) string { return strings.Replace(everything, old, with, 1) }
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "setter", File: edited(`["sam"]`, `["tom"]`), Want: `error: line 3 … unknown machine "tom"`},
		{Name: "no capacity", File: edited(`"capacity": 5`, `"capacity": 0`), Want: `error: line 5 … above 0`},
		{Name: "levels alone", File: edited(`"capacity": 5,`, ``), Want: `error: line 5 … no capacity`},
		{Name: "fractional level", File: edited(`8, 3]`, `8, 2.5]`), Want: `error: line 5 … smaller unit`},
		{Name: "delivery", File: edited(`[12, 4]`, `[12]`), Want: `error: line 7 … [time, amount]`},
		{Name: "site", File: edited(`"from": "hall"`, `"from": "yard"`), Want: `error: line 8 … "yard"`},
		{Name: "material", File: edited(`{"glue": 3}`, `{"gum": 3}`), Want: `error: line 15 … unknown material "gum"`},
		{Name: "material twice", File: edited(`{"glue": 3}`, `{"glue": 3, "glue": 1}`), Want: `error: line 15 … twice`},
		{Name: "linked name", File: edited(`"operation": "dry"`, `"operation": "wet"`), Want: `error: line 19 … no operation named "wet"`},
		{Name: "linked position", File: edited(`"operation": 1`, `"operation": 4`), Want: `error: line 19 … 0 to 3`},
		{Name: "short", File: strings.Replace(edited(`0.25`, `6.75`), `"penalty": 70,`, "", 1), Want: `error: need 6.75 … 6.5 ever come`},
	})
}

func TestOtherLayoutsHoldARuleOrRefuseIt(t *testing.T) {
	const plain = `{"version": 1, "machines": [{"name": "M0"}, {"name": "M1"}], "jobs": [{"name": "J1", "operations": [
		{"modes": [{"machine": "M0", "duration": 1}]}, {"modes": [{"machine": "M1", "duration": 2}]}]}]}`
	for _, edit := range [][2]string{
		{`"name": "M0"`, `"capacity": 2`}, {`"name": "M0"`, `"setters": ["M1"]`}, {`"name": "M0"`, `"site": "hall"`},
		{`"version": 1`, `"materials": [{"name": "glue", "stock": 1}]`}, {`"version": 1`, `"travel": [{"from": "M0", "to": "M1", "duration": 1}]`},
		{`"name": "J1"`, `"penalty": 0`}, {`"duration": 1}]`, `"keep": true`}, {`"duration": 2}]`, `"parallel": true`},
		{`"duration": 2}]`, `"route": "a"`}, {`"duration": 2}]`, `"after": [{"operation": 0}]`},
	} {
		shop := formattest.MustRead(t, strings.Replace(plain, edit[0], edit[0]+", "+edit[1], 1))
		for _, layout := range []format.Layout{format.Standard, format.Flexible, format.Taillard, format.CSV} {
			if err := format.Write(new(bytes.Buffer), shop, layout); !errors.Is(err, jobshop.ErrUnsupported) {
				formattest.RoundTrip(t, shop, layout)
			}
		}
	}
}
