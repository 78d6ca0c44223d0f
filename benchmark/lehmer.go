package benchmark

const (
	multiplier = 16807
	modulus    = 1<<31 - 1
)

// lehmer is the state of Taillard's random source, x ← 16807·x mod (2³¹ − 1). It is never 0.
// All generators draw from it in whole numbers, so their shops depend on no library or platform.
type lehmer int64

// seeded returns one of a seed's streams. The state is a hash (SplitMix64's finalizer), since
// neighbouring states would begin with nearly the same draws.
func seeded(seed uint64, stream int) lehmer {
	x := seed*0x9e3779b97f4a7c15 + uint64(stream+1)*0xd1b54a32d192ed03
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return lehmer(1 + (x^x>>31)%(modulus-1))
}

// draw returns a number from low to high, both included.
func (x *lehmer) draw(low, high int) int {
	*x = *x * multiplier % modulus
	return low + int(int64(*x)*int64(high-low+1)/modulus)
}

// skip returns the state after n draws, in O(log n).
func (x lehmer) skip(n int) lehmer {
	for power := lehmer(multiplier); n > 0; n, power = n/2, power*power%modulus {
		if n%2 == 1 {
			x = x * power % modulus
		}
	}
	return x
}
