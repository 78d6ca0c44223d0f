// Package decimal writes whole numbers that stand for decimal fractions.
package decimal

import (
	"strconv"
	"strings"
)

// Format writes n ÷ 10^places exactly, without trailing zeros.
func Format(n int64, places int) string {
	text := strconv.FormatInt(n, 10)
	if places <= 0 {
		return text
	}
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
	point := len(digits) - places
	return sign + strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
}
