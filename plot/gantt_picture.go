package plot

import (
	"fmt"
	"math"

	"github.com/jobshop/jobshop/plot/internal/canvas"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

// The sizes of a drawn Gantt chart, in pixels or rows.
const (
	rowsHeight   = 760 // the machines' rows shrink to stay within this, down to thinnestRow
	tallestRow   = 40
	namedRow     = 13  // holds a name
	maxNamed     = 120 // so many rows all get that height
	thinnestRow  = 4
	maxRows      = 400 // with more machines, several share a row
	maxBars      = 20_000
	narrowestBar = 2.5 // with less on average, or more than maxBars, rows show load and not bars
	maxListed    = 40  // the most jobs in the legend or the table of due dates
)

const useHeading = "Busy"

// sheet lays a board out on a picture.
type sheet struct {
	*board
	*canvas.Picture
	area      canvas.Box // the machines' rows
	rowHeight float64
	perRow    int // machines
	notches   []timeline.Notch
	headings  []timeline.Heading
	drawn     map[string]bool // the legend's entries that the chart uses
}

func (b *board) draw(p *canvas.Picture) {
	s := &sheet{board: b, Picture: p, drawn: map[string]bool{}}
	listed := s.listedJobs()
	s.layOut(listed)
	s.drawClosed()
	s.drawGrid(s.area)
	s.drawAxis()
	s.drawMachineNames()
	s.drawProfiles()
	asLoad := s.crowded()
	if asLoad {
		s.drawLoad()
	} else {
		s.drawBars()
	}
	s.drawLimits()
	s.drawNow()
	s.drawDueDates(listed)
	s.Height += 12
	if !asLoad || s.scheme.coloursLoad() || s.scheme.by != ByJob && len(listed) > 0 {
		s.Legend(s.area.Left, s.colourKeys(len(listed)))
	}
	s.Legend(s.area.Left, s.keys())
	s.listBreaches()
	s.Height += canvas.Margin / 2
}

// layOut sizes the rows, and the columns of names and figures beside them.
func (s *sheet) layOut(listed []int) {
	s.perRow = (len(s.lanes) + maxRows - 1) / maxRows
	rows := float64(s.rowsTo(len(s.lanes)))
	s.rowHeight = min(max(math.Floor(rowsHeight/rows), thinnestRow), tallestRow)
	if rows <= maxNamed {
		s.rowHeight = max(s.rowHeight, namedRow)
	}
	names, figures := s.Measure("Machine", canvas.HeadingStyle), s.Measure("100%", canvas.NoteStyle)
	names = max(names, s.Measure(s.clock.TimeCaption(), canvas.NoteStyle))
	for m := 0; m < len(s.lanes); m += s.perRow {
		names = max(names, s.Measure(s.lanes[m].name, canvas.PlainStyle))
	}
	for _, j := range listed {
		names = max(names, s.Measure(s.jobs[j].name, canvas.PlainStyle))
		figures = max(figures, min(s.Width/4, s.Measure(s.verdict(&s.jobs[j]), lateStyle)))
	}
	s.area.Left = math.Ceil(canvas.Margin + min(names, s.Width/5) + 12)
	s.area.Right = math.Floor(s.Width - canvas.Margin - figures - 12)
	s.notches, s.headings = timeline.Axis(s.clock, s.scale, s.area.Width(), 6.2)
	s.area.Top = s.Height + 20
	if len(s.headings) > 0 {
		s.area.Top += 20
	}
	s.area.Bottom = s.area.Top + rows*s.rowHeight
	s.Height = s.area.Bottom
}

// rowsTo returns the number of rows that the lanes before one take.
func (s *sheet) rowsTo(lane int) int {
	if s.perRow > 1 || lane == 0 {
		return (lane + s.perRow - 1) / s.perRow
	}
	return s.lanes[lane-1].at + s.lanes[lane-1].size()
}

// row returns the whole row of a lane.
func (s *sheet) row(lane int) canvas.Box {
	first := lane - lane%s.perRow
	y := func(lane int) float64 { return s.area.Top + float64(s.rowsTo(lane))*s.rowHeight }
	return canvas.Rect(s.area.Left, y(first), s.area.Right, y(first+1))
}

func (s *sheet) x(t int64) float64 { return s.area.Left + s.scale.Share(float64(t))*s.area.Width() }

// during returns the part of a row that a span of time takes.
func (s *sheet) during(t span, row canvas.Box) canvas.Box {
	return canvas.Rect(s.x(t.Start), row.Top, s.x(t.End), row.Bottom)
}

// crowded reports whether the operations are too small or too many to draw one by one.
func (s *sheet) crowded() bool {
	count, width := 0, 0.0
	for i := range s.bars {
		for _, piece := range s.bars[i].pieces {
			if s.scale.Overlaps(piece) {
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
		shade := func(spans []span, colour canvas.RGB, entry string) {
			for _, t := range spans {
				if b := s.during(t, row); b.Width() >= 0.25 {
					s.Fill(b, colour)
					s.drawn[entry] = true
				}
			}
		}
		off, _ := l.offShift(span{Start: s.scale.From, End: s.scale.To}, int(s.area.Width()/2))
		shade(append(off, l.unready...), offShift, closedKey)
		shade(l.downtime, downtime, downtimeKey)
	}
}

// drawGrid rules an area at the notches and folds.
func (s *sheet) drawGrid(area canvas.Box) {
	upright := func(x float64, with canvas.Pen) { s.Line(with, canvas.Pt(x, area.Top), canvas.Pt(x, area.Bottom)) }
	for _, n := range s.notches {
		upright(area.Left+n.At, canvas.GridPen)
	}
	for _, f := range s.scale.Folds {
		s.drawFold(s.during(f, area))
		s.drawn[foldKey] = true
	}
	s.Outline(area, canvas.RulingPen)
}

// drawNow rules the machines' rows at the time of replanning, and names the line below them.
func (s *sheet) drawNow() {
	if !s.showsNow() {
		return
	}
	s.Height += 16
	s.ruleNow(s.area.Top, s.Height)
	tag := canvas.Rect(s.x(s.now)-16, s.area.Bottom+2, s.x(s.now)+16, s.Height+1)
	s.Fill(tag, present)
	s.Text(tag.Centre(), "Now", canvas.Style{Size: 11, Bold: true, Colour: canvas.Paper}.Centred())
}

func (s *sheet) ruleNow(top, bottom float64) {
	x := s.x(s.now)
	s.Fill(canvas.Rect(x-2, top, x+2, bottom), canvas.Paper)
	s.Fill(canvas.Rect(x-1, top, x+1, bottom), present)
}

// drawFold draws a strip with a zigzag down its middle, the usual sign of a broken axis.
func (s *sheet) drawFold(b canvas.Box) {
	s.Fill(b, offShift)
	if b.Width() < 5 {
		return
	}
	var zigzag []canvas.Point
	for y, side := b.Top, 1.5; y <= b.Bottom; y, side = y+4, -side {
		zigzag = append(zigzag, canvas.Pt(b.Centre().X+side, y))
	}
	s.Line(canvas.RulingPen, zigzag...)
}

func (s *sheet) drawAxis() {
	y, caption := s.area.Top-11, s.Fit(s.clock.TimeCaption(), canvas.NoteStyle, s.area.Left-canvas.Margin-8)
	s.Text(canvas.Pt(canvas.Margin, y-1), caption, canvas.NoteStyle)
	left, right := canvas.Margin+s.Measure(caption, canvas.NoteStyle)+3, s.Width-canvas.Margin-s.Measure(useHeading, canvas.NoteStyle)-3
	for _, n := range s.notches {
		x := s.area.Left + n.At
		s.Line(canvas.RulingPen, canvas.Pt(x, s.area.Top-4), canvas.Pt(x, s.area.Top))
		if half := s.Measure(n.Text, canvas.NoteStyle) / 2; x-half > left && x+half < right {
			s.Text(canvas.Pt(x, y-1), n.Text, canvas.NoteStyle.Centred())
		}
	}
	for _, h := range s.headings {
		if text := h.Fit(func(t string) float64 { return s.Measure(t, canvas.HeadingStyle) + 8 }); text != "" {
			b := canvas.Rect(s.area.Left+h.Left+2, y-28, s.area.Left+h.Right-2, y-10)
			s.Line(canvas.RulingPen, canvas.Pt(b.Left, b.Bottom), canvas.Pt(b.Right, b.Bottom))
			s.Text(b.Centre(), text, canvas.HeadingStyle.Centred())
		}
	}
}

// fitName fits a name to the column before the rows.
func (s *sheet) fitName(name string, short []string) string {
	return fitName(name, short, s.area.Left-canvas.Margin-8, func(text string) float64 { return s.Measure(text, canvas.PlainStyle) })
}

// drawMachineNames names as many rows as there is room for, and gives their use.
func (s *sheet) drawMachineNames() {
	every := int(math.Ceil(namedRow / s.rowHeight))
	if every == 1 {
		s.Text(canvas.Pt(s.Width-canvas.Margin, s.area.Top-12), useHeading, canvas.NoteStyle.RightAligned())
	}
	for m := 0; m < len(s.lanes); m += every * s.perRow {
		row := s.row(m)
		y := row.Centre().Y
		l, style := &s.lanes[m], canvas.PlainStyle
		if l.continues {
			style.Colour = canvas.FaintInk
		}
		s.Text(canvas.Pt(canvas.Margin, y), s.fitName(l.name, l.short), style)
		if every > 1 {
			s.Line(canvas.RulingPen, canvas.Pt(row.Left-4, y), canvas.Pt(row.Left, y))
			continue
		}
		if l.use >= 0 {
			s.Text(canvas.Pt(s.Width-canvas.Margin, y), fmt.Sprintf("%.0f%%", 100*l.use), canvas.NoteStyle.RightAligned())
		}
		if m > 0 && !l.continues {
			s.Line(canvas.GridPen, canvas.Pt(row.Left, row.Top), canvas.Pt(row.Right, row.Top))
		}
	}
}
