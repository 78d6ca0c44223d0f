package cli

import (
	"bytes"
	"context"
	"fmt"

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
func (s *solve) readStart(env *Env, shop *jobshop.Shop) (start, error) {
	if s.start == "" {
		return start{shop: shop}, nil
	}
	data, options, err := s.reader.readAll(env, s.start)
	if err != nil {
		return start{}, err
	}
	var misfit error
	if s.now == "" {
		var doc format.Document
		if doc, misfit = format.ReadSchedule(bytes.NewReader(data), shop, options...); misfit == nil {
			misfit = jobshop.Validate(doc.Schedule)
		}
		if misfit == nil {
			return start{shop: doc.Schedule.Shop(), schedule: doc.Schedule}, nil
		}
	}

	begin := start{replan: true, misfit: misfit}
	if begin.shop, begin.schedule, err = format.ReadOldSchedule(bytes.NewReader(data), shop, options...); err != nil {
		return start{}, err
	}
	if misfit != nil {
		return begin, nil
	}
	now := s.now
	if number, ok := decimal(now); ok && shop.Units().Unit != begin.shop.Units().Unit {
		now = inUnit(number, shop.Units(), begin.shop.Units()).FloatString(jobshop.MaxDecimals)
	}
	if begin.now, err = format.ParseTime(now, begin.shop.Units()); err != nil {
		return start{}, Usagef("--now: %w", err)
	}
	if begin.now < 0 {
		return start{}, Usagef("--now %s is before the plan begins, at %s", s.now, format.FormatTime(0, shop.Units()))
	}
	return begin, nil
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
