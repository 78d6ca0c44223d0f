package jobshop_test

import (
	"reflect"
	"testing"

	"github.com/jobshop/jobshop"
)

func TestShopKeepsItsOwnCopyOfStepsAndLabels(t *testing.T) {
	jobs := func() []jobshop.Job {
		modes := []jobshop.Mode{{Duration: 1}}
		return []jobshop.Job{
			{Name: "plain", Operations: []jobshop.Operation{{Modes: modes}}},
			{Name: "marked", Labels: []jobshop.Label{{"Customer", "Acme"}, {"Note", "=1+1"}}, Operations: []jobshop.Operation{
				{Modes: modes, Step: "0010", Labels: []jobshop.Label{{"Drawing", "D-1"}}},
				{Modes: modes},
				{Modes: modes, Step: "30", Labels: []jobshop.Label{{"Drawing", "D-3"}, {"Gauge", "G"}}},
			}},
			{Name: "last", Operations: []jobshop.Operation{{Modes: modes}}},
		}
	}
	given := jobs()
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 1), given)
	if err != nil {
		t.Fatal(err)
	}
	for _, job := range []jobshop.Job{given[1], shop.Job(1)} {
		job.Labels[0].Value, job.Operations[0].Labels[0].Value = "edited", "edited"
	}
	for j, want := range jobs() {
		if got := shop.Job(j); !reflect.DeepEqual(got, want) {
			t.Errorf("job %d is %+v, want %+v", j, got, want)
		}
	}
}
