package stream_test

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

func gzipped(t testing.TB, text string) []byte {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	if _, err := z.Write([]byte(text)); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

// refusedWithin checks that reading fails with a word, after allocating at most so many MiB in all.
func refusedWithin(t *testing.T, mib uint64, word string, read func() (*jobshop.Shop, error)) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := read()
	runtime.ReadMemStats(&after)
	formattest.WantError(t, err, word)
	if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; spent > mib {
		t.Errorf("allocated %d MiB, want at most %d", spent, mib)
	}
}

func TestLimits(t *testing.T) {
	reading := func(data []byte) func() (*jobshop.Shop, error) {
		return func() (*jobshop.Shop, error) { return format.Read(bytes.NewReader(data)) }
	}
	t.Run("file", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "large.txt")
		if err := os.WriteFile(path, nil, 0o600); err != nil || os.Truncate(path, format.MaxBytes+1) != nil {
			t.Fatal(err)
		}
		refusedWithin(t, 1, "256 MiB", func() (*jobshop.Shop, error) { return format.ReadFile(path) })
	})
	t.Run("gzip", func(t *testing.T) {
		refusedWithin(t, 100, "256 MiB", reading(bytes.Repeat(gzipped(t, strings.Repeat("0", 1<<20)), 1000)))
	})
	t.Run("header", func(t *testing.T) {
		refusedWithin(t, 1, "only 1 follow", reading([]byte("5000000 1000000\n0 1\n")))
	})
	t.Run("operations", func(t *testing.T) {
		refusedWithin(t, 150, "5000000 operations", reading([]byte("1 1\n"+strings.Repeat("0 1 ", jobshop.MaxOperations+1))))
	})
	t.Run("columns", func(t *testing.T) {
		refusedWithin(t, 100, "columns", reading([]byte(head+strings.Repeat(",", 1<<22))))
	})
}

func TestGzip(t *testing.T) {
	for _, padding := range []int{0, 17 << 20} { // the larger is measured before it is unpacked
		text := "2 2\n0 3 1 4\n1 5 0 6\n#" + strings.Repeat("#", padding)
		if got := formattest.Describe(formattest.MustRead(t, string(gzipped(t, text)))); got != twoJobs {
			t.Errorf("got %s", got)
		}
	}
}

func FuzzGzip(f *testing.F) {
	f.Add(gzipped(f, "2 2\n0 3 1 4\n1 5 0 6\n"))
	f.Fuzz(func(t *testing.T, data []byte) { formattest.CheckRead(t, data) })
}

const head = "job,step,machine,duration\n"

const twoJobs = "J1: M0=3, M1=4\nJ2: M1=5, M0=6"
