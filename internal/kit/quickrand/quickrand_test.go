package quickrand

import "testing"

func TestIsSplitMix64(t *testing.T) {
	var s Source
	for _, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := s.Uint64(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

func TestDrawsAreEven(t *testing.T) {
	const bins, each = 7, 10_000
	var s Source
	var ints, floats [bins]int
	for range bins * each {
		ints[s.IntN(bins)]++
		floats[int(s.Float64()*bins)]++
	}
	for i := range bins {
		if min(ints[i], floats[i]) < each*0.95 || max(ints[i], floats[i]) > each*1.05 {
			t.Errorf("bin %d got %d integers and %d floats, want about %d", i, ints[i], floats[i], each)
		}
	}
}
