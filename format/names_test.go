package format_test

import (
	"bytes"
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/xlsx"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// names draws those that a reader could take for something else, and any others.
var names = rapid.OneOf(
	rapid.SampledFrom([]string{"# 12", "#12", "n/a", "-", "null", "#N/A", "Total", "Job", "Machine", "any", "---", " ", " a", "a ", "A", "a", "a\nb", "a\rb", "\x00", "1", "1.0", "01",
		"=1+1", "'=", `="7"`, `"`, `"\r"`, `"a"`, "a|b", "a,b;c", "_x000D_", "\ufeff", "\u00a0x", "2027-03-01", "sep=;", "```", "{"}),
	rapid.StringN(1, 4, -1),
)

func shopWithAnyNames(t *rapid.T) *jobshop.Shop {
	var machines []jobshop.Machine
	for _, name := range rapid.SliceOfNDistinct(names, 3, 3, rapid.ID).Draw(t, "machines") {
		machines = append(machines, jobshop.Machine{Name: name})
	}
	var jobs []jobshop.Job
	for _, name := range rapid.SliceOfNDistinct(names, 1, 3, rapid.ID).Draw(t, "jobs") {
		jobs = append(jobs, jobshop.Job{Name: name, Operations: []jobshop.Operation{
			{Name: names.Draw(t, "operation"), Modes: []jobshop.Mode{{Machine: 0, Duration: 2, Needs: []jobshop.Need{{Among: []int{2}}}}}},
			{Modes: []jobshop.Mode{{Machine: 1, Duration: 3}}},
		}})
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestAPlanReadsBackUnderAnyNames(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := shopWithAnyNames(t)
		formattest.RoundTripSchedule(t, shop, format.CSV)
		formattest.RoundTripSchedule(t, shop, rapid.SampledFrom([]format.Layout{format.JSON, format.TSV, format.XLSX}).Draw(t, "layout"), xlsx.Workbooks())
	})
}

func TestAShopReadsBackUnderAnyNamesOrIsNotWritten(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := shopWithAnyNames(t)
		formattest.RoundTrip(t, shop, format.JSON)
		var file bytes.Buffer
		if err := format.Write(&file, shop, format.CSV); err == nil {
			formattest.RoundTrip(t, shop, format.CSV)
		} else if !errors.Is(err, jobshop.ErrUnsupported) || file.Len() > 0 {
			t.Fatalf("wrote %d bytes, and gave %v", file.Len(), err)
		}
	})
}
