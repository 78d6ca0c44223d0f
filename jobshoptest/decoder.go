package jobshoptest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// TestDecoder checks a decoder on a fixed series of generated shops. Each encoding must decode to a
// feasible schedule, unchanged itself, whatever the timetable held and whoever else is decoding.
// One of the wrong shape must fail with [jobshop.ErrInvalid]. On a shop with hard limits it may fail
// with [jobshop.ErrInfeasible], and on one with a feature from [Config.With] with [jobshop.ErrUnsupported].
func TestDecoder(t *testing.T, decoder jobshop.Decoder, c Config) {
	t.Helper()
	const shops = 150
	for seed := range shops {
		shop := Shops(c).Example(seed)
		if err := checkDecoder(decoder, shop, Encodings(shop).Example(seed), Encodings(shop).Example(shops+seed)); err != nil {
			if c.With != 0 && errors.Is(err, jobshop.ErrUnsupported) {
				continue
			}
			t.Fatalf("%v\n%s", err, describe(shop))
		}
	}
}

func checkDecoder(decoder jobshop.Decoder, shop *jobshop.Shop, e, other jobshop.Encoding) error {
	order, machines := slices.Clone(e.Order), slices.Clone(e.Machines)
	fresh, used := jobshop.NewTimetable(shop), jobshop.NewTimetable(shop)
	var errs [3]error
	var group parallel.Group
	group.Go(func() { errs[0] = decoder.Decode(fresh, e) })
	group.Go(func() { errs[1], errs[2] = decoder.Decode(used, other), decoder.Decode(used, e) })
	group.Wait()
	if flat.Of(shop).Has.Limits() {
		if errors.Is(errs[0], jobshop.ErrInfeasible) && errors.Is(errs[2], jobshop.ErrInfeasible) {
			return nil
		}
		if errors.Is(errs[1], jobshop.ErrInfeasible) {
			errs[1] = nil
		}
	}
	if err := errors.Join(errors.Join(errs[:]...), jobshop.Validate(fresh)); err != nil {
		return fmt.Errorf("order %v, machines %v: %w", order, machines, err)
	}
	if !slices.Equal(order, e.Order) || !slices.Equal(machines, e.Machines) {
		return errors.New("the decoder changed its encoding")
	}
	if diff := cmp.Diff(slots(fresh), slots(used)); diff != "" {
		return fmt.Errorf("the schedule depends on what the timetable held (-fresh +used):\n%s", diff)
	}
	for _, bad := range [][]int{order[1:], append([]int{len(order)}, order[1:]...), append([]int{-1}, order[1:]...)} {
		if err := decoder.Decode(used, jobshop.Encoding{Order: bad}); !errors.Is(err, jobshop.ErrInvalid) {
			return fmt.Errorf("order %v gave error %q, want ErrInvalid", bad, fmt.Sprint(err))
		}
	}
	return nil
}

// describe returns the shop as a file, with which a failure can be repeated.
func describe(shop *jobshop.Shop) string {
	var file strings.Builder
	if err := format.Write(&file, shop, format.JSON); err != nil {
		return err.Error()
	}
	return "The shop:\n" + file.String()
}

type placement struct {
	jobshop.Slot

	Helpers []int
}

func slots(t *jobshop.Timetable) []placement {
	all := make([]placement, t.Shop().NumOperations())
	for op := range all {
		ref := t.Shop().Ref(op)
		all[op] = placement{t.Slot(ref.Job, ref.Operation), t.Helpers(ref.Job, ref.Operation)}
	}
	return all
}
