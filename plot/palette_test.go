package plot

import (
	"math"
	"slices"
	"testing"

	"github.com/jobshop/jobshop/plot/internal/canvas"
)

type matrix [3][3]float64

func (m matrix) times(v [3]float64) (product [3]float64) {
	for i, row := range m {
		product[i] = min(1, max(0, row[0]*v[0]+row[1]*v[1]+row[2]*v[2]))
	}
	return product
}

// visions act on linear RGB. They are those of Machado, Oliveira and Fernandes (2009) at full severity.
var visions = map[string]matrix{
	"normal vision": {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	"protanopia":    {{0.152286, 1.052583, -0.204868}, {0.114503, 0.786281, 0.099216}, {-0.003882, -0.048116, 1.051998}},
	"deuteranopia":  {{0.367322, 0.860646, -0.227968}, {0.280085, 0.672501, 0.047413}, {-0.011820, 0.042940, 0.968881}},
	"tritanopia":    {{1.255528, -0.076749, -0.178779}, {-0.078411, 0.930809, 0.147602}, {0.004733, 0.691367, 0.303900}},
}

// xyz returns the colour as a vision sees it, in CIE XYZ with white at 1.
func xyz(c canvas.RGB, vision matrix) [3]float64 {
	var linear [3]float64
	for i := range linear {
		v := float64(c>>(16-8*i)&0xff) / 255
		if linear[i] = v / 12.92; v > 0.04045 {
			linear[i] = math.Pow((v+0.055)/1.055, 2.4)
		}
	}
	return matrix{{0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0177, 0.1095, 0.8728}}.times(vision.times(linear))
}

// difference returns the distance of two colours in CIELAB, where about 2 is just noticeable.
func difference(a, b canvas.RGB, vision matrix) float64 {
	f := func(t float64) float64 {
		if t > 0.008856 {
			return math.Cbrt(t)
		}
		return 7.787*t + 16.0/116
	}
	p, q := xyz(a, vision), xyz(b, vision)
	x, y, z := f(p[0])-f(q[0]), f(p[1])-f(q[1]), f(p[2])-f(q[2])
	return math.Hypot(116*y, math.Hypot(500*(x-y), 200*(y-z)))
}

func TestColoursStayApartForColourBlindReaders(t *testing.T) {
	for _, palette := range [][]canvas.RGB{
		append(jobColours[:], unclassed), append(lateColours[:], onTime, unclassed), completionColours[:], curveColours[:],
	} {
		for name, vision := range visions {
			for i, a := range palette {
				for _, b := range slices.Concat(palette[:i], []canvas.RGB{canvas.Paper, offShift}) {
					if d := difference(a, b, vision); d < 15 {
						t.Errorf("with %s, %v and %v are %.1f apart", name, a, b, d)
					}
				}
			}
		}
	}
}

func TestLabelsContrastWithTheirBars(t *testing.T) {
	luminance := func(c canvas.RGB) float64 { return xyz(c, visions["normal vision"])[1] + 0.05 }
	for _, c := range slices.Concat(jobColours[:], lateColours[:], completionColours[:], []canvas.RGB{onTime, unclassed}) {
		bar, text := luminance(c), luminance(c.Label())
		if ratio := max(bar/text, text/bar); ratio < 4 {
			t.Errorf("%v on %v has a contrast of %.1f", c.Label(), c, ratio)
		}
	}
}
