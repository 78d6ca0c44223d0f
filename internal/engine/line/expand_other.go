//go:build !amd64 || purego

package line

func expand(o *outlook, work, setups, front []float32) {
	expandGo(o, work, setups, front)
}
