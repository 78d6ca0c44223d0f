package cluster

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/jobshop/jobshop"
)

// ErrNoWorkers marks a search or a batch that gave up because no worker was there to do it.
var ErrNoWorkers = errors.New("no worker")

// errGone says that a workspace, or a part of it that a task needs, has been deleted.
var errGone = errors.New("the search or batch has been removed from the server")

// markedError is an error that matches a sentinel without repeating its text.
type markedError struct {
	text string
	mark error
}

func (e markedError) Error() string { return e.text }
func (e markedError) Unwrap() error { return e.mark }

func invalidf(format string, args ...any) error {
	return markedError{fmt.Sprintf(format, args...), jobshop.ErrInvalid}
}

// failure is an error on its way from a worker to a client.
type failure struct {
	Kind    string `json:"kind,omitempty"`
	Message string `json:"message"`
}

// failureKinds are the sentinels that survive the journey.
var failureKinds = []struct {
	name string
	mark error
}{
	{"unsupported", jobshop.ErrUnsupported},
	{"infeasible", jobshop.ErrInfeasible},
	{"invalid", jobshop.ErrInvalid},
}

func failureOf(err error) *failure {
	if err == nil {
		return nil
	}
	f := &failure{Message: oneLine(err.Error())}
	for _, kind := range failureKinds {
		if f.Kind == "" && errors.Is(err, kind.mark) {
			f.Kind = kind.name
		}
	}
	return f
}

func (f *failure) err() error {
	err := markedError{text: oneLine(f.Message)}
	for _, kind := range failureKinds {
		if f.Kind == kind.name {
			err.mark = kind.mark
		}
	}
	return err
}

// oneLine makes text from elsewhere short and safe to print.
func oneLine(text string) string {
	const most = 1000
	if len(text) > most {
		text = text[:most] + "..."
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
