package jobshop_test

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestAnyChoiceOfCandidatesIsFeasible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dst := drawDecoded(t, jobshop.SemiActive{}, jobshoptest.Config{})
		b, setups := jobshop.NewBuilder(dst), int64(0)
		for all := b.Candidates(); len(all) > 0; all = b.Candidates() {
			c := all[rapid.IntRange(0, len(all)-1).Draw(t, "choice")]
			next, ok := b.Next(c.Job, c.Machine)
			if d := diff(c, next); d != "" || !ok || dst.Slot(c.Job, c.Operation).Machine != -1 {
				t.Fatalf("placed already, or (-Candidates +Next):\n%s", d)
			}
			b.Place(c)
			if got := dst.Slot(c.Job, c.Operation); got != c.Slot || c.Start < c.Ready || c.End-c.Start < c.Duration || dst.Shop().Ref(c.Number) != c.Ref {
				t.Fatalf("candidate %+v got slot %v", c, got)
			}
			setups += c.Setup
		}
		if err := errors.Join(b.Finish(), jobshop.Validate(dst)); err != nil || setups != jobshop.Measure(dst).Setup {
			t.Fatalf("error %v, and setups of %d in candidates and %d in the schedule", err, setups, jobshop.Measure(dst).Setup)
		}
	})
}

func TestBuilderRefusesMisuse(t *testing.T) {
	started, assembly := op(0, 1), job("B", op(1, 1))
	started.Fixed, assembly.After = new(slot(0, 0, 1)), []int{0}
	shop := newShop(t, make([]jobshop.Machine, 2), job("A", started, op(0, 2), op(1, 3)), assembly)
	at := func(job, operation, machine int) jobshop.Candidate {
		return jobshop.Candidate{Ref: jobshop.Ref{Job: job, Operation: operation}, Slot: jobshop.Slot{Machine: machine}}
	}
	for want, steps := range map[string][]jobshop.Candidate{
		`"A", step 1 is fixed`:               {{}, at(7, 0, 0)},
		`"A", step 2 is placed twice`:        {at(0, 1, 0), at(0, 1, 0)},
		`step 3 is placed before the step`:   {at(0, 2, 1)},
		`"B", step 1 is placed before a job`: {at(1, 0, 1)},
		`cannot run on machine 1`:            {at(0, 1, 1)},
		`cannot run on machine -3`:           {at(0, 1, -3)},
		`no operation -1 of job 0`:           {at(0, -1, 0)},
		`"B", step 1 is not placed`:          {at(0, 1, 0), at(0, 2, 1)},
	} {
		b := jobshop.NewBuilder(jobshop.NewTimetable(shop))
		for _, c := range steps {
			b.Place(c)
		}
		if err := b.Finish(); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want ErrInvalid with %q", err, want)
		}
	}

	dst := jobshop.NewTimetable(shop)
	replaced := jobshop.NewBuilder(dst)
	for _, job := range []int{-1, 1, 2} {
		if c, ok := replaced.Next(job, -1); ok {
			t.Errorf("job %d has candidate %+v", job, c)
		}
	}
	*dst = *jobshop.NewTimetable(classic(t, 1))
	for i, b := range []*jobshop.Builder{nil, {}, jobshop.NewBuilder(nil), jobshop.NewBuilder(new(jobshop.Timetable)), replaced} {
		b.Place(at(0, 1, 0))
		if _, ok := b.Next(0, 0); ok || b.Candidates() != nil || !errors.Is(b.Finish(), jobshop.ErrInvalid) {
			t.Errorf("builder %d works without its shop", i)
		}
	}
}

func TestNextTakesTheSoonestMachine(t *testing.T) {
	either := jobshop.Operation{Modes: []jobshop.Mode{{Machine: 0, Duration: 1}, {Machine: 1, Duration: 3}}}
	dst := jobshop.NewTimetable(newShop(t, make([]jobshop.Machine, 2), job("A", op(0, 5)), job("B", either)))
	b := jobshop.NewBuilder(dst)
	first, _ := b.Next(0, -1)
	early, _ := b.Next(1, -1)
	b.Place(first)
	late, _ := b.Next(1, -1)
	b.Place(early)
	if d := diff([]jobshop.Slot{slot(0, 0, 1), slot(1, 0, 3), slot(0, 5, 6)}, []jobshop.Slot{early.Slot, late.Slot, dst.Slot(1, 0)}); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}
