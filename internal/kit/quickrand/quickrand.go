// Package quickrand is a random source for hot loops: SplitMix64, small enough to be inlined.
package quickrand

import "math"

// Source is the generator's whole state. Any value is a good seed.
type Source uint64

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// IntN returns a number from 0 to n-1, for n up to 2³².
func (s *Source) IntN(n int) int { return int(s.Uint64() >> 32 * uint64(n) >> 32) }

// Float64 returns a number in [0, 1).
func (s *Source) Float64() float64 { return float64(s.Uint64()>>11) / (1 << 53) }

// Exponential returns about the negative binary logarithm of a uniform number. The bits of a float
// grow nearly as its logarithm, which is quick and alike on every processor.
func (s *Source) Exponential() float64 {
	return float64(int64(math.Float64bits(1<<32)-math.Float64bits(float64(int64(s.Uint64()>>32+1))))) / (1 << 52)
}
