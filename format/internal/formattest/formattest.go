// Package formattest holds what the tests of the packages under format share.
package formattest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/jobshoptest"
)

// Monday is the origin of the tests' dates.
var Monday = time.Date(2027, 3, 1, 8, 0, 0, 0, time.UTC)

// Diff compares two shops' machines, jobs and units. It ignores how many ticks make a unit.
func Diff(want, got *jobshop.Shop) string {
	labels := func(shop *jobshop.Shop) (all []string) {
		machines, jobs := parts.Of(shop)
		for _, machine := range machines {
			all = append(all, machine.Name)
		}
		for _, job := range jobs {
			for _, op := range job.Operations {
				all = append(all, op.Name)
			}
		}
		return append(all, shop.Units().Unit.String(), shop.Units().Origin.String(), Describe(shop))
	}
	if diff := cmp.Diff(labels(want), labels(got)); diff != "" || want.Units().Decimals != got.Units().Decimals {
		return diff
	}
	both := func(machines []jobshop.Machine, jobs []jobshop.Job) []any { return []any{machines, jobs} }
	return cmp.Diff(both(parts.Of(want)), both(parts.Of(got)), cmpopts.EquateEmpty()) +
		cmp.Diff(want.Logistics(), got.Logistics(), cmpopts.EquateEmpty())
}

// Shops generates shops in all kinds of units, under names that need quoting or guarding.
func Shops(c jobshoptest.Config) *rapid.Generator[*jobshop.Shop] {
	awkward := rapid.SampledFrom([]string{"", "=1+1 ", "@", "+", "-", "'=", `12" `, "a,b;", "Säge ", "旋盤", "0.", "<b>&"})
	return rapid.Custom(func(t *rapid.T) *jobshop.Shop {
		machines, jobs := parts.Of(jobshoptest.Shops(c).Draw(t, "shop"))
		prefix := awkward.Draw(t, "prefix")
		for m := range machines {
			machines[m].Name = prefix + machines[m].Name
		}
		for j := range jobs {
			jobs[j].Name = prefix + jobs[j].Name
			jobs[j].Operations[0].Name = strings.TrimSpace(awkward.Draw(t, "name"))
		}
		shop, err := jobshop.NewShop(machines, jobs)
		if err != nil {
			t.Fatal(err)
		}
		units := jobshop.Units{Decimals: rapid.IntRange(0, 4).Draw(t, "decimals")}
		units.Unit = rapid.SampledFrom([]time.Duration{0, time.Minute, time.Hour, 15 * time.Minute}).Draw(t, "unit")
		if units.Unit > 0 && rapid.Bool().Draw(t, "dates") {
			units.Origin = Monday
		}
		return shop.WithUnits(units).WithName("week 9")
	})
}

// RepeatsMachine reports whether an operation has two modes on one machine with the same needs, which no table holds.
func RepeatsMachine(shop *jobshop.Shop) bool {
	for j := range shop.NumJobs() {
		for _, op := range shop.Job(j).Operations {
			seen := map[string]bool{}
			for _, mode := range op.Modes {
				key := fmt.Sprint(mode.Machine, mode.Needs)
				if seen[key] {
					return true
				}
				seen[key] = true
			}
		}
	}
	return false
}

// Schedule returns a feasible schedule of the shop.
func Schedule(t rapid.TB, shop *jobshop.Shop) *jobshop.Timetable {
	e, timetable := jobshop.Encoding{}, jobshop.NewTimetable(shop)
	for op := range shop.NumOperations() {
		e.Order = append(e.Order, op)
	}
	if err := (jobshop.GapFilling{}).Decode(timetable, e); err != nil {
		t.Fatal(err)
	}
	return timetable
}

// Slots lists a schedule's slots, by name and in units.
func Slots(s *jobshop.Timetable) (slots []string) {
	shop := s.Shop()
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		slot := s.Slot(ref.Job, ref.Operation)
		slots = append(slots, fmt.Sprintf("%s/%d %s %s-%s", shop.Job(ref.Job).Name, ref.Operation+1, shop.Machine(slot.Machine).Name,
			shop.Units().Format(slot.Start), shop.Units().Format(slot.End)))
		for _, helper := range s.Helpers(ref.Job, ref.Operation) {
			slots[op] += " with " + shop.Machine(helper).Name
		}
	}
	return slots
}

// RoundTrip checks that a shop which is written is read back the same.
func RoundTrip(t rapid.TB, shop *jobshop.Shop, layout format.Layout, options ...format.Option) *jobshop.Shop {
	var file bytes.Buffer
	if err := format.Write(&file, shop, layout, options...); err != nil {
		t.Fatalf("%v\n%s", err, Describe(shop))
	}
	back, err := format.Read(bytes.NewReader(file.Bytes()), options...)
	if err != nil {
		t.Fatalf("%v\n%.2000q", err, file.Bytes())
	}
	if diff := Diff(shop, back); diff != "" {
		t.Fatalf("%s changed the shop:\n%s", layout, diff)
	}
	return back
}

// RoundTripSchedule checks that both readers give back a schedule of the shop that is written.
func RoundTripSchedule(t rapid.TB, shop *jobshop.Shop, layout format.Layout, options ...format.Option) {
	var file bytes.Buffer
	want := Schedule(t, shop)
	if err := format.WriteSchedule(&file, format.Document{Result: jobshop.Result{Schedule: want}}, layout, options...); err != nil {
		t.Fatal(err)
	}
	doc, err := format.ReadSchedule(bytes.NewReader(file.Bytes()), shop, options...)
	if err != nil {
		t.Fatalf("%v\n%.2000q", err, file.Bytes())
	}
	current, old, err := format.ReadOldSchedule(&file, shop, options...)
	if err != nil || current != shop || doc.Schedule.Shop() != shop {
		t.Fatalf("the schedule is not of the same shop (%v)", err)
	}
	if diff := cmp.Diff(Slots(want), Slots(doc.Schedule)) + cmp.Diff(Slots(want), Slots(old)); diff != "" {
		t.Fatalf("%s changed the schedule:\n%s", layout, diff)
	}
}

// WantError checks that an error is a file's, and that its message holds each of the words.
func WantError(t testing.TB, err error, words ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", words)
	}
	if !errors.Is(err, jobshop.ErrInvalid) && !errors.Is(err, jobshop.ErrUnsupported) {
		t.Errorf("%v: wraps no sentinel", err)
	}
	if strings.ContainsFunc(err.Error(), unicode.IsControl) {
		t.Errorf("%q: holds a control code", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%v: lacks %q", err, word)
		}
	}
}

// CheckRead is the property of every reader: it gives a clean error, or a shop that JSON holds.
func CheckRead(t *testing.T, data []byte, options ...format.Option) {
	shop, err := format.Read(bytes.NewReader(data), options...)
	if err != nil {
		WantError(t, err)
	} else if shop.NumMachines() < 1000 {
		RoundTrip(t, shop, format.JSON)
	}
}

// Reading is a file and what it must give: a shop as Describe writes it, or, after
// "error: ", the words of an error, separated by " … ".
type Reading struct {
	Name, File, Want string
	Options          []format.Option
	Note             string
}

// CheckReadings reads each file in a test of its own.
func CheckReadings(t *testing.T, readings []Reading) {
	for _, r := range readings {
		t.Run(r.Name, func(t *testing.T) {
			var notes string
			shop, err := format.Read(strings.NewReader(r.File), append(r.Options, format.WithFlagNames(), format.WithNotes(func(note string) { notes += note + "\n" }))...)
			if words, fails := strings.CutPrefix(r.Want, "error: "); fails {
				WantError(t, err, strings.Split(words, " … ")...)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(r.Want, Describe(shop)); diff != "" {
				t.Error(diff)
			}
			if !strings.Contains(notes, r.Note) || r.Note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, r.Note)
			}
		})
	}
}

// MustRead reads a shop from text.
func MustRead(t testing.TB, text string, options ...format.Option) *jobshop.Shop {
	t.Helper()
	shop, err := format.Read(strings.NewReader(text), options...)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// Seed gives a fuzz test the readings and the files.
func Seed(f *testing.F, readings []Reading, files ...string) {
	for _, r := range readings {
		f.Add([]byte(r.File))
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
}
