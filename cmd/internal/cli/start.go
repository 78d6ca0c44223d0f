package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// start is where a search begins.
type start struct {
	shop *jobshop.Shop
	// schedule is nil without --start. Unless replan is set, it breaks none of shop's rules but hard limits.
	schedule    *jobshop.Timetable
	reports     []jobshop.Report
	replan      bool
	now, freeze int64
	// misfit is why a schedule that was given without --now has to be replanned.
	misfit error
}

// readStart reads --start, --progress, --now and --freeze. The shop it returns may have finer units than
// the one given, but the numbers in flags keep those of the instance's file.
func (s *solve) readStart(ctx context.Context, env *Env, instance string, shop *jobshop.Shop) (begin start, err error) {
	if s.start == "" && s.now == "" {
		return start{shop: shop}, nil
	}
	if begin.shop, begin.reports, err = s.readProgress(ctx, env, instance, shop); err != nil {
		return start{}, err
	}
	switch begin.replan = true; {
	case begin.reports != nil && s.now == "":
		return start{}, Usagef("%s has progress filled in: give --now, the time at which it was true", s.start)
	case begin.reports == nil && s.start == "":
		return start{}, Usagef("--now needs --start, the schedule that has been followed so far, or --progress")
	case s.start != "":
		if begin, err = s.readFollowed(ctx, env, instance, begin); err != nil {
			return start{}, err
		}
	}
	units := begin.shop.Units()
	if begin.now, err = parseTime("--now", s.now, shop.Units(), units); err != nil {
		return start{}, err
	}
	if old := begin.schedule.Shop(); s.now == "" && begin.replan && old.Now() > 0 {
		if begin.now = old.Now(); !old.Units().Origin.Equal(units.Origin) {
			begin.now = max(0, units.At(old.Units().Time(old.Now())))
		}
		env.Notef("note: the starting schedule was replanned at %s, so what had started by then is kept; --now sets another time", format.FormatTime(old.Now(), old.Units()))
	}
	begin.freeze, err = parseLength("--freeze", s.freeze, shop.Units(), units)
	return begin, err
}

// readFollowed adds the schedule of --start to a shop and its reports.
func (s *solve) readFollowed(ctx context.Context, env *Env, instance string, given start) (start, error) {
	begin, err := withSchedule(ctx, env, &s.reader, s.start, func(r io.Reader, options ...format.Option) (start, error) {
		if s.now == "" && s.freeze == "" && !countsMoves(s.search.objective) {
			return readCurrent(r, given.shop, options)
		}
		return readOld(r, given.shop, options)
	})
	if begin.misfit != nil && err == nil {
		env.Notef("note: the starting schedule does not fit the shop as it is, so only its order is kept (%v)", begin.misfit)
	}
	begin.reports = given.reports
	if err == nil && given.reports != nil && begin.shop != given.shop { // in the finer ticks
		_, begin.reports, err = s.readProgress(ctx, env, instance, begin.shop)
	}
	return begin, err
}

// readProgress gathers the reports in the starting schedule, and those of --progress or else of the
// instance's sheet Progress. Of two for one operation, the later of these counts.
func (s *solve) readProgress(ctx context.Context, env *Env, instance string, shop *jobshop.Shop) (*jobshop.Shop, []jobshop.Report, error) {
	var all []jobshop.Report
	sheet, paths := "", []string{s.start, s.progress}
	if layout, _ := format.LayoutOf(instance); s.progress == "" && s.now != "" && layout == format.XLSX {
		sheet, paths[1] = "Progress", instance
	}
	for i, path := range paths {
		if info, err := os.Stat(path); path == "" || i == 0 && (err != nil || !info.Mode().IsRegular()) { // a pipe is read only once
			continue
		}
		read, err := withSchedule(ctx, env, &s.reader, path, func(r io.Reader, options ...format.Option) (read start, err error) {
			if i > 0 {
				options = append(options, format.WithSheet(sheet))
			} else if layout, _ := format.LayoutOf(path); layout == format.JSON {
				return start{shop: shop}, nil
			}
			read.shop, read.reports, err = format.ReadProgress(r, shop, options...)
			return read, err
		})
		switch {
		case err != nil:
			return nil, nil, err
		case read.shop != shop:
			return s.readProgress(ctx, env, instance, read.shop)
		case read.reports == nil && path == s.progress:
			env.Notef("note: %s reports nothing", path)
		}
		later := map[jobshop.Ref]bool{}
		for _, report := range read.reports {
			later[report.Ref] = true
		}
		all = append(slices.DeleteFunc(all, func(r jobshop.Report) bool { return later[r.Ref] }), read.reports...)
	}
	return shop, all, nil
}

// objective returns what the starting schedule was solved for, or nil.
func (s start) objective() *jobshop.Objective {
	if o, ok := s.schedule.Objective(); ok && (s.replan || !countsMoves(&o)) {
		return &o
	}
	return nil
}

// parseLength reads a flag's number in the given units, or a length such as 4h, as ticks of the
// current ones, rounded up. A flag that is not set gives 0.
func parseLength(flag, text string, given, current jobshop.Units) (int64, error) {
	if number, ok := decimal(cmp.Or(text, "0")); ok && number.Sign() >= 0 {
		return -ticksUpTo(inUnit(number.Neg(number), given, current), current), nil
	}
	length, err := time.ParseDuration(text)
	number := big.NewRat(1, 1)
	if err != nil { // Go knows no days or weeks
		digits := strings.TrimRightFunc(text, unicode.IsLetter)
		length, err = format.ParseUnit(text[len(digits):])
		number, _ = decimal(strings.TrimSpace(digits))
	}
	switch {
	case err != nil || length < 0 || number == nil || number.Sign() < 0:
		return 0, Usagef("%s %s: must be a number from 0, or a length such as 90m, 4h or 2d", flag, text)
	case current.Unit == 0:
		return 0, Usagef("%s %s: the shop's times have no unit, so give a plain number, or --unit", flag, text)
	}
	number.Mul(number, big.NewRat(-int64(length), int64(current.Unit)))
	return -ticksUpTo(number, current), nil
}

// readCurrent reads a schedule that should be a feasible one of the shop, or else as an old one.
// One with a past is always old.
func readCurrent(r io.Reader, shop *jobshop.Shop, options []format.Option) (start, error) {
	again, err := rereadable(r)
	if err != nil {
		return start{}, err
	}
	doc, misfit := format.ReadSchedule(again, shop, options...)
	if misfit == nil {
		if misfit = jobshop.Validate(doc.Schedule); onlyLimits(misfit) {
			misfit = nil
		}
	}
	if misfit == nil && doc.Schedule.Shop().Now() == 0 {
		return start{shop: doc.Schedule.Shop(), schedule: doc.Schedule}, nil
	}
	if _, err := again.Seek(0, io.SeekStart); err != nil {
		return start{}, cmp.Or(misfit, err)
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
		return jobshop.Replan(ctx, s.shop, s.schedule, s.now, optimizer, append(options, jobshop.WithFreeze(s.freeze), jobshop.WithReports(s.reports...))...)
	}
	if s.schedule != nil {
		options = append(options, jobshop.WithStart(s.schedule))
	}
	return jobshop.Solve(ctx, s.shop, optimizer, options...)
}

// describe says what replanning has kept of the old schedule, or "" if there was nothing to keep.
func (s start) describe(result jobshop.Result) string {
	if result.Schedule.Shop().Now() == 0 && s.freeze == 0 && s.reports == nil && !countsMoves(&result.Objective) {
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
	text := fmt.Sprintf("at %s, with %s fixed", format.FormatTime(shop.Now(), shop.Units()), count(fixed, "operation"))
	if d, err := jobshop.Diff(s.schedule, result.Schedule); err == nil && s.schedule != nil {
		text += "; moved " + describeMoved(d)
	}
	return text
}

// notePast tells of started work that a planner may not expect as it is in the result.
func (s start) notePast(env *Env, result *jobshop.Timetable) {
	if !s.replan || s.schedule == nil {
		return
	}
	shop := result.Shop()
	if extra := shop.NumOperations() - s.shop.NumOperations(); extra > 0 {
		env.Notef("note: the schedule keeps %s that had started and that the shop no longer has, the first as job %q",
			count(extra, "operation"), shop.Job(s.shop.NumJobs()).Name)
	}
}
