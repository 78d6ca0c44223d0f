package plot

import "fmt"

// rgb is an opaque colour, 0xRRGGBB.
type rgb uint32

// The colours of everything but jobs and curves.
const (
	paper    rgb = 0xffffff
	ink      rgb = 0x1a1f26 // text and the critical path
	faintInk rgb = 0x5b6470
	ruling   rgb = 0xc4c9d0
	grid     rgb = 0xe6e8ec
	offShift rgb = 0xeceef1
	downtime rgb = 0xc9ced6
	alarm    rgb = 0xc1121f // lateness, which always has a shape or a word as well
	loaded   rgb = 0x4f8fc9 // a fully busy machine, where operations are too small to draw
)

// jobColours fill the bars, in turn. They differ in lightness as well as hue, so that they stay
// apart under each kind of colour blindness, which a test simulates.
var jobColours = [...]rgb{
	0x9bcdff, 0xffa360, 0x30a76f, 0xffe860, 0xaf69ac, 0xffbfae, 0x898ef6, 0x999910, 0x1553b2, 0xf25660,
}

// curveColours are Okabe and Ito's palette for colour-blind readers, without the yellow, which is
// too pale for a line.
var curveColours = [...]rgb{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9}

func jobColour(job int) rgb { return jobColours[job%len(jobColours)] }

func (c rgb) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// RGBA implements color.Color.
func (c rgb) RGBA() (r, g, b, a uint32) {
	return uint32(c>>16&0xff) * 0x101, uint32(c>>8&0xff) * 0x101, uint32(c&0xff) * 0x101, 0xffff
}

// tint returns the colour as it looks when it covers a share of white paper.
func (c rgb) tint(share float64) rgb {
	var mixed rgb
	for shift := 0; shift < 24; shift += 8 {
		mixed |= rgb(255.5-share*float64(255-c>>shift&0xff)) << shift
	}
	return mixed
}

// label returns the colour of text on top of c.
func (c rgb) label() rgb {
	if r, g, b, _ := c.RGBA(); (299*r+587*g+114*b)/1000 < 0x7400 {
		return paper
	}
	return ink
}
