package plot

import (
	"fmt"
	"math"
)

// The sizes of a drawn Gantt chart, in pixels or rows.
const (
	rowsHeight   = 760 // the machines' rows shrink to stay within this, down to thinnestRow
	tallestRow   = 40
	thinnestRow  = 4
	maxRows      = 400 // with more machines, several share a row
	maxBars      = 20_000
	narrowestBar = 2.5 // with less on average, or more than maxBars, rows show load and not bars
	maxListed    = 40  // the most jobs in the legend or the table of due dates
)

const useHeading = "Busy"

var (
	gridPen   = pen{colour: grid, width: 1}
	rulingPen = pen{colour: ruling, width: 1}
)

// sheet lays a board out on a picture.
type sheet struct {
	*board
	*picture
	area      box // the machines' rows
	rowHeight float64
	perRow    int // machines
	notches   []notch
	headings  []heading
	drawn     map[string]bool // the legend's entries that the chart uses
}

func (b *board) draw(width int) (*picture, error) {
	p, err := newPicture(width, b.title, b.summary)
	if err != nil {
		return nil, err
	}
	s := &sheet{board: b, picture: p, drawn: map[string]bool{}}
	listed := s.listedJobs()
	s.layOut(listed)
	s.drawClosed()
	s.drawGrid(s.area)
	s.drawAxis()
	s.drawMachineNames()
	asLoad := s.crowded()
	if asLoad {
		s.drawLoad()
	} else {
		s.drawBars()
	}
	s.drawDueDates(listed)
	s.height += 12
	if !asLoad && len(listed) < len(b.jobs) && len(b.jobs) <= maxListed {
		s.legend(s.area.left, s.jobKeys())
	}
	s.legend(s.area.left, s.keys())
	s.height += margin / 2
	return p, nil
}

// layOut sizes the rows, and the columns of names and figures beside them.
func (s *sheet) layOut(listed []int) {
	s.perRow = (len(s.lanes) + maxRows - 1) / maxRows
	rows := float64(s.rowOf(len(s.lanes)-1) + 1)
	s.rowHeight = min(max(math.Floor(rowsHeight/rows), thinnestRow), tallestRow)
	names, figures := s.measure("Machine", headingStyle), s.measure("100%", noteStyle)
	for m := 0; m < len(s.lanes); m += s.perRow {
		names = max(names, s.measure(s.lanes[m].name, plainStyle))
	}
	for _, j := range listed {
		names = max(names, s.measure(s.jobs[j].name, plainStyle))
		figures = max(figures, s.measure(s.verdict(&s.jobs[j]), lateStyle))
	}
	s.area.left = math.Ceil(margin + min(names, s.width/5) + 12)
	s.area.right = math.Floor(s.width - margin - figures - 12)
	s.notches, s.headings = timeAxis(s.clock, s.scale, s.area.width(), 6.2)
	s.area.top = s.height + 20
	if len(s.headings) > 0 {
		s.area.top += 20
	}
	s.area.bottom = s.area.top + rows*s.rowHeight
	s.height = s.area.bottom
}

func (s *sheet) rowOf(machine int) int { return machine / s.perRow }

// row returns the whole row of a machine.
func (s *sheet) row(machine int) box {
	top := s.area.top + float64(s.rowOf(machine))*s.rowHeight
	return box{s.area.left, top, s.area.right, top + s.rowHeight}
}

func (s *sheet) x(t int64) float64 { return s.area.left + s.scale.share(float64(t))*s.area.width() }

// during returns the part of a row that a span of time takes.
func (s *sheet) during(t span, row box) box {
	return box{s.x(t.Start), row.top, s.x(t.End), row.bottom}
}

// crowded reports whether the operations are too small or too many to draw one by one.
func (s *sheet) crowded() bool {
	count, width := 0, 0.0
	for i := range s.bars {
		for _, piece := range s.bars[i].pieces {
			if s.scale.overlaps(piece) {
				count, width = count+1, width+s.x(piece.End)-s.x(piece.Start)
			}
		}
	}
	return s.perRow > 1 || count > maxBars || count > 1000 && width < narrowestBar*float64(count)
}

// drawClosed shades the time in which each machine cannot work.
func (s *sheet) drawClosed() {
	if s.perRow > 1 {
		return
	}
	for m := range s.lanes {
		l, row := &s.lanes[m], s.row(m)
		shade := func(spans []span, colour rgb, entry string) {
			for _, t := range spans {
				if b := s.during(t, row); b.width() >= 0.25 {
					s.fill(b, colour)
					s.drawn[entry] = true
				}
			}
		}
		off, _ := l.offShift(span{Start: s.scale.from, End: s.scale.to}, int(s.area.width()/2))
		shade(append(off, span{End: l.ready}), offShift, closedKey)
		shade(l.downtime, downtime, downtimeKey)
	}
}

// drawGrid rules an area at the notches and folds.
func (s *sheet) drawGrid(area box) {
	upright := func(x float64, with pen) { s.line(with, point{x, area.top}, point{x, area.bottom}) }
	for _, n := range s.notches {
		upright(area.left+n.at, gridPen)
	}
	for _, f := range s.scale.folds {
		s.drawFold(s.during(f, area))
		s.drawn[foldKey] = true
	}
	s.outline(area, rulingPen)
}

// drawFold draws a strip with a zigzag down its middle, the usual sign of a broken axis.
func (s *sheet) drawFold(b box) {
	s.fill(b, offShift)
	if b.width() < 5 {
		return
	}
	var zigzag []point
	for y, side := b.top, 1.5; y <= b.bottom; y, side = y+4, -side {
		zigzag = append(zigzag, point{b.centre().x + side, y})
	}
	s.line(rulingPen, zigzag...)
}

func (s *sheet) drawAxis() {
	y, caption := s.area.top-11, ""
	if !s.clock.dated {
		caption = s.fit(s.clock.caption("Time"), noteStyle, s.area.left-margin-8)
	}
	s.text(point{margin, y - 1}, caption, noteStyle)
	left, right := margin+s.measure(caption, noteStyle)+3, s.width-margin-s.measure(useHeading, noteStyle)-3
	for _, n := range s.notches {
		x := s.area.left + n.at
		s.line(rulingPen, point{x, s.area.top - 4}, point{x, s.area.top})
		if half := s.measure(n.text, noteStyle) / 2; x-half > left && x+half < right {
			s.text(point{x, y - 1}, n.text, noteStyle.centred())
		}
	}
	for _, h := range s.headings {
		if text := h.fit(func(t string) float64 { return s.measure(t, headingStyle) + 8 }); text != "" {
			b := box{s.area.left + h.left + 2, y - 28, s.area.left + h.right - 2, y - 10}
			s.line(rulingPen, point{b.left, b.bottom}, point{b.right, b.bottom})
			s.text(b.centre(), text, headingStyle.centred())
		}
	}
}

// drawMachineNames names as many rows as there is room for, and gives their use.
func (s *sheet) drawMachineNames() {
	every := int(math.Ceil(13 / s.rowHeight))
	if every == 1 {
		s.text(point{s.width - margin, s.area.top - 12}, useHeading, noteStyle.rightAligned())
	}
	for m := 0; m < len(s.lanes); m += every * s.perRow {
		row := s.row(m)
		y := row.centre().y
		s.text(point{margin, y}, s.fit(s.lanes[m].name, plainStyle, s.area.left-margin-8), plainStyle)
		if every > 1 {
			s.line(rulingPen, point{row.left - 4, y}, point{row.left, y})
			continue
		}
		s.text(point{s.width - margin, y}, fmt.Sprintf("%.0f%%", 100*s.lanes[m].use), noteStyle.rightAligned())
		if m > 0 {
			s.line(gridPen, point{row.left, row.top}, point{row.right, row.top})
		}
	}
}
