package canvas

import "fmt"

// RGB is an opaque colour, 0xRRGGBB.
type RGB uint32

// The colours of the paper, the text and the lines.
const (
	Paper    RGB = 0xffffff
	Ink      RGB = 0x1a1f26 // text and the critical path
	FaintInk RGB = 0x5b6470
	Ruling   RGB = 0xc4c9d0
	Grid     RGB = 0xe6e8ec
)

func (c RGB) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// RGBA implements color.Color.
func (c RGB) RGBA() (r, g, b, a uint32) {
	return uint32(c>>16&0xff) * 0x101, uint32(c>>8&0xff) * 0x101, uint32(c&0xff) * 0x101, 0xffff
}

// Tint returns the colour as it looks when it covers a share of white paper.
func (c RGB) Tint(share float64) RGB {
	var mixed RGB
	for shift := 0; shift < 24; shift += 8 {
		mixed |= RGB(255.5-share*float64(255-c>>shift&0xff)) << shift
	}
	return mixed
}

// Label returns the colour of text on top of c.
func (c RGB) Label() RGB {
	if r, g, b, _ := c.RGBA(); (299*r+587*g+114*b)/1000 < 0x7400 {
		return Paper
	}
	return Ink
}
