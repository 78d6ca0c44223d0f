package cli

import (
	"context"
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// twoJobs has the optimum 9, with saw: chair, table and paint: chair, table. The lower bound is 9.
const twoJobs = `{"version": 1, "name": "two", "machines": [{"name": "saw"}, {"name": "paint"}], "jobs": [
 {"name": "chair", "due": 9, "operations": [{"modes": [{"machine": "saw", "duration": 2}]}, {"modes": [{"machine": "paint", "duration": 4}]}]},
 {"name": "table", "due": 7, "operations": [{"modes": [{"machine": "saw", "duration": 4}]}, {"modes": [{"machine": "paint", "duration": 3}]}]}]}`

// inFolder moves the test to a new folder that holds two.json and the files of testdata.
func inFolder(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	put(t, "two.json", twoJobs)
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func get(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

type outcome struct {
	status         int
	stdout, stderr string
}

var word = regexp.MustCompile(`'[^']*'|\S+`)

// execute runs a command line, in which 'single quotes' hold a word together.
func execute(ctx context.Context, p *cobra.Command, input, line string) outcome {
	args := word.FindAllString(line, -1)
	for i := range args {
		args[i] = strings.Trim(args[i], "'")
	}
	var stdout, stderr strings.Builder
	status := Run(ctx, p, Env{Stdin: strings.NewReader(input), Stdout: &stdout, Stderr: &stderr}, args)
	return outcome{status, stdout.String(), stderr.String()}
}

func programOf(cmd *cobra.Command) *cobra.Command {
	program := &cobra.Command{Use: "jobshop"}
	program.AddCommand(cmd)
	return program
}

// run runs a command line that must succeed, and returns its standard output.
func run(t *testing.T, line string) string {
	t.Helper()
	o := execute(t.Context(), Jobshop(), "", line)
	if o.status != exitDone {
		t.Fatalf("%s: exit status %d: %s", line, o.status, o.stderr)
	}
	return o.stdout
}

// contains checks that the text has each of the parts, whatever the spaces between their words.
func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	squeezed := strings.Join(strings.Fields(text), " ")
	for _, part := range parts {
		if !strings.Contains(squeezed, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

type document struct {
	Algorithm, Objective, Reason string
	Seed                         uint64
	Cost, Makespan               float64
	Operations                   []slot
}

type slot struct {
	JobName, MachineName string
	Start, End           float64
}

func decode(t *testing.T, text string) document {
	t.Helper()
	var doc document
	if err := json.Unmarshal([]byte(text), &doc); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return doc
}
