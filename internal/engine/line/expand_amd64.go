//go:build !purego

package line

import "golang.org/x/sys/cpu"

// expand is expandGo, to the last bit.
func expand(o *outlook, work, setups, front []float32) {
	if !cpu.X86.HasAVX {
		expandGo(o, work, setups, front)
		return
	}
	expandAVX(o, work, setups, front)
}

//go:noescape
func expandAVX(o *outlook, work, setups, front []float32)
