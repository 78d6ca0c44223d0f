package main

import (
	"fmt"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestEachCompositionBeatsTheGeneticAlgorithm(t *testing.T) {
	out := testkit.Stdout(t, main)
	var alone, after, beside, inside int
	_, err := fmt.Sscanf(out, "ga alone %d\nga, then tabu %d\nga beside tabu %d\ntabu inside ga %d\n", &alone, &after, &beside, &inside)
	if err != nil || max(after, beside, inside) >= alone {
		t.Errorf("error %v in:\n%s", err, out)
	}
}
