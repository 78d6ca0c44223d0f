package cluster

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// packSchedule writes a schedule in about four bytes an operation: the version, the number of
// operations, and for each, job by job, its machine, its start less the end of the one before it,
// and its length. In a shop with helpers, each is followed by their number and their machines. All
// are signed varints.
func packSchedule(t *jobshop.Timetable) []byte {
	shop := t.Shop()
	data := make([]byte, 0, 5*shop.NumOperations())
	data = binary.AppendVarint(data, wireVersion)
	data = binary.AppendVarint(data, int64(shop.NumOperations()))
	var end int64
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		slot := t.Slot(ref.Job, ref.Operation)
		data = binary.AppendVarint(data, int64(slot.Machine))
		data = binary.AppendVarint(data, slot.Start-end)
		data = binary.AppendVarint(data, slot.End-slot.Start)
		end = slot.End
		if flat.Of(shop).Has.Helpers {
			with := t.Helpers(ref.Job, ref.Operation)
			data = binary.AppendVarint(data, int64(len(with)))
			for _, helper := range with {
				data = binary.AppendVarint(data, int64(helper))
			}
		}
	}
	return data
}

// maxPackedBytes is the longest that a packed schedule of the shop can be.
func maxPackedBytes(shop *jobshop.Shop) int {
	numbers := 2 + 3*shop.NumOperations()
	if f := flat.Of(shop); f.Has.Helpers {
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
	if version := next(); version != wireVersion {
		return nil, invalidf("a schedule has version %d, and this release reads version %d", version, wireVersion)
	}
	if n := next(); n != int64(shop.NumOperations()) {
		return nil, invalidf("a schedule has %d operations, and its shop has %d", n, shop.NumOperations())
	}
	t := jobshop.NewTimetable(shop)
	var end int64
	for op := range shop.NumOperations() {
		ref, machine, start := shop.Ref(op), next(), end+next()
		end = start + next()
		damaged = damaged || machine < 0 || machine >= int64(shop.NumMachines())
		t.Set(ref.Job, ref.Operation, jobshop.Slot{Machine: int(machine), Start: start, End: end})
		if flat.Of(shop).Has.Helpers {
			var with []int
			for n := next(); n > 0 && !damaged; n-- {
				helper := next()
				damaged, with = damaged || helper < 0 || helper >= int64(shop.NumMachines()), append(with, int(helper))
			}
			t.SetHelpers(ref.Job, ref.Operation, with)
		}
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
