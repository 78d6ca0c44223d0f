package jobshoptest

import (
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
)

// TestDecoder checks a decoder on a fixed series of generated shops. Each encoding must decode to a
// feasible schedule, unchanged itself, whatever the timetable held and whoever else is decoding.
// One of the wrong shape must fail with [jobshop.ErrInvalid].
func TestDecoder(t *testing.T, decoder jobshop.Decoder, c Config) {
	t.Helper()
	const shops = 150
	for seed := range shops {
		shop := Shops(c).Example(seed)
		e, other := Encodings(shop).Example(seed), Encodings(shop).Example(shops+seed)
		order, machines := slices.Clone(e.Order), slices.Clone(e.Machines)
		fresh, used := jobshop.NewTimetable(shop), jobshop.NewTimetable(shop)
		var errs [3]error
		var wg sync.WaitGroup
		wg.Go(func() { errs[0] = decoder.Decode(fresh, e) })
		errs[1], errs[2] = decoder.Decode(used, other), decoder.Decode(used, e)
		wg.Wait()
		if err := errors.Join(errors.Join(errs[:]...), jobshop.Validate(fresh)); err != nil {
			t.Fatalf("shop %d, order %v: %v", seed, order, err)
		}
		if diff := cmp.Diff(slots(fresh), slots(used)); diff != "" {
			t.Fatalf("shop %d: the schedule depends on what the timetable held (-fresh +used):\n%s", seed, diff)
		}
		if !slices.Equal(order, e.Order) || !slices.Equal(machines, e.Machines) {
			t.Fatalf("shop %d: the decoder changed its encoding", seed)
		}
		for _, bad := range [][]int{order[1:], append([]int{len(order)}, order[1:]...), append([]int{-1}, order[1:]...)} {
			if err := decoder.Decode(used, jobshop.Encoding{Order: bad}); !errors.Is(err, jobshop.ErrInvalid) {
				t.Fatalf("shop %d: order %v gave error %v, want ErrInvalid", seed, bad, err)
			}
		}
	}
}

func slots(t *jobshop.Timetable) []jobshop.Slot {
	all := make([]jobshop.Slot, t.Shop().NumOperations())
	for op := range all {
		ref := t.Shop().Ref(op)
		all[op] = t.Slot(ref.Job, ref.Operation)
	}
	return all
}
