package jobshoptest_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func featuresOf(shop *jobshop.Shop) map[jobshoptest.Feature]bool {
	f := flat.Of(shop)
	return map[jobshoptest.Feature]bool{
		jobshoptest.Flexible: f.Has.Flexible, jobshoptest.ZeroDurations: f.Has.Zero, jobshoptest.LongTimes: f.Horizon > math.MaxUint32,
		jobshoptest.Lags: f.Has.Lags, jobshoptest.Releases: f.Has.Releases, jobshoptest.DueDates: f.Has.Due,
		jobshoptest.Assembly: f.Has.Assembly, jobshoptest.ReadyTimes: f.Has.Ready, jobshoptest.Calendars: f.Has.Calendars,
		jobshoptest.Setups: f.Has.Setups, jobshoptest.FixedWork: f.Has.Fixed,
	}
}

func TestShopsMixEveryPairOfFeatures(t *testing.T) {
	together := map[[2]jobshoptest.Feature]int{}
	for seed := range 300 {
		has := featuresOf(jobshoptest.Shops(jobshoptest.Config{}).Example(seed))
		for a := range has {
			for b := range has {
				if has[a] && has[b] {
					together[[2]jobshoptest.Feature{a, b}]++
				}
			}
		}
	}
	for a := jobshoptest.Flexible; a <= jobshoptest.FixedWork; a <<= 1 {
		for b := a; b <= jobshoptest.FixedWork; b <<= 1 {
			if n := together[[2]jobshoptest.Feature{a, b}]; n < 10 {
				t.Errorf("only %d of 300 shops have features %b", n, a|b)
			}
		}
	}
}

func TestShopsKeepToTheirConfig(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		c := jobshoptest.Config{
			MaxOperations: rapid.IntRange(1, 40).Draw(t, "operations"), MaxMachines: rapid.IntRange(1, 6).Draw(t, "machines"),
			Without: jobshoptest.Feature(rapid.Uint32().Draw(t, "without")),
		}
		shop := jobshoptest.Shops(c).Draw(t, "shop")
		if shop.NumOperations() > c.MaxOperations || shop.NumMachines() > c.MaxMachines {
			t.Fatalf("%d operations on %d machines", shop.NumOperations(), shop.NumMachines())
		}
		for feature, present := range featuresOf(shop) {
			if present && c.Without&feature != 0 {
				t.Fatalf("the shop has feature %b", feature)
			}
		}
	})
}

// Optimum skips orders that repeat a schedule. Decoding them all must give the same.
func TestOptimumIsTheBestOfAllEncodings(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 5}).Draw(t, "shop")
		objective, want := jobshoptest.Objectives().Draw(t, "objective"), int64(math.MaxInt64)
		objective.Earliness = 0
		dst, n := jobshop.NewTimetable(shop), shop.NumOperations()
		machines := make([]int, n)
		var extend func(order []int)
		extend = func(order []int) {
			if len(order) == n {
				if err := semiActive(dst, jobshop.Encoding{Order: order, Machines: machines}); err != nil {
					t.Fatal(err)
				}
				want = min(want, objective.Cost(dst))
			}
			for op := range n {
				if ref := shop.Ref(op); !slices.Contains(order, op) {
					for _, mode := range shop.Job(ref.Job).Operations[ref.Operation].Modes {
						machines[op] = mode.Machine
						extend(append(order, op))
					}
				}
			}
		}
		extend(nil)
		if got, err := jobshoptest.Optimum(shop, objective); got != want || err != nil {
			t.Fatalf("got %d and error %v, want %d", got, err, want)
		}
	})
}

func TestOptimumRefuses(t *testing.T) {
	large, err := jobshoptest.Classic(4, 4, 1)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := jobshoptest.Optimum(large, jobshop.Objective{}); !errors.Is(err, jobshop.ErrUnsupported) {
		t.Errorf("16 operations gave %v", err)
	}
	if _, err := jobshoptest.Optimum(nil, jobshop.Objective{}); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("no shop gave %v", err)
	}
}

// noteFields records for each exported field under v, as "Type.Field", whether it was ever set.
func noteFields(v reflect.Value, set map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			noteFields(v.Elem(), set)
		}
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

func TestShopsSetEveryFieldOfTheModel(t *testing.T) {
	set := map[string]bool{}
	for seed := range 100 {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Example(seed)
		noteFields(reflect.ValueOf(shop.Logistics()), set)
		for m := range shop.NumMachines() {
			noteFields(reflect.ValueOf(shop.Machine(m)), set)
		}
		for j := range shop.NumJobs() {
			noteFields(reflect.ValueOf(shop.Job(j)), set)
		}
	}
	for name, ever := range set {
		if !ever {
			t.Errorf("no shop sets %s", name)
		}
	}
}

func TestShopsMixEveryRuleWithFixedWork(t *testing.T) {
	counts := map[string]int{}
	for seed := range 200 {
		has := flat.Of(jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Example(seed)).Has
		for rule, present := range reflect.ValueOf(has).Fields() {
			if present.Bool() && has.Fixed {
				counts[rule.Name]++
			}
		}
	}
	for rule := range reflect.TypeFor[flat.Features]().Fields() {
		if counts[rule.Name] < 3 {
			t.Errorf("only %d of 200 shops have %s and fixed work", counts[rule.Name], rule.Name)
		}
	}
}
