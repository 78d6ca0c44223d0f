package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// maxLevels is the most changes of a capacity's level that a chart shows. After them it is drawn whole.
const maxLevels = 4000

// profile is a capacity's load under its limit, or a material's stock, over time.
type profile struct {
	isStock     bool
	decimals    int           // of a stock's amounts
	steps       []profileStep // without gaps, from time 0
	least, most int64         // the values at the bottom and the top of its row
	caption     string
}

const noLimit = -1

type profileStep struct {
	span

	value, limit int64 // 0 and noLimit while a capacity is closed
}

func (p *profile) add(step profileStep) {
	if last := len(p.steps) - 1; last >= 0 && p.steps[last].value == step.value && p.steps[last].limit == step.limit {
		p.steps[last].End = step.End
		return
	}
	p.steps = append(p.steps, step)
	p.least, p.most = min(p.least, step.value), max(p.most, step.value)
}

// wrong reports whether a step breaks a rule.
func (p *profile) wrong(step profileStep) bool {
	return step.value < 0 || step.limit != noLimit && step.value > step.limit
}

func loadProfile(f *flat.Shop, m int32, load flat.Steps, end int64) *profile {
	p, capacity := &profile{}, f.Capacity[m]
	for now, levels := int64(0), 0; now < end; levels++ {
		level, ends := capacity, end
		if levels < maxLevels {
			level, ends = f.Level(m, now)
		}
		for ends = min(ends, end); now < ends; {
			value, until := load.At(now)
			step := profileStep{span{Start: now, End: min(until, ends)}, value, max(level, 0)}
			if level == flat.MaxTime {
				step.value, step.limit = 0, noLimit
			} else if capacity == jobshop.MaxAmount {
				step.limit = noLimit
			}
			p.add(step)
			now = step.End
		}
	}
	p.caption = "load up to " + words.Grouped(p.most)
	if capacity < jobshop.MaxAmount {
		p.caption += " of " + words.Grouped(capacity)
	}
	if capacity <= 10*max(1, p.most) { // under a limit far above it, the load would be a flat line
		p.most = max(p.most, capacity)
	}
	p.most = max(p.most, 1)
	return p
}

func stockProfile(material *flat.Material, stock flat.Steps, end int64) *profile {
	p, lowest := &profile{isStock: true, decimals: material.Decimals}, stock[0].Value
	for now := int64(0); now < end; {
		value, until := stock.At(now)
		p.add(profileStep{span: span{Start: now, End: min(until, end)}, value: value, limit: noLimit})
		now, lowest = until, min(lowest, value)
	}
	amount := words.Grouped[int64]
	if material.Decimals > 0 {
		amount = material.Format
	}
	p.caption = fmt.Sprintf("stock %s to %s", amount(lowest), amount(p.most))
	p.most = max(p.most, 1)
	return p
}

// use returns the share of the limit that the load takes within a span, or -1 if there is no limit.
func (p *profile) use(within span) float64 {
	var load, limit float64
	for _, step := range p.steps {
		length := float64(max(0, min(step.End, within.End)-max(step.Start, within.Start)))
		load, limit = load+length*float64(step.value), limit+length*float64(max(0, step.limit))
	}
	if limit == 0 {
		return -1
	}
	return load / limit
}

// cells returns for each of n cells along the axis the step that matters most: one that breaks a rule,
// or else the highest.
func (b *board) cells(p *profile, n int) []profileStep {
	cells, filled := slices.Repeat([]profileStep{{limit: noLimit}}, n), make([]bool, n)
	for _, step := range p.steps {
		b.scale.Cells(n, step.span, func(i int, share float64) {
			if share > 1e-9 && (!filled[i] || !p.wrong(cells[i]) && (p.wrong(step) || step.value > cells[i].value)) {
				cells[i], filled[i] = profileStep{value: step.value, limit: step.limit}, true
			}
		})
	}
	return cells
}

// drawProfiles draws them pixel by pixel, so that their cost does not grow with the schedule.
func (s *sheet) drawProfiles() {
	for i := range s.lanes {
		p, row := s.lanes[i].profile, s.row(i).Inset(0, 1)
		if p == nil || s.perRow > 1 {
			continue
		}
		plot := row
		if row.Height() >= 24 {
			plot.Top += 13
			s.Text(canvas.Pt(row.Left+4, row.Top+6), s.Fit(p.caption, canvas.NoteStyle, row.Width()-8), canvas.NoteStyle)
		}
		y := func(value int64) float64 {
			return plot.Bottom - plot.Height()*(float64(value)-float64(p.least))/(float64(p.most)-float64(p.least))
		}
		cells := s.cells(p, int(row.Width()))
		for start, end := 0, 0; start < len(cells); start = end {
			step := cells[start]
			for end < len(cells) && cells[end] == step {
				end++
			}
			left, right := row.Left+float64(start), row.Left+float64(end)
			if step.value != 0 {
				s.drawAmount(canvas.Rect(left, y(max(step.value, 0)), right, y(min(step.value, 0))), p.key(step))
			}
			if step.limit != noLimit && step.limit <= p.most {
				s.drawLimit(canvas.Rect(left, y(step.limit), right, y(step.limit)))
			}
		}
	}
}

// key returns a step's entry in the legend.
func (p *profile) key(step profileStep) string {
	switch {
	case p.wrong(step):
		return excessKey
	case p.isStock:
		return stockKey
	}
	return capacityKey
}

func (s *sheet) drawAmount(b canvas.Box, key string) {
	s.Fill(b, map[string]canvas.RGB{capacityKey: loaded, stockKey: stocked, excessKey: alarm}[key])
	s.drawn[key] = true
}

func (s *sheet) drawLimit(b canvas.Box) {
	s.Fill(canvas.Rect(b.Left, b.Centre().Y-0.75, b.Right, b.Centre().Y+0.75), canvas.Ink)
	s.drawn[limitKey] = true
}

// textProfile writes each column's value in ninths of the row's top, or ! where it breaks a rule.
func (b *board) textProfile(p *profile, columns int) []byte {
	row := make([]byte, columns)
	for i, step := range b.cells(p, columns) {
		row[i] = '0' + byte(math.Ceil(9*float64(max(step.value, 0))/float64(p.most)))
		if p.wrong(step) {
			row[i] = '!'
		}
	}
	return row
}
