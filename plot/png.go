package plot

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// density is the number of PNG pixels to one of the picture's, enough for print.
const density = 2

// raster paints a picture's shapes.
type raster struct {
	*fonts
	image  *image.RGBA
	filler vector.Rasterizer
	faces  map[style]font.Face
}

func (p *picture) writePNG(w io.Writer) error {
	r := raster{fonts: p.fonts, faces: map[style]font.Face{}}
	r.image = image.NewRGBA(onGrid(box{right: p.width, bottom: p.height}))
	draw.Draw(r.image, r.image.Rect, image.NewUniform(paper), image.Point{}, draw.Src)
	for _, shape := range p.shapes {
		switch s := shape.(type) {
		case rectangle:
			draw.Draw(r.image, onGrid(s.box), image.NewUniform(s.fill), image.Point{}, draw.Src)
		case polygon:
			r.fill(s.points, s.fill)
		case stroke:
			for _, line := range s.lines {
				r.stroke(line, s.pen)
			}
		case label:
			if err := r.write(s); err != nil {
				return err
			}
		}
	}
	return png.Encode(w, r.image)
}

// onGrid returns the pixels that a box covers, at least one.
func onGrid(b box) image.Rectangle {
	round := func(v float64) int { return int(math.Round(v * density)) }
	x, y := round(b.left), round(b.top)
	return image.Rect(x, y, max(x+1, round(b.right)), max(y+1, round(b.bottom)))
}

// fill paints a polygon, in time that grows with its bounding box.
func (r *raster) fill(points []point, colour rgb) {
	var bounds image.Rectangle
	for _, at := range points {
		bounds = bounds.Union(onGrid(box{at.x, at.y, at.x, at.y}).Inset(-1))
	}
	if bounds = bounds.Intersect(r.image.Rect); bounds.Empty() {
		return
	}
	local := func(at point) (x, y float32) {
		return float32(at.x*density - float64(bounds.Min.X)), float32(at.y*density - float64(bounds.Min.Y))
	}
	r.filler.Reset(bounds.Dx(), bounds.Dy())
	r.filler.MoveTo(local(points[0]))
	for _, at := range points[1:] {
		r.filler.LineTo(local(at))
	}
	r.filler.ClosePath()
	r.filler.Draw(r.image, bounds, image.NewUniform(colour), image.Point{})
}

// stroke paints each segment, or each dash of it, as a thin rectangle.
func (r *raster) stroke(line []point, with pen) {
	half, travelled := with.width/2, 0.0
	for i := 1; i < len(line); i++ {
		from, to := line[i-1], line[i]
		length := math.Hypot(to.x-from.x, to.y-from.y)
		if length == 0 {
			continue
		}
		dx, dy := (to.x-from.x)/length, (to.y-from.y)/length
		at := func(along, across float64) point {
			return point{from.x + along*dx - across*dy, from.y + along*dy + across*dx}
		}
		paint := func(a, b float64) {
			if a < b {
				r.fill([]point{at(a, -half), at(b, -half), at(b, half), at(a, half)}, with.colour)
			}
		}
		switch {
		case with.dash > 0:
			for a := -math.Mod(travelled, 2*with.dash); a < length; a += 2 * with.dash {
				paint(max(a, 0), min(a+with.dash, length))
			}
		case len(line) > 2:
			paint(0, length+half) // the overhang fills the corner
		default:
			paint(0, length)
		}
		travelled += length
	}
}

func (r *raster) write(l label) error {
	kind := style{size: l.size, bold: l.bold}
	if r.faces[kind] == nil {
		face, err := opentype.NewFace(r.of(kind), &opentype.FaceOptions{Size: l.size, DPI: 72 * density})
		if err != nil {
			return err
		}
		r.faces[kind] = face
	}
	d := font.Drawer{Dst: r.image, Src: image.NewUniform(l.colour), Face: r.faces[kind]}
	d.Dot = fixed.P(int(math.Round(l.at.x*density)), int(math.Round(l.at.y*density)))
	d.Dot.X -= fixed.Int26_6(l.align * float64(d.MeasureString(l.text)))
	if l.upright {
		d.Dst = turned{r.image, onGrid(box{left: l.at.x, top: l.at.y}).Min}
	}
	d.DrawString(l.text)
	return nil
}

// turned is an image on which whatever is drawn appears a quarter turn to the left, about a pivot.
type turned struct {
	draw.Image
	pivot image.Point
}

func (t turned) turn(x, y int) (int, int) {
	return t.pivot.X + y - t.pivot.Y, t.pivot.Y - 1 - (x - t.pivot.X)
}

func (t turned) At(x, y int) color.Color { return t.Image.At(t.turn(x, y)) }
func (t turned) Set(x, y int, c color.Color) {
	x, y = t.turn(x, y)
	t.Image.Set(x, y, c)
}
