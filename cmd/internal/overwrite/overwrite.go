// Package overwrite writes a command's output files. Only a file's contents change: its links,
// owner and mode stay, and a write that fails leaves the old contents.
package overwrite

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Check returns the reason why [File] would fail on the path, if that can be known. It changes no file.
func Check(path string) error {
	t, err := find(path)
	switch {
	case err != nil:
		return err
	case t.descriptor >= 0:
		return closed(duplicate(t.descriptor))
	case t.stream: // opening a pipe would wait for its reader, and closing it would end the input
		return nil
	case t.old != nil:
		// A rename would replace a read-only file, and on Windows fail on one that is open elsewhere.
		if err := closed(os.OpenFile(t.path, os.O_WRONLY, 0)); err != nil {
			return err
		}
	}
	probe, _, err := t.stage()
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func closed(file *os.File, err error) error {
	if err != nil {
		return err
	}
	return file.Close()
}

// File makes what write writes the contents of a file. The change is atomic if a new file can take
// the old one's place in every respect. Otherwise the contents are copied in once they are whole.
// A pipe, a device or an open descriptor such as /dev/stdout is written from where it stands.
func File(path string, write func(io.Writer) error) error {
	t, err := find(path)
	if err != nil {
		return err
	}
	if t.stream {
		file, err := t.openStream()
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	staged, beside, err := t.stage()
	if err != nil {
		return err
	}
	err = write(staged)
	swap := err == nil && beside && (t.old == nil || !hasAttributes(t.path) && imitate(staged, t.old))
	if err == nil {
		err = staged.Sync()
	}
	if err = errors.Join(err, staged.Close()); err == nil && swap {
		// A file that is a mount point, as in a container, can be written but not replaced.
		if err = os.Rename(staged.Name(), t.path); err == nil {
			return nil
		} else if t.old != nil {
			swap, err = false, nil
		}
	}
	if err == nil && !swap {
		var damaged bool
		if damaged, err = copyInto(t.path, staged.Name()); damaged {
			return fmt.Errorf("%s; the new contents are whole in %s", err.Error(), staged.Name())
		}
	}
	os.Remove(staged.Name())
	return err
}

// stage creates a temporary file: beside the target, or elsewhere if only the target itself may be
// written. One that is to become a new file has the permissions of any new file.
func (t target) stage() (file *os.File, beside bool, err error) {
	mode := fs.FileMode(0o666)
	if t.old != nil {
		mode = 0o600
	}
	name := filepath.Join(filepath.Dir(t.path), ".jobshop-"+rand.Text()+".tmp")
	if file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err == nil || t.old == nil {
		return file, true, err
	}
	file, err = os.CreateTemp("", "jobshop-*.tmp")
	return file, false, err
}

// imitate gives a file the owner and mode of an old one, and reports whether it can stand for it.
func imitate(file *os.File, old fs.FileInfo) bool {
	if !takeOwner(file, old) {
		return false
	}
	_ = file.Chmod(old.Mode()) // some file systems have no permissions
	return true
}

// copyInto copies one file over another, and reports whether a failure has damaged that one.
func copyInto(path, source string) (damaged bool, err error) {
	from, err := os.Open(source)
	if err != nil {
		return false, err
	}
	defer from.Close()
	to, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return false, err
	}
	defer to.Close()
	size, errFrom := from.Seek(0, io.SeekEnd)
	old, errTo := to.Seek(0, io.SeekEnd)
	if err := errors.Join(errFrom, errTo); err != nil {
		return false, err
	}
	return overlay(to, old, from, size)
}

// storage is what overlay needs of a file.
type storage interface {
	io.WriterAt
	Truncate(size int64) error
	Sync() error
}

// overlay writes the part beyond the old end first. So a full disk or quota shows before any old
// byte is lost, and the file can be cut back to what it was.
func overlay(to storage, old int64, from io.ReaderAt, size int64) (damaged bool, err error) {
	put := func(start, end int64) error {
		if _, err := io.Copy(io.NewOffsetWriter(to, start), io.NewSectionReader(from, start, end-start)); err != nil {
			return err
		}
		return to.Sync()
	}
	shared := min(old, size)
	if err := put(shared, size); err != nil {
		return to.Truncate(old) != nil, err
	}
	if err = put(0, shared); err == nil {
		err = to.Truncate(size)
	}
	return err != nil, err
}
