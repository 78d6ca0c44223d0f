package parallel

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

type callFunc func()

func (f callFunc) Call() { f() }

func never(callFunc) bool { return false }

func TestSerialKeepsOrderAndLetsACallPost(t *testing.T) {
	var s Serial[callFunc]
	var got []int
	s.Post(func() {
		s.Post(func() { got = append(got, 3) })
		s.Flush(func(callFunc) bool { return true })
		got = append(got, 1)
	})
	s.Post(func() { got = append(got, 2) })
	if s.Flush(never); !slices.Equal(got, []int{1, 2, 3}) {
		t.Errorf("got %v", got)
	}
}

func TestFlushWaitsForItsCall(t *testing.T) {
	var s Serial[callFunc]
	total := 0 // the race detector watches it
	Each(8, 2000, func(_, i int) {
		made := false
		s.Post(func() { made, total = true, total+1 })
		if s.Flush(never); !made {
			t.Errorf("call %d is not made", i)
		}
	})
	if total != 2000 {
		t.Errorf("%d calls", total)
	}
}

func TestEachEndsAfterAPanic(t *testing.T) {
	for failing := range 3 {
		synctest.Test(t, func(t *testing.T) {
			var calls [3]int
			defer func() {
				if got := recover(); got != "boom" || slices.Max(calls[:]) > 1 {
					t.Errorf("worker %d: recovered %v after calls %v", failing, got, calls)
				}
			}()
			Each(3, 100, func(worker, _ int) {
				if time.Sleep(time.Second); worker == failing {
					panic("boom")
				}
				time.Sleep(time.Second)
				calls[worker]++
			})
		})
	}
}
