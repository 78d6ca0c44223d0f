package format

import (
	"errors"

	"github.com/jobshop/jobshop/format/internal/report"
)

// Error says what is wrong with a file, and where. It wraps [jobshop.ErrInvalid], or
// [jobshop.ErrUnsupported] for a kind or version of file that cannot be read.
type Error struct {
	_ [0]func()

	// File and Sheet are empty where they do not apply.
	File, Sheet string
	// Line and Column count from 1, and are 0 where they do not apply. Column counts cells in a
	// table and characters elsewhere.
	Line, Column int
	// Err is the cause.
	Err error
}

// Error names the place and the cause.
func (e *Error) Error() string {
	return report.Place{File: e.File, Sheet: e.Sheet, Line: e.Line, Column: e.Column}.Remark("%v", e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// public turns an internal package's error that has a place into an [Error], and words its advice as
// the options ask.
func public(err error, options []Option) error {
	if err != nil && !apply(options).FlagNames {
		err = report.WithOptionNames(err)
	}
	if e, ok := errors.AsType[*report.Error](err); ok {
		return &Error{File: e.File, Sheet: e.Sheet, Line: e.Line, Column: e.Column, Err: e.Err}
	}
	return err
}
