// Package plot draws schedules and searches. Choose it to show a schedule to people; to hand one
// to another program, use package format.
//
// [Gantt] draws a schedule, with the chains that drive its cost, setups, closed time and late jobs. A [Curve]
// records a run through its hooks, and [Convergence] draws one or several curves together.
// Both write every [Format], in the units and dates of the shop.
//
// The same input gives the same bytes. Names are always shown as text: markup is escaped, and
// control codes are replaced.
package plot

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// Format is a kind of file that holds a chart.
type Format int

// The formats. None needs a font, a script or anything else from outside its file.
const (
	SVG  Format = iota // for print and documents
	PNG                // the same picture, with two pixels to each of the SVG's
	HTML               // one page; a Gantt chart has details on hover, zoom, and a choice of colours
	Text               // plain lines for a terminal
)

// FormatOf returns the format that a file name's extension stands for: .svg, .png, .html, .htm or
// .txt, in any case. For any other its error wraps [jobshop.ErrUnsupported].
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return SVG, nil
	case ".png":
		return PNG, nil
	case ".html", ".htm":
		return HTML, nil
	case ".txt":
		return Text, nil
	}
	return 0, fmt.Errorf("%w: chart %q must end in .svg, .png, .html or .txt", jobshop.ErrUnsupported, path)
}

// String returns the format's name, such as "SVG".
func (f Format) String() string {
	if f < SVG || f > Text {
		return fmt.Sprintf("Format(%d)", int(f))
	}
	return [...]string{"SVG", "PNG", "HTML", "Text"}[f]
}

// width checks the format and a Width field, and returns the width to draw at.
func (f Format) width(asked, pixels int) (int, error) {
	least, usual, most := 600, pixels, 8000
	switch f {
	case SVG, PNG, HTML:
	case Text:
		least, usual, most = 40, 80, 1000
	default:
		return 0, invalidf("there is no %v", f)
	}
	if asked != 0 && (asked < least || asked > most) {
		return 0, invalidf("Width is %d, and for %v must be from %d to %d", asked, f, least, most)
	}
	return cmp.Or(asked, usual), nil
}

// chart is what can be written in every format.
type chart interface {
	draw(*canvas.Picture)
	writeText(w *bufio.Writer, width int)
}

// write writes a chart. As HTML it is a picture on a page.
func (f Format) write(w io.Writer, c chart, width int, title, summary string) error {
	return buffered(w, func(w *bufio.Writer) error {
		if f == Text {
			fmt.Fprintln(w, words.Shorten(title, width, words.Cells))
			words.Wrap(w, strings.SplitAfter(summary, ", "), "", width)
			c.writeText(w, width)
			return nil
		}
		p := canvas.New(width, title, summary)
		switch c.draw(p); f {
		case PNG:
			return p.WritePNG(w)
		case HTML:
			p.WritePage(w)
		default:
			p.WriteSVG(w)
		}
		return nil
	})
}

func invalidf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", jobshop.ErrInvalid, fmt.Sprintf(format, args...))
}

// buffered runs write on a buffer in front of w. The buffer keeps w's first error, so write need
// not check each line.
func buffered(w io.Writer, write func(*bufio.Writer) error) error {
	if w == nil {
		return invalidf("there is no writer")
	}
	b := bufio.NewWriter(w)
	if err := write(b); err != nil {
		return err
	}
	return b.Flush()
}
