// Package canvas holds a picture as plain shapes, and writes it as SVG or PNG. It knows nothing of shops.
package canvas

// Margin is the blank edge of a picture.
const Margin = 24

// Picture is a chart that has been laid out: shapes in pixels from the top left, in the order in
// which they are painted. SVG and PNG are two ways to write one, so they cannot drift apart.
type Picture struct {
	*fonts
	title, summary string
	Width, Height  float64
	Shapes         []any // each a Rectangle, Polygon, Stroke or Label
}

type Point struct{ X, Y float64 }

type Box struct{ Left, Top, Right, Bottom float64 }

func Pt(x, y float64) Point                     { return Point{x, y} }
func Rect(left, top, right, bottom float64) Box { return Box{left, top, right, bottom} }

func (b Box) Width() float64  { return b.Right - b.Left }
func (b Box) Height() float64 { return b.Bottom - b.Top }
func (b Box) Centre() Point   { return Point{(b.Left + b.Right) / 2, (b.Top + b.Bottom) / 2} }

func (b Box) Inset(dx, dy float64) Box {
	return Box{b.Left + dx, b.Top + dy, b.Right - dx, b.Bottom - dy}
}

// Pen is how a line looks. Dashes and gaps are each dash long; 0 is a solid line.
type Pen struct {
	Colour      RGB
	Width, Dash float64
}

// The pens of grids and of frames.
var (
	GridPen   = Pen{Colour: Grid, Width: 1}
	RulingPen = Pen{Colour: Ruling, Width: 1}
)

// The shapes.
type (
	Rectangle struct {
		Box
		Fill RGB
		Tip  string // shown on hover, where the format can
	}
	Polygon struct {
		Points []Point
		Fill   RGB
	}
	Stroke struct {
		Pen
		Lines [][]Point
	}
	Label struct {
		Style
		At      Point // on the baseline
		Text    string
		Upright bool // turned to read from below
	}
)

// New starts a picture with its title and summary. Its height is that of the part that is
// drawn so far, and grows as a chart adds parts below.
func New(width int, title, summary string) *Picture {
	p := &Picture{fonts: loadFonts(), title: title, summary: summary, Width: float64(width), Height: 76}
	room, below := p.Width-2*Margin, PlainStyle.in(FaintInk)
	p.Text(Point{Margin, 30}, p.Fit(title, titleStyle, room), titleStyle)
	p.Text(Point{Margin, 53}, p.Fit(summary, below, room), below)
	return p
}

func (p *Picture) Add(shape any) { p.Shapes = append(p.Shapes, shape) }

func (p *Picture) Fill(b Box, colour RGB) { p.Add(Rectangle{Box: b, Fill: colour}) }

func (p *Picture) Line(with Pen, points ...Point) { p.Add(Stroke{with, [][]Point{points}}) }

func (p *Picture) Outline(b Box, with Pen) {
	p.Line(with, Point{b.Left, b.Top}, Point{b.Right, b.Top}, Point{b.Right, b.Bottom},
		Point{b.Left, b.Bottom}, Point{b.Left, b.Top})
}

// Text writes one line, centred on at.Y.
func (p *Picture) Text(at Point, text string, s Style) {
	if text != "" {
		p.Add(Label{s, Point{at.X, at.Y + 0.35*s.Size}, text, false})
	}
}

// Hatch rules a box with rising diagonals.
func (p *Picture) Hatch(b Box, with Pen, gap float64) {
	s := Stroke{Pen: with}
	for d := gap / 2; d < b.Width()+b.Height(); d += gap {
		down, across := min(d, b.Height()), min(d, b.Width())
		s.Lines = append(s.Lines, []Point{{b.Left + d - down, b.Top + down}, {b.Left + across, b.Top + d - across}})
	}
	if len(s.Lines) > 0 {
		p.Add(s)
	}
}

// Marker is a small shape that tells things apart without colour.
type Marker int

const (
	dot Marker = iota
	square
	triangle
	Diamond
	Wedge // a triangle that points down
	Markers
)

func (p *Picture) Mark(m Marker, at Point, radius float64, colour RGB) {
	corners := [Markers][]Point{
		dot:      {{.9, 0}, {.78, .45}, {.45, .78}, {0, .9}, {-.45, .78}, {-.78, .45}, {-.9, 0}, {-.78, -.45}, {-.45, -.78}, {0, -.9}, {.45, -.78}, {.78, -.45}},
		square:   {{-.8, -.8}, {.8, -.8}, {.8, .8}, {-.8, .8}},
		triangle: {{0, -1}, {1, .8}, {-1, .8}},
		Diamond:  {{0, -1}, {1, 0}, {0, 1}, {-1, 0}},
		Wedge:    {{0, 1}, {-1, -.8}, {1, -.8}},
	}[m]
	for i, c := range corners {
		corners[i] = Point{at.X + radius*c.X, at.Y + radius*c.Y}
	}
	p.Add(Polygon{corners, colour})
}

// Key is one entry of a legend.
type Key struct {
	Text string
	Draw func(swatch Box)
}

// Legend adds keys below the picture, in as many lines as they need.
func (p *Picture) Legend(left float64, keys []Key) {
	const swatch, lineHeight = 20, 21
	x, s := left, NoteStyle.in(Ink)
	for i, k := range keys {
		text := p.Fit(k.Text, s, 360)
		width := swatch + 6 + p.Measure(text, s)
		if i == 0 || x+width > p.Width-Margin {
			x, p.Height = left, p.Height+lineHeight
		}
		y := p.Height - lineHeight/2.0
		k.Draw(Box{x, y - 6, x + swatch, y + 6})
		p.Text(Point{x + swatch + 6, y}, text, s)
		x += width + 18
	}
}
