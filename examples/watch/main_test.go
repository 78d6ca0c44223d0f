package main

import (
	"regexp"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestRuleEndsTheRunWithTheLastImprovement(t *testing.T) {
	out := testkit.Stdout(t, main)
	end := regexp.MustCompile(`cost (\d+) after \d+ evaluations, with \d+ critical blocks\ngood enough: cost (\d+), lower bound \d+\n$`)
	if costs := end.FindStringSubmatch(out); costs == nil || costs[1] != costs[2] {
		t.Errorf("printed:\n%s", out)
	}
}
