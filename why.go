package jobshop

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/internal/model/explain"
	"github.com/jobshop/jobshop/internal/model/why"
)

// Inquiry answers why a schedule's jobs take as long as they do. It is safe for concurrent use.
type Inquiry struct {
	_ extensible

	shop     *Shop
	schedule *why.Schedule
	heldUpBy func(op int32) int32
}

// Why copies and indexes a schedule, in O(N log N). If its instance is invalid, every answer is empty.
func Why(s Schedule) *Inquiry {
	t, err := TimetableOf(s)
	if err != nil {
		return &Inquiry{}
	}
	return &Inquiry{shop: t.shop, schedule: why.New(t.shop.spec(), t.times()), heldUpBy: explain.Causes(t.times())}
}

// HeldUpBy returns the operation that keeps another from starting sooner, if there is one. It is one
// step back along a [CriticalPathTo]. Where jobs may not wait, such steps can lead round in a circle.
func (q *Inquiry) HeldUpBy(operation Ref) (Ref, bool) {
	if q == nil || q.shop.Number(operation.Job, operation.Operation) < 0 {
		return Ref{-1, -1}, false
	}
	cause := q.heldUpBy(int32(q.shop.Number(operation.Job, operation.Operation)))
	return q.shop.Ref(int(cause)), cause >= 0
}

// Cause is what a job's time is spent on.
type Cause int

// The causes. Where several hold at once, the time goes to the first of lag, parts, earliest start,
// material, closed time, queue and people. Idle time that is too short for the operation goes to
// whatever ends it.
const (
	CauseWork     = Cause(why.Work)     // its operations go on
	CauseSetup    = Cause(why.Setup)    // a machine is set up for it
	CauseLag      = Cause(why.Lag)      // it cools, dries or travels
	CauseQueue    = Cause(why.Queue)    // other work has the machine, or an oven waits for the rest of its run
	CausePeople   = Cause(why.People)   // a person or tool is busy elsewhere, or not working
	CauseMaterial = Cause(why.Material) // there is too little stock
	CauseParts    = Cause(why.Parts)    // it waits for another job's result
	CauseClosed   = Cause(why.Closed)   // the machine is off shift, down or not ready
	CauseEarliest = Cause(why.Earliest) // an operation may not start yet
	CauseSlack    = Cause(why.Slack)    // none of these: it is planned later than it could be
)

// String returns the cause in a word or two, such as "closed time".
func (c Cause) String() string {
	names := [...]string{"work", "setups", "lags and travel", "queues", "people", "material", "parts", "closed time", "earliest start", "slack"}
	if c < 0 || int(c) >= len(names) {
		return fmt.Sprintf("Cause(%d)", int(c))
	}
	return names[c]
}

// Account divides the time from a job's release to its completion. Of steps that run side by side it
// follows those that end last.
type Account struct {
	_ extensible

	// FlowTime is the sum of the parts. It is 0 for a job that is declined.
	FlowTime int64
	// Parts has one for each cause that takes time, in the order of the causes.
	Parts []Part
	// Remedies lists what would shorten the job's waits, with the most time first.
	Remedies []Remedy
}

// Part is the time that one cause takes.
type Part struct {
	_ extensible

	Cause Cause
	Time  int64
	// Resources divides the time by machine or person, or by material for [CauseMaterial]. Jobs divides
	// it by the job that is ahead or is waited for. Each has the most time first, and leaves out time
	// that concerns none.
	Resources, Jobs []Share
}

// Share is the time that goes to one machine, material or job. It will never gain a field.
type Share struct {
	Position int
	Time     int64
}

// Remedy is a change to the shop that would shorten a job's waits.
type Remedy struct {
	_ extensible

	// Cause is one of queue, people, material, parts and closed time.
	Cause Cause
	// Position is that of a machine or person, of a material, or for parts of a job.
	Position int
	// Shift asks for longer working time, and not for a second machine or person.
	Shift bool
	// Time is how long the job waits for it. It may gain less, since it may then wait for something else.
	Time int64
}

// Job returns a job's account, which is empty if there is no such job. Its cost grows with the number
// of operations that the job waits behind.
func (q *Inquiry) Job(job int) (account Account) {
	if q == nil || job < 0 || job >= q.shop.NumJobs() {
		return account
	}
	type remedyKey struct {
		cause    Cause
		position int32
		shift    bool
	}
	var parts [CauseSlack + 1]struct {
		time            int64
		resources, jobs map[int32]int64
	}
	remedies := map[remedyKey]int64{}
	for reason, time := range q.schedule.Split(int32(job)) {
		cause, part := Cause(reason.Cause), &parts[reason.Cause]
		if part.time == 0 {
			part.resources, part.jobs = map[int32]int64{}, map[int32]int64{}
		}
		part.time += time
		part.resources[reason.Resource] += time
		part.jobs[reason.Job] += time
		switch cause {
		case CauseQueue, CauseMaterial:
			remedies[remedyKey{cause, reason.Resource, false}] += time
		case CausePeople, CauseClosed:
			remedies[remedyKey{cause, reason.Resource, reason.Job < 0}] += time
		case CauseParts:
			remedies[remedyKey{cause, reason.Job, false}] += time
		}
	}
	for cause, part := range parts {
		if part.time > 0 {
			account.FlowTime += part.time
			account.Parts = append(account.Parts, Part{Cause: Cause(cause), Time: part.time, Resources: shares(part.resources), Jobs: shares(part.jobs)})
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(remedies), func(a, b remedyKey) int {
		return cmp.Or(cmp.Compare(remedies[b], remedies[a]), cmp.Compare(a.cause, b.cause), cmp.Compare(a.position, b.position), shiftsFirst(a.shift, b.shift))
	}) {
		account.Remedies = append(account.Remedies, Remedy{Cause: key.cause, Position: int(key.position), Shift: key.shift, Time: remedies[key]})
	}
	return account
}

func shiftsFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func shares(times map[int32]int64) (all []Share) {
	for position, time := range times {
		if position >= 0 {
			all = append(all, Share{int(position), time})
		}
	}
	slices.SortFunc(all, func(a, b Share) int { return cmp.Or(cmp.Compare(b.Time, a.Time), a.Position-b.Position) })
	return all
}

// Describe names the machines, materials and jobs that take most of the part's time, as in
// "at Saw, behind J4, J2, J7 and 5 more".
func (p Part) Describe(shop *Shop) string {
	list := func(word string, shares []Share, name func(int) string) (phrase []string) {
		const most = 3
		var names []string
		for _, share := range shares[:min(len(shares), most)] {
			names = append(names, name(share.Position))
		}
		switch {
		case len(shares) > most:
			return []string{fmt.Sprintf("%s %s and %d more", word, strings.Join(names, ", "), len(shares)-most)}
		case len(shares) > 0:
			return []string{word + " " + strings.Join(names, ", ")}
		}
		return nil
	}
	at, behind := "at", "behind"
	switch p.Cause {
	case CausePeople, CauseMaterial:
		at, behind = "for", "busy with"
	case CauseParts:
		behind = "for"
	}
	resource := func(i int) string { return shop.resourceName(p.Cause, i) }
	return strings.Join(append(list(at, p.Resources, resource), list(behind, p.Jobs, shop.jobName)...), "; ")
}

// Describe names the change, as in "another machine like Saw".
func (r Remedy) Describe(shop *Shop) string {
	name := shop.resourceName(r.Cause, r.Position)
	switch {
	case r.Shift:
		return "more working time for " + name
	case r.Cause == CauseParts:
		return "finishing " + shop.jobName(r.Position) + " sooner"
	case r.Cause == CauseMaterial:
		return "an earlier delivery of " + name
	case r.Position >= 0 && r.Position < shop.NumMachines() && shop.flat().IsCapacity(int32(r.Position)):
		return "more capacity of " + name
	case r.Cause == CausePeople:
		return "another person or tool like " + name
	}
	return "another machine like " + name
}

func (s *Shop) jobName(j int) string {
	if j < 0 || j >= s.NumJobs() {
		return ""
	}
	return s.given.JobNames[j]
}

func (s *Shop) resourceName(cause Cause, i int) string {
	switch materials := s.flat().Materials; {
	case cause == CauseMaterial && i >= 0 && i < len(materials):
		return materials[i].Name
	case cause != CauseMaterial && i >= 0 && i < s.NumMachines():
		return s.given.Machines[i].Name
	}
	return ""
}
