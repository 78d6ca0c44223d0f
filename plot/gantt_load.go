package plot

import (
	"math"

	"github.com/jobshop/jobshop/plot/internal/canvas"
)

const (
	loadCell   = 3 // pixels
	loadShades = 5
)

// drawLoad shades each row by how busy its machines are, which takes a number of shapes that
// grows with the picture and not with the schedule.
func (s *sheet) drawLoad() {
	n := int(s.area.Width() / loadCell)
	for first := 0; first < len(s.lanes); first += s.perRow {
		busy, late, critical := make([]float64, n), make([]float64, n), make([]float64, n)
		lanes := s.lanes[first:min(first+s.perRow, len(s.lanes))]
		for _, l := range lanes {
			for _, bar := range l.bars {
				s.cover(busy, bar.setup...)
				for _, piece := range bar.pieces {
					s.cover(busy, piece)
					if t, ok := s.overdue(bar, piece); ok {
						s.cover(late, t)
					}
					if bar.critical {
						s.cover(critical, piece)
					}
				}
			}
		}
		row := s.barRow(first)
		for i := range busy {
			// Work is marked as late where most of it is.
			late[i] = math.Round(late[i] / max(busy[i], 1e-9))
			busy[i] = math.Ceil(min(1, busy[i]/float64(len(lanes)))*loadShades-1e-9) / loadShades
			critical[i] = min(1, math.Ceil(critical[i]))
		}
		if s.scheme.coloursLoad() {
			s.drawColouredLoad(lanes, busy, row)
		} else {
			eachRun(busy, row, func(b canvas.Box, share float64) {
				s.Fill(b, loaded.Tint(share))
				s.drawn[loadKey] = true
			})
		}
		if s.underlines() {
			eachRun(late, row, func(b canvas.Box, _ float64) { s.drawOverdue(b, s.row(first).Bottom) })
		}
		eachRun(critical, row, func(b canvas.Box, _ float64) { s.drawCriticalLoad(b) })
	}
}

// drawColouredLoad gives each cell the colour of most of its work. A shade would pass for another
// colour, so the height shows the load.
func (s *sheet) drawColouredLoad(lanes []lane, busy []float64, row canvas.Box) {
	work := make([][]float64, len(s.scheme.swatches))
	for class := range work {
		work[class] = make([]float64, len(busy))
	}
	for _, l := range lanes {
		for _, bar := range l.bars {
			s.cover(work[s.scheme.class(bar)], bar.setup...)
			s.cover(work[s.scheme.class(bar)], bar.pieces...)
		}
	}
	shares := make([][]float64, len(work))
	for class := range shares {
		shares[class] = make([]float64, len(busy))
	}
	for i := range busy {
		most := 0
		for class := range work {
			if work[class][i] > work[most][i] {
				most = class
			}
		}
		shares[most][i] = busy[i]
	}
	for class, look := range s.scheme.swatches {
		eachRun(shares[class], row, func(b canvas.Box, share float64) {
			s.Fill(raised(b, share), look.colour)
			s.drawn[heightKey] = true
		})
	}
}

// raised returns a share of a box, from its bottom up.
func raised(b canvas.Box, share float64) canvas.Box {
	b.Top = b.Bottom - share*b.Height()
	return b
}

func (s *sheet) drawCriticalLoad(b canvas.Box) {
	s.Fill(b.Inset(0, max(0, b.Height()/2-2)), canvas.Ink)
	s.drawn[criticalKey] = true
}

// eachRun calls draw for each run of equal, positive cells along a row.
func eachRun(cells []float64, row canvas.Box, draw func(canvas.Box, float64)) {
	x := func(i int) float64 { return math.Round(row.Left + row.Width()*float64(i)/float64(len(cells))) }
	for start, end := 0, 0; start < len(cells); start = end {
		end = start + 1
		for end < len(cells) && cells[end] == cells[start] {
			end++
		}
		if cells[start] > 0 {
			draw(canvas.Rect(x(start), row.Top, x(end), row.Bottom), cells[start])
		}
	}
}
