package cli

import (
	"strings"
	"testing"
)

func TestPromiseGivesThreeDatesAndPlansThatPassCheck(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json --objective makespan --iterations 5 -q -o plan.csv")
	put(t, "three.json", strings.TrimSuffix(twoJobs, "]}")+`, {"name": "stool", "due": 4, "operations": [{"modes": [{"machine": "saw", "duration": 3}]}]}]}`)
	for _, terms := range termNames {
		contains(t, run(t, "promise three.json plan.csv stool --evaluations 500 -o new.csv --terms "+terms),
			"nothing moved stool 9, late by 5 stays as it is", "no other order late stool 9, late by 5",
			"at the earliest stool 3, on time 4 operations changed, 2 jobs delayed, 1 of them past due", "table 9 +3 +3 12, late by 5")
		run(t, "check three.json new.csv")
	}
	o := execute(t.Context(), Jobshop(), "", "promise three.json plan.csv chair")
	if contains(t, o.stderr, `job "chair" is planned already`); o.status != exitFailed {
		t.Errorf("exit status %d", o.status)
	}
}
