package jobshop

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/jobshop/jobshop/internal/model/bound"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Objective is what to minimise: the weight of each of the [Measures] in a sum, the cost.
// No weight is negative. The zero value minimises the makespan.
//
// A cost is in ticks, like a time. So that a sum means the same in any [Units], each tardy job
// and each moved operation counts as one unit and not as one tick.
type Objective struct {
	_ extensible

	Makespan, Tardiness, Tardy, MaxTardiness, FlowTime, Setup, Moved int64
	// With Earliness, work is placed as late as the cost allows.
	Price, Earliness int64 `json:",omitempty"`
	// Declined weighs the penalties of declined jobs. They count under every objective, so 0 stands for 1.
	Declined int64 `json:",omitempty"`

	// Custom is a cost of the caller's own, which is added to the others. With no other weight it
	// is the whole cost. It must depend on the schedule alone, and neither change nor keep it.
	// One run never calls it concurrently.
	//
	// It may be negative, and counts as ±2⁶⁰ beyond that. Nothing bounds it from below, so a run is
	// never optimal; end it with [WithTarget] if you know its least value. What must never happen is
	// better said [WithHardRule].
	Custom func(Schedule) int64 `json:"-"`

	// Then, if not nil, chooses among schedules of equal cost, and may have a Then of its own, up to 8
	// ranks. No gain in a lower rank makes up for a loss in a higher one. Costs, bounds and targets are
	// those of the first rank, and a run is optimal once all ranks are.
	Then *Objective `json:",omitempty"`
}

// Measures holds the value of every objective for one schedule.
type Measures struct {
	_ extensible

	Makespan     int64 // when the last job is complete
	Tardiness    int64 // the sum of weight × time past the due date
	Tardy        int64 // the sum of the late jobs' weights
	MaxTardiness int64 // the longest time past a due date
	FlowTime     int64 // the sum of weight × time from release to completion
	Setup        int64 // the working time of the setups before unfixed operations
	Moved        int64 // the unfixed operations that [Replan] gave another machine, predecessor or helper; see [Diff]
	Price        int64 // the sum of the unfixed operations' prices
	Earliness    int64 // the sum of weight × time from completion to the due date
	Declined     int64 // the sum of the declined jobs' penalties, which every cost includes; they count nowhere else
}

// Measure returns the value of every objective. They are all math.MaxInt64 if the instance is
// invalid, so that such a schedule never looks good; [Validate] tells what is wrong.
func Measure(s Schedule) Measures {
	t, err := view(s)
	if err != nil {
		return measures(func(flat.Weights) int64 { return math.MaxInt64 })
	}
	return measures(func(w flat.Weights) int64 { return w.Of(t.times()) })
}

func measures(of func(flat.Weights) int64) Measures {
	return Measures{
		Makespan: of(flat.Weights{Makespan: 1}), Tardiness: of(flat.Weights{Tardiness: 1}),
		Tardy: of(flat.Weights{Tardy: 1}), MaxTardiness: of(flat.Weights{MaxTardiness: 1}),
		FlowTime: of(flat.Weights{FlowTime: 1}), Setup: of(flat.Weights{Setup: 1}), Moved: of(flat.Weights{Moved: 1}),
		Price: of(flat.Weights{Price: 1}), Earliness: of(flat.Weights{Earliness: 1}), Declined: of(flat.Weights{Declined: 1}),
	}
}

// Cost returns the cost of a schedule in the first rank, or math.MaxInt64 if its instance is invalid.
// For a [*Timetable] it takes O(jobs) and allocates nothing, unless Setup, Moved, Price or Custom counts.
func (o Objective) Cost(s Schedule) int64 {
	t, err := view(s)
	if err != nil {
		return math.MaxInt64
	}
	return o.weights(t.shop).Of(t.times())
}

// LowerBound returns a cost that no schedule of the instance can beat, in O(N log N).
//
// The makespan's bound is the largest of the longest job, Jackson's preemptive schedule of each
// machine, and the load of each set of machines that share work. The other objectives take each
// job's earliest completion with the shop to itself, and the tardiness that one machine's
// preemptive schedule cannot avoid. They are loose in a busy shop, and count no setup time.
// With a Custom cost, the bound is a negative number below every cost.
func LowerBound(instance Instance, objective Objective) (int64, error) {
	shop, err := ShopOf(instance)
	if err != nil {
		return 0, err
	}
	if err := objective.check(shop); err != nil {
		return 0, err
	}
	return bound.Of(shop.flat(), objective.weights(shop)), nil
}

type weightsHandle = flat.WeightsHandle //nolint:unused // the alias keeps the embedded field unexported

// weights prices the first rank in the shop's ticks.
func (o Objective) weights(shop *Shop) flat.Weights {
	unit := shop.units.Ticks()
	w := flat.Weights{
		Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy * unit,
		MaxTardiness: o.MaxTardiness, FlowTime: o.FlowTime, Setup: o.Setup, Moved: o.Moved * unit,
		Price: o.Price, Earliness: o.Earliness,
	}
	if custom := o.Custom; custom != nil {
		w.Custom = func(times *flat.Times) int64 {
			t := &Timetable{shop: shop}
			*t.times() = *times
			return min(max(custom(t), -flat.MaxCustom), flat.MaxCustom)
		}
	}
	if w.Makespan == 0 && w.OnlyMakespan() {
		w.Makespan = 1
	}
	// Without the terms that are always 0, a quicker search may fit.
	f := shop.flat()
	if f.Has.Penalties {
		w.Declined = max(1, o.Declined)
	}
	if w.Makespan > 0 && f.Was == nil {
		w.Moved = 0
	}
	if w.Makespan > 0 && !f.Has.Prices {
		w.Price = 0
	}
	if w.Makespan > 0 && !f.Has.Due {
		w.Tardiness, w.Tardy, w.MaxTardiness, w.Earliness = 0, 0, 0, 0
	}
	return w
}

// wrapped returns a copy of every rank, with each Custom passed through wrap.
func (o Objective) wrapped(wrap func(custom func(Schedule) int64) func(Schedule) int64) Objective {
	if o.Custom != nil {
		o.Custom = wrap(o.Custom)
	}
	if o.Then != nil {
		o.Then = new(o.Then.wrapped(wrap))
	}
	return o
}

// serialised returns the objective with custom costs that any number of goroutines may call.
func (o Objective) serialised() Objective {
	var mu sync.Mutex
	return o.wrapped(func(custom func(Schedule) int64) func(Schedule) int64 {
		return func(s Schedule) int64 {
			mu.Lock()
			defer mu.Unlock()
			return custom(s)
		}
	})
}

// isZero reports whether the first rank names no cost, and so stands for the makespan.
func (o Objective) isZero() bool {
	o.Declined = 0
	return o.Custom == nil && !slices.ContainsFunc(o.terms(), func(t term) bool { return *t.weight != 0 })
}

type term struct {
	name   string
	weight *int64
}

func (o *Objective) terms() []term {
	return []term{
		{"makespan", &o.Makespan}, {"tardiness", &o.Tardiness}, {"tardy", &o.Tardy},
		{"maxtardiness", &o.MaxTardiness}, {"flowtime", &o.FlowTime}, {"setup", &o.Setup}, {"moved", &o.Moved},
		{"price", &o.Price}, {"earliness", &o.Earliness}, {"declined", &o.Declined},
	}
}

// String returns the form that [ParseObjective] reads, such as "makespan,tardiness=10" or
// "tardiness then makespan". A Custom cost shows as "custom", which cannot be read back.
func (o Objective) String() string {
	var ranks []string
	for _, rank := range o.ranks() {
		ranks = append(ranks, rank.formatRank())
	}
	return strings.Join(ranks, " then ")
}

func (o Objective) formatRank() string {
	var parts []string
	for _, t := range o.terms() {
		if *t.weight == 1 {
			parts = append(parts, t.name)
		} else if *t.weight != 0 {
			parts = append(parts, t.name+"="+strconv.FormatInt(*t.weight, 10))
		}
	}
	if o.Declined != 0 && o.isZero() {
		parts = slices.Insert(parts, 0, "makespan")
	}
	if o.Custom != nil {
		parts = append(parts, "custom")
	}
	if parts == nil {
		return "makespan"
	}
	return strings.Join(parts, ",")
}

// ParseObjective reads a list of NAME or NAME=WEIGHT, separated by commas. The names are makespan,
// tardiness, tardy, maxtardiness, flowtime, setup, moved, price, earliness and declined, and the
// weights are whole numbers. The word "then" begins a lower rank: "tardiness then makespan" or
// "tardiness,then,makespan".
func ParseObjective(text string) (Objective, error) {
	texts := rankSeparator.Split(text, mostRanks+1)
	if len(texts) > mostRanks {
		return Objective{}, errRanks()
	}
	var o *Objective
	for _, text := range slices.Backward(texts) {
		rank, err := parseRank(text)
		if err != nil {
			return Objective{}, err
		}
		rank.Then, o = o, &rank
	}
	return *o, nil
}

var rankSeparator = regexp.MustCompile(`(?i)[,\s]+then[,\s]+`)

func errRanks() error { return invalidf("the objective has more than %d ranks", mostRanks) }

func parseRank(text string) (Objective, error) {
	var o Objective
	terms, counts := o.terms(), false
	for part := range strings.SplitSeq(strings.ToLower(text), ",") {
		name, number, weighted := strings.Cut(part, "=")
		if name = strings.TrimSpace(name); !weighted {
			number = "1"
		}
		i := slices.IndexFunc(terms, func(t term) bool { return t.name == name })
		weight, err := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
		switch {
		case i < 0:
			return Objective{}, invalidf("unknown objective %q: choose makespan, tardiness, tardy, maxtardiness, flowtime, setup, moved, price or earliness", name)
		case err != nil || weight < 0:
			return Objective{}, invalidf("the weight of %s is %q: weights are whole numbers from 0, so write 0.1 and 1 as 1 and 10", name, number)
		case *terms[i].weight != 0:
			return Objective{}, invalidf("objective %s is given twice", name)
		}
		*terms[i].weight, counts = weight, counts || weight > 0
	}
	if !counts {
		return Objective{}, invalidf("objective %q has no weight above 0", text)
	}
	return o, nil
}

// check refuses negative weights, and a cost that could overflow on the shop.
func (o Objective) check(shop *Shop) error {
	ranks := o.ranks()
	if len(ranks) > mostRanks {
		return errRanks()
	}
	for _, rank := range ranks {
		for _, t := range rank.terms() {
			if *t.weight < 0 {
				return invalidf("the weight of objective %s is negative", t.name)
			}
		}
		limit := float64(flat.MaxTime)
		if rank.Custom != nil {
			limit -= flat.MaxCustom
		}
		if rank.most(shop, rank.Earliness > 0) >= limit {
			return invalidf("the times and weights exceed the limit: the cost under %s could overflow", rank)
		}
	}
	return nil
}

// most returns a cost of the first rank, without Custom, that no schedule exceeds unless it idles for
// nothing. If it waits, work may be held back until the last due date.
func (o Objective) most(shop *Shop, waits bool) float64 {
	if o.isZero() {
		o.Makespan = 1
	}
	f := shop.flat()
	var weights, overdue float64
	for j, w := range f.Weight {
		weights, overdue = weights+float64(w), max(overdue, -float64(f.Due[j]))
	}
	byTime := float64(o.Makespan) + float64(o.MaxTardiness) + float64(o.Setup) + weights*(float64(o.Tardiness)+float64(o.FlowTime)+float64(o.Earliness))
	byCount := weights*float64(o.Tardy) + float64(f.Ops)*float64(o.Moved)
	span := float64(f.Horizon) + overdue
	if waits {
		span += float64(f.LastDue())
	}
	return byTime*span + byCount*float64(shop.units.Ticks()) + float64(o.Price)*float64(f.Dearest) + float64(max(1, o.Declined))*float64(f.AllPenalties)
}
