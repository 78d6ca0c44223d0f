package plot

import (
	"cmp"
	"fmt"
	"slices"
)

var lateStyle = style{size: 11, bold: true, colour: alarm}

// listedJobs returns the jobs for the table of due dates: all of a few, or the worst of many.
func (b *board) listedJobs() []int {
	var listed []int
	for j := range b.jobs {
		if b.hasDue && (len(b.jobs) <= maxListed || b.jobs[j].late()) {
			listed = append(listed, j)
		}
	}
	if len(b.jobs) > maxListed {
		slices.SortStableFunc(listed, func(i, j int) int { return cmp.Compare(b.jobs[j].lateness, b.jobs[i].lateness) })
		listed = listed[:min(len(listed), maxListed/2)]
	}
	return listed
}

// drawDueDates adds a row for each listed job, under the same time axis.
func (s *sheet) drawDueDates(listed []int) {
	const rowHeight = 19
	if len(listed) == 0 {
		return
	}
	heading := "Jobs"
	if len(listed) < s.late {
		heading = fmt.Sprintf("The worst %d of %s late jobs", len(listed), grouped(s.late))
	} else if len(s.jobs) > maxListed {
		heading = "Late jobs"
	}
	s.text(point{margin, s.height + 20}, heading, headingStyle)
	area := box{s.area.left, s.height + 32, s.area.right, s.height + 32 + rowHeight*float64(len(listed))}
	s.drawGrid(area)
	for i, j := range listed {
		top := area.top + rowHeight*float64(i)
		s.drawJob(j, box{area.left, top, area.right, top + rowHeight})
	}
	s.height = area.bottom
}

func (s *sheet) drawJob(index int, row box) {
	j, colour, y := &s.jobs[index], jobColour(index), row.centre().y
	s.text(point{margin, y}, s.fit(j.name, plainStyle, row.left-margin-8), plainStyle)
	if s.scale.overlaps(j.span) {
		s.fill(s.during(j.span, row.inset(0, 5)), colour.tint(0.35))
	}
	work := make([]float64, int(row.width()))
	for _, bar := range j.bars {
		for _, piece := range bar.pieces {
			s.cover(work, piece)
		}
	}
	for i := range work {
		if work[i] > 0 {
			work[i] = 1
		}
	}
	eachRun(work, row.inset(0, 5), func(b box, _ float64) { s.fill(b, colour) })
	if j.due == nil {
		return
	}
	verdict := noteStyle
	if j.late() {
		verdict = lateStyle
		if late := (span{Start: *j.due, End: j.End}); s.scale.overlaps(late) {
			s.drawOverdue(s.during(late, row.inset(0, 5)), row.bottom-1.5)
		}
	}
	s.text(point{s.width - margin, y}, s.verdict(j), verdict.rightAligned())
	if s.scale.overlaps(span{Start: *j.due, End: *j.due}) {
		s.drawDue(point{s.x(*j.due), y})
	}
}

func (s *sheet) drawDue(at point) {
	s.mark(diamond, at, 6.5, paper)
	s.mark(diamond, at, 5, ink)
	s.drawn[dueKey] = true
}
