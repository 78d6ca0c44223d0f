package jobshop_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/jobshop/jobshop"
)

func TestSpentFollowsTheLimitThatComesFirst(t *testing.T) {
	for _, c := range []struct {
		time       time.Duration
		iterations int64
		want       float64
	}{{2 * time.Second, 1e6, 0.5}, {10 * time.Second, 4, 0.25}, {time.Hour, 1e6, 1e-6}} {
		synctest.Test(t, func(t *testing.T) {
			solve(t, classic(t, 8), jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
				err := iterations(1).Optimize(ctx, run)
				time.Sleep(time.Second)
				if got := run.Spent(); got != c.want {
					t.Errorf("%+v: %g is spent after one iteration and one second", c, got)
				}
				return err
			}), jobshop.WithTimeLimit(c.time), jobshop.WithIterationLimit(c.iterations))
		})
	}
}
