package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
)

// errNoClient says that nobody answers an island's reports.
var errNoClient = errors.New("the search's client does not answer")

// island is a worker's side of a search. It reports to the client's [hub], and does as advised.
type island struct {
	*workspace
	report report
	advice advice    // the latest
	elites int       // how many it has stored
	silent time.Time // since when the client has not answered, though the server is there
	absent bool      // the client was not even connected at the last report
}

func newIsland(w *workspace) *island {
	return &island{workspace: w, report: report{Version: wireVersion, Island: randomName()}}
}

// live does a task of kindIsland: it searches unless it has failed already, and reports the end.
func (i *island) live(ctx context.Context, trial benchmark.Trial, failed error) error {
	var res jobshop.Result
	if failed == nil {
		trial.Options = append(trial.Options, jobshop.WithStop(func(jobshop.Progress) bool { return false })) // the client decides
		var err error
		if res, failed, err = i.search(ctx, trial); err != nil {
			return err
		}
	}
	res, broken, failed := nearest(res, failed)
	i.report.RuledOut = rulingOf(broken, i.messageRoom())
	i.report.Reason, i.report.Iterations, i.report.Evaluations = res.Reason, res.Iterations, res.Evaluations
	leaving := ctx.Err()
	if leaving == nil {
		i.report.Failure = failureOf(failed, i.messageRoom())
	} else {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), i.parting)
		defer cancel()
	}
	share := func() error { return i.share(ctx, res.Schedule, rank(res.Objective, res.Schedule)) }
	var err error
	if leaving == nil {
		err = i.withRoom(ctx, share)
	} else if err = share(); i.complain(err) {
		err = nil
	}
	for heard := false; err == nil && !heard && (leaving == nil || i.conn.IsConnected()); {
		if heard, err = i.tell(ctx); !heard && !sleep(ctx, minPause) {
			err = ctx.Err()
		}
	}
	return errors.Join(leaving, err)
}

// search joins the client's search and runs the trial, reporting as it goes. It returns the
// trial's own error as failed, and err if the search went on without this island, or is over.
func (i *island) search(ctx context.Context, trial benchmark.Trial) (res jobshop.Result, failed, err error) {
	if err := i.join(ctx); err != nil {
		return res, nil, err
	}
	if i.advice.Seed != 0 {
		trial.Options = append(trial.Options, jobshop.WithSeed(i.advice.Seed))
	}
	if i.advice.Left > 0 {
		trial.Options = append(trial.Options, jobshop.WithTimeLimit(i.advice.Left))
	}
	ctx, leave := context.WithCancel(ctx)
	defer leave()
	optimizer := trial.Optimizer
	trial.Optimizer = jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
		defer background(ctx, func(ctx context.Context) {
			for sleep(ctx, max(minPause, i.advice.Pause)) {
				if stop := i.exchange(ctx, run); stop != nil && ctx.Err() == nil {
					err = stop
					leave()
				}
			}
		})()
		return optimizer.Optimize(ctx, run)
	})
	res, failed = trial.Solve(ctx)
	return res, failed, err
}

// join sends the first report. It waits for a client that is busy, but not for one that is away.
func (i *island) join(ctx context.Context) error {
	for {
		if heard, err := i.tell(ctx); heard || err != nil {
			return err
		}
		if i.absent || !sleep(ctx, minPause) {
			return errNoClient
		}
	}
}

// exchange is one report, with the schedules that go out before it and come in after it.
func (i *island) exchange(ctx context.Context, run *jobshop.Run) error {
	best, _ := run.Nearest()
	if err := i.share(ctx, best, rank(run.Objective(), best)); err != nil && !i.complain(err) {
		return err
	}
	p := run.Progress()
	i.report.Iterations, i.report.Evaluations = p.Iterations, p.Evaluations
	if heard, err := i.tell(ctx); !heard || err != nil || i.advice.Donor == "" {
		return err
	}
	elite, err := i.getElite(ctx, i.advice.Donor, run.Shop())
	if err == nil {
		run.Offer(elite)
	} else if rejected(err) {
		i.log.printf("rejected a schedule from island %s: %v", i.advice.Donor, err)
	}
	return nil // a trade that fails is only a chance missed
}

// share stores the island's best schedule if it is new, and beats the client's or is asked for.
func (i *island) share(ctx context.Context, best *jobshop.Timetable, cost int64) error {
	if best == nil {
		return nil
	}
	i.report.Cost = &cost
	if !beats(cost, i.report.Elite) || (!beats(cost, i.advice.Best) && !i.advice.Share) {
		return nil
	}
	if err := i.putElite(ctx, i.report.Island, i.elites, best); err != nil {
		return err
	}
	i.report.Elite = &cost
	i.elites++
	return nil
}

// beats reports whether a cost is below another, which may be absent.
func beats(cost int64, other *int64) bool { return other == nil || cost < *other }

// tell sends the report, and reports whether advice came back. An outage of the server is no
// error: the island searches on. A search that is over gives errGone.
func (i *island) tell(ctx context.Context) (heard bool, err error) {
	var a advice
	asked := time.Now()
	err = i.attempt(ctx, reportTimeout, func(ctx context.Context) error {
		reply, err := i.conn.RequestWithContext(ctx, reportPrefix+i.name, encode(&i.report))
		if err != nil {
			return err
		}
		return decode(reply.Data, maxReportBytes, &a)
	})
	i.absent = errors.Is(err, nats.ErrNoResponders)
	switch {
	case err == nil && a.Over:
		return true, errGone
	case err == nil:
		i.advice, i.silent = a, time.Time{}
		return true, nil
	case errors.Is(err, context.Canceled) || errors.Is(err, nats.ErrDisconnected):
		i.silent = time.Time{}
		return false, i.ready(ctx)
	case i.gone(ctx):
		return false, errGone
	case i.silent.IsZero():
		i.silent = asked
	}
	if time.Since(i.silent) > i.lease()/3 {
		return false, errNoClient
	}
	return false, nil
}
