package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/lockedfile"
)

// checkOutputs makes sure, before any search, that each path can be written, and that none is an
// input or another output. It changes no file, and leaves none behind.
func checkOutputs(outputs []string, inputs ...string) error {
	var files []fs.FileInfo
	for _, path := range outputs {
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(path, input) }) {
			return Usagef("%s is an input, and would be overwritten", path)
		}
		if isStream(path) { // opening a pipe would wait for its reader
			continue
		}
		info, undo, err := probe(path)
		if err != nil {
			return writeError(path, err)
		}
		defer undo()
		if slices.ContainsFunc(files, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
			return Usagef("%s is named for two outputs", path)
		}
		files = append(files, info)
	}
	return nil
}

// probe opens a file as writing it would. Undo removes it if it was not there before.
func probe(path string) (_ fs.FileInfo, undo func(), _ error) {
	old, absent := os.Stat(path)
	if absent == nil && old.IsDir() {
		return nil, nil, errors.New("it is a folder")
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("there is no folder %s", filepath.Dir(path))
	} else if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	return info, func() {
		if made, err := filepath.EvalSymlinks(path); err == nil && errors.Is(absent, fs.ErrNotExist) {
			os.Remove(made)
		}
	}, err
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	return errA != nil && errB != nil && a == b
}

// writeFile makes what write writes the contents of a file, once that is whole. It stays the same
// file, with its links, owner, mode and access list, and a write that fails puts the old contents
// back. A name that ends in .gz is compressed.
func writeFile(path string, write func(io.Writer) error) error {
	var contents bytes.Buffer
	var err error
	if extension(path) == ".gz" {
		z := gzip.NewWriter(&contents)
		err = errors.Join(buffered(z, write), z.Close())
	} else {
		err = write(&contents)
	}
	switch {
	case err != nil:
	case isStream(path):
		err = writeStream(path, contents.Bytes())
	default:
		err = lockedfile.Transform(path, func([]byte) ([]byte, error) { return contents.Bytes(), nil })
	}
	return writeError(path, err)
}

// isStream reports whether a path is written from where it stands: a pipe, a device, or a file that
// the shell has opened, such as /dev/stdout after ">> log".
func isStream(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return false
	}
	return !info.Mode().IsRegular() || standardStream(path) != nil || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
}

// standardStream returns standard output or standard error if the path leads to it, or else nil.
func standardStream(path string) *os.File {
	info, _ := os.Stat(path)
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := stream.Stat(); err == nil && os.SameFile(info, open) {
			return stream
		}
	}
	return nil
}

func writeStream(path string, data []byte) (err error) {
	stream := standardStream(path)
	if stream == nil {
		stream, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		defer stream.Close()
	}
	_, err = stream.Write(data)
	return err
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

// cause drops the system call and the path from an error.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// extension returns a path's extension in lower case, with its dot.
func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }
