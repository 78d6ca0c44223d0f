package jsonfile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/kit/decimal"
)

func (r *nativeReader) readMaterials() {
	for at := range r.Items() {
		material := r.readMaterial()
		if _, twice := r.materialNumbers[material.Name]; twice {
			r.Failf(at, "two materials have the name %s", report.Quote(material.Name))
		}
		r.materialNumbers[material.Name] = len(r.logistics.Materials)
		r.logistics.Materials = append(r.logistics.Materials, material)
	}
}

func (r *nativeReader) readMaterial() (material jobshop.Material) {
	at, number := r.At(), len(r.logistics.Materials)
	for key := range r.Fields("name", "decimals", "stock", "deliveries") {
		switch key {
		case "name":
			material.Name = r.Text()
		case "decimals":
			r.refine(number, r.readDecimals())
		case "stock":
			material.Stock = r.quantity(number)
		case "deliveries":
			for range r.Items() {
				material.Deliveries = append(material.Deliveries, r.readDelivery(number))
			}
		}
	}
	if material.Name == "" {
		r.Failf(at, "the material has no name")
	}
	material.Decimals = r.decimals[number]
	return material
}

// quantity reads an amount of a material. One with more decimals than any before calls for another pass.
func (r *nativeReader) quantity(material int) int64 {
	at := r.At()
	a := r.Amount()
	if a.Decimals > jobshop.MaxDecimals {
		r.Failf(at, "the amount has more than %d decimals, and nothing is rounded: round it in the file", jobshop.MaxDecimals)
		return 0
	}
	r.refine(material, a.Decimals)
	n, ok := measure.Shift(a.Digits, r.decimals[material]-a.Decimals)
	if a.Digits < 0 {
		r.Failf(at, "the amount is negative")
	} else if !ok || n > jobshop.MaxAmount {
		r.Failf(at, "the amount exceeds the limit of %s", decimal.Format(jobshop.MaxAmount, r.decimals[material]))
	}
	return n
}

func (r *nativeReader) refine(material, decimals int) {
	if decimals > r.decimals[material] {
		r.decimals[material], r.coarse = decimals, true
	}
}

func (r *nativeReader) readDelivery(material int) (delivery jobshop.Delivery) {
	at, n := r.At(), 0
	for range r.Items() {
		if n++; n == 1 {
			delivery.Time = r.ticks(r.scale)
		} else {
			delivery.Amount = r.quantity(material)
		}
	}
	if n != 2 {
		r.Failf(at, "a delivery is two numbers: [time, amount]")
	}
	if delivery.Time < 0 {
		r.Failf(at, "the time of the delivery is negative")
	}
	return delivery
}

// readQuantities reads an object of materials' names and amounts.
func (r *nativeReader) readQuantities() (quantities []jobshop.Quantity) {
	seen := map[int]bool{}
	for name := range r.Fields() {
		m, known := r.materialNumbers[name]
		if !known {
			r.Failf(r.At(), `unknown material %s: list it under "materials"`, report.Quote(name))
			break
		}
		if seen[m] {
			r.Failf(r.At(), "the material %s is given twice", report.Quote(name))
		}
		seen[m] = true
		quantities = append(quantities, jobshop.Quantity{Material: m, Amount: r.quantity(m)})
	}
	return quantities
}

func (r *nativeReader) readTravel() {
	sites := map[string]bool{}
	for _, machine := range r.machines {
		sites[cmp.Or(machine.Site, machine.Name)] = true
	}
	for at := range r.Items() {
		from, to, duration, timed := r.readPair()
		if !timed || from == "" || to == "" {
			r.Failf(at, `a trip needs "from", "to" and "duration"`)
		}
		for _, site := range []string{from, to} {
			if !sites[site] && r.Err == nil {
				r.Failf(at, "no machine stands at the site %s: the sites are %s", report.Quote(site), report.List(slices.Sorted(maps.Keys(sites))))
			}
		}
		if duration < 0 {
			r.Failf(at, "the duration is negative")
		}
		r.logistics.Travel = append(r.logistics.Travel, jobshop.Trip{From: from, To: to, Duration: duration})
	}
}

func (w *shopWriter) materialsAndTravel() {
	if materials := w.logistics.Materials; len(materials) > 0 {
		w.Next(" ")
		w.Records("materials", "  ", len(materials), w.material)
	}
	if travel := w.logistics.Travel; len(travel) > 0 {
		w.Next(" ")
		w.Records("travel", "  ", len(travel), func(i int) { w.pair(travel[i].From, travel[i].To, travel[i].Duration) })
	}
}

func (w *shopWriter) material(m int) {
	material := &w.logistics.Materials[m]
	w.Key("name").Text(material.Name)
	if material.Decimals > 0 {
		w.Key("decimals").Whole(int64(material.Decimals))
	}
	w.Key("stock")
	w.quantity(m, material.Stock)
	if len(material.Deliveries) > 0 {
		w.Values("deliveries", len(material.Deliveries), func(i int) {
			w.open('[')
			w.Time(material.Deliveries[i].Time)
			w.quantity(m, material.Deliveries[i].Amount)
			w.close(']')
		})
	}
}

func (w *shopWriter) quantity(material int, amount int64) {
	w.Raw(decimal.Format(amount, w.logistics.Materials[material].Decimals))
}

// quantities adds up those of one material, since an object has each name once.
func (w *shopWriter) quantities(key string, quantities []jobshop.Quantity) {
	if len(quantities) == 0 {
		return
	}
	totals := map[int]int64{}
	for _, q := range quantities {
		totals[q.Material] += q.Amount
	}
	w.Key(key).open('{')
	for _, q := range quantities {
		if total, unwritten := totals[q.Material]; unwritten {
			w.ownKey(w.logistics.Materials[q.Material].Name)
			w.quantity(q.Material, total)
			delete(totals, q.Material)
		}
	}
	w.close('}')
}
