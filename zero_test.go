package jobshop_test

import (
	"context"
	"io"
	"reflect"
	"runtime"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/plot"
)

// callWithZeros fails the test if f panics on zero arguments. Only a context and a writer are real.
func callWithZeros(t *testing.T, name string, f reflect.Value) {
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%s panics: %v", name, cause)
		}
	}()
	var args []reflect.Value
	for in := range f.Type().Ins() {
		switch in {
		case reflect.TypeFor[context.Context]():
			args = append(args, reflect.ValueOf(t.Context()))
		case reflect.TypeFor[io.Writer]():
			args = append(args, reflect.ValueOf(io.Discard))
		default:
			args = append(args, reflect.Zero(in))
		}
	}
	if f.Type().IsVariadic() {
		args = args[:len(args)-1]
	}
	f.Call(args)
}

func TestMethodsOfZeroValuesDoNotPanic(t *testing.T) {
	for _, zero := range []any{
		&jobshop.Shop{}, (*jobshop.Shop)(nil), &jobshop.Timetable{}, (*jobshop.Timetable)(nil),
		jobshop.Result{}, jobshop.Objective{}, jobshop.Units{}, jobshop.Budget{}, &jobshop.InstanceError{}, &jobshop.Violation{},
		jobshop.SemiActive{}, jobshop.GapFilling{}, jobshop.GifflerThompson{}, jobshop.OptimizerFunc(nil),
		benchmark.Trial{}, benchmark.Reference{}, new(dispatch.Rule), &format.Error{}, format.Document{},
		plot.Gantt{}, plot.Convergence{}, &plot.Curve{},
	} {
		value := reflect.ValueOf(zero)
		for method, f := range value.Methods() {
			callWithZeros(t, value.Type().String()+"."+method.Name, f)
		}
	}
}

func TestFunctionsDoNotPanicOnZeroArguments(t *testing.T) {
	for _, function := range []any{
		jobshop.NewShop, jobshop.ShopOf, jobshop.NewTimetable, jobshop.TimetableOf, jobshop.Solve, jobshop.Replan, jobshop.Limit,
		jobshop.LowerBound, jobshop.Makespan, jobshop.Measure, jobshop.Validate, jobshop.Explain,
		jobshop.CriticalBlocks, jobshop.CriticalPath, jobshop.CriticalPathTo,
		format.FormatTime, format.ParseTime, format.Read, format.Write,
		format.ReadSchedule, format.ReadScheduleFile, format.ReadOldSchedule, format.WriteSchedule, plot.WriteCSV,
		benchmark.Random, benchmark.Repeat, benchmark.Run, benchmark.ReadReferences, benchmark.Summarize,
	} {
		f := reflect.ValueOf(function)
		callWithZeros(t, runtime.FuncForPC(f.Pointer()).Name(), f)
	}
}
