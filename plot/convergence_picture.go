package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/canvas"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

var boundPen = canvas.Pen{Colour: canvas.FaintInk, Width: 1.2, Dash: 6}

// graph lays a race out on a picture.
type graph struct {
	*race
	*canvas.Picture
	area      canvas.Box
	low, high float64 // the ends of the axis of cost
}

func (r *race) draw(p *canvas.Picture) {
	g := &graph{race: r, Picture: p}
	g.drawAxes(g.layOut())
	y := g.y(float64(r.bound))
	g.Line(boundPen, canvas.Pt(g.area.Left, y), canvas.Pt(g.area.Right, y))
	hasMean := false
	for i := range r.traces {
		hasMean = g.drawMean(i) || hasMean
	}
	for i := range r.traces {
		g.drawBest(i)
	}
	g.drawNames()

	sample := func(with canvas.Pen) func(canvas.Box) {
		return func(b canvas.Box) { g.Line(with, canvas.Pt(b.Left, b.Centre().Y), canvas.Pt(b.Right, b.Centre().Y)) }
	}
	keys := []canvas.Key{{Text: "Best so far", Draw: sample(bestPen(canvas.Ink))}}
	if hasMean {
		keys = append(keys, canvas.Key{Text: "Mean of the current schedules", Draw: sample(meanPen(canvas.Ink))})
	}
	g.Legend(g.area.Left, append(keys, canvas.Key{Text: "Lower bound", Draw: sample(boundPen)}))
	g.Height += canvas.Margin / 2
}

func bestPen(colour canvas.RGB) canvas.Pen { return canvas.Pen{Colour: colour, Width: 2} }
func meanPen(colour canvas.RGB) canvas.Pen { return canvas.Pen{Colour: colour, Width: 1, Dash: 2} }

// look returns a curve's colour and marker. No two of the first 35 curves have both alike.
func look(curve int) (canvas.RGB, canvas.Marker) {
	return curveColours[curve%len(curveColours)], canvas.Marker(curve) % canvas.Markers
}

// layOut sizes the plotting area, and returns the notches of cost.
func (g *graph) layOut() []timeline.Notch {
	highest, names := float64(g.bound), 0.0
	for _, t := range g.traces {
		highest = max(highest, float64(t.points[0].Cost))
		for _, p := range t.iterations {
			if p.GenerationMean < flat.MaxTime { // not infinite or NaN
				highest = max(highest, p.GenerationMean)
			}
		}
		names = max(names, g.Measure(t.name+"  "+g.units.Format(t.last().Cost), canvas.HeadingStyle))
	}
	spare := max(1, 0.04*(highest-float64(g.bound)))
	g.low, g.high = float64(g.bound)-spare, highest+spare
	costs := timeline.NumberNotches(int64(max(0, math.Ceil(g.low))), int64(g.high), (g.high-g.low)/10, g.units.Format)
	figures := 0.0
	for _, n := range costs {
		figures = max(figures, g.Measure(n.Text, canvas.NoteStyle))
	}
	height := max(min(math.Round(g.Width*0.42), 800), nameHeight*float64(len(g.traces)))
	g.area = canvas.Rect(math.Ceil(canvas.Margin+figures+8), g.Height+18, math.Floor(g.Width-canvas.Margin-min(names, g.Width/4)-30), g.Height+18+height)
	g.Height = g.area.Bottom + 46
	return costs
}

func (g *graph) x(effort float64) float64 {
	share := effort / float64(g.last)
	if first := float64(g.first); g.Log {
		share = math.Log(max(effort, first)/first) / math.Log(float64(g.last)/first)
	}
	return g.area.Left + min(share, 1)*g.area.Width()
}

func (g *graph) y(cost float64) float64 {
	if !(cost > g.low) || g.high == g.low { // an optimizer may report any mean, even NaN
		return g.area.Bottom
	}
	return g.area.Bottom - min(1, (cost-g.low)/(g.high-g.low))*g.area.Height()
}

func (g *graph) at(p jobshop.Progress, cost float64) canvas.Point {
	return canvas.Pt(g.x(float64(g.Axis.of(p))), g.y(cost))
}

func (g *graph) drawAxes(costs []timeline.Notch) {
	a := g.area
	for _, n := range costs {
		y := g.y(n.At)
		g.Line(canvas.GridPen, canvas.Pt(a.Left, y), canvas.Pt(a.Right, y))
		g.Text(canvas.Pt(a.Left-8, y), n.Text, canvas.NoteStyle.RightAligned())
	}
	free := 0.0
	for _, n := range g.efforts(min(10, int(a.Width()/80))) {
		x, half := g.x(n.At), g.Measure(n.Text, canvas.NoteStyle)/2+4
		g.Line(canvas.GridPen, canvas.Pt(x, a.Top), canvas.Pt(x, a.Bottom))
		if x-half >= free {
			g.Text(canvas.Pt(x, a.Bottom+13), n.Text, canvas.NoteStyle.Centred())
			free = x + half
		}
	}
	g.Outline(a, canvas.RulingPen)
	g.Text(canvas.Pt(canvas.Margin, a.Top-13), "Cost", canvas.HeadingStyle)
	g.Text(canvas.Pt(a.Centre().X, a.Bottom+33), g.Axis.caption(), canvas.HeadingStyle.Centred())
}

// drawMean draws a curve's mean, and reports whether it has one apart from its best cost.
func (g *graph) drawMean(curve int) bool {
	const smoothing = 5 // pixels within which means are averaged, lest their noise cover the chart
	var line []canvas.Point
	differs, start, count := false, math.Inf(-1), 0.0
	for _, p := range g.traces[curve].iterations {
		differs = differs || p.GenerationMean != float64(p.Cost)
		if at := g.at(p, p.GenerationMean); at.X-start >= smoothing {
			line, start, count = append(line, at), at.X, 1
		} else {
			mean := &line[len(line)-1]
			count++
			mean.X, mean.Y = mean.X+(at.X-mean.X)/count, mean.Y+(at.Y-mean.Y)/count
		}
	}
	if !differs || len(line) < 2 {
		return false
	}
	colour, _ := look(curve)
	g.Line(meanPen(colour), line...)
	return true
}

// drawBest draws a staircase, since the best cost holds until the next one is found.
func (g *graph) drawBest(curve int) {
	t := g.traces[curve]
	colour, shape := look(curve)
	line := []canvas.Point{g.at(t.points[0], float64(t.points[0].Cost))}
	for _, p := range t.points {
		if at, level := g.at(p, float64(p.Cost)), line[len(line)-1].Y; at.Y != level {
			line = append(line, canvas.Pt(at.X, level), at)
		}
	}
	end := g.at(t.last(), float64(t.last().Cost))
	g.Line(bestPen(colour), append(line, end)...)
	g.Mark(shape, end, 6.5, canvas.Paper)
	g.Mark(shape, end, 5, colour)
}

const nameHeight = 17

// drawNames names each curve beside the chart, as near the level of its final cost as the others
// allow, so that a reader need not match colours.
func (g *graph) drawNames() {
	order, ys := make([]int, len(g.traces)), make([]float64, len(g.traces))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.traces[a].last().Cost, g.traces[b].last().Cost) })
	floor := g.area.Bottom
	for rank, i := range order {
		ceiling := g.area.Top + nameHeight*float64(len(order)-1-rank)
		ys[i] = min(max(g.y(float64(g.traces[i].last().Cost)), ceiling), floor)
		floor = ys[i] - nameHeight
	}
	for i, t := range g.traces {
		colour, shape := look(i)
		cost, left := g.units.Format(t.last().Cost), g.area.Right+28
		g.Mark(shape, canvas.Pt(left-10, ys[i]), 5, colour)
		room := g.Width - canvas.Margin - left - g.Measure(cost, canvas.HeadingStyle) - 4
		g.Text(canvas.Pt(left, ys[i]), g.Fit(t.name, canvas.PlainStyle, room), canvas.PlainStyle)
		g.Text(canvas.Pt(g.Width-canvas.Margin, ys[i]), cost, canvas.HeadingStyle.RightAligned())
	}
}
