//go:build unix

package overwrite

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, _ = io.WriteString(w, text)
		return err
	}
}

func ok(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// wantFolder checks the contents of every file in the working directory, and where each link leads.
func wantFolder(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	ok(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		if link, err := os.Readlink(entry.Name()); err == nil {
			got[entry.Name()] = "-> " + link
		} else {
			data, _ := os.ReadFile(entry.Name())
			got[entry.Name()] = string(data)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("files (-want +got):\n%s", diff)
	}
}

func TestLinksStay(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, os.WriteFile("real", []byte("older"), 0o600), os.Symlink("real", "soft"), os.Symlink("soft", "softer"),
		os.WriteFile("one", []byte("older"), 0o600), os.Link("one", "two"), os.Symlink("absent", "dangling"))
	for _, text := range []string{"new", "much longer than before", ""} {
		for _, path := range []string{"softer", "two", "dangling"} {
			ok(t, Check(path), File(path, writing(text, nil)))
			if full := errors.New("the disk is full"); !errors.Is(File(path, writing("half", full)), full) {
				t.Errorf("%s hides a failure", path)
			}
		}
		wantFolder(t, map[string]string{
			"real": text, "soft": "-> real", "softer": "-> soft", "one": text, "two": text, "dangling": "-> absent", "absent": text,
		})
	}
}

func TestOwnerAndModeStay(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, os.WriteFile("alone", nil, 0o600), os.WriteFile("linked", nil, 0o600), os.Link("linked", "other"))
	for _, path := range []string{"alone", "linked"} {
		if os.Geteuid() == 0 {
			ok(t, os.Chown(path, 1234, 5678))
		}
		describe := func() string {
			info, err := os.Stat(path)
			ok(t, err)
			return fmt.Sprint(info.Mode(), info.Sys().(*syscall.Stat_t).Uid, info.Sys().(*syscall.Stat_t).Gid)
		}
		ok(t, os.Chmod(path, 0o664|fs.ModeSetuid))
		if path == "linked" { // the system clears that bit on a write
			ok(t, os.Chmod(path, 0o664))
		}
		before := describe()
		if ok(t, File(path, writing("new", nil))); describe() != before {
			t.Errorf("%s went from %s to %s", path, before, describe())
		}
	}
}

func TestDescriptorsAreWrittenWhereTheyStand(t *testing.T) {
	for _, flag := range []int{0, os.O_APPEND} { // as after > and >>
		t.Chdir(t.TempDir())
		log, err := os.OpenFile("log", os.O_WRONLY|os.O_CREATE|flag, 0o600)
		ok(t, err)
		name := fmt.Sprint("/dev/fd/", log.Fd())
		ok(t, os.Symlink(name, "plan.json"), writing("before ", nil)(log), Check(name), File(name, writing("one ", nil)),
			File("plan.json", writing("two ", nil)), writing("after", nil)(log), log.Close())
		wantFolder(t, map[string]string{"log": "before one two after", "plan.json": "-> " + name})
	}
}

func TestPipesAreNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, syscall.Mkfifo("pipe", 0o600), Check("pipe"))
	read := make(chan []byte)
	go func() {
		data, _ := os.ReadFile("pipe")
		read <- data
	}()
	ok(t, File("pipe", writing("new", nil)))
	if info, err := os.Stat("pipe"); string(<-read) != "new" || err != nil || info.Mode().Type() != fs.ModeNamedPipe {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestCheckSaysWhy(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, os.WriteFile("in", nil, 0o600), os.Symlink("loop", "loop"), os.Symlink("gone/plan", "astray"))
	in, err := os.Open("in")
	ok(t, err)
	defer in.Close()
	for path, want := range map[string]string{
		"": "empty", ".": "is a folder", "none/plan": "no folder none", "astray": "no folder gone", "loop": "links",
		fmt.Sprint("/dev/fd/", in.Fd()): "not open for writing",
	} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want an error with %q", path, err, want)
		}
	}
}

// smallDisk is a file that cannot grow past a size.
type smallDisk struct {
	*os.File
	room int64
}

func (d smallDisk) WriteAt(p []byte, at int64) (int, error) {
	n, err := d.File.WriteAt(p[:min(int64(len(p)), max(0, d.room-at))], at)
	if err == nil && n < len(p) {
		err = syscall.ENOSPC
	}
	return n, err
}

func TestFullDiskLeavesALinkedFileAsItWas(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, os.WriteFile("plan", []byte("old"), 0o600))
	file, err := os.OpenFile("plan", os.O_WRONLY, 0)
	ok(t, err)
	defer file.Close()
	if damaged, err := overlay(smallDisk{file, 5}, 3, strings.NewReader("new and long"), 12); damaged || !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v, %v", damaged, err)
	}
	wantFolder(t, map[string]string{"plan": "old"})
}
