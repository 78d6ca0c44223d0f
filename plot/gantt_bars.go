package plot

import "math"

// barRow returns the part of a machine's row that bars fill.
func (s *sheet) barRow(machine int) box {
	return s.row(machine).inset(0, max(0.5, math.Round(s.rowHeight*0.14)))
}

// drawBars draws each operation, in layers so that no bar hides a mark.
func (s *sheet) drawBars() {
	s.drawCriticalLinks()
	for i := range s.bars {
		s.drawBar(&s.bars[i])
	}
	for _, bar := range s.critical {
		for _, piece := range bar.pieces {
			if s.scale.overlaps(piece) {
				s.drawCritical(s.during(piece, s.barRow(bar.machine)))
			}
		}
	}
	for i := range s.bars {
		if bar := &s.bars[i]; bar.Start == bar.End && s.scale.overlaps(bar.span) {
			s.drawInstant(point{s.x(bar.Start), s.barRow(bar.machine).top}, jobColour(bar.job))
		}
	}
}

func (s *sheet) drawBar(bar *bar) {
	row, colour := s.barRow(bar.machine), jobColour(bar.job)
	for _, piece := range bar.setup {
		if s.scale.overlaps(piece) {
			s.drawSetup(s.during(piece, row.inset(0, row.height()/6)))
		}
	}
	if bar.Start == bar.End || !s.scale.overlaps(bar.span) {
		return
	}
	if bar.pauses() {
		s.drawPause(s.during(bar.span, row), colour)
	}
	var widest box
	for _, piece := range bar.pieces {
		if !s.scale.overlaps(piece) {
			continue
		}
		b := s.during(piece, row)
		b = b.inset(min(0.5, b.width()/8), 0) // a hairline of paper parts neighbours
		b.right = max(b.right, b.left+0.5)
		s.add(rectangle{b, colour, s.describe(bar)})
		if bar.fixed {
			s.drawFixed(b, colour.label())
		}
		if late, ok := s.overdue(bar, piece); ok && s.scale.overlaps(late) {
			s.drawOverdue(s.during(late, row), s.row(bar.machine).bottom)
		}
		if b.width() > widest.width() {
			widest = b
		}
	}
	s.drawLabel(bar, widest)
}

// drawLabel writes as much of the job's name and the operation's as the bar holds. In a narrow
// bar the name stands upright, so that a print in grey still tells the jobs apart.
func (s *sheet) drawLabel(bar *bar, b box) {
	if b.height() < 9 || b.width() < 9 {
		return
	}
	j, room, at := &s.jobs[bar.job], b.width()-4, b.centre()
	st := style{size: min(11, b.height()-1), colour: jobColour(bar.job).label()}.centred()
	small := st
	small.size = min(st.size, 9)
	if s.measure(j.name, st) > room {
		st = small
	}
	text := s.abbreviate(j, st, room)
	if text == "" {
		if text = s.abbreviate(j, small, b.height()-4); text != "" {
			s.add(label{small, point{at.x + 0.35*small.size, at.y}, text, true})
		}
		return
	}
	if bar.name != "" && b.height() >= 24 && s.measure(bar.name, small) <= room {
		s.text(point{at.x, at.y + 6}, bar.name, small)
		at.y -= 5
	}
	s.text(at, text, st)
}

// abbreviate fits a job's name to a bar, or returns "".
func (s *sheet) abbreviate(j *job, st style, room float64) string {
	for _, text := range append([]string{j.name}, j.short...) {
		if s.measure(text, st) <= room {
			return text
		}
	}
	if text := s.fit(j.name, st, room); len(j.short) == 0 && len([]rune(text)) > 3 {
		return text
	}
	return ""
}

// drawCriticalLinks joins the critical path where it changes machine or waits.
func (s *sheet) drawCriticalLinks() {
	if len(s.critical) > 200 && s.rowHeight < 13 {
		return
	}
	for i := 1; i < len(s.critical); i++ {
		a, b := s.critical[i-1], s.critical[i]
		if a.End < s.scale.from || b.Start > s.scale.to || a.machine == b.machine {
			continue
		}
		from, to := point{s.x(a.End), s.row(a.machine).centre().y}, point{s.x(b.Start), s.row(b.machine).centre().y}
		s.line(pen{colour: ink, width: 1, dash: 2}, from, point{from.x, to.y}, to)
	}
}

// The marks. Each notes that the legend must explain it, and the legend draws it the same way.

func (s *sheet) drawCritical(b box) {
	with := pen{colour: ink, width: min(1.8, max(0.8, b.height()/10))}
	if b.width() < 10 { // thick sides would leave nothing of its colour
		s.line(with, point{b.left, b.top}, point{b.right, b.top})
		s.line(with, point{b.left, b.bottom}, point{b.right, b.bottom})
		with.width = 0.4
	}
	s.outline(b, with)
	s.drawn[criticalKey] = true
}

func (s *sheet) drawSetup(b box) {
	s.drawn[setupKey] = true
	if b.width() < 3 || b.height() < 6 {
		s.fill(b, faintInk.tint(0.6))
		return
	}
	s.fill(b, paper)
	s.hatch(b, pen{colour: faintInk, width: 0.8}, 4)
	s.outline(b, pen{colour: faintInk, width: 0.5})
}

func (s *sheet) drawPause(b box, colour rgb) {
	s.fill(b.inset(min(0.5, b.width()/8), b.height()*0.43), colour)
	s.drawn[pauseKey] = true
}

func (s *sheet) drawFixed(b box, colour rgb) {
	side := min(7, b.width(), b.height()/2)
	s.add(polygon{[]point{{b.left, b.top}, {b.left + side, b.top}, {b.left, b.top + side}}, colour})
	s.drawn[fixedKey] = true
}

// drawOverdue underlines a bar, without going below the floor.
func (s *sheet) drawOverdue(b box, floor float64) {
	bottom := min(b.bottom+4.5, floor)
	s.fill(box{b.left, bottom - min(3, b.height()/3), b.right, bottom}, alarm)
	s.drawn[overdueKey] = true
}

func (s *sheet) drawInstant(at point, colour rgb) {
	radius := min(5, s.rowHeight/3)
	s.mark(wedge, at, radius+1.5, ink)
	s.mark(wedge, at, radius, colour)
	s.drawn[instantKey] = true
}
