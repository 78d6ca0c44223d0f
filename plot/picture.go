package plot

// margin is the blank edge of a picture.
const margin = 24

// picture is a chart that has been laid out: shapes in pixels from the top left, in the order in
// which they are painted. SVG and PNG are two ways to write one, so they cannot drift apart.
type picture struct {
	*fonts
	title, summary string
	width, height  float64
	shapes         []any // each a rectangle, polygon, stroke or label
}

type point struct{ x, y float64 }

type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }
func (b box) centre() point   { return point{(b.left + b.right) / 2, (b.top + b.bottom) / 2} }

func (b box) inset(dx, dy float64) box {
	return box{b.left + dx, b.top + dy, b.right - dx, b.bottom - dy}
}

// pen is how a line looks. Dashes and gaps are each dash long; 0 is a solid line.
type pen struct {
	colour      rgb
	width, dash float64
}

type (
	rectangle struct {
		box
		fill rgb
		tip  string // shown on hover, where the format can
	}
	polygon struct {
		points []point
		fill   rgb
	}
	stroke struct {
		pen
		lines [][]point
	}
	label struct {
		style
		at      point // on the baseline
		text    string
		upright bool // turned to read from below
	}
)

// newPicture starts a picture with its title and summary. Its height is that of the part that is
// drawn so far, and grows as a chart adds parts below.
func newPicture(width int, title, summary string) (*picture, error) {
	f, err := loadFonts()
	if err != nil {
		return nil, err
	}
	p := &picture{fonts: f, title: title, summary: summary, width: float64(width), height: 76}
	room, below := p.width-2*margin, plainStyle.in(faintInk)
	p.text(point{margin, 30}, p.fit(title, titleStyle, room), titleStyle)
	p.text(point{margin, 53}, p.fit(summary, below, room), below)
	return p, nil
}

func (p *picture) add(shape any) { p.shapes = append(p.shapes, shape) }

func (p *picture) fill(b box, colour rgb) { p.add(rectangle{box: b, fill: colour}) }

func (p *picture) line(with pen, points ...point) { p.add(stroke{with, [][]point{points}}) }

func (p *picture) outline(b box, with pen) {
	p.line(with, point{b.left, b.top}, point{b.right, b.top}, point{b.right, b.bottom},
		point{b.left, b.bottom}, point{b.left, b.top})
}

// text writes one line, centred on at.y.
func (p *picture) text(at point, text string, s style) {
	if text != "" {
		p.add(label{s, point{at.x, at.y + 0.35*s.size}, text, false})
	}
}

// hatch rules a box with rising diagonals.
func (p *picture) hatch(b box, with pen, gap float64) {
	s := stroke{pen: with}
	for d := gap / 2; d < b.width()+b.height(); d += gap {
		down, across := min(d, b.height()), min(d, b.width())
		s.lines = append(s.lines, []point{{b.left + d - down, b.top + down}, {b.left + across, b.top + d - across}})
	}
	if len(s.lines) > 0 {
		p.add(s)
	}
}

// marker is a small shape that tells things apart without colour.
type marker int

const (
	dot marker = iota
	square
	triangle
	diamond
	wedge // a triangle that points down
	markers
)

func (p *picture) mark(m marker, at point, radius float64, colour rgb) {
	corners := [markers][]point{
		dot:      {{.9, 0}, {.78, .45}, {.45, .78}, {0, .9}, {-.45, .78}, {-.78, .45}, {-.9, 0}, {-.78, -.45}, {-.45, -.78}, {0, -.9}, {.45, -.78}, {.78, -.45}},
		square:   {{-.8, -.8}, {.8, -.8}, {.8, .8}, {-.8, .8}},
		triangle: {{0, -1}, {1, .8}, {-1, .8}},
		diamond:  {{0, -1}, {1, 0}, {0, 1}, {-1, 0}},
		wedge:    {{0, 1}, {-1, -.8}, {1, -.8}},
	}[m]
	for i, c := range corners {
		corners[i] = point{at.x + radius*c.x, at.y + radius*c.y}
	}
	p.add(polygon{corners, colour})
}

// key is one entry of a legend.
type key struct {
	text string
	draw func(swatch box)
}

// legend adds keys below the picture, in as many lines as they need.
func (p *picture) legend(left float64, keys []key) {
	const swatch, lineHeight = 20, 21
	x, s := left, noteStyle.in(ink)
	for i, k := range keys {
		text := p.fit(k.text, s, 360)
		width := swatch + 6 + p.measure(text, s)
		if i == 0 || x+width > p.width-margin {
			x, p.height = left, p.height+lineHeight
		}
		y := p.height - lineHeight/2.0
		k.draw(box{x, y - 6, x + swatch, y + 6})
		p.text(point{x + swatch + 6, y}, text, s)
		x += width + 18
	}
}
