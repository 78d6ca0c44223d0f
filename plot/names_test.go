package plot

import (
	"slices"
	"testing"

	"github.com/jobshop/jobshop/internal/kit/words"
)

func TestLongNamesKeepWhatTellsThemApart(t *testing.T) {
	for _, names := range [][]string{
		{"Machining centre 1, hall B", "Machining centre 2, hall B", "Machining centre 12, hall B", "Saw"},
		{"Assembly line A station 1", "Assembly line A station 2", "Assembly line B station 1"},
		{"CNC_MACHINING_CENTRE_01", "CNC_MACHINING_CENTRE_02"},
		{"Bearbeitungszentrumlinks", "Bearbeitungszentrumrechts"},
		{"Five-axis machining centre", "Five-axis machining centre (spare)"},
	} {
		var fitted []string
		for i, short := range abridge(names) {
			fitted = append(fitted, fitName(names[i], short, 14, words.Cells))
		}
		if len(slices.Compact(slices.Sorted(slices.Values(fitted)))) != len(names) || slices.Contains(fitted, "") {
			t.Errorf("%q become %q", names, fitted)
		}
	}
}
