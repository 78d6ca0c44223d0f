package plot

import "github.com/jobshop/jobshop/plot/internal/canvas"

// The colours of the marks.
const (
	offShift canvas.RGB = 0xeceef1
	downtime canvas.RGB = 0xc9ced6
	alarm    canvas.RGB = 0xc1121f // lateness, which always has a shape or a word as well
	loaded   canvas.RGB = 0x4f8fc9 // a fully busy machine, where operations are too small to draw, and a capacity's load
	stocked  canvas.RGB = 0x8fbf9f // a material's stock
	present  canvas.RGB = 0x5a189a // the line at the time now
	booked   canvas.RGB = 0x00656b // the time in which an operation must start
)

// The colours within each list below differ in lightness as well as hue, so that they stay apart
// under each kind of colour blindness, which a test simulates.
var (
	// jobColours are for things in no order: jobs and families.
	jobColours = [...]canvas.RGB{
		0x9bcdff, 0xffa360, 0x30a76f, 0xffe860, 0xaf69ac, 0xffbfae, 0x898ef6, 0x999910, 0x1553b2, 0xf25660,
	}
	// lateColours go from a little late to very late.
	lateColours = [...]canvas.RGB{0xffdf80, 0xf58a3c, 0xa8231a}
	// completionColours go from the first jobs to be complete to the last. They are of one
	// hue, since jobs that are complete at different times lie side by side. The last are often
	// most, and are pale so that the chains stand out.
	completionColours = [...]canvas.RGB{0x3470bd, 0x6eabe6, 0xb0d8fa}
	// curveColours are Okabe and Ito's palette for colour-blind readers, without the yellow, which
	// is too pale for a line.
	curveColours = [...]canvas.RGB{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9}
)

const (
	onTime    canvas.RGB = 0x9bcdff
	unclassed canvas.RGB = 0x555a60 // a job without a due date, or one of the small families
)

// swatch is how a bar is painted. Where the two colours differ, the bar is pale between two bands.
type swatch struct {
	colour, middle canvas.RGB
	text           string // in the legend
}

func solid(colour canvas.RGB, text string) swatch { return swatch{colour, colour, text} }

func (s swatch) label() canvas.RGB { return s.middle.Label() }

// jobLooks is how many jobs can be told apart: each colour serves twice, solid and banded.
const jobLooks = 2 * len(jobColours)

func jobColour(job int) canvas.RGB { return jobColours[job%len(jobColours)] }

func jobSwatch(job int) swatch {
	s := solid(jobColour(job), "")
	if job%jobLooks >= len(jobColours) {
		s.middle = s.colour.Tint(0.2)
	}
	return s
}
