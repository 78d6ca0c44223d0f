package catalog

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime/metrics"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
)

// papers holds the papers' algorithms, with their default decoders.
var papers = map[string]jobshop.Decoder{
	"eda": jobshop.GapFilling{}, "eo": jobshop.GifflerThompson{}, "ga": jobshop.SemiActive{}, "beda": jobshop.GapFilling{},
	"pso": jobshop.GifflerThompson{}, "bees": jobshop.GifflerThompson{}, "tsab": jobshop.GifflerThompson{NonDelay: 1}, "aco": nil,
}

type decoderFunc func(*jobshop.Timetable, jobshop.Encoding) error

func (f decoderFunc) Decode(t *jobshop.Timetable, e jobshop.Encoding) error { return f(t, e) }

// decodingWith builds an algorithm, and gives it the decoder if it takes one.
func decodingWith(t *testing.T, algorithm string, decode decoderFunc) jobshop.Optimizer {
	t.Helper()
	o, err := ParseAlgorithm(algorithm).Optimizer()
	if err != nil {
		t.Fatal(err)
	}
	value := settable(o)
	if field := value.FieldByName("Decoder"); field.IsValid() {
		field.Set(reflect.ValueOf(decode))
	}
	return value.Interface().(jobshop.Optimizer)
}

// A stopping rule is called whenever an optimizer asks whether to stop, so it can count the work in
// between. The loops inside one decoding or one sample are counted in their own packages.
func TestPapersStopOnLargeShops(t *testing.T) {
	const questions, mostBytes = 150, 64 << 20
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	for _, instance := range []string{"random-10000x5-1", "random-500x100-1", "workshop-50000-1"} {
		shop, err := benchmark.Generate(instance)
		if err != nil {
			t.Fatal(err)
		}
		for name, decoder := range papers {
			t.Run(instance+"/"+name, func(t *testing.T) {
				var asked, decoded, total int
				var bytes uint64
				count := func() {
					metrics.Read(allocated)
					now := allocated[0].Value.Uint64()
					if decoded > 1 || asked > 0 && now-bytes > mostBytes {
						t.Errorf("%d decodings and %d bytes after question %d", decoded, now-bytes, asked)
					}
					asked, decoded, bytes = asked+1, 0, now
				}
				o := decodingWith(t, name, func(table *jobshop.Timetable, e jobshop.Encoding) error {
					decoded, total = decoded+1, total+1
					return decoder.Decode(table, e)
				})
				res := optimizertest.Solve(t, shop, o, jobshop.WithWorkers(1), jobshop.WithStop(func(jobshop.Progress) bool {
					count()
					return asked == questions || total > 2
				}))
				if count(); res.Reason != jobshop.ReasonRule && res.Reason != jobshop.ReasonOptimal {
					t.Errorf("the run ended with %q", res.Reason)
				}
			})
		}
	}
}

func TestPapersDecodeWithTheCallersDecoder(t *testing.T) {
	for algorithm, want := range map[string]int64{
		"ga":              50 + 2*50,
		"eda":             30 + 2*30,
		"eo":              1 + 2*16,
		"pso":             100 + 2*100,
		"tsab":            1,
		"bees:elite=none": 10 + 2*2,
	} {
		var got atomic.Int64
		optimizertest.Solve(t, optimizertest.Classic(t, 8, 8), decodingWith(t, algorithm, func(table *jobshop.Timetable, e jobshop.Encoding) error {
			got.Add(1)
			return jobshop.GapFilling{}.Decode(table, e)
		}), jobshop.WithIterationLimit(2))
		if got.Load() != want {
			t.Errorf("%s decoded %d times in two iterations, want %d", algorithm, got.Load(), want)
		}
	}
}

// This decoder delays everything, so a schedule that starts at 0 has gone around it.
func TestResultsComeFromTheCallersDecoder(t *testing.T) {
	const delay = 1000
	for _, name := range []string{"eda", "eo", "ga", "beda:patience=2"} {
		res := optimizertest.Solve(t, optimizertest.Classic(t, 8, 8), decodingWith(t, name, func(table *jobshop.Timetable, e jobshop.Encoding) error {
			err, times := jobshop.GifflerThompson{}.Decode(table, e), flat.TimesOf(table)
			for op := range times.Start {
				times.Start[op], times.End[op] = times.Start[op]+delay, times.End[op]+delay
			}
			return err
		}), jobshop.WithIterationLimit(20))
		if res.Cost < delay {
			t.Errorf("%s returned a makespan of %d", name, res.Cost)
		}
	}
}

func TestADecodersFailureReachesTheCaller(t *testing.T) {
	broken, shop := errors.New("broken"), optimizertest.Classic(t, 8, 8)
	for name, decoder := range papers {
		if decoder == nil {
			continue
		}
		optimizertest.Refuses(t, shop, decodingWith(t, name, func(*jobshop.Timetable, jobshop.Encoding) error { return broken }), broken, "decoder")
		func() {
			defer func() {
				if cause := recover(); !strings.Contains(fmt.Sprint(cause), "broken") {
					t.Errorf("%s: recovered %v", name, cause)
				}
			}()
			panicking := decodingWith(t, name, func(*jobshop.Timetable, jobshop.Encoding) error { panic(broken) })
			optimizertest.Solve(t, shop, panicking, jobshop.WithWorkers(4))
		}()
	}
}

// Given the flow time as a function, each search takes the same path as when it knows that objective.
func TestPapersMinimiseACostOfTheCallersOwn(t *testing.T) {
	shop := optimizertest.Classic(t, 6, 6)
	flowTime := jobshop.Objective{FlowTime: 1}
	for name := range papers {
		entry, _ := Lookup(name)
		own := jobshop.Objective{Custom: func(s jobshop.Schedule) int64 {
			if err := jobshop.Validate(s); err != nil {
				t.Errorf("%s: %v", name, err)
			}
			return flowTime.Cost(s)
		}}
		limit := jobshop.WithEvaluationLimit(1000)
		got := optimizertest.Solve(t, shop, entry.zero, jobshop.WithObjective(own), limit)
		if want := optimizertest.Solve(t, shop, entry.zero, jobshop.WithObjective(flowTime), limit); got.Cost != want.Cost {
			t.Errorf("%s: got %d, want %d", name, got.Cost, want.Cost)
		}
	}
}

func TestNoneIsTakenWhereACommentSaysSo(t *testing.T) {
	shop := optimizertest.Classic(t, 8, 8)
	for name := range papers {
		entry, _ := Lookup(name)
		for _, p := range entry.Parameters() {
			if !strings.Contains(p.Accepts, "number") {
				continue
			}
			typed, typedErr := Algorithm{Name: name, Params: []string{p.Key + "=none"}}.Optimizer()
			inGo, err := Algorithm{Name: name, Params: []string{p.Key + "=-2147483648"}}.Optimizer()
			if err != nil {
				t.Fatal(err)
			}
			_, err = jobshop.Solve(context.Background(), shop, inGo, jobshop.WithEvaluationLimit(1500))
			if takes := strings.Contains(p.Accepts, "none"); takes != (err == nil) || takes != (typedErr == nil) || takes && !reflect.DeepEqual(typed, inGo) {
				t.Errorf("%s: %s takes %s, but None gives error %v, and \"none\" %v", name, p.Key, p.Accepts, err, typedErr)
			}
		}
	}
}
