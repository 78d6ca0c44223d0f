package main

import (
	"regexp"
	"testing"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestRuleEndsTheRunWithTheLastImprovement(t *testing.T) {
	out := testkit.Stdout(t, main)
	end := regexp.MustCompile(`cost (\d+) after \d+ evaluations, with \d+ critical blocks\n.* run.reason="good enough" .* run.cost=(\d+) .*\n$`)
	if costs := end.FindStringSubmatch(out); costs == nil || costs[1] != costs[2] {
		t.Errorf("printed:\n%s", out)
	}
}
