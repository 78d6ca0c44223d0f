package cli

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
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

// watch shows the run's progress while the optimizer works. It asks the run ten times a second,
// which costs the search less than a hook on every iteration would.
func (s *statusLine) watch(optimizer jobshop.Optimizer) jobshop.Optimizer {
	if s.width == 0 {
		return optimizer
	}
	return jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
		defer s.clear()
		var display sync.WaitGroup
		defer display.Wait()
		done, ticker := make(chan struct{}), time.NewTicker(100*time.Millisecond)
		defer ticker.Stop()
		defer close(done)
		display.Go(func() {
			for {
				select {
				case <-done:
					return
				case <-ticker.C:
					s.show(describeProgress(run.Progress(), run.Shop().Units()))
				}
			}
		})
		return optimizer.Optimize(ctx, run)
	})
}

func describeProgress(p jobshop.Progress, units jobshop.Units) string {
	if p.Cost == math.MaxInt64 {
		return fmt.Sprintf("%.1f s  building a first schedule", p.Elapsed.Seconds())
	}
	gap := jobshop.Result{Cost: p.Cost, LowerBound: p.LowerBound}.Gap()
	bound := units.Format(p.LowerBound)
	if gap > weakGap {
		bound += " (may be weak)"
	}
	return fmt.Sprintf("%.1f s  cost %s  bound %s  gap %.1f %%  (Ctrl-C keeps the best)",
		p.Elapsed.Seconds(), units.Format(p.Cost), bound, 100*gap)
}
