package cluster

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// packSchedule writes a schedule in about four bytes an operation: the version, the number of
// operations, and for each, job by job, its machine, its start less the end of the one before it,
// and its length. In a shop with helpers, each is followed by their number and their machines. In
// one with setters, the setter or -1 comes next, and in one with handovers their number and, for
// each, the need, the helper and the time since the start. All are signed varints.
func packSchedule(t *jobshop.Timetable) []byte {
	shop := t.Shop()
	has := flat.Of(shop).Has
	data := make([]byte, 0, 5*shop.NumOperations())
	put := func(numbers ...int64) {
		for _, n := range numbers {
			data = binary.AppendVarint(data, n)
		}
	}
	put(wireVersion, int64(shop.NumOperations()))
	var end int64
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		p := t.Placement(ref.Job, ref.Operation)
		put(int64(p.Machine), p.Start-end, p.End-p.Start)
		end = p.End
		if has.Helpers {
			put(int64(len(p.Helpers)))
			for _, helper := range p.Helpers {
				put(int64(helper))
			}
		}
		if has.Setters {
			put(int64(*cmp.Or(p.Setter, new(noSetter))))
		}
		if has.Handovers {
			put(int64(len(p.Handovers)))
			for _, h := range p.Handovers {
				put(int64(h.Need), int64(h.To), h.At-p.Start)
			}
		}
	}
	return data
}

const noSetter = -1

// maxPackedBytes is the longest that a packed schedule of the shop can be.
func maxPackedBytes(shop *jobshop.Shop) int {
	f := flat.Of(shop)
	if f.Has.Handovers { // nothing bounds their number
		return maxPayloadBytes
	}
	numbers := 2 + 4*f.Ops
	if f.Has.Helpers {
		numbers += f.Ops + int(f.WithAt[f.Ops])
	}
	return numbers * binary.MaxVarintLen64
}

// unpackSchedule returns a schedule only if it breaks no rule but hard limits.
func unpackSchedule(shop *jobshop.Shop, data []byte) (*jobshop.Timetable, error) {
	damaged := false
	next := func() int64 {
		value, n := binary.Varint(data)
		damaged, data = damaged || n <= 0, data[max(n, 0):]
		return value
	}
	// nextMachine reads a machine's number, or the one that stands for none.
	nextMachine := func(none ...int64) int {
		m := next()
		damaged = damaged || (m < 0 || m >= int64(shop.NumMachines())) && !slices.Contains(none, m)
		return int(m)
	}
	if version := next(); version != wireVersion {
		return nil, invalidf("a schedule has version %d, and this release reads version %d", version, wireVersion)
	}
	if n := next(); n != int64(shop.NumOperations()) {
		return nil, invalidf("a schedule has %d operations, and its shop has %d", n, shop.NumOperations())
	}
	t, has := jobshop.NewTimetable(shop), flat.Of(shop).Has
	var end int64
	for op := range shop.NumOperations() {
		var p jobshop.Placement
		p.Machine = nextMachine(jobshop.Absent)
		p.Start = end + next()
		p.End = p.Start + next()
		end = p.End
		if has.Helpers {
			for n := next(); n > 0 && !damaged; n-- {
				p.Helpers = append(p.Helpers, nextMachine())
			}
		}
		if has.Setters {
			if setter := nextMachine(noSetter); setter != noSetter {
				p.Setter = &setter
			}
		}
		if has.Handovers {
			for n := next(); n > 0 && !damaged; n-- {
				p.Handovers = append(p.Handovers, jobshop.Handover{Need: int(next()), To: nextMachine(), At: p.Start + next()})
			}
		}
		ref := shop.Ref(op)
		t.Place(ref.Job, ref.Operation, p)
	}
	if damaged || len(data) > 0 {
		return nil, invalidf("a schedule is damaged")
	}
	err := jobshop.Validate(t)
	if violation, ok := errors.AsType[*jobshop.Violation](err); err != nil && (!ok || !violation.IsLimit()) {
		return nil, err
	}
	return t, nil
}

func compress(data []byte) []byte {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed) // the level is valid, and a Buffer never fails
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func decompress(data []byte, limit int) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, int64(limit)+1))
	}
	if err != nil {
		return nil, invalidf("a file is damaged: %v", err)
	}
	if len(data) > limit {
		return nil, invalidf("a file unpacks to more than the limit of %d bytes", limit)
	}
	return data, nil
}
