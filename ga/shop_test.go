package ga_test

import (
	"bytes"
	"flag"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/ga"
)

var update = flag.Bool("update", false, "rewrite testdata/stages.json")

func TestExampleShopHasThePapersShape(t *testing.T) {
	shop, err := ga.ExampleShop(1)
	if err != nil {
		t.Fatal(err)
	}
	widths, fractions := map[string]int{}, false
	for j := range shop.NumJobs() {
		for _, op := range shop.Job(j).Operations {
			widths[op.Name] = len(op.Modes)
			fractions = fractions || op.Modes[0].Duration%shop.Units().Ticks() != 0
		}
	}
	want := map[string]int{"stage 1": 2, "stage 2": 5, "stage 3": 2, "stage 4": 3, "stage 5": 4, "stage 6": 4, "stage 7": 2, "stage 8": 3}
	if diff := cmp.Diff(want, widths); diff != "" {
		t.Error(diff)
	}
	if skips := shop.NumOperations() < 5*8; shop.NumJobs() != 5 || !skips || !fractions {
		t.Errorf("%d jobs, skipped stages %v, decimal times %v", shop.NumJobs(), skips, fractions)
	}
}

// The docs run the command on this file.
func TestStagesFileIsTheExampleShop(t *testing.T) {
	const path = "testdata/stages.json"
	shop, err := ga.ExampleShop(1)
	if err != nil {
		t.Fatal(err)
	}
	var want bytes.Buffer
	if err := format.Write(&want, shop, format.JSON); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(path, want.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want.String(), string(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")))); diff != "" {
		t.Errorf("run the test with -update:\n%s", diff)
	}
}
