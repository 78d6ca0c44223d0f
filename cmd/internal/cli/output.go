package cli

import (
	"bufio"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// checkOutputs makes sure, before any search, that each path can be written, and that none is an
// input or another output. It changes no file.
func checkOutputs(outputs []string, inputs ...string) error {
	named := map[string]bool{}
	for _, path := range outputs {
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(path, input) }) {
			return Usagef("%s is an input, and would be overwritten", path)
		}
		if named[absolute(path)] {
			return Usagef("%s is named for two outputs", path)
		}
		named[absolute(path)] = true
		if err := checkWritable(path); err != nil {
			return writeError(path, err)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	return errA != nil && errB != nil && a == b
}

func absolute(path string) string {
	if abs, err := filepath.Abs(resolve(path)); err == nil {
		return abs
	}
	return path
}

func checkWritable(path string) error {
	switch info, err := os.Stat(path); {
	case path == "":
		return errors.New("the name is empty")
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return nil
	default:
		// A rename would replace a read-only file, and on Windows fail on one that is open elsewhere.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		file.Close()
	}
	probe, err := createBeside(resolve(path))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	} else if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// writeFile replaces a file atomically, keeping its permissions and any link to it. A pipe or a
// device is written in place. A name that ends in .gz is compressed.
func writeFile(path string, write func(io.Writer) error) error {
	if extension(path) != ".gz" {
		return writeError(path, replace(path, write))
	}
	return writeError(path, replace(path, func(w io.Writer) error {
		z := gzip.NewWriter(w)
		return errors.Join(write(z), z.Close())
	}))
}

// writeEach writes every file, even if one fails.
func writeEach(paths []string, write func(w io.Writer, path string) error) error {
	var errs []error
	for _, path := range paths {
		errs = append(errs, writeFile(path, func(w io.Writer) error { return write(w, path) }))
	}
	return errors.Join(errs...)
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
}

func replace(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer file.Close()
		return buffered(file, write)
	}
	path = resolve(path)
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := buffered(file, write); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// buffered also returns the first error of any write, so write need not check each one.
func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// createBeside creates a temporary file in path's folder. Unlike os.CreateTemp it gives the
// permissions of any new file.
func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".jobshop-"+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// cause drops the system call and the path, which may be a temporary file's, from an error.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// extension returns a path's extension in lower case, with its dot.
func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }
