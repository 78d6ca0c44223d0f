package jobshoptest_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

type decoderFunc func(*jobshop.Timetable, jobshop.Encoding) error

func (f decoderFunc) Decode(dst *jobshop.Timetable, e jobshop.Encoding) error { return f(dst, e) }

var semiActive = jobshop.SemiActive{}.Decode

// sampling returns a random search that calls a function before each try.
func sampling(before func(*jobshop.Run)) jobshop.OptimizerFunc {
	return func(_ context.Context, run *jobshop.Run) error {
		t := jobshop.NewTimetable(run.Shop())
		for run.Next() {
			before(run)
			if err := semiActive(t, jobshop.Encoding{Order: run.Rand().Perm(run.Shop().NumOperations())}); err != nil {
				return err
			}
			run.Count(1)
			run.Offer(t)
		}
		return nil
	}
}

// flawed holds decoders and optimizers by the complaint that each must draw.
var flawed = map[string]any{
	"breaks the": decoderFunc(func(dst *jobshop.Timetable, e jobshop.Encoding) error {
		defer dst.Set(0, 0, jobshop.Slot{Start: -1})
		return semiActive(dst, e)
	}),
	"changed its encoding": decoderFunc(func(dst *jobshop.Timetable, e jobshop.Encoding) error {
		defer slices.Sort(e.Order)
		return semiActive(dst, e)
	}),
	"depends on what the timetable held": decoderFunc(func(dst *jobshop.Timetable, e jobshop.Encoding) error {
		if jobshop.Validate(dst) == nil && len(e.Order) == dst.Shop().NumOperations() && slices.Min(e.Order) == 0 {
			return nil
		}
		return semiActive(dst, e)
	}),
	"want ErrInvalid": decoderFunc(func(dst *jobshop.Timetable, e jobshop.Encoding) error {
		_ = semiActive(dst, e)
		return nil
	}),
	"an offered schedule":    sampling(func(run *jobshop.Run) { run.Offer(jobshop.NewTimetable(run.Shop())) }),
	"depends on the workers": sampling(func(run *jobshop.Run) { run.Rand().Perm(run.Workers()) }),
	"goroutines outlive":     sampling(func(*jobshop.Run) { go func() { select {} }() }),
	"unsupported: everything": jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error {
		return fmt.Errorf("%w: everything", jobshop.ErrUnsupported)
	}),
	"the bound was raised": jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		t := jobshop.NewTimetable(run.Shop())
		err := semiActive(t, t.Encoding())
		run.Offer(t)
		_, cost := run.Best()
		run.RaiseBound(cost)
		return err
	}),
	"cancelling gave error": jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
		if err := sampling(func(*jobshop.Run) {})(ctx, run); ctx.Err() == nil {
			return err
		}
		return os.ErrClosed
	}),
}

// A suite fails the test that calls it, so each flaw is tried in a process of its own.
func TestSuitesCatchFlaws(t *testing.T) {
	const variable = "JOBSHOPTEST_FLAW"
	switch subject := flawed[os.Getenv(variable)].(type) {
	case jobshop.Decoder:
		jobshoptest.TestDecoder(t, subject, jobshoptest.Config{})
		return
	case jobshop.Optimizer:
		jobshoptest.TestOptimizer(t, subject, jobshoptest.Config{Without: jobshoptest.HardLimits})
		return
	}
	for complaint := range flawed {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+complaint)
		if out, err := child.CombinedOutput(); err == nil || !strings.Contains(string(out), complaint) {
			t.Errorf("want a failure with %q, got %v:\n%.2000s", complaint, err, out)
		}
	}
}

func TestSuitesPassSoundCode(t *testing.T) {
	jobshoptest.TestDecoder(t, decoderFunc(semiActive), jobshoptest.Config{})
	jobshoptest.TestOptimizer(t, sampling(func(*jobshop.Run) {}), jobshoptest.Config{Without: jobshoptest.HardLimits})
}
