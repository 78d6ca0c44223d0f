package plot

import "github.com/jobshop/jobshop/plot/internal/canvas"

// The colours of the marks.
const (
	offShift canvas.RGB = 0xeceef1
	downtime canvas.RGB = 0xc9ced6
	alarm    canvas.RGB = 0xc1121f // lateness, which always has a shape or a word as well
	loaded   canvas.RGB = 0x4f8fc9 // a fully busy machine, where operations are too small to draw
)

// jobColours fill the bars, in turn. They differ in lightness as well as hue, so that they stay
// apart under each kind of colour blindness, which a test simulates.
var jobColours = [...]canvas.RGB{
	0x9bcdff, 0xffa360, 0x30a76f, 0xffe860, 0xaf69ac, 0xffbfae, 0x898ef6, 0x999910, 0x1553b2, 0xf25660,
}

// curveColours are Okabe and Ito's palette for colour-blind readers, without the yellow, which is
// too pale for a line.
var curveColours = [...]canvas.RGB{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9}

func jobColour(job int) canvas.RGB { return jobColours[job%len(jobColours)] }
