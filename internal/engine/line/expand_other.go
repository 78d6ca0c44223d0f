//go:build !amd64 || purego

package line

func expand(bounds, idles, work, setups, front, done, rest []float32) {
	expandGo(bounds, idles, work, setups, front, done, rest)
}
