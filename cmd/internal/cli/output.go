package cli

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/cmd/internal/overwrite"
)

// checkOutputs makes sure, before any search, that each path can be written, and that none is an
// input or another output. It changes no file.
func checkOutputs(outputs []string, inputs ...string) error {
	named, existing := map[string]bool{}, []fs.FileInfo(nil)
	for _, path := range outputs {
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(path, input) }) {
			return Usagef("%s is an input, and would be overwritten", path)
		}
		name := overwrite.Resolve(path)
		twice := named[name]
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() { // it may have other names
			twice = twice || slices.ContainsFunc(existing, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
			existing = append(existing, info)
		}
		if named[name] = true; twice {
			return Usagef("%s is named for two outputs", path)
		}
		if err := overwrite.Check(path); err != nil {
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

// writeFile writes a file as [overwrite.File] does. A name that ends in .gz is compressed.
func writeFile(path string, write func(io.Writer) error) error {
	return writeError(path, overwrite.File(path, func(file io.Writer) error {
		return buffered(file, func(w io.Writer) error {
			if extension(path) != ".gz" {
				return write(w)
			}
			z := gzip.NewWriter(w)
			return errors.Join(write(z), z.Close())
		})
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

// buffered also returns the first error of any write, so write need not check each one.
func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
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
