package canvas

import (
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/jobshop/jobshop/internal/kit/words"
)

// fontFamily is what SVG and HTML ask for. These fonts are about as wide as the Go fonts, which
// Measure all text and draw it in PNG.
const fontFamily = "Helvetica,Arial,'Liberation Sans',sans-serif"

// Style is how a piece of text looks.
type Style struct {
	Size   float64
	Bold   bool
	Colour RGB
	Align  float64 // the share of the text that lies left of its anchor: 0, 0.5 or 1
}

func (s Style) Centred() Style      { s.Align = 0.5; return s }
func (s Style) RightAligned() Style { s.Align = 1; return s }
func (s Style) in(colour RGB) Style { s.Colour = colour; return s }

var (
	titleStyle   = Style{Size: 19, Bold: true, Colour: Ink}
	HeadingStyle = Style{Size: 12, Bold: true, Colour: Ink}
	PlainStyle   = Style{Size: 12, Colour: Ink}
	NoteStyle    = Style{Size: 11, Colour: FaintInk}
)

// fonts measures text. It is not safe for concurrent use.
type fonts struct {
	regular, bold *sfnt.Font
	buffer        sfnt.Buffer
}

// loadFonts cannot fail, since both fonts are compiled in.
func loadFonts() *fonts {
	regular, _ := sfnt.Parse(goregular.TTF)
	bold, _ := sfnt.Parse(gobold.TTF)
	return &fonts{regular: regular, bold: bold}
}

func (f *fonts) of(s Style) *sfnt.Font {
	if s.Bold {
		return f.bold
	}
	return f.regular
}

// Measure returns the width of the text. A character that the font lacks counts as a square,
// which is what the viewer's own font will need at most.
func (f *fonts) Measure(text string, s Style) float64 {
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
	return float64(total) * s.Size / em
}

// Fit shortens the text to a width.
func (f *fonts) Fit(text string, s Style, room float64) string {
	return words.Shorten(text, room, func(t string) float64 { return f.Measure(t, s) })
}
