package schedule_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/xlsx"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// slotsDone returns the slots of the operations that are done, sorted.
func slotsDone(t *jobshop.Timetable) (done []string) {
	for op, slot := range formattest.Slots(t) {
		if ref := t.Shop().Ref(op); t.Slot(ref.Job, ref.Operation).Machine != jobshop.Absent {
			done = append(done, slot)
		}
	}
	slices.Sort(done)
	return done
}

func TestSchedulesUnderEveryRuleComeBack(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := anyplan.Shop(t)
		want, layout := anyplan.Of(t, shop), rapid.SampledFrom([]format.Layout{format.JSON, format.CSV, format.XLSX}).Draw(t, "layout")
		options := []format.Option{xlsx.Workbooks(), format.WithNotes(func(note string) { t.Error(note) })}
		var file bytes.Buffer
		if err := format.WriteSchedule(&file, format.Document{Result: jobshop.Result{Schedule: want}}, layout, options...); err != nil {
			t.Fatal(err)
		}
		doc, err := format.ReadSchedule(bytes.NewReader(file.Bytes()), shop, options...)
		if err != nil {
			t.Fatal(err)
		}
		_, old, err := format.ReadOldSchedule(&file, shop, options...)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(formattest.Slots(want), formattest.Slots(doc.Schedule)); diff != "" {
			t.Fatalf("(-written +read):\n%s", diff)
		}
		// An old plan is matched by names. It lists its jobs as the file does, and a table leaves out the declined ones.
		if diff := cmp.Diff(slotsDone(want), slotsDone(old)); diff != "" {
			t.Fatalf("(-written +read as an old plan):\n%s", diff)
		}
	})
}
