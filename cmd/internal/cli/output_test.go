package cli

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, _ = io.WriteString(w, text)
		return err
	}
}

// folder returns the contents of each file in the working directory.
func folder(t *testing.T) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		data, _ := os.ReadFile(entry.Name())
		files[entry.Name()] = string(data)
	}
	return files
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := writeFile("plan.json", writing("old", nil)); err != nil {
		t.Fatal(err)
	}
	full := errors.New("the disk is full")
	if err := writeFile("plan.json", writing(strings.Repeat("new", 1<<16), full)); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	if diff := cmp.Diff(map[string]string{"plan.json": "old"}, folder(t)); diff != "" {
		t.Errorf("files (-want +got):\n%s", diff)
	}
}

func TestCheckOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("in.json", []byte("shop"), 0o644), os.Mkdir("dir", 0o755)); err != nil {
		t.Fatal(err)
	}
	for outputs, want := range map[string]string{
		"./in.json":            "is an input",
		"a.json dir/../a.json": "two outputs",
		"dir":                  "is a folder",
		"none/a.json":          "no folder none",
	} {
		if err := checkOutputs(strings.Fields(outputs), "in.json"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want an error with %q", outputs, err, want)
		}
	}
	if err := checkOutputs([]string{"a.json", "in.json"}); err != nil {
		t.Error(err)
	}
	if diff := cmp.Diff(map[string]string{"in.json": "shop", "dir": ""}, folder(t)); diff != "" {
		t.Errorf("checking changed files (-want +got):\n%s", diff)
	}
}

func TestTwoNamesOfOneFileAreOneOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("a.csv", nil, 0o644), os.Link("a.csv", "b.json")); err != nil {
		t.Skip("needs hard links: ", err)
	}
	if err := checkOutputs([]string{"a.csv", "b.json"}); err == nil || !strings.Contains(err.Error(), "two outputs") {
		t.Errorf("got %v", err)
	}
}
