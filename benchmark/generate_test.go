package benchmark_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func generate(t *testing.T, name string) *jobshop.Shop {
	t.Helper()
	shop, err := benchmark.Generate(name)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestTaillardEqualsThePublishedFiles(t *testing.T) {
	for n := 1; n <= 80; n++ {
		name := fmt.Sprintf("ta%02d", n)
		published, err := os.ReadFile(testkit.Shared(t, "instances/jsp/"+name+".txt"))
		if err != nil {
			t.Fatal(err)
		}
		shop := generate(t, name)
		got := []string{strconv.Itoa(shop.NumJobs()), strconv.Itoa(shop.NumMachines())}
		for j := range shop.NumJobs() {
			for _, op := range shop.Job(j).Operations {
				got = append(got, strconv.Itoa(op.Modes[0].Machine), fmt.Sprint(op.Modes[0].Duration))
			}
		}
		if diff := cmp.Diff(strings.Fields(string(published)), got); diff != "" {
			t.Errorf("%s (-published +generated):\n%s", name, diff)
		}
	}
}

// Published results name these shops, so no release may change them.
func TestNamesKeepTheirShops(t *testing.T) {
	want := map[string]uint32{"ta01": 922584330, "ta80": 3855850602, "random-30x7-5": 1498611342, "workshop-200-1": 328914227}
	got := map[string]uint32{}
	for name := range want {
		shop, sum := generate(t, name), crc32.NewIEEE()
		for j := range shop.NumJobs() {
			job := shop.Job(j)
			due, _ := json.Marshal([]*int64{job.Due, job.Weight})
			fmt.Fprintf(sum, "%d %v\n", job.Release, due)
			for _, op := range job.Operations {
				for _, mode := range op.Modes {
					fmt.Fprintln(sum, op.Family, mode.Machine, mode.Duration)
				}
			}
		}
		for m := range shop.NumMachines() {
			for _, setup := range shop.Machine(m).Setups {
				fmt.Fprintln(sum, setup.From, setup.To, setup.Duration)
			}
		}
		got[name] = sum.Sum32()
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("checksums (-want +got):\n%s", diff)
	}
}

func TestRandomJobsVisitEveryMachineOnce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		jobs, machines := rapid.IntRange(1, 20).Draw(t, "jobs"), rapid.IntRange(1, 20).Draw(t, "machines")
		shop, err := benchmark.Random(jobs, machines, rapid.Uint64().Draw(t, "seed"))
		if err != nil || shop.NumJobs() != jobs || shop.NumOperations() != jobs*machines {
			t.Fatalf("got a shop of the wrong size, or the error %v", err)
		}
		for j := range jobs {
			visited := map[int]bool{}
			for _, op := range shop.Job(j).Operations {
				visited[op.Modes[0].Machine] = true
				if d := op.Modes[0].Duration; d < 1 || d > 99 {
					t.Fatalf("job %d has the duration %d", j, d)
				}
			}
			if len(visited) != machines {
				t.Fatalf("job %d visits %d of %d machines", j, len(visited), machines)
			}
		}
	})
}

func TestWorkshopHasExactlyItsOperations(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 500).Draw(t, "operations")
		shop, err := benchmark.Workshop(n, rapid.Uint64().Draw(t, "seed"))
		if err != nil {
			t.Fatal(err)
		}
		if shop.NumOperations() != n {
			t.Fatalf("got %d operations", shop.NumOperations())
		}
	})
}

func TestWorkshopsCannotBeOnTime(t *testing.T) {
	for _, name := range []string{"workshop-200-1", "workshop-200-2", "workshop-2000-1"} {
		bound, err := jobshop.LowerBound(generate(t, name), jobshop.Objective{Tardiness: 1})
		if err != nil || bound <= 0 {
			t.Errorf("%s: the bound on tardiness is %d, with the error %v", name, bound, err)
		}
	}
}

func TestSeedsDiffer(t *testing.T) {
	for _, prefix := range []string{"random-10x10-", "workshop-100-"} {
		a, _ := json.Marshal(generate(t, prefix+"1").Job(0))
		b, _ := json.Marshal(generate(t, prefix+"2").Job(0))
		if string(a) == string(b) {
			t.Errorf("%s1 and %[1]s2 begin with the same job: %s", prefix, a)
		}
	}
}

func TestBadNames(t *testing.T) {
	for name, want := range map[string]error{
		"":                                  benchmark.ErrUnknownName,
		"ft06":                              benchmark.ErrUnknownName,
		"ta01.txt":                          benchmark.ErrUnknownName,
		"random-10x10":                      benchmark.ErrUnknownName,
		"ta00":                              jobshop.ErrInvalid,
		"ta81":                              jobshop.ErrInvalid,
		"random-0x5-1":                      jobshop.ErrInvalid,
		"random-5x0-1":                      jobshop.ErrInvalid,
		"random-2000000000x2000000000-1":    jobshop.ErrInvalid,
		"random-1x2000000-1":                jobshop.ErrInvalid,
		"workshop-0-1":                      jobshop.ErrInvalid,
		"workshop-5000001-1":                jobshop.ErrInvalid,
		"workshop-9-9999999999999999999999": jobshop.ErrInvalid,
	} {
		if _, err := benchmark.Generate(name); !errors.Is(err, want) {
			t.Errorf("Generate(%q) gave %v, want %v", name, err, want)
		}
	}
}

func TestPlantsHaveEveryRuleAndNeverChange(t *testing.T) {
	for _, n := range []int{1, 7, 1100} {
		if got := generate(t, fmt.Sprintf("plant-%d-3", n)).NumOperations(); got != n {
			t.Errorf("a plant of %d operations has %d", n, got)
		}
	}
	shop := generate(t, "plant-200-1")
	whole, err := json.Marshal(jobshop.NewTimetable(shop))
	if sum := crc32.ChecksumIEEE(whole); sum != 753116674 || err != nil {
		t.Errorf("the checksum is %d, and the error %v", sum, err)
	}
	for _, field := range []string{"Needs", "For", "Batch", "Size", "Lots", "Price"} {
		if !bytes.Contains(whole, []byte(`"`+field+`":`)) {
			t.Errorf("it has no %s", field)
		}
	}
}

func TestFactoriesHaveEveryRuleAndNeverChange(t *testing.T) {
	for _, n := range []int{1, 7, 1100} {
		if got := generate(t, fmt.Sprintf("factory-%d-3", n)).NumOperations(); got != n {
			t.Errorf("a factory of %d operations has %d", n, got)
		}
	}
	whole, err := json.Marshal(jobshop.NewTimetable(generate(t, "factory-200-1")))
	if sum := crc32.ChecksumIEEE(whole); sum != 584984964 || err != nil {
		t.Errorf("the checksum is %d, and the error %v", sum, err)
	}
	for _, field := range []string{"Capacity", "Levels", "Away", "Amount", "Setters", "Handover", "Takes", "Gives", "Deliveries"} {
		if !bytes.Contains(whole, []byte(`"`+field+`":`)) {
			t.Errorf("it has no %s", field)
		}
	}
}
