package canvas

import (
	"bufio"
	"fmt"
	"html"
	"math"
	"strconv"
)

// pixels prints a coordinate to a tenth of a pixel.
type pixels float64

func (p pixels) String() string {
	return strconv.FormatFloat(math.Round(float64(p)*10)/10, 'f', -1, 64)
}

func (p *Picture) WriteSVG(w *bufio.Writer) {
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%v" height="%v" viewBox="0 0 %[1]v %[2]v" role="img" font-family="%s" stroke-linejoin="round">`+"\n",
		pixels(p.Width), pixels(p.Height), fontFamily)
	fmt.Fprintf(w, "<title>%s</title>\n<desc>%s</desc>\n", html.EscapeString(p.title), html.EscapeString(p.summary))
	fmt.Fprintf(w, `<rect width="100%%" height="100%%" fill="%v"/>`+"\n", Paper)
	for _, shape := range p.Shapes {
		switch s := shape.(type) {
		case Rectangle:
			fmt.Fprintf(w, `<rect x="%v" y="%v" width="%v" height="%v" fill="%v"`,
				pixels(s.Left), pixels(s.Top), pixels(s.Width()), pixels(s.Height()), s.Fill)
			if s.Tip == "" {
				fmt.Fprint(w, "/>\n")
			} else {
				fmt.Fprintf(w, "><title>%s</title></rect>\n", html.EscapeString(s.Tip))
			}
		case Polygon:
			fmt.Fprintf(w, `<path d="%sZ" fill="%v"/>`+"\n", pathData(s.Points), s.Fill)
		case Stroke:
			fmt.Fprintf(w, `<path d="%s" fill="none" stroke="%v" stroke-width="%v"`, pathData(s.Lines...), s.Colour, pixels(s.Width))
			if s.Dash > 0 {
				fmt.Fprintf(w, ` stroke-dasharray="%v"`, pixels(s.Dash))
			}
			fmt.Fprint(w, "/>\n")
		case Label:
			s.writeSVG(w)
		}
	}
	fmt.Fprint(w, "</svg>\n")
}

func (l Label) writeSVG(w *bufio.Writer) {
	fmt.Fprintf(w, `<text x="%v" y="%v" font-size="%v" fill="%v"`, pixels(l.At.X), pixels(l.At.Y), pixels(l.Size), l.Colour)
	if l.Bold {
		fmt.Fprint(w, ` font-weight="bold"`)
	}
	if l.Upright {
		fmt.Fprintf(w, ` transform="rotate(-90 %v %v)"`, pixels(l.At.X), pixels(l.At.Y))
	}
	switch l.Align {
	case 0.5: // It may lie on a bar, whose tip it must not hide.
		fmt.Fprint(w, ` text-anchor="middle" pointer-events="none"`)
	case 1:
		fmt.Fprint(w, ` text-anchor="end"`)
	}
	fmt.Fprintf(w, ">%s</text>\n", html.EscapeString(l.Text))
}

func pathData(lines ...[]Point) []byte {
	var data []byte
	for _, line := range lines {
		command := 'M'
		for _, at := range line {
			data, command = fmt.Appendf(data, "%c%v %v", command, pixels(at.X), pixels(at.Y)), 'L'
		}
	}
	return data
}

// WritePage wraps the SVG in an HTML page.
func (p *Picture) WritePage(w *bufio.Writer) {
	fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<style>svg { max-width: 100%%; height: auto }</style>
`, html.EscapeString(p.title))
	p.WriteSVG(w)
	fmt.Fprint(w, "</html>\n")
}
