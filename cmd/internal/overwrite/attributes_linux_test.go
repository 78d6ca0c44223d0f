package overwrite

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAttributesStay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.csv")
	if err := os.WriteFile(path, []byte("old"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := unix.Setxattr(path, "user.week", []byte("9"), 0); err != nil {
		t.Skipf("the file system has no attributes: %v", err)
	}
	if err := File(path, func(w io.Writer) error { _, err := io.WriteString(w, "newer"); return err }); err != nil {
		t.Fatal(err)
	}
	contents, _ := os.ReadFile(path)
	if _, err := unix.Getxattr(path, "user.week", nil); err != nil || string(contents) != "newer" {
		t.Errorf("the file holds %q, and its attribute gives the error %v", contents, err)
	}
}
