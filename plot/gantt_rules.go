package plot

import (
	"strings"

	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// drawRun draws an oven's run as one bar, which its operations fill from below by their sizes.
func (s *sheet) drawRun(run *ovenRun) {
	first := run.bars[0]
	whole := s.during(first.span, s.barRow(first.lane))
	whole = whole.Inset(min(0.5, whole.Width()/8), 0)
	s.Fill(whole, canvas.Paper)
	var names, short []string
	for _, bar := range run.bars {
		b, look := whole, s.scheme.of(bar)
		b.Bottom = whole.Bottom - whole.Height()*run.share(bar.below)
		b.Top = b.Bottom - max(0.5, whole.Height()*run.share(bar.size))
		s.paint(b, look, s.describe(bar))
		if bar.below > 0 && b.Height() >= 3 {
			s.Line(canvas.Pen{Colour: canvas.Paper, Width: 0.5}, canvas.Pt(b.Left, b.Bottom), canvas.Pt(b.Right, b.Bottom))
		}
		if late, ok := s.overdue(bar, bar.span); ok && s.scale.Overlaps(late) && s.underlines() {
			s.drawOverdue(s.during(late, whole), s.row(bar.lane).Bottom)
		}
		j := &s.jobs[bar.job]
		names, short = append(names, j.name), append(short, append([]string{j.name}, j.short...)[len(j.short)])
	}
	s.drawRunFrame(whole)
	if first.fixed {
		s.drawFixed(whole, canvas.Ink)
	}
	st := canvas.Style{Size: min(10, whole.Height()-3), Colour: canvas.Ink}.Centred()
	for _, text := range []string{strings.Join(names, ", ") + ": " + run.String(), strings.Join(short, ", ") + ": " + run.String(), run.String()} {
		if half, at := s.Measure(text, st)/2+2, whole.Centre(); whole.Height() >= 11 && 2*half+2 <= whole.Width() {
			s.Fill(canvas.Rect(at.X-half, at.Y-st.Size/2-1, at.X+half, at.Y+st.Size/2+1), canvas.Paper)
			s.Text(at, text, st)
			break
		}
	}
}

// drawLimits marks the booked slots and the operations that break a limit, which are few enough to
// show over a row's load too.
func (s *sheet) drawLimits() {
	for i := range s.bars {
		bar := &s.bars[i]
		if bar.broken != nil && s.scale.Overlaps(bar.span) {
			s.drawBroken(s.during(bar.span, s.barRow(bar.lane)))
		}
		if bar.booked != nil && s.rowHeight >= namedRow && s.scale.Overlaps(*bar.booked) {
			s.drawBooked(s.during(*bar.booked, s.row(bar.lane)).Inset(0, 2.5))
		}
	}
}

// listBreaches says below the chart which limits are broken.
func (s *sheet) listBreaches() {
	for _, text := range s.breaches {
		s.Height += 17
		s.Text(canvas.Pt(s.area.Left, s.Height-5), s.Fit(text, lateStyle, s.Width-canvas.Margin-s.area.Left), lateStyle)
	}
}

// The marks, as in gantt_bars.go.

func (s *sheet) drawRunFrame(b canvas.Box) {
	s.Outline(b, canvas.Pen{Colour: canvas.FaintInk, Width: 0.8})
	s.drawn[runKey] = true
}

func (s *sheet) drawBlocked(b canvas.Box, colour canvas.RGB) {
	b = b.Inset(0, b.Height()/4)
	s.Fill(b, colour.Tint(0.35))
	if b.Width() >= 3 && b.Height() >= 4 {
		s.Outline(b, canvas.Pen{Colour: canvas.FaintInk, Width: 0.8, Dash: 2})
	}
	s.drawn[blockedKey] = true
}

// drawBooked draws a bracket along the top of a box.
func (s *sheet) drawBooked(b canvas.Box) {
	s.Line(canvas.Pen{Colour: booked, Width: 1.5}, canvas.Pt(b.Left, b.Top), canvas.Pt(b.Right, b.Top))
	for _, x := range []float64{b.Left, b.Right} {
		s.Fill(canvas.Rect(x-1.25, b.Top-2, x+1.25, b.Top+7), booked)
	}
	s.drawn[bookedKey] = true
}

func (s *sheet) drawDeadline(at canvas.Point) {
	s.Fill(canvas.Rect(at.X-1.25, at.Y-7, at.X+1.25, at.Y+7), canvas.Ink)
	s.Add(canvas.Polygon{Points: []canvas.Point{canvas.Pt(at.X, at.Y-7), canvas.Pt(at.X+8, at.Y-3.5), canvas.Pt(at.X, at.Y)}, Fill: canvas.Ink})
	s.drawn[deadlineKey] = true
}

func (s *sheet) drawBroken(b canvas.Box) {
	s.Outline(b.Inset(-1.5, -1.5), canvas.Pen{Colour: alarm, Width: 2.5, Dash: 4})
	s.drawn[brokenKey] = true
}
