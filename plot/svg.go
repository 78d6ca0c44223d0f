package plot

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

func (p *picture) writeSVG(w *bufio.Writer) {
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%v" height="%v" viewBox="0 0 %[1]v %[2]v" role="img" font-family="%s" stroke-linejoin="round">`+"\n",
		pixels(p.width), pixels(p.height), fontFamily)
	fmt.Fprintf(w, "<title>%s</title>\n<desc>%s</desc>\n", html.EscapeString(p.title), html.EscapeString(p.summary))
	fmt.Fprintf(w, `<rect width="100%%" height="100%%" fill="%v"/>`+"\n", paper)
	for _, shape := range p.shapes {
		switch s := shape.(type) {
		case rectangle:
			fmt.Fprintf(w, `<rect x="%v" y="%v" width="%v" height="%v" fill="%v"`,
				pixels(s.left), pixels(s.top), pixels(s.width()), pixels(s.height()), s.fill)
			if s.tip == "" {
				fmt.Fprint(w, "/>\n")
			} else {
				fmt.Fprintf(w, "><title>%s</title></rect>\n", html.EscapeString(s.tip))
			}
		case polygon:
			fmt.Fprintf(w, `<path d="%sZ" fill="%v"/>`+"\n", pathData(s.points), s.fill)
		case stroke:
			fmt.Fprintf(w, `<path d="%s" fill="none" stroke="%v" stroke-width="%v"`, pathData(s.lines...), s.colour, pixels(s.width))
			if s.dash > 0 {
				fmt.Fprintf(w, ` stroke-dasharray="%v"`, pixels(s.dash))
			}
			fmt.Fprint(w, "/>\n")
		case label:
			s.writeSVG(w)
		}
	}
	fmt.Fprint(w, "</svg>\n")
}

func (l label) writeSVG(w *bufio.Writer) {
	fmt.Fprintf(w, `<text x="%v" y="%v" font-size="%v" fill="%v"`, pixels(l.at.x), pixels(l.at.y), pixels(l.size), l.colour)
	if l.bold {
		fmt.Fprint(w, ` font-weight="bold"`)
	}
	if l.upright {
		fmt.Fprintf(w, ` transform="rotate(-90 %v %v)"`, pixels(l.at.x), pixels(l.at.y))
	}
	switch l.align {
	case 0.5: // It may lie on a bar, whose tip it must not hide.
		fmt.Fprint(w, ` text-anchor="middle" pointer-events="none"`)
	case 1:
		fmt.Fprint(w, ` text-anchor="end"`)
	}
	fmt.Fprintf(w, ">%s</text>\n", html.EscapeString(l.text))
}

func pathData(lines ...[]point) []byte {
	var data []byte
	for _, line := range lines {
		command := 'M'
		for _, at := range line {
			data, command = fmt.Appendf(data, "%c%v %v", command, pixels(at.x), pixels(at.y)), 'L'
		}
	}
	return data
}

// writePage wraps the SVG in an HTML page.
func (p *picture) writePage(w *bufio.Writer) {
	fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<style>svg { max-width: 100%%; height: auto }</style>
`, html.EscapeString(p.title))
	p.writeSVG(w)
	fmt.Fprint(w, "</html>\n")
}

// write writes the picture as SVG, PNG or HTML.
func (p *picture) write(w *bufio.Writer, f Format) error {
	switch f {
	case PNG:
		return p.writePNG(w)
	case HTML:
		p.writePage(w)
	default:
		p.writeSVG(w)
	}
	return nil
}
