package cli

import (
	"fmt"
	"strings"
	"testing"
)

// putPlan writes a schedule whose operations are each "job operation machine start end", and perhaps a helper.
func putPlan(t *testing.T, path, head string, slots ...string) {
	t.Helper()
	for i, slot := range slots {
		n := strings.Fields(slot)
		slots[i] = fmt.Sprintf(`{"job": %s, "operation": %s, "machine": %s, "start": %s, "end": %s, "with": [%s]}`, n[0], n[1], n[2], n[3], n[4], strings.Join(n[5:], ","))
	}
	put(t, path, `{"version": 1, `+head+`"operations": [`+strings.Join(slots, ",")+`]}`)
}

const choices = `{"version": 1, "machines": [{"name": "saw"}, {"name": "laser"}], "jobs": [
 {"name": "door", "operations": [{"route": "sawn", "step": "10", "modes": [{"machine": "saw", "duration": 4}]},
  {"route": "burnt", "step": "20", "modes": [{"machine": "laser", "duration": 2}]}]},
 {"name": "gate", "release": 1, "due": 2, "penalty": 9, "operations": [{"modes": [{"machine": "saw", "duration": 3}]}]}]}`

func TestDeclinedJobsComeFirstAndDiffNamesWhatIsLeftOut(t *testing.T) {
	inFolder(t)
	put(t, "shop.json", choices)
	putPlan(t, "few.json", `"declined": ["gate"], `, "0 0 0 0 4")
	putPlan(t, "all.json", "", "0 1 1 0 2", "1 0 0 1 4")
	first, rest, _ := strings.Cut(run(t, "check shop.json few.json"), "\n")
	contains(t, first, "declined 1 of 2 jobs, for a penalty of 9: gate")
	contains(t, rest, "cost 13 (", "gate declined")
	contains(t, run(t, "diff shop.json all.json few.json"),
		"left out 2 operations", "gate 4 declined", "door/20 left out laser 0", "door/10 added saw 0", "declined 0 9 +9")
	contains(t, run(t, "diff shop.json few.json all.json"), "gate 4 accepted", "declined 9 0 -9", "flowtime 4 5 +1")
}

func TestShortagesAreDated(t *testing.T) {
	inFolder(t)
	put(t, "shop.json", `{"version": 1, "unit": "h", "origin": "2027-03-01 08:00", "machines": [{"name": "room", "capacity": 4}],
	 "materials": [{"name": "resin", "stock": 1, "deliveries": [[5, 2]]}],
	 "jobs": [{"name": "hull", "release": 1, "operations": [{"step": "30", "size": 3, "takes": {"resin": 2.5}, "modes": [{"machine": "room", "duration": 5}]}]}]}`)
	putPlan(t, "plan.json", "", "0 0 0 5 10")
	contains(t, run(t, "check shop.json plan.json"), "bottleneck resin", "at the peak 3 of 4",
		"shortage 1.5 resin for hull/30: needed by 2027-03-01 09:00, there at 2027-03-01 13:00")
}

func TestWorkThatWaitsForOnePersonIsNamed(t *testing.T) {
	inFolder(t)
	put(t, "shop.json", `{"version": 1, "machines": [{"name": "mill"},
	  {"name": "ann", "shifts": {"period": 24, "open": [[0, 8]]}}, {"name": "bo", "shifts": {"period": 24, "open": [[8, 16]]}}],
	 "jobs": [{"name": "die", "operations": [{"resumable": true, "modes": [{"machine": "mill", "duration": 12, "needs": [{"among": ["ann", "bo"]}]}]}]}]}`)
	putPlan(t, "plan.json", "", "0 0 0 0 28 1")
	contains(t, run(t, "check shop.json plan.json"), "held up die/1 stands still for 8 while ann is away", "handovers are off")
}

func TestCheckListsEveryFault(t *testing.T) {
	inFolder(t)
	var jobs, slots []string
	for j := range 30 {
		jobs = append(jobs, fmt.Sprintf(`{"name": "lot%d", "release": 100, "operations": [{"step": "0040", "modes": [{"machine": "saw", "duration": 1}]}]}`, j))
		slots = append(slots, fmt.Sprintf("%d 0 0 %[1]d %d", j, j+1))
	}
	put(t, "shop.json", `{"version": 1, "unit": "h", "origin": "2027-03-01 00:00", "machines": [{"name": "saw"}], "jobs": [`+strings.Join(jobs, ",")+`]}`)
	putPlan(t, "plan.json", "", slots...)
	contains(t, failing(t, "check shop.json plan.json").stderr, "30 faults", "lot0", "lot29", "0040", "2027-03-02 05:00")
}
