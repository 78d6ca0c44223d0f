package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

var boundPen = pen{colour: faintInk, width: 1.2, dash: 6}

// graph lays a race out on a picture.
type graph struct {
	*race
	*picture
	area      box
	low, high float64 // the ends of the axis of cost
}

func (r *race) draw(width int) (*picture, error) {
	p, err := newPicture(width, r.title, r.summary)
	if err != nil {
		return nil, err
	}
	g := &graph{race: r, picture: p}
	g.drawAxes(g.layOut())
	y := g.y(float64(r.bound))
	g.line(boundPen, point{g.area.left, y}, point{g.area.right, y})
	hasMean := false
	for i := range r.traces {
		hasMean = g.drawMean(i) || hasMean
	}
	for i := range r.traces {
		g.drawBest(i)
	}
	g.drawNames()

	sample := func(with pen) func(box) {
		return func(b box) { g.line(with, point{b.left, b.centre().y}, point{b.right, b.centre().y}) }
	}
	keys := []key{{"Best so far", sample(bestPen(ink))}}
	if hasMean {
		keys = append(keys, key{"Mean of the current schedules", sample(meanPen(ink))})
	}
	g.legend(g.area.left, append(keys, key{"Lower bound", sample(boundPen)}))
	g.height += margin / 2
	return p, nil
}

func bestPen(colour rgb) pen { return pen{colour: colour, width: 2} }
func meanPen(colour rgb) pen { return pen{colour: colour, width: 1, dash: 2} }

// look returns a curve's colour and marker. No two of the first 35 curves have both alike.
func look(curve int) (rgb, marker) {
	return curveColours[curve%len(curveColours)], marker(curve) % markers
}

// layOut sizes the plotting area, and returns the notches of cost.
func (g *graph) layOut() []notch {
	highest, names := float64(g.bound), 0.0
	for _, t := range g.traces {
		highest = max(highest, float64(t.points[0].Cost))
		for _, p := range t.iterations {
			if p.GenerationMean < flat.MaxTime { // not infinite or NaN
				highest = max(highest, p.GenerationMean)
			}
		}
		names = max(names, g.measure(t.name+"  "+g.units.Format(t.last().Cost), headingStyle))
	}
	spare := max(1, 0.04*(highest-float64(g.bound)))
	g.low, g.high = float64(g.bound)-spare, highest+spare
	costs := numberNotches(int64(max(0, math.Ceil(g.low))), int64(g.high), (g.high-g.low)/10, g.units.Format)
	figures := 0.0
	for _, n := range costs {
		figures = max(figures, g.measure(n.text, noteStyle))
	}
	height := max(min(math.Round(g.width*0.42), 800), nameHeight*float64(len(g.traces)))
	g.area = box{math.Ceil(margin + figures + 8), g.height + 18, math.Floor(g.width - margin - min(names, g.width/4) - 30), g.height + 18 + height}
	g.height = g.area.bottom + 46
	return costs
}

func (g *graph) x(effort float64) float64 {
	share := effort / float64(g.last)
	if first := float64(g.first); g.Log {
		share = math.Log(max(effort, first)/first) / math.Log(float64(g.last)/first)
	}
	return g.area.left + min(share, 1)*g.area.width()
}

func (g *graph) y(cost float64) float64 {
	if !(cost > g.low) || g.high == g.low { // an optimizer may report any mean, even NaN
		return g.area.bottom
	}
	return g.area.bottom - min(1, (cost-g.low)/(g.high-g.low))*g.area.height()
}

func (g *graph) at(p jobshop.Progress, cost float64) point {
	return point{g.x(float64(g.Axis.of(p))), g.y(cost)}
}

func (g *graph) drawAxes(costs []notch) {
	a := g.area
	for _, n := range costs {
		y := g.y(n.at)
		g.line(gridPen, point{a.left, y}, point{a.right, y})
		g.text(point{a.left - 8, y}, n.text, noteStyle.rightAligned())
	}
	free := 0.0
	for _, n := range g.efforts(min(10, int(a.width()/80))) {
		x, half := g.x(n.at), g.measure(n.text, noteStyle)/2+4
		g.line(gridPen, point{x, a.top}, point{x, a.bottom})
		if x-half >= free {
			g.text(point{x, a.bottom + 13}, n.text, noteStyle.centred())
			free = x + half
		}
	}
	g.outline(a, rulingPen)
	g.text(point{margin, a.top - 13}, "Cost", headingStyle)
	g.text(point{a.centre().x, a.bottom + 33}, g.Axis.caption(), headingStyle.centred())
}

// drawMean draws a curve's mean, and reports whether it has one apart from its best cost.
func (g *graph) drawMean(curve int) bool {
	const smoothing = 5 // pixels within which means are averaged, lest their noise cover the chart
	var line []point
	differs, start, count := false, math.Inf(-1), 0.0
	for _, p := range g.traces[curve].iterations {
		differs = differs || p.GenerationMean != float64(p.Cost)
		if at := g.at(p, p.GenerationMean); at.x-start >= smoothing {
			line, start, count = append(line, at), at.x, 1
		} else {
			mean := &line[len(line)-1]
			count++
			mean.x, mean.y = mean.x+(at.x-mean.x)/count, mean.y+(at.y-mean.y)/count
		}
	}
	if !differs || len(line) < 2 {
		return false
	}
	colour, _ := look(curve)
	g.line(meanPen(colour), line...)
	return true
}

// drawBest draws a staircase, since the best cost holds until the next one is found.
func (g *graph) drawBest(curve int) {
	t := g.traces[curve]
	colour, shape := look(curve)
	line := []point{g.at(t.points[0], float64(t.points[0].Cost))}
	for _, p := range t.points {
		if at, level := g.at(p, float64(p.Cost)), line[len(line)-1].y; at.y != level {
			line = append(line, point{at.x, level}, at)
		}
	}
	end := g.at(t.last(), float64(t.last().Cost))
	g.line(bestPen(colour), append(line, end)...)
	g.mark(shape, end, 6.5, paper)
	g.mark(shape, end, 5, colour)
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
	floor := g.area.bottom
	for rank, i := range order {
		ceiling := g.area.top + nameHeight*float64(len(order)-1-rank)
		ys[i] = min(max(g.y(float64(g.traces[i].last().Cost)), ceiling), floor)
		floor = ys[i] - nameHeight
	}
	for i, t := range g.traces {
		colour, shape := look(i)
		cost, left := g.units.Format(t.last().Cost), g.area.right+28
		g.mark(shape, point{left - 10, ys[i]}, 5, colour)
		room := g.width - margin - left - g.measure(cost, headingStyle) - 4
		g.text(point{left, ys[i]}, g.fit(t.name, plainStyle, room), plainStyle)
		g.text(point{g.width - margin, ys[i]}, cost, headingStyle.rightAligned())
	}
}
