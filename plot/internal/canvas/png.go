package canvas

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
	faces  map[Style]font.Face
}

func (p *Picture) WritePNG(w io.Writer) error {
	r := raster{fonts: p.fonts, faces: map[Style]font.Face{}}
	r.image = image.NewRGBA(OnGrid(Box{Right: p.Width, Bottom: p.Height}))
	draw.Draw(r.image, r.image.Rect, image.NewUniform(Paper), image.Point{}, draw.Src)
	for _, shape := range p.Shapes {
		switch s := shape.(type) {
		case Rectangle:
			draw.Draw(r.image, OnGrid(s.Box), image.NewUniform(s.Fill), image.Point{}, draw.Src)
		case Polygon:
			r.fill(s.Points, s.Fill)
		case Stroke:
			for _, line := range s.Lines {
				r.stroke(line, s.Pen)
			}
		case Label:
			if err := r.write(s); err != nil {
				return err
			}
		}
	}
	return png.Encode(w, r.image)
}

// OnGrid returns the pixels that a box covers, at least one.
func OnGrid(b Box) image.Rectangle {
	round := func(v float64) int { return int(math.Round(v * density)) }
	x, y := round(b.Left), round(b.Top)
	return image.Rect(x, y, max(x+1, round(b.Right)), max(y+1, round(b.Bottom)))
}

// fill paints a polygon, in time that grows with its bounding box.
func (r *raster) fill(points []Point, colour RGB) {
	var bounds image.Rectangle
	for _, at := range points {
		bounds = bounds.Union(OnGrid(Box{at.X, at.Y, at.X, at.Y}).Inset(-1))
	}
	if bounds = bounds.Intersect(r.image.Rect); bounds.Empty() {
		return
	}
	local := func(at Point) (x, y float32) {
		return float32(at.X*density - float64(bounds.Min.X)), float32(at.Y*density - float64(bounds.Min.Y))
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
func (r *raster) stroke(line []Point, with Pen) {
	half, travelled := with.Width/2, 0.0
	for i := 1; i < len(line); i++ {
		from, to := line[i-1], line[i]
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		if length == 0 {
			continue
		}
		dx, dy := (to.X-from.X)/length, (to.Y-from.Y)/length
		at := func(along, across float64) Point {
			return Point{from.X + along*dx - across*dy, from.Y + along*dy + across*dx}
		}
		paint := func(a, b float64) {
			if a < b {
				r.fill([]Point{at(a, -half), at(b, -half), at(b, half), at(a, half)}, with.Colour)
			}
		}
		switch {
		case with.Dash > 0:
			for a := -math.Mod(travelled, 2*with.Dash); a < length; a += 2 * with.Dash {
				paint(max(a, 0), min(a+with.Dash, length))
			}
		case len(line) > 2:
			paint(0, length+half) // the overhang fills the corner
		default:
			paint(0, length)
		}
		travelled += length
	}
}

func (r *raster) write(l Label) error {
	kind := Style{Size: l.Size, Bold: l.Bold}
	if r.faces[kind] == nil {
		face, err := opentype.NewFace(r.of(kind), &opentype.FaceOptions{Size: l.Size, DPI: 72 * density})
		if err != nil {
			return err
		}
		r.faces[kind] = face
	}
	d := font.Drawer{Dst: r.image, Src: image.NewUniform(l.Colour), Face: r.faces[kind]}
	d.Dot = fixed.P(int(math.Round(l.At.X*density)), int(math.Round(l.At.Y*density)))
	d.Dot.X -= fixed.Int26_6(l.Align * float64(d.MeasureString(l.Text)))
	if l.Upright {
		d.Dst = turned{r.image, OnGrid(Box{Left: l.At.X, Top: l.At.Y}).Min}
	}
	d.DrawString(l.Text)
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
