package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// addDeclined names the jobs that a schedule leaves out, up to a number of them.
func addDeclined(t *table, s *jobshop.Timetable, limit int) {
	shop, declined := s.Shop(), 0
	var names []string
	for j := range shop.NumJobs() {
		if !s.Declined(j) {
			continue
		}
		if declined++; declined <= limit {
			names = append(names, shop.Job(j).Name)
		}
	}
	if declined == 0 {
		return
	}
	if declined > limit {
		names = append(names, fmt.Sprintf("and %d more", declined-limit))
	}
	penalty := shop.Units().Format(jobshop.Measure(s).Declined)
	t.add("declined", fmt.Sprintf("%d of %s, for a penalty of %s: %s", declined, count(shop.NumJobs(), "job"), penalty, strings.Join(names, ", ")))
}

// addBottleneck names what the schedule has least of: a material that it waits for, or else the fullest machine.
func addBottleneck(t *table, shop *jobshop.Shop, e jobshop.Explanation) {
	f, machine, use := flat.Of(shop), shop.Machine(e.Bottleneck), e.Machines[e.Bottleneck]
	fullest := fmt.Sprintf("%s, in use for %.0f %% of its working time", machine.Name, 100*load(use))
	if machine.Capacity == jobshop.MaxAmount {
		fullest = fmt.Sprintf("%s, with up to %d at once", machine.Name, use.Peak)
	} else if machine.Capacity > 0 {
		fullest = fmt.Sprintf("%s, with %.0f %% of its capacity in use, and at the peak %d of %d", machine.Name, 100*load(use), use.Peak, machine.Capacity)
	}
	if e.Scarce == nil {
		t.add("bottleneck", fullest)
		return
	}
	t.add("bottleneck", f.Materials[*e.Scarce].Name+", a material for which the critical path waits")
	t.add("fullest", fullest)
}

// addShortages lists the work that is ready before its material, the most urgent first.
func addShortages(t *table, shop *jobshop.Shop, shortages []jobshop.Shortage, limit int) {
	for _, s := range shortages[:min(len(shortages), limit)] {
		material, arrival := &flat.Of(shop).Materials[s.Material], "never there"
		if s.Arrives != math.MaxInt64 {
			arrival = "there at " + format.FormatTime(s.Arrives, shop.Units())
		}
		t.add("shortage", fmt.Sprintf("%s %s for %s: needed by %s, %s", material.Format(s.Amount), material.Name,
			stepName(shop.Job(s.Job), s.Operation), format.FormatTime(s.Needed, shop.Units()), arrival))
	}
	if len(shortages) > limit {
		t.add("shortage", fmt.Sprintf("and %d more, which --explain lists", len(shortages)-limit))
	}
}

// addPauses says where work stands still for one person although another could go on with it.
func addPauses(t *table, shop *jobshop.Shop, pauses []jobshop.Pause) {
	if len(pauses) == 0 {
		return
	}
	longest := pauses[0]
	for _, p := range pauses {
		if p.Lost > longest.Lost {
			longest = p
		}
	}
	text := fmt.Sprintf("%s stands still for %s while %s is away and another could take over",
		stepName(shop.Job(longest.Job), longest.Operation), withUnit(longest.Lost, shop.Units()), shop.Machine(longest.Helper).Name)
	if len(pauses) > 1 {
		text += fmt.Sprintf(", the longest of %d such waits", len(pauses))
	}
	t.add("held up", text+`; handovers are off, and "handover" allows them`)
}
