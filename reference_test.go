package jobshop_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func readShared(t *testing.T, name string) *jobshop.Shop {
	t.Helper()
	shop, err := format.ReadFile(testkit.Shared(t, "instances/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestPreemptiveBoundOfPublicShops(t *testing.T) {
	check := func(shop *jobshop.Shop, want int64) {
		if got := lowerBound(t, shop, jobshop.Objective{}); got != want {
			t.Errorf("%s: bound %d, want %d", shop.Name(), got, want)
		}
	}
	for n, want := range map[int]int64{39: 1791, 40: 1617, 51: 2760} {
		shop, err := benchmark.Taillard(n)
		if err != nil {
			t.Fatal(err)
		}
		check(shop, want)
	}
	t.Run("abz5", func(t *testing.T) { check(readShared(t, "jsp/abz5.txt"), 1028) })
}

func TestNoBoundExceedsABestKnownCost(t *testing.T) {
	data, err := os.ReadFile(testkit.Shared(t, "instances/reference.csv"))
	if err != nil {
		t.Fatal(err)
	}
	const file, objective, bestKnown = 2, 6, 8
	for _, line := range strings.Fields(string(data))[1:] {
		row := strings.Split(line, ",")
		if strings.HasPrefix(row[file], "large/") {
			continue
		}
		var best int64
		o, err := jobshop.ParseObjective(row[objective])
		if _, scanErr := fmt.Sscan(row[bestKnown], &best); err != nil || scanErr != nil {
			t.Fatalf("cannot read %q", line)
		}
		if bound := lowerBound(t, readShared(t, row[file]), o); bound > best {
			t.Errorf("%s: bound %d, and a schedule of cost %d is known", row[file], bound, best)
		}
	}
}

// judge hands each line of its input, an instance and a schedule, to the reference checker.
const judge = `
import json, sys
sys.path.insert(0, sys.argv[1])
import check
for line in sys.stdin:
    try:
        print(*check.check(*json.loads(line)).values())
    except check.Broken:
        print("broken")
`

func TestAgreesWithTheReferenceChecker(t *testing.T) {
	tools := filepath.Dir(testkit.Shared(t, "tools/check.py"))
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip(err)
	}
	var input bytes.Buffer
	var verdicts []string
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range 300 {
		shop := withDisjointShifts(t, jobshoptest.Shops(jobshoptest.Config{MaxOperations: 12}).Example(seed))
		s := decode(t, decoders[seed%len(decoders)], shop, jobshoptest.Encodings(shop).Example(seed))
		for try := range 8 {
			variant := s.Clone()
			if try > 0 {
				nudge(variant, rng)
			}
			verdict := "broken"
			if m := jobshop.Measure(variant); jobshop.Validate(variant) == nil {
				verdict = fmt.Sprint(m.Makespan, m.Tardiness, m.Tardy, m.MaxTardiness, m.FlowTime, m.Setup)
			}
			verdicts = append(verdicts, verdict)
			writeCase(t, &input, variant)
		}
	}
	cases := strings.Split(input.String(), "\n")
	python := exec.CommandContext(t.Context(), "python3", "-B", "-c", judge, tools)
	python.Stdin = &input
	out, err := python.CombinedOutput()
	answers := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(out), "\r", "")), "\n")
	if err != nil || len(answers) != len(verdicts) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, answer := range answers {
		if verdicts[i] != answer {
			t.Fatalf("got %q, and the checker %q, for\n%s", verdicts[i], answer, cases[i])
		}
	}
	if broken := strings.Count(string(out), "broken"); broken < len(answers)/4 || broken > len(answers)*3/4 {
		t.Errorf("%d of %d schedules are broken: one side is hardly tested", broken, len(answers))
	}
}

// withDisjointShifts trims shifts that overlap, which the checker would count twice.
func withDisjointShifts(t *testing.T, shop *jobshop.Shop) *jobshop.Shop {
	machines, jobs := partsOf(shop)
	for m := range machines {
		open, covered := machines[m].Shifts.Open, int64(0)
		slices.SortFunc(open, func(a, b jobshop.Interval) int { return cmp.Compare(a.Start, b.Start) })
		for i, shift := range open {
			open[i] = span(max(shift.Start, covered), max(shift.End, covered))
			covered = open[i].End
		}
	}
	return newShop(t, machines, jobs...)
}

// nudge moves, stretches or reassigns one operation a little.
func nudge(s *jobshop.Timetable, rng *rand.Rand) {
	ref := s.Shop().Ref(rng.IntN(s.Shop().NumOperations()))
	slot, by := s.Slot(ref.Job, ref.Operation), rng.Int64N(7)-3
	switch rng.IntN(6) {
	case 0:
		slot.Machine = rng.IntN(s.Shop().NumMachines())
	case 1:
		slot.End += by
	default:
		slot.Start, slot.End = slot.Start+by, slot.End+by
	}
	s.Set(ref.Job, ref.Operation, slot)
}

func writeCase(t *testing.T, w *bytes.Buffer, s *jobshop.Timetable) {
	var instance bytes.Buffer
	if err := format.Write(&instance, s.Shop(), format.JSON); err != nil {
		t.Fatal(err)
	}
	var operations []map[string]any
	for number, slot := range slotsOf(s) {
		ref := s.Shop().Ref(number)
		operations = append(operations, map[string]any{"job": ref.Job, "operation": ref.Operation, "machine": slot.Machine, "start": slot.Start, "end": slot.End})
	}
	schedule := map[string]any{"makespan": jobshop.Makespan(s), "operations": operations}
	if err := json.NewEncoder(w).Encode([]any{json.RawMessage(instance.Bytes()), schedule}); err != nil {
		t.Fatal(err)
	}
}
