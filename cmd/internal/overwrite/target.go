package overwrite

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// target is what a path leads to.
type target struct {
	path       string      // after all symbolic links, even one to a file that is yet to be made
	old        fs.FileInfo // nil if there is no file
	stream     bool        // it is written from where it stands, and never replaced
	descriptor int         // of this process, or -1
}

// Resolve returns the absolute name of the file that writing to a path would change.
func Resolve(path string) string {
	t, _ := find(path)
	abs, _ := filepath.Abs(t.path)
	return cmp.Or(abs, path)
}

func find(path string) (target, error) {
	t := target{path: path, descriptor: -1}
	switch info, err := os.Stat(path); { // which also refuses a loop of links
	case path == "":
		return t, errors.New("the name is empty")
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return t, err
	case info.IsDir():
		return t, errors.New("it is a folder")
	default:
		t.old, t.stream = info, !info.Mode().IsRegular()
	}
	const mostLinks = 255
	for range mostLinks {
		named, name := filepath.Split(t.path)
		folder, err := filepath.EvalSymlinks(cmp.Or(named, "."))
		if t.stream && err != nil { // such as a named pipe on Windows
			return t, nil
		} else if errors.Is(err, fs.ErrNotExist) {
			return t, fmt.Errorf("there is no folder %s", filepath.Dir(t.path))
		} else if err != nil {
			return t, err
		}
		t.path = filepath.Join(folder, name)
		if listed, own := listsDescriptors(folder); listed {
			if n, err := strconv.Atoi(name); own && err == nil {
				t.descriptor = n
			}
			t.stream = true
			return t, nil
		}
		link, err := os.Readlink(t.path)
		if err != nil {
			return t, nil
		}
		if t.path = link; !filepath.IsAbs(link) {
			t.path = folder + string(filepath.Separator) + link // Join would cancel ".." against a link
		}
	}
	return t, errors.New("there are too many links")
}

// listsDescriptors reports whether a folder holds a process's open descriptors, and whether that
// process is this one. Its entries look like links, but to a file that a shell has already opened.
func listsDescriptors(folder string) (listed, own bool) {
	for _, pattern := range []string{"/proc/*/fd", "/proc/*/task/*/fd"} {
		if listed, _ = filepath.Match(pattern, folder); listed {
			self, _ := os.Readlink("/proc/self")
			own, _ = filepath.Match("/proc/"+self+pattern[len("/proc/*"):], folder)
			return true, own
		}
	}
	return folder == "/dev/fd", true
}

func (t target) openStream() (*os.File, error) {
	if t.descriptor >= 0 {
		return duplicate(t.descriptor)
	}
	if t.old != nil && t.old.Mode().IsRegular() {
		return os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	return os.OpenFile(t.path, os.O_WRONLY, 0)
}
