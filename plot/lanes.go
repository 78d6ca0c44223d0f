package plot

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

// maxLanes is the most lanes that one machine's overlapping work gets. Beyond that bars cover each other.
const maxLanes = 10

// lane is a row of the chart: a machine's bars, or a profile.
type lane struct {
	name      string
	short     []string // ever shorter forms of a long name
	continues bool     // it is of the same machine as the lane above
	bars      []*bar   // by rising start
	profile   *profile
	at        int     // the height of the lanes above, in rows
	use       float64 // the share of its working time in view that work and setups take, or -1 for none to show
	calendar  *calendar.Calendar
	unready   []span // before it is first ready, and from now until it is ready again
	period    int64
	breaks    []span // the time outside shifts, within one period
	downtime  []span
	batch     int64    // an oven's capacity
	latest    *ovenRun // while the lane is filled
}

// size is the lane's height in rows.
func (l *lane) size() int {
	if l.profile != nil {
		return 2
	}
	return 1
}

// readMachines gives each machine one lane, at its own position.
func (b *board) readMachines(shop *jobshop.Shop) {
	b.lanes = make([]lane, shop.NumMachines())
	for m := range b.lanes {
		machine := shop.Machine(m)
		first, again := flat.Of(shop).Unready(m, machine.Ready)
		b.lanes[m] = lane{
			name:     words.Clean(machine.Name),
			calendar: flat.Of(shop).Calendar[m],
			unready:  spansOf([]jobshop.Interval{jobshop.Interval(first), jobshop.Interval(again)}),
			period:   machine.Shifts.Period,
			breaks:   timeline.Gaps(span{End: machine.Shifts.Period}, spansOf(machine.Shifts.Open)),
			downtime: calendar.Merge(spansOf(machine.Downtime)),
			batch:    machine.Batch,
		}
	}
}

// fillLanes puts each operation in the lanes of its machine, its helpers and its setter.
func (b *board) fillLanes(uses [][]flat.Use) {
	for m := range b.lanes {
		l := &b.lanes[m]
		for _, use := range uses[m] {
			if own := b.barOf[use.Op]; use.Role != flat.Own {
				help := own.copyFor(m, use)
				own.with, l.bars = append(own.with, help), append(l.bars, help)
			} else if !l.join(own) {
				l.bars = append(l.bars, own)
			}
		}
	}
	for i := range b.bars {
		bar := &b.bars[i]
		slices.SortStableFunc(bar.with, byStart)
		if bar.Start == bar.End {
			b.lanes[bar.lane].bars = append(b.lanes[bar.lane].bars, bar)
		}
	}
	for m := range b.lanes {
		slices.SortStableFunc(b.lanes[m].bars, byStart)
	}
}

func byStart(a, b *bar) int { return cmp.Compare(a.Start, b.Start) }

// copyFor returns a helper's or a setter's part in an operation.
func (b *bar) copyFor(lane int, use flat.Use) *bar {
	help := *b
	help.helps, help.lane, help.span, help.role = b, lane, span{Start: max(0, use.Start), End: use.End}, use.Role
	help.setup, help.blocked, help.booked, help.run, help.pieces, help.with = nil, span{}, nil, nil, nil, nil
	for _, piece := range b.pieces {
		if cut := (span{Start: max(piece.Start, help.Start), End: min(piece.End, help.End)}); cut.Start < cut.End {
			help.pieces = append(help.pieces, cut)
		}
	}
	if help.pieces == nil {
		help.pieces = []span{help.span}
	}
	return &help
}

// arrangeLanes turns the machines' lanes into the chart's. A capacity gets its load above its work, work
// that overlaps there or by a fault gets further lanes, and the stocks come last.
func (b *board) arrangeLanes(uses [][]flat.Use, shown span) {
	times := flat.TimesOf(b.schedule)
	machines := b.lanes
	b.lanes = make([]lane, 0, len(machines))
	for m, l := range machines {
		l.measure(shown)
		stacks := [][]*bar{l.bars}
		if isCapacity := times.Shop.IsCapacity(int32(m)); isCapacity || b.faults > 0 {
			stacks = stack(l.bars)
			if isCapacity {
				load := l
				load.bars, load.profile = nil, loadProfile(times.Shop, int32(m), times.Load(uses[m]), max(shown.End, b.makespan))
				load.use = load.profile.use(shown)
				b.lanes, l.continues = append(b.lanes, load), true
			}
		}
		for _, l.bars = range stacks {
			b.addLane(l)
			l.continues = true
		}
	}
	for i, stock := range times.Stocks() {
		b.lanes = append(b.lanes, lane{name: words.Clean(times.Shop.Materials[i].Name), profile: stockProfile(&times.Shop.Materials[i], stock, max(shown.End, b.makespan)), use: -1})
	}
	for i := 1; i < len(b.lanes); i++ {
		b.lanes[i].at = b.lanes[i-1].at + b.lanes[i-1].size()
	}
	b.abridgeLanes()
}

func (b *board) addLane(l lane) {
	if l.continues {
		l.use = -1
	}
	for _, bar := range l.bars {
		bar.lane = len(b.lanes)
		if bar.run != nil {
			for _, member := range bar.run.bars {
				member.lane = bar.lane
			}
		}
	}
	b.lanes = append(b.lanes, l)
}

// stack puts each bar into the first lane that is free, or else the one that is free soonest.
func stack(bars []*bar) [][]*bar {
	stacks, free := [][]*bar{nil}, []int64{0}
	for _, bar := range bars {
		i := slices.IndexFunc(free, func(t int64) bool { return t <= bar.Start || bar.Start == bar.End })
		if i < 0 && len(stacks) < maxLanes {
			i, stacks, free = len(stacks), append(stacks, nil), append(free, 0)
		} else if i < 0 {
			i = slices.Index(free, slices.Min(free))
		}
		stacks[i] = append(stacks[i], bar)
		if bar.Start < bar.End {
			free[i] = max(free[i], bar.End, bar.blocked.End)
		}
	}
	return stacks
}

// measure sets the lane's use. Time before it is ready counts only where fixed work takes it.
func (l *lane) measure(shown span) {
	worked := func(t, within span) int64 {
		start, end := max(t.Start, within.Start, shown.Start), min(t.End, within.End, shown.End)
		if start >= end {
			return 0
		}
		return l.calendar.Worked(end) - l.calendar.Worked(start)
	}
	unready := func(t span) (sum int64) {
		for _, u := range l.unready {
			sum += worked(t, u)
		}
		return sum
	}
	var taken []span
	for _, bar := range l.bars {
		taken = append(append(taken, bar.setup...), bar.pieces...)
	}
	busy, open := int64(0), worked(shown, shown)-unready(shown)
	for _, t := range calendar.Merge(taken) {
		busy, open = busy+worked(t, shown), open+unready(t)
	}
	l.use = -1
	if open > 0 {
		l.use = float64(busy) / float64(open)
	}
}
