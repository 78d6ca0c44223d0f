package jobshop_test

import (
	"reflect"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/spec"
)

func TestSpecHasTheModel(t *testing.T) {
	var compare func(public, generated reflect.Type)
	compare = func(public, generated reflect.Type) {
		kind := public.Kind()
		if kind != generated.Kind() || public.Size() != generated.Size() || kind == reflect.Struct && public.NumField() != generated.NumField() {
			t.Fatalf("%v differs from %v: run go generate ./internal/model/spec", public, generated)
		}
		if kind == reflect.Slice || kind == reflect.Pointer {
			compare(public.Elem(), generated.Elem())
		}
		for i := 0; kind == reflect.Struct && i < public.NumField(); i++ {
			if a, b := public.Field(i), generated.Field(i); a.Name != b.Name {
				t.Fatalf("%v has %s where %v has %s: run go generate ./internal/model/spec", public, a.Name, generated, b.Name)
			}
			compare(public.Field(i).Type, generated.Field(i).Type)
		}
	}
	compare(reflect.TypeFor[jobshop.Job](), reflect.TypeFor[spec.Job]())
	compare(reflect.TypeFor[jobshop.Machine](), reflect.TypeFor[spec.Machine]())
	compare(reflect.TypeFor[jobshop.Logistics](), reflect.TypeFor[spec.Logistics]())
	compare(reflect.TypeFor[jobshop.Placement](), reflect.TypeFor[spec.Placement]())
}
