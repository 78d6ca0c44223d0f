package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// start is where a search begins.
type start struct {
	shop *jobshop.Shop
	// schedule is nil without --start. It is a feasible schedule of shop, unless replan is set.
	schedule *jobshop.Timetable
	replan   bool
	now      int64
	// misfit is why a schedule that was given without --now has to be replanned.
	misfit error
}

// readStart reads --start and --now. The shop it returns may have finer units than the one given,
// but the numbers in flags keep those of the instance's file.
func (s *solve) readStart(ctx context.Context, env *Env, shop *jobshop.Shop) (start, error) {
	if s.start == "" {
		return start{shop: shop}, nil
	}
	begin, err := withSchedule(ctx, env, &s.reader, s.start, func(r io.Reader, options ...format.Option) (start, error) {
		if s.now == "" {
			return readCurrent(r, shop, options)
		}
		return readOld(r, shop, options)
	})
	if err != nil {
		return start{}, err
	}
	if begin.misfit != nil {
		env.Notef("note: the starting schedule does not fit the shop as it is, so only its order is kept (%v)", begin.misfit)
	}
	begin.now, err = parseTime("--now", s.now, shop.Units(), begin.shop.Units())
	return begin, err
}

// readCurrent reads a schedule that should be a feasible one of the shop, or else as an old one.
func readCurrent(r io.Reader, shop *jobshop.Shop, options []format.Option) (start, error) {
	again, err := rereadable(r)
	if err != nil {
		return start{}, err
	}
	doc, misfit := format.ReadSchedule(again, shop, options...)
	if misfit == nil {
		misfit = jobshop.Validate(doc.Schedule)
	}
	if misfit == nil {
		return start{shop: doc.Schedule.Shop(), schedule: doc.Schedule}, nil
	}
	if _, err := again.Seek(0, io.SeekStart); err != nil {
		return start{}, misfit
	}
	begin, err := readOld(again, shop, options)
	begin.misfit = misfit
	return begin, err
}

func readOld(r io.Reader, shop *jobshop.Shop, options []format.Option) (start, error) {
	current, old, err := format.ReadOldSchedule(r, shop, options...)
	return start{shop: current, schedule: old, replan: true}, err
}

// rereadable keeps a pipe's bytes in memory. What is too long is cut just past the limit, for the
// reader to refuse.
func rereadable(r io.Reader) (io.ReadSeeker, error) {
	if file, ok := r.(io.ReadSeeker); ok {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil && at == 0 {
			return file, nil
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, format.MaxBytes+1))
	return bytes.NewReader(data), err
}

func (s start) solve(ctx context.Context, optimizer jobshop.Optimizer, options []jobshop.Option) (jobshop.Result, error) {
	if s.replan {
		return jobshop.Replan(ctx, s.shop, s.schedule, s.now, optimizer, options...)
	}
	if s.schedule != nil {
		options = append(options, jobshop.WithStart(s.schedule))
	}
	return jobshop.Solve(ctx, s.shop, optimizer, options...)
}

// describe says what replanning has kept of the old schedule, or "" if no time has passed.
func (s start) describe(result jobshop.Result) string {
	if s.now == 0 {
		return ""
	}
	shop, fixed := result.Schedule.Shop(), 0
	for j := range shop.NumJobs() {
		for _, op := range shop.Job(j).Operations {
			if op.Fixed != nil {
				fixed++
			}
		}
	}
	return fmt.Sprintf("at %s, with %s fixed", format.FormatTime(s.now, shop.Units()), count(fixed, "operation"))
}
