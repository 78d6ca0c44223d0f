package format_test

import (
	"bytes"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/jobshoptest"
)

func classic(b *testing.B, jobs, machines int) *jobshop.Shop {
	shop, err := jobshoptest.Classic(jobs, machines, 1)
	if err != nil {
		b.Fatal(err)
	}
	return shop
}

// BenchmarkRead reads a million operations, and checks and builds their shop.
func BenchmarkRead(b *testing.B) {
	shop := classic(b, 1000, 1000)
	for _, layout := range []format.Layout{format.Standard, format.Flexible, format.JSON, format.CSV} {
		b.Run(string(layout), func(b *testing.B) {
			var file bytes.Buffer
			if err := format.Write(&file, shop, layout); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(file.Len()))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := format.Read(bytes.NewReader(file.Bytes())); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkReadSchedule reads 100,000 slots.
func BenchmarkReadSchedule(b *testing.B) {
	shop := classic(b, 1000, 100)
	doc := format.Document{Result: jobshop.Result{Schedule: formattest.Schedule(b, shop)}}
	for _, layout := range []format.Layout{format.JSON, format.CSV} {
		b.Run(string(layout), func(b *testing.B) {
			var file bytes.Buffer
			if err := format.WriteSchedule(&file, doc, layout); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(file.Len()))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := format.ReadSchedule(bytes.NewReader(file.Bytes()), shop); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
