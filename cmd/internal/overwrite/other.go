//go:build !unix

package overwrite

import (
	"errors"
	"io/fs"
	"os"
)

func duplicate(int) (*os.File, error) { return nil, errors.ErrUnsupported }

// takeOwner reports false: links and owners are not known here, and writing in place keeps both.
func takeOwner(*os.File, fs.FileInfo) bool { return false }
