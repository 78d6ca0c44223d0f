package benchmark

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/jobshop/jobshop"
)

// ErrUnknownName marks a name that has none of the forms that [Generate] knows.
var ErrUnknownName = errors.New("not the name of a generated shop")

var generatedName = regexp.MustCompile(`^(?:ta(\d+)|random-(\d+)x(\d+)-(\d+)|workshop-(\d+)-(\d+)|plant-(\d+)-(\d+)|factory-(\d+)-(\d+))$`)

// Generate returns the shop that a name stands for. A name gives the same shop on every platform
// and in every release.
//
//	ta01 to ta80      [Taillard]
//	random-JxM-SEED   [Random], with J jobs and M machines
//	workshop-N-SEED   [Workshop], with N operations
//	plant-N-SEED      [Plant], with N operations
//	factory-N-SEED    [Factory], with N operations
//
// A name of another form gives [ErrUnknownName], and a number out of range [jobshop.ErrInvalid].
func Generate(name string) (*jobshop.Shop, error) {
	match := generatedName.FindStringSubmatch(name)
	if match == nil {
		return nil, fmt.Errorf("%q is %w, such as ta41, random-100x20-1, workshop-2000-1, plant-2000-1 or factory-2000-1", name, ErrUnknownName)
	}
	var numbers []int
	for _, digits := range match[1:] {
		if digits == "" {
			continue
		}
		n, err := strconv.ParseInt(digits, 10, 32)
		if err != nil {
			return nil, invalidf("the number %s in %q is too large", digits, name)
		}
		numbers = append(numbers, int(n))
	}
	switch {
	case match[1] != "":
		return Taillard(numbers[0])
	case match[2] != "":
		return Random(numbers[0], numbers[1], uint64(numbers[2]))
	case match[5] != "":
		return Workshop(numbers[0], uint64(numbers[1]))
	case match[7] != "":
		return Plant(numbers[0], uint64(numbers[1]))
	default:
		return Factory(numbers[0], uint64(numbers[1]))
	}
}

// build checks and copies a generator's jobs one at a time, so that they never all exist twice.
func build(name string, generator jobshop.Instance) (*jobshop.Shop, error) {
	shop, err := jobshop.ShopOf(generator)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return shop.WithName(name), nil
}

func invalidf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", jobshop.ErrInvalid, fmt.Sprintf(format, args...))
}
