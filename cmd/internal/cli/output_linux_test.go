package cli

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"
)

func ok(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func replace(t *testing.T, path, text string) {
	t.Helper()
	ok(t, checkOutputs([]string{path}), writeFile(path, writing(text, nil)))
}

func TestLinksStay(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "real", "older")
	put(t, "one", "older")
	ok(t, os.Symlink("real", "soft"), os.Link("one", "two"), os.Symlink("absent", "dangling"))
	for _, text := range []string{"new", "much longer than before", ""} {
		for _, path := range []string{"soft", "two", "dangling"} {
			replace(t, path, text)
		}
		want := map[string]string{"real": text, "soft": text, "one": text, "two": text, "dangling": text, "absent": text}
		if diff := cmp.Diff(want, folder(t)); diff != "" {
			t.Errorf("files (-want +got):\n%s", diff)
		}
	}
}

// readableBy returns an access list, as Linux stores one, that lets one more user read.
func readableBy(user uint32) []byte {
	type entry struct {
		Tag, Permissions uint16
		ID               uint32
	}
	const version, owner, namedUser, group, mask, others = 2, 1, 2, 4, 16, 32
	list, _ := binary.Append([]byte{version, 0, 0, 0}, binary.LittleEndian,
		[]entry{{owner, 6, 0}, {namedUser, 4, user}, {group, 4, 0}, {mask, 4, 0}, {others, 0, 0}})
	return list
}

func TestReplacedFileKeepsItsReaders(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, os.WriteFile("plain", nil, 0o640), os.WriteFile("listed", nil, 0o640))
	if os.Geteuid() == 0 {
		ok(t, os.Chown("plain", 1234, 5678))
	}
	if err := unix.Setxattr(".", "system.posix_acl_default", readableBy(4001), 0); err != nil {
		t.Skip("needs access lists: ", err)
	}
	ok(t, unix.Setxattr("listed", "system.posix_acl_access", readableBy(4002), 0))
	access := func(path string) string {
		var info unix.Stat_t
		ok(t, unix.Stat(path, &info))
		list := make([]byte, 100)
		_, err := unix.Getxattr(path, "system.posix_acl_access", list)
		return fmt.Sprintf("mode %o, owner %d:%d, list %x (%v)", info.Mode, info.Uid, info.Gid, bytes.TrimRight(list, "\x00"), err)
	}
	for _, path := range []string{"plain", "listed"} {
		before := access(path)
		replace(t, path, "new")
		if after := access(path); after != before {
			t.Errorf("%s went from %s to %s", path, before, after)
		}
	}
}

func TestFullDiskKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "plan", "old")
	var limit syscall.Rlimit
	ok(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	const room = 16 << 20 // the limit also holds for the tests' own log
	ok(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: limit.Max}))
	err := writeFile("plan", writing(strings.Repeat("x", room+1), nil))
	ok(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	if got := get(t, "plan"); !errors.Is(err, syscall.EFBIG) || got != "old" {
		t.Errorf("got the error %v, and a file of %d bytes", err, len(got))
	}
}

func TestStreamsAreWrittenWhereTheyStand(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	ok(t, err)
	defer log.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	name := fmt.Sprint("/dev/fd/", log.Fd())
	fmt.Fprint(log, "before ")
	replace(t, name, "one")
	if got := get(t, "log"); got != "before one" {
		t.Errorf("a descriptor's file holds %q", got)
	}

	os.Stdout = log
	ok(t, os.Symlink(name, "plan.json"))
	replace(t, "plan.json", "two ")
	fmt.Fprint(log, "after")
	if got := get(t, "log"); got != "before two after" {
		t.Errorf("standard output holds %q", got)
	}
}

func TestPipesAreNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	ok(t, syscall.Mkfifo("pipe", 0o600))
	read := make(chan []byte)
	go func() {
		data, _ := os.ReadFile("pipe")
		read <- data
	}()
	replace(t, "pipe", "new")
	if info, err := os.Stat("pipe"); string(<-read) != "new" || err != nil || info.Mode().Type() != fs.ModeNamedPipe {
		t.Errorf("got %v, %v", info, err)
	}
}
