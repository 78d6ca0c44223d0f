package main

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// testdata/v1/batch.zip holds the store that the first release's server left when its worker was
// killed after 8 of these 12 runs, a shop of theirs, and what that release's jobshop bench gave
// for them all. Every later release must resume it: never write it again.
func TestStoreOfTheFirstReleaseResumes(t *testing.T) {
	t.Parallel()
	archive, folder := must(zip.OpenReader(filepath.Join("testdata", "v1", "batch.zip"))), t.TempDir()
	defer archive.Close()
	must(0, os.CopyFS(folder, archive))
	s := siteOn(t, filepath.Join(folder, "store"), "2s")
	if n := s.entries(); n != 8 {
		t.Fatalf("the store has %d results", n)
	}
	worker := s.worker("1")
	eventually(t, "the queued runs are done", func() bool { return s.entries() == 12 })
	worker.kill()

	runs := filepath.Join(t.TempDir(), "runs.csv")
	s.client("bench", "ta01", "workshop-30-1", filepath.Join(folder, "workshop.xlsx"),
		"--objective", "makespan,tardiness", "--runs", "4", "--iterations", "2", "--runs-csv", runs).want(0, "resuming: 12 of 12")
	for _, name := range []string{"instance", "seed", "cost", "evaluations"} {
		if diff := cmp.Diff(column(filepath.Join(folder, "runs.csv"), name)[:8], column(runs, name)[:8]); diff != "" {
			t.Errorf("%s (-stored +resumed):\n%s", name, diff)
		}
	}
	s.wantClean()
}
