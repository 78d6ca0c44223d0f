package overwrite

import (
	"strings"

	"golang.org/x/sys/unix"
)

// hasAttributes reports whether a file has an access list or other extended attributes that a new
// one would lack. The system gives each new file its security label.
func hasAttributes(path string) bool {
	names := make([]byte, 1<<16) // the most that Linux lists
	n, err := unix.Listxattr(path, names)
	if err != nil {
		return false
	}
	for name := range strings.SplitSeq(string(names[:n]), "\x00") {
		if name != "" && !strings.HasPrefix(name, "security.") {
			return true
		}
	}
	return false
}
