package cli

import "testing"

func TestWhySplitsAJobsTime(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json --iterations 5 -q -o plan.csv")
	contains(t, run(t, "why two.json plan.csv table"), "complete 9, late by 2", "flow time 9", "work 7 78 % at saw, paint",
		"queues 2 22 % at saw; behind chair", "would help most waits another machine like saw 2")
	o := execute(t.Context(), Jobshop(), "", "why two.json plan.csv tabel")
	if contains(t, o.stderr, `no job "tabel": did you mean "table"?`); o.status != exitFailed {
		t.Errorf("exit status %d", o.status)
	}
}
