package plot

import (
	"fmt"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// fontFamily is what SVG and HTML ask for. These fonts are about as wide as the Go fonts, which
// measure all text and draw it in PNG.
const fontFamily = "Helvetica,Arial,'Liberation Sans',sans-serif"

// style is how a piece of text looks.
type style struct {
	size   float64
	bold   bool
	colour rgb
	align  float64 // the share of the text that lies left of its anchor: 0, 0.5 or 1
}

func (s style) centred() style      { s.align = 0.5; return s }
func (s style) rightAligned() style { s.align = 1; return s }
func (s style) in(colour rgb) style { s.colour = colour; return s }

var (
	titleStyle   = style{size: 19, bold: true, colour: ink}
	headingStyle = style{size: 12, bold: true, colour: ink}
	plainStyle   = style{size: 12, colour: ink}
	noteStyle    = style{size: 11, colour: faintInk}
)

// fonts measures text. It is not safe for concurrent use.
type fonts struct {
	regular, bold *sfnt.Font
	buffer        sfnt.Buffer
}

func loadFonts() (*fonts, error) {
	regular, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		return nil, fmt.Errorf("loading the regular font: %w", err)
	}
	bold, err := sfnt.Parse(gobold.TTF)
	if err != nil {
		return nil, fmt.Errorf("loading the bold font: %w", err)
	}
	return &fonts{regular: regular, bold: bold}, nil
}

func (f *fonts) of(s style) *sfnt.Font {
	if s.bold {
		return f.bold
	}
	return f.regular
}

// measure returns the width of the text. A character that the font lacks counts as a square,
// which is what the viewer's own font will need at most.
func (f *fonts) measure(text string, s style) float64 {
	const em = 1024
	face, total := f.of(s), 0
	for _, r := range text {
		advance := fixed.I(em)
		if glyph, err := face.GlyphIndex(&f.buffer, r); err == nil && glyph != 0 {
			if known, err := face.GlyphAdvance(&f.buffer, glyph, fixed.I(em), font.HintingNone); err == nil {
				advance = known
			}
		}
		total += advance.Round()
	}
	return float64(total) * s.size / em
}

// fit shortens the text to a width.
func (f *fonts) fit(text string, s style, room float64) string {
	return shorten(text, room, func(t string) float64 { return f.measure(t, s) })
}
