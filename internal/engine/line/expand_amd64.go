//go:build !purego

package line

import "golang.org/x/sys/cpu"

// expand is expandGo, to the last bit.
func expand(bounds, idles, work, setups, front, done, rest []float32) {
	if !cpu.X86.HasAVX {
		expandGo(bounds, idles, work, setups, front, done, rest)
		return
	}
	expandAVX(bounds, idles, work, setups, front, done, rest)
}

//go:noescape
func expandAVX(bounds, idles, work, setups, front, done, rest []float32)
