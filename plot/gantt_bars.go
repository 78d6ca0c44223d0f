package plot

import (
	"math"
	"strings"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// barRow returns the part of a machine's row that bars fill.
func (s *sheet) barRow(machine int) canvas.Box {
	return s.row(machine).Inset(0, max(0.5, math.Round(s.rowHeight*0.14)))
}

// drawBars draws each operation, in layers so that no bar hides a mark.
func (s *sheet) drawBars() {
	s.drawCriticalLinks()
	var all []*bar
	for i := range s.bars {
		if bar := &s.bars[i]; bar.blocks() && s.scale.Overlaps(bar.blocked) {
			s.drawBlocked(s.during(bar.blocked, s.barRow(bar.lane)), s.scheme.of(bar).colour)
		}
		all = append(append(all, &s.bars[i]), s.bars[i].with...)
	}
	for _, bar := range all {
		s.drawBar(bar)
	}
	for _, bar := range all {
		for _, piece := range bar.pieces {
			if bar.critical && s.scale.Overlaps(piece) {
				s.drawCritical(s.during(piece, s.barRow(bar.lane)))
			}
		}
	}
	for i := range s.bars {
		if bar := &s.bars[i]; bar.Start == bar.End && s.scale.Overlaps(bar.span) {
			s.drawInstant(canvas.Pt(s.x(bar.Start), s.barRow(bar.lane).Top), s.scheme.of(bar).colour)
		}
	}
}

func (s *sheet) drawBar(bar *bar) {
	row, look := s.barRow(bar.lane), s.scheme.of(bar)
	for _, piece := range bar.setup {
		if s.scale.Overlaps(piece) {
			s.drawSetup(s.during(piece, row.Inset(0, row.Height()/6)))
		}
	}
	if bar.Start == bar.End || !s.scale.Overlaps(bar.span) {
		return
	}
	if bar.run != nil {
		if bar == bar.run.bars[0] {
			s.drawRun(bar.run)
		}
		return
	}
	if bar.pauses() {
		s.drawPause(s.during(bar.span, row), look.colour)
	}
	var widest canvas.Box
	for _, piece := range bar.pieces {
		if !s.scale.Overlaps(piece) {
			continue
		}
		b := s.during(piece, row)
		b = b.Inset(min(0.5, b.Width()/8), 0) // a hairline of paper parts neighbours
		b.Right = max(b.Right, b.Left+0.5)
		s.paint(b, look, s.describe(bar))
		if bar.role == flat.Setting {
			s.drawSetter(b, look.colour)
		}
		if bar.relieves() && piece == bar.pieces[0] {
			s.drawRelief(b)
		}
		if bar.fixed {
			s.drawFixed(b, look.colour.Label())
		}
		if late, ok := s.overdue(bar, piece); ok && s.scale.Overlaps(late) && s.underlines() {
			s.drawOverdue(s.during(late, row), s.row(bar.lane).Bottom)
		}
		if b.Width() > widest.Width() {
			widest = b
		}
	}
	if bar.role != flat.Setting {
		s.drawLabel(bar, widest)
	}
}

// underlines reports whether late work is underlined. In a thin row the line would hide a colour
// that says as much.
func (s *sheet) underlines() bool { return s.scheme.by != ByLateness || s.rowHeight >= namedRow }

// paint fills a box with a swatch. The tip may be empty.
func (s *sheet) paint(b canvas.Box, look swatch, tip string) {
	s.Add(canvas.Rectangle{Box: b, Fill: look.colour, Tip: tip})
	if look.middle != look.colour && b.Height() >= 8 {
		s.Add(canvas.Rectangle{Box: b.Inset(0, b.Height()/5), Fill: look.middle, Tip: tip})
	}
}

// drawLabel writes as much of the job's name and the operation's as the bar holds. In a narrow
// bar the name stands upright, so that a print in grey still tells the jobs apart.
func (s *sheet) drawLabel(bar *bar, b canvas.Box) {
	if b.Height() < 9 || b.Width() < 9 {
		return
	}
	j, room, at := &s.jobs[bar.job], b.Width()-4, b.Centre()
	st := canvas.Style{Size: min(11, b.Height()-1), Colour: s.scheme.of(bar).label()}.Centred()
	small := st
	small.Size = min(st.Size, 9)
	if s.Measure(j.name, st) > room {
		st = small
	}
	text := s.abbreviate(j, st, room)
	if text == "" {
		if text = s.abbreviate(j, small, b.Height()-4); text != "" {
			s.Add(canvas.Label{Style: small, At: canvas.Pt(at.X+0.35*small.Size, at.Y), Text: text, Upright: true})
		}
		return
	}
	seconds := []string{strings.TrimSpace(bar.step + " " + bar.name), bar.name, bar.step}
	if bar.helps != nil {
		seconds = []string{"at " + s.lanes[bar.helps.lane].name, s.lanes[bar.helps.lane].name}
	}
	for _, second := range seconds {
		if second != "" && b.Height() >= 24 && s.Measure(second, small) <= room {
			s.Text(canvas.Pt(at.X, at.Y+6), second, small)
			at.Y -= 5
			break
		}
	}
	s.Text(at, text, st)
}

// abbreviate fits a job's name to a bar, or returns "".
func (s *sheet) abbreviate(j *job, st canvas.Style, room float64) string {
	for _, text := range append([]string{j.name}, j.short...) {
		if s.Measure(text, st) <= room {
			return text
		}
	}
	if text := s.Fit(j.name, st, room); len(j.short) == 0 && len([]rune(text)) > 3 {
		return text
	}
	return ""
}

// drawCriticalLinks joins the chains where they change machine.
func (s *sheet) drawCriticalLinks() {
	links := s.links()
	if len(links) > 200 && s.rowHeight < namedRow {
		return
	}
	for _, link := range links {
		a, b := link[0], link[1]
		if a.End < s.scale.From || b.Start > s.scale.To || a.lane == b.lane {
			continue
		}
		from, to := canvas.Pt(s.x(min(a.End, b.Start)), s.row(a.lane).Centre().Y), canvas.Pt(s.x(b.Start), s.row(b.lane).Centre().Y)
		s.Line(canvas.Pen{Colour: canvas.Ink, Width: 1, Dash: 2}, from, canvas.Pt(from.X, to.Y), to)
	}
}

// The marks. Each notes that the legend must explain it, and the legend draws it the same way.

func (s *sheet) drawCritical(b canvas.Box) {
	with := canvas.Pen{Colour: canvas.Ink, Width: min(1.8, max(0.8, b.Height()/10))}
	if b.Width() < 10 { // thick sides would leave nothing of its colour
		s.Line(with, canvas.Pt(b.Left, b.Top), canvas.Pt(b.Right, b.Top))
		s.Line(with, canvas.Pt(b.Left, b.Bottom), canvas.Pt(b.Right, b.Bottom))
		with.Width = 0.4
	}
	s.Outline(b, with)
	s.drawn[criticalKey] = true
}

func (s *sheet) drawSetup(b canvas.Box) {
	s.drawn[setupKey] = true
	if b.Width() < 3 || b.Height() < 6 {
		s.Fill(b, canvas.FaintInk.Tint(0.6))
		return
	}
	s.Fill(b, canvas.Paper)
	s.Hatch(b, canvas.Pen{Colour: canvas.FaintInk, Width: 0.8}, 4)
	s.Outline(b, canvas.Pen{Colour: canvas.FaintInk, Width: 0.5})
}

func (s *sheet) drawSetter(b canvas.Box, colour canvas.RGB) {
	s.Fill(b, colour)
	if b.Width() >= 3 && b.Height() >= 6 {
		s.Hatch(b, canvas.Pen{Colour: colour.Label(), Width: 0.8}, 4)
	}
	s.drawn[setterKey] = true
}

// drawRelief puts an arrowhead at the left edge of a bar.
func (s *sheet) drawRelief(b canvas.Box) {
	size, y := min(5, b.Width(), b.Height()/2), b.Centre().Y
	s.Add(canvas.Polygon{Points: []canvas.Point{canvas.Pt(b.Left, y-size), canvas.Pt(b.Left+size, y), canvas.Pt(b.Left, y+size)}, Fill: canvas.Ink})
	s.drawn[reliefKey] = true
}

func (s *sheet) drawPause(b canvas.Box, colour canvas.RGB) {
	s.Fill(b.Inset(min(0.5, b.Width()/8), b.Height()*0.43), colour)
	s.drawn[pauseKey] = true
}

func (s *sheet) drawFixed(b canvas.Box, colour canvas.RGB) {
	side := min(7, b.Width(), b.Height()/2)
	s.Add(canvas.Polygon{Points: []canvas.Point{canvas.Pt(b.Left, b.Top), canvas.Pt(b.Left+side, b.Top), canvas.Pt(b.Left, b.Top+side)}, Fill: colour})
	s.drawn[fixedKey] = true
}

// drawOverdue underlines a bar, without going below the floor.
func (s *sheet) drawOverdue(b canvas.Box, floor float64) {
	bottom := min(b.Bottom+4.5, floor)
	s.Fill(canvas.Rect(b.Left, bottom-min(3, b.Height()/3), b.Right, bottom), alarm)
	s.drawn[overdueKey] = true
}

func (s *sheet) drawInstant(at canvas.Point, colour canvas.RGB) {
	radius := min(5, s.rowHeight/3)
	s.Mark(canvas.Wedge, at, radius+1.5, canvas.Ink)
	s.Mark(canvas.Wedge, at, radius, colour)
	s.drawn[instantKey] = true
}
