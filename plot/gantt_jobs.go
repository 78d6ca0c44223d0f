package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

var lateStyle = canvas.Style{Size: 11, Bold: true, Colour: alarm}

// listedJobs returns the jobs for the table of due dates and deadlines: all of a few, or of many
// those that break a limit, are latest or are nearest their deadline.
func (b *board) listedJobs() (listed []int) {
	dated := slices.ContainsFunc(b.jobs, func(j job) bool { return j.due != nil || j.deadline != nil || j.declined() })
	for j := range b.jobs {
		if job := &b.jobs[j]; dated && (len(b.jobs) <= maxListed || job.late() || job.declined() || job.deadline != nil) {
			listed = append(listed, j)
		}
	}
	if len(b.jobs) > maxListed {
		worry := func(j *job) int64 {
			switch {
			case j.declined():
				return math.MaxInt64
			case j.broken:
				return math.MaxInt64 - 1
			case j.late():
				return j.lateness
			}
			return j.End - *j.deadline
		}
		slices.SortStableFunc(listed, func(i, j int) int { return cmp.Compare(worry(&b.jobs[j]), worry(&b.jobs[i])) })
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
	if len(s.jobs) > maxListed && s.jobs[listed[0]].declined() {
		heading = "The jobs that are declined, latest, or nearest their deadline"
	} else if len(s.jobs) > maxListed && slices.ContainsFunc(listed, func(j int) bool { return !s.jobs[j].late() }) {
		heading = "The jobs that are latest, or nearest their deadline"
	} else if len(listed) < s.late {
		heading = fmt.Sprintf("The worst %d of %s late jobs", len(listed), words.Grouped(s.late))
	} else if len(s.jobs) > maxListed {
		heading = "Late jobs"
	}
	s.Text(canvas.Pt(canvas.Margin, s.Height+20), heading, canvas.HeadingStyle)
	area := canvas.Rect(s.area.Left, s.Height+32, s.area.Right, s.Height+32+rowHeight*float64(len(listed)))
	s.drawGrid(area)
	var names []string
	for _, j := range listed {
		names = append(names, s.jobs[j].name)
	}
	short := abridge(names)
	for i, j := range listed {
		top := area.Top + rowHeight*float64(i)
		s.Text(canvas.Pt(canvas.Margin, top+rowHeight/2.0), s.fitName(names[i], short[i]), canvas.PlainStyle)
		s.drawJob(j, canvas.Rect(area.Left, top, area.Right, top+rowHeight))
	}
	if s.showsNow() {
		s.ruleNow(area.Top, area.Bottom)
	}
	s.Height = area.Bottom
}

func (s *sheet) drawJob(index int, row canvas.Box) {
	j, y := &s.jobs[index], row.Centre().Y
	verdict := canvas.NoteStyle
	if j.troubled() {
		verdict = lateStyle
	}
	s.Text(canvas.Pt(s.Width-canvas.Margin, y), s.Fit(s.verdict(j), verdict, s.Width/4), verdict.RightAligned())
	if j.declined() {
		return
	}
	look := s.scheme.of(&j.bars[0])
	if s.scale.Overlaps(j.span) {
		s.Fill(s.during(j.span, row.Inset(0, 5)), look.colour.Tint(0.35))
	}
	work := make([]float64, int(row.Width()))
	for _, bar := range j.bars {
		s.cover(work, bar.pieces...)
	}
	for i := range work {
		work[i] = min(1, math.Ceil(work[i]))
	}
	eachRun(work, row.Inset(0, 5), func(b canvas.Box, _ float64) { s.paint(b, look, "") })
	if j.late() {
		if late := (span{Start: *j.due, End: j.End}); s.scale.Overlaps(late) {
			s.drawOverdue(s.during(late, row.Inset(0, 5)), row.Bottom-1.5)
		}
	}
	if j.deadline != nil && s.scale.Overlaps(span{Start: *j.deadline, End: *j.deadline}) {
		s.drawDeadline(canvas.Pt(s.x(*j.deadline), y))
	}
	if j.due != nil && s.scale.Overlaps(span{Start: *j.due, End: *j.due}) {
		s.drawDue(canvas.Pt(s.x(*j.due), y))
	}
}

func (s *sheet) drawDue(at canvas.Point) {
	s.Mark(canvas.Diamond, at, 6.5, canvas.Paper)
	s.Mark(canvas.Diamond, at, 5, canvas.Ink)
	s.drawn[dueKey] = true
}
