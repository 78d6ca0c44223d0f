package cluster

import (
	"errors"
	"fmt"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// ErrNoWorkers marks a search or a batch that gave up because no worker was there to do it.
var ErrNoWorkers = errors.New("no worker")

// ErrStoreFull marks work that gave up because the server, or the account on it, had no room for
// it. A batch loses nothing by that, and resumes once there is room.
var ErrStoreFull = errors.New("the server's store is full")

// ErrUnavailable marks a failure of [Connect] that waiting may mend: the server cannot be reached,
// has no connection to spare, or does not serve JetStream yet.
var ErrUnavailable = errors.New("the server is not available")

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

// failureOf describes an error in at most about the given number of bytes.
func failureOf(err error, room int) *failure {
	if err == nil {
		return nil
	}
	f := &failure{Message: words.Cut(err.Error(), longestText)}
	for text := f.Message; len(text) > 0 && len(encode(&result{Failure: f})) > room; f.Message = text + "..." {
		text = strings.ToValidUTF8(text[:len(text)*3/4], "")
	}
	for _, kind := range failureKinds {
		if f.Kind == "" && errors.Is(err, kind.mark) {
			f.Kind = kind.name
		}
	}
	return f
}

func (f *failure) err() error {
	err := markedError{text: words.Printable(words.Cut(f.Message, longestText))}
	for _, kind := range failureKinds {
		if f.Kind == kind.name {
			err.mark = kind.mark
		}
	}
	return err
}

// longestText is the most characters that are kept of a failure.
const longestText = 1000
