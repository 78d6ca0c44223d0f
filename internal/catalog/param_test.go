package catalog

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
)

type colour int

var colours = []string{"red", "green"}

func (c colour) String() string { return colours[min(int(c), len(colours)-1)] }

func (c *colour) UnmarshalText(text []byte) error {
	if *c = colour(slices.Index(colours, string(text))); *c < 0 {
		return errors.New("no such colour")
	}
	return nil
}

// everyKind has a field of each type that an optimizer may have.
type everyKind struct {
	_ [0]func()

	Size         int
	LearningRate float64
	Greedy       bool
	Slice        time.Duration
	Colour       colour
	Decoder      jobshop.Decoder
	LocalSearch  jobshop.Optimizer
}

func setAll(params string) (everyKind, error) {
	value := settable(everyKind{})
	for param := range strings.FieldsSeq(params) {
		key, text, _ := strings.Cut(param, "=")
		if err := set(value, "x", key, text); err != nil {
			return everyKind{}, err
		}
	}
	return value.Interface().(everyKind), nil
}

func TestSet(t *testing.T) {
	for params, want := range map[string]everyKind{
		"size=3 size=-4":                          {Size: -4},
		"learning-rate=0.5":                       {LearningRate: 0.5},
		"LearningRate=1e-1":                       {LearningRate: 0.1},
		"learning_rate=2":                         {LearningRate: 2},
		"greedy=true slice=2s colour=green":       {Greedy: true, Slice: 2 * time.Second, Colour: 1},
		"decoder=gap-filling":                     {Decoder: jobshop.GapFilling{}},
		"decoder=non-delay decoder.non-delay=0.3": {Decoder: jobshop.GifflerThompson{NonDelay: 0.3}},
		"local-search=" + entries[0].Name:         {LocalSearch: entries[0].zero},
	} {
		got, err := setAll(params)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: error %v (-want +got):\n%s", params, err, diff)
		}
	}
}

func TestSetExplainsErrors(t *testing.T) {
	for params, want := range map[string]string{
		"szie=3":                            `x has no parameter "szie": did you mean "size"?`,
		"_=3":                               "choose from size, learning-rate, greedy, slice, colour, decoder, local-search",
		"size=1.5":                          `size is "1.5", and must be a whole number`,
		"size=99999999999999999999":         "a whole number",
		"learning-rate=NaN":                 "must be a number",
		"greedy=maybe":                      "true or false",
		"slice=3":                           "500ms",
		"colour=blue":                       "one of red, green",
		"decoder=best":                      "one of gap-filling, giffler-thompson, non-delay, semi-active",
		"local-search=none":                 "an algorithm's name",
		"size.x=1":                          "size has no parameters of its own",
		"decoder.non-delay=1":               "give decoder a value before",
		"decoder=gap-filling decoder.gap=1": "x's decoder has no parameters",
	} {
		if _, err := setAll(params); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want an error with %q", params, err, want)
		}
	}
}
