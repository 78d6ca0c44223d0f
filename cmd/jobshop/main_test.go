package main

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"os/exec"
	signals "os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

const asCommand = "JOBSHOP_TEST_AS_COMMAND"

// TestMain lets the test binary stand in for the command, so that tests see a real process.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func command(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

func jobshop(t *testing.T, input string, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errOut strings.Builder
	cmd := command(t, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &errOut
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), errOut.String(), cmd.ProcessState.ExitCode()
}

func TestPipeline(t *testing.T) {
	var text string
	for _, line := range []string{"convert workshop-30-1 -", "solve - --objective tardiness --evaluations 2000 --json", "check workshop-30-1 -"} {
		stdout, stderr, status := jobshop(t, text, strings.Fields(line)...)
		if status != 0 || stderr != "" {
			t.Fatalf("%s: exit status %d, and on standard error %q", line, status, stderr)
		}
		text = stdout
	}
	if !strings.Contains(text, "feasible") || !strings.Contains(text, "(tardiness)") {
		t.Errorf("check printed:\n%s", text)
	}
}

func TestExitStatus(t *testing.T) {
	for line, want := range map[string]int{"version": 0, "solve --help": 0, "solve nothing.txt": 1, "solve ta01 --nothing": 2, "": 2} {
		stdout, stderr, status := jobshop(t, "", strings.Fields(line)...)
		if status != want || (stdout != "") != (want == 0) || (stderr != "") != (want != 0) {
			t.Errorf("%q: exit status %d, want %d; printed %q and %q", line, status, want, stdout, stderr)
		}
	}
}

func TestSignalsKeepTheBestSchedule(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent Ctrl-C on Windows")
	}
	t.Chdir(t.TempDir())
	// A start that does not fit gets a note, which is the last thing before the search.
	jobshop(t, "", "solve", "ta42", "-a", "dispatch", "-o", "other.json")
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if signals.Ignored(signal) && signal == syscall.SIGHUP {
			t.Log("the tests run under nohup, which the command inherits")
			continue
		}
		signalSearch(t, signal)
		if _, stderr, status := jobshop(t, "", "check", "ta41", "plan.json"); status != 0 {
			t.Errorf("after %v: %s", signal, stderr)
		}
		if err := os.Remove("plan.json"); err != nil {
			t.Fatal(err)
		}
	}
}

func signalSearch(t *testing.T, signal os.Signal) {
	t.Helper()
	var stdout strings.Builder
	cmd := command(t, "solve", "ta41", "--time", "1h", "--start", "other.json", "-o", "plan.json")
	cmd.Stdout = &stdout
	pipe, err := cmd.StderrPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	stderr := bufio.NewReader(pipe)
	for line := ""; !strings.Contains(line, "only its order is kept"); {
		if line, err = stderr.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
	}
	err = cmd.Process.Signal(signal)
	_ = cmd.Process.Signal(signal) // as timeout(1) does; the process may be gone by now
	rest, _ := io.ReadAll(stderr)
	if err = errors.Join(err, cmd.Wait()); err != nil || !strings.Contains(stdout.String(), "interrupted") {
		t.Fatalf("after %v: %v, %s%s", signal, err, stdout.String(), rest)
	}
}

// expectations returns the folder of a list of expected results, and the rows below its header.
func expectations(t *testing.T, name string) (folder string, rows [][]string) {
	t.Helper()
	path := testkit.Shared(t, name)
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err = csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d lines: %v", name, len(rows), err)
	}
	return filepath.Dir(path), rows[1:]
}

// Each row gives the cost that solve must reach, and perhaps a word of an error that may come instead.
func TestFaults(t *testing.T) {
	folder, rows := expectations(t, "faults/expected.csv")
	for _, row := range rows {
		file, flags, cost, word := row[0], strings.Fields(row[1]), row[2], row[3]
		t.Run(file, func(t *testing.T) {
			plan := filepath.Join(t.TempDir(), "plan.json")
			t.Chdir(folder)
			stdout, stderr, status := jobshop(t, "", append([]string{"solve", file, "--evaluations", "5000", "--json", "-o", plan}, flags...)...)
			if word != "" && status == 1 && strings.Contains(strings.ReplaceAll(stderr, file, ""), word) {
				return
			}
			if status != 0 || !strings.Contains(stdout, `"cost": `+cost+",") {
				t.Fatalf("exit status %d, want the cost %s: %s%s", status, cost, stdout, stderr)
			}
			if _, stderr, status := jobshop(t, "", "check", file, plan); status != 0 {
				t.Errorf("check refuses the plan: %s", stderr)
			}
		})
	}
}

func TestCases(t *testing.T) {
	folder, rows := expectations(t, "cases/expected.csv")
	for _, row := range rows {
		path, objective, want := filepath.Join(folder, row[0]), row[1], row[2]
		if objective == "error" {
			if _, stderr, status := jobshop(t, "", "solve", path); status != 1 || !strings.Contains(stderr, want) {
				t.Errorf("%s: exit status %d and %q, want an error with %q", row[0], status, stderr, want)
			}
		} else if stdout, stderr, _ := jobshop(t, "", "solve", path, "--objective", objective, "--evaluations", "5000", "--json"); !strings.Contains(stdout, `"cost": `+want+",") {
			t.Errorf("%s: want the cost %s, got %s%s", row[0], want, stdout, stderr)
		}
	}
}
