package schedule_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

// readsBack checks that a table gives the schedule, without a note.
func readsBack(t *testing.T, file string, want *jobshop.Timetable) {
	t.Helper()
	doc, err := format.ReadSchedule(strings.NewReader(file), want.Shop(), format.WithNotes(func(note string) { t.Error(note) }))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(formattest.Slots(want), formattest.Slots(doc.Schedule)); diff != "" {
		t.Error(diff)
	}
}

func csvOf(t *testing.T, schedule *jobshop.Timetable) string {
	t.Helper()
	var file strings.Builder
	if err := format.WriteSchedule(&file, format.Document{Result: jobshop.Result{Schedule: schedule}}, format.CSV); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestTableCarriesThePlannersText(t *testing.T) {
	schedule := formattest.WallSchedule(t)
	file := csvOf(t, schedule)
	if diff := cmp.Diff(`Job,Step,Machine,Start,End,Own step,Setup start,Working time (h),Customer,Own End date,Drawing
Gate,1,saw,2027-03-01 08:00,2027-03-01 15:00,1,,7,'=Acme,soon,D-1
Gate,2,paint,2027-03-01 15:00,2027-03-01 16:00,0020,,1,"'=Acme; Bolt",soon,
Rail,1,saw,2027-03-02 09:00,2027-03-03 10:00,Op 10,2027-03-01 15:00,9,,,
`, file); diff != "" {
		t.Error(diff)
	}
	readsBack(t, file, schedule)
	_, old, err := format.ReadOldSchedule(strings.NewReader(file), schedule.Shop())
	if err != nil || old.Shop().Job(0).Operations[1].Step != "0020" {
		t.Errorf("the old schedule lacks its steps (%v)", err)
	}
}

func TestStepsMayBeThePlannersOwn(t *testing.T) {
	for _, steps := range [][]any{{"0020", "Op 10", 1}, {2, 1, 1}} {
		readsBack(t, fmt.Sprintf("Machine,Start,End,Job,Step\npaint,7,8,Gate,%v\nsaw,25,50,Rail,%v\nsaw,0,7,Gate,%v\n", steps...), formattest.WallSchedule(t))
	}
}

func TestManyLabelsShareAColumn(t *testing.T) {
	job := jobshop.Job{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: 1}}}}}
	for i := range 102 {
		job.Labels = append(job.Labels, jobshop.Label{Name: fmt.Sprint("L", i), Value: "v"})
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 1), []jobshop.Job{job})
	if err != nil {
		t.Fatal(err)
	}
	schedule := formattest.Schedule(t, shop)
	file := csvOf(t, schedule)
	if !strings.Contains(file, ",L99,Other labels\n") || !strings.HasSuffix(file, `,v,"L100: v; L101: v"`+"\n") {
		t.Error(file)
	}
	readsBack(t, file, schedule)
}
