package jobshop_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestDecodersConform(t *testing.T) {
	for _, d := range decoders {
		t.Run(d.name, func(t *testing.T) {
			const choices = jobshoptest.Routes | jobshoptest.Penalties | jobshoptest.Handovers | jobshoptest.HardLimits
			jobshoptest.TestDecoder(t, d, jobshoptest.Config{})
			jobshoptest.TestDecoder(t, d, jobshoptest.Config{With: ^choices})
		})
	}
}

func TestEveryEncodingIsFeasible(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 60, MaxMachines: 6}).Draw(t, "shop")
		e := jobshoptest.Encodings(shop).Draw(t, "encoding")
		for _, d := range decoders {
			if err := jobshop.Validate(decode(t, d, shop, e)); err != nil {
				t.Fatalf("%s: %v", d.name, err)
			}
		}
	})
}

// smallTimes keeps schedules short enough to try every tick.
var smallTimes = jobshoptest.Config{MaxOperations: 12, Without: jobshoptest.LongTimes}

// leftShift looks for an earlier slot that Validate accepts for one operation on its own machine,
// with all others left in place. A local shift does not pass the operation before it there.
func leftShift(s *jobshop.Timetable, local bool) (jobshop.Ref, jobshop.Slot, bool) {
	shop, slots, moved := s.Shop(), slotsOf(s), s.Clone()
	for number, was := range slots {
		ref, from := shop.Ref(number), int64(0)
		if ref.Operation > 0 {
			from = slots[number-1].End
		}
		for _, other := range slots {
			if local && was.End > was.Start && other.Machine == was.Machine && other.End > other.Start && other.End <= was.Start {
				from = max(from, other.End)
			}
		}
		for start := from; start < was.Start; start++ {
			earlier := slot(was.Machine, start, endOf(shop, ref, was.Machine, start))
			if moved.Set(ref.Job, ref.Operation, earlier); jobshop.Validate(moved) == nil {
				return ref, earlier, true
			}
		}
		moved.Set(ref.Job, ref.Operation, was)
	}
	return jobshop.Ref{}, jobshop.Slot{}, false
}

// endOf counts an operation's working time tick by tick.
func endOf(shop *jobshop.Shop, ref jobshop.Ref, m int, start int64) int64 {
	modes := shop.Job(ref.Job).Operations[ref.Operation].Modes
	work := modes[slices.IndexFunc(modes, func(mode jobshop.Mode) bool { return mode.Machine == m })].Duration
	machine, now := shop.Machine(m), start
	holds := func(t int64) func(jobshop.Interval) bool {
		return func(i jobshop.Interval) bool { return i.Start <= t && t < i.End }
	}
	for ; work > 0; now++ {
		inShift := machine.Shifts.Period == 0 || slices.ContainsFunc(machine.Shifts.Open, holds(now%machine.Shifts.Period))
		if inShift && !slices.ContainsFunc(machine.Downtime, holds(now)) {
			work--
		}
	}
	return now
}

func TestSemiActiveAllowsNoLocalLeftShift(t *testing.T) {
	for _, decoder := range []jobshop.Decoder{jobshop.SemiActive{}, jobshop.GifflerThompson{}, jobshop.GifflerThompson{NonDelay: 1}} {
		testkit.Check(t, func(t *rapid.T) {
			if ref, earlier, found := leftShift(drawDecoded(t, decoder, smallTimes), true); found {
				t.Fatalf("%T: %v could run at %v", decoder, ref, earlier)
			}
		})
	}
}

// With setups, placing one operation can open a gap for another that is already placed, so no
// one-pass decoder can promise this.
func TestActiveAllowsNoGlobalLeftShift(t *testing.T) {
	c := smallTimes
	c.Without |= jobshoptest.Setups
	for _, d := range decoders[1:] {
		testkit.Check(t, func(t *rapid.T) {
			if ref, earlier, found := leftShift(drawDecoded(t, d, c), false); found {
				t.Fatalf("%s: %v could run at %v", d.name, ref, earlier)
			}
		})
	}
}

func TestNonDelayLeavesNoMachineIdle(t *testing.T) {
	c := jobshoptest.Config{Without: jobshoptest.AllFeatures &^ (jobshoptest.Flexible | jobshoptest.ZeroDurations)}
	testkit.Check(t, func(t *rapid.T) {
		s := drawDecoded(t, jobshop.GifflerThompson{NonDelay: 1}, c)
		slots := slotsOf(s)
		for number, waiting := range slots {
			var arrival int64
			if s.Shop().Ref(number).Operation > 0 {
				arrival = slots[number-1].End
			}
			for now := arrival; now < waiting.Start; now++ {
				if !slices.ContainsFunc(slots, func(o jobshop.Slot) bool { return o.Machine == waiting.Machine && o.Start <= now && now < o.End }) {
					t.Fatalf("machine %d idles at %d while operation %d waits", waiting.Machine, now, number)
				}
			}
		}
	})
}

func TestDecodersDiffer(t *testing.T) {
	// Machine 1 idles until A arrives at 3. B fits that gap, and C does not.
	shop := newShop(t, make([]jobshop.Machine, 2), job("A", op(0, 3), op(1, 2)), job("B", op(1, 2)), job("C", op(1, 4)))
	want := map[string][]jobshop.Slot{
		"SemiActive": {slot(0, 0, 3), slot(1, 3, 5), slot(1, 5, 7), slot(1, 7, 11)},
		"GapFilling": {slot(0, 0, 3), slot(1, 3, 5), slot(1, 0, 2), slot(1, 5, 9)},
		"Active":     {slot(0, 0, 3), slot(1, 3, 5), slot(1, 0, 2), slot(1, 5, 9)},
		"Hybrid":     {slot(0, 0, 3), slot(1, 3, 5), slot(1, 0, 2), slot(1, 5, 9)},
		"NonDelay":   {slot(0, 0, 3), slot(1, 6, 8), slot(1, 0, 2), slot(1, 2, 6)},
	}
	for _, d := range decoders {
		if diff := cmp.Diff(want[d.name], slotsOf(decode(t, d, shop, inOrder(shop)))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", d.name, diff)
		}
	}
}

func TestDecodersKeepChosenMachines(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{Without: jobshoptest.FixedWork}).Draw(t, "shop")
		e := jobshoptest.Encodings(shop).Draw(t, "encoding")
		for _, d := range decoders {
			slots := slotsOf(decode(t, d, shop, e))
			for number, m := range e.Machines {
				if m >= 0 && slots[number].Machine != m {
					t.Fatalf("%s put operation %d on machine %d, want %d", d.name, number, slots[number].Machine, m)
				}
			}
		}
	})
}

func TestEncodingOfScheduleDelaysNothing(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := drawDecoded(t, jobshop.GapFilling{}, jobshoptest.Config{})
		before := slotsOf(s)
		for number, after := range slotsOf(decode(t, jobshop.SemiActive{}, s.Shop(), s.Encoding())) {
			if after.Machine != before[number].Machine || after.End > before[number].End {
				t.Fatalf("operation %d moved from %v to %v", number, before[number], after)
			}
		}
	})
}

func TestDecodersRefuseBadInput(t *testing.T) {
	shop := classic(t, 2)
	good := inOrder(shop)
	for _, d := range decoders {
		for name, err := range map[string]error{
			"nil timetable":  d.Decode(nil, good),
			"zero timetable": d.Decode(&jobshop.Timetable{}, good),
			"repeat":         d.Decode(jobshop.NewTimetable(shop), jobshop.Encoding{Order: []int{0, 1, 1, 2}}),
			"few machines":   d.Decode(jobshop.NewTimetable(shop), jobshop.Encoding{Order: good.Order, Machines: []int{0}}),
		} {
			if !errors.Is(err, jobshop.ErrInvalid) {
				t.Errorf("%s, %s: got %v, want ErrInvalid", d.name, name, err)
			}
		}
	}
	for _, nonDelay := range []float64{-0.1, 1.1, math.NaN()} {
		if err := (jobshop.GifflerThompson{NonDelay: nonDelay}).Decode(jobshop.NewTimetable(shop), good); !errors.Is(err, jobshop.ErrInvalid) {
			t.Errorf("NonDelay %v: got %v, want ErrInvalid", nonDelay, err)
		}
	}
}

func TestWarmDecodersDoNotAllocate(t *testing.T) {
	for seed := range 40 {
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 60}).Example(seed)
		encodings := []jobshop.Encoding{jobshoptest.Encodings(shop).Example(1), jobshoptest.Encodings(shop).Example(2)}
		for _, d := range decoders {
			dst, next := jobshop.NewTimetable(shop), 0
			// AllocsPerRun warms up with the first encoding, and measures the second.
			allocs := testing.AllocsPerRun(1, func() {
				if err := d.Decode(dst, encodings[next]); err != nil {
					t.Fatal(err)
				}
				next++
			})
			if allocs > 0 {
				t.Errorf("%s, shop %d: %v allocations", d.name, seed, allocs)
			}
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, size := range []struct {
		name string
		shop *jobshop.Shop
	}{{"10x10", classic(b, 10)}, {"30x30", classic(b, 30)}, {"100x100", classic(b, 100)}} {
		rng, dst := rand.New(rand.NewPCG(1, 1)), jobshop.NewTimetable(size.shop)
		encodings := make([]jobshop.Encoding, 64) // too many for the branch predictor to learn
		for i := range encodings {
			encodings[i].Order = rng.Perm(size.shop.NumOperations())
		}
		for _, d := range decoders {
			b.Run(d.name+"/"+size.name, func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					if err := d.Decode(dst, encodings[i%len(encodings)]); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size.shop.NumOperations()), "ns/operation")
			})
		}
	}
}
