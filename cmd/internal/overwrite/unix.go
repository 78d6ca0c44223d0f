//go:build unix

package overwrite

import (
	"errors"
	"io/fs"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// duplicate returns a file that shares a descriptor's position. On Linux, opening its name would
// begin at the start again, over what others have written.
func duplicate(descriptor int) (*os.File, error) {
	if flags, err := unix.FcntlInt(uintptr(descriptor), unix.F_GETFL, 0); err != nil || flags&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, errors.New("it is not open for writing")
	}
	copied, err := unix.Dup(descriptor)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), "/dev/fd/"+strconv.Itoa(descriptor)), nil
}

// takeOwner gives a file the owner and group of an old one. It reports false if it may not, or if
// the old one has other names, which a rename would part from this one.
func takeOwner(file *os.File, old fs.FileInfo) bool {
	was, ok := old.Sys().(*syscall.Stat_t)
	return ok && was.Nlink == 1 && file.Chown(int(was.Uid), int(was.Gid)) == nil
}
