package cli

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// terminalWidth returns the columns of the terminal that w is, or 0 if it is none.
func terminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
		return columns
	}
	return 80
}

// statusLine is one line of a terminal that is rewritten in place. It uses carriage returns and
// spaces alone, which every console knows. With a width of 0 it writes nothing.
type statusLine struct {
	w            io.Writer
	width, shown int
}

func newStatusLine(env *Env, quiet bool) *statusLine {
	if quiet {
		return &statusLine{}
	}
	return &statusLine{w: env.Stderr, width: terminalWidth(env.Stderr)}
}

func (s *statusLine) show(text string) {
	if s.width == 0 {
		return
	}
	text = words.Shorten(words.Printable(text), s.width-1, words.Cells) // a line that wraps cannot be rewritten
	columns := words.Cells(text)
	fmt.Fprintf(s.w, "\r%s%s", text, strings.Repeat(" ", max(0, s.shown-columns)))
	s.shown = columns
}

func (s *statusLine) clear() {
	if s.shown > 0 {
		const echo = len("^C")
		fmt.Fprintf(s.w, "\r%s\r", strings.Repeat(" ", min(s.shown+echo, s.width-1)))
		s.shown = 0
	}
}

// watch shows a run's progress, ten times a second, from the call until stop. The run must be given
// the hooks. None is for each iteration, which would slow the search.
func (s *statusLine) watch(units jobshop.Units) (hooks jobshop.Hooks, stop func()) {
	if s.width == 0 {
		return hooks, func() {}
	}
	var latest atomic.Pointer[jobshop.Progress]
	latest.Store(&jobshop.Progress{Cost: math.MaxInt64})
	hooks.OnBound = func(p jobshop.Progress) { latest.Store(&p) }
	hooks.OnImprove = func(p jobshop.Progress, _ jobshop.Schedule) { latest.Store(&p) }

	began, done := time.Now(), make(chan struct{})
	var display sync.WaitGroup
	display.Go(func() {
		defer s.clear()
		for ticks := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-done:
				return
			case <-ticks:
				p := *latest.Load()
				p.Elapsed = time.Since(began)
				s.show(describeProgress(p, units))
			}
		}
	})
	return hooks, func() {
		close(done)
		display.Wait()
	}
}

func describeProgress(p jobshop.Progress, units jobshop.Units) string {
	if p.Cost == math.MaxInt64 {
		return fmt.Sprintf("%.1f s  building a first schedule", p.Elapsed.Seconds())
	}
	result := jobshop.Result{Cost: p.Cost, LowerBound: p.LowerBound}
	bound := units.Format(p.LowerBound)
	if result.Gap() > weakGap {
		bound += " (may be weak)"
	}
	if gap := describeGap(result); gap != "" {
		bound += "  gap " + gap
	}
	return fmt.Sprintf("%.1f s  cost %s  bound %s  (Ctrl-C keeps the best)", p.Elapsed.Seconds(), units.Format(p.Cost), bound)
}
