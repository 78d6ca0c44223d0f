package jobshoptest_test

import (
	"reflect"
	"testing"

	"github.com/jobshop/jobshop/jobshoptest"
)

// noteFields records, for each exported field within v, whether it has been seen with a value.
func noteFields(v reflect.Value, set map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		noteFields(v.Elem(), set)
	case reflect.Slice:
		for i := range v.Len() {
			noteFields(v.Index(i), set)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() {
				name := v.Type().Name() + "." + field.Name
				set[name] = set[name] || !v.Field(i).IsZero()
				noteFields(v.Field(i), set)
			}
		}
	default:
	}
}

func TestGeneratorsCoverEveryField(t *testing.T) {
	set := map[string]bool{}
	for seed := range 200 {
		shop := jobshoptest.Shops(jobshoptest.Config{With: jobshoptest.AllFeatures}).Example(seed)
		for j := range shop.NumJobs() {
			noteFields(reflect.ValueOf(shop.Job(j)), set)
		}
		for m := range shop.NumMachines() {
			noteFields(reflect.ValueOf(shop.Machine(m)), set)
		}
		noteFields(reflect.ValueOf(jobshoptest.Objectives().Example(seed)), set)
	}
	// These are text that no rule reads, and costs that TestOptimizer adds itself.
	for _, name := range []string{"Job.Labels", "Operation.Labels", "Operation.Name", "Operation.Step", "Objective.Custom", "Objective.Then"} {
		delete(set, name)
	}
	for name, seen := range set {
		if !seen {
			t.Errorf("no generator sets %s", name)
		}
	}
}
