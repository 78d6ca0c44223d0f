package cell

import (
	"regexp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
)

// priorityWords holds the words for each weight from 1, as field.HeaderKey spells them.
var priorityWords = []string{
	"low lowest verylow l minor niedrig gering basse faible baja bassa c",
	"normal medium med mid m standard regular mittel moyenne normale media b",
	"high h important major hoch wichtig haute elevee alta a",
	"urgent rush critical highest veryhigh top hot asap express expedite dringend eilig sehrhoch kritisch urgente critique",
}

var (
	numberedPriority = regexp.MustCompile(`(?i)^(?:p|prio ?)(\d)$`)
	priorityNoun     = regexp.MustCompile(`(?:order|job|priority|prio)$`)
)

// PriorityWord returns the weight of a priority such as "High", "2 - Normal" or "P1", or 0.
func PriorityWord(text string) int64 {
	if m := numberedPriority.FindStringSubmatch(text); m != nil {
		return int64(max(1, 5-atoi(m[1])))
	}
	key := priorityNoun.ReplaceAllString(strings.Trim(field.HeaderKey(text), "0123456789"), "")
	if len(key) == 1 && len(text) > 1 {
		return 0
	}
	return int64(1 + slices.IndexFunc(priorityWords, func(words string) bool { return slices.Contains(strings.Fields(words), key) }))
}

func (r *Row) weight(column int) int64 {
	text, h := r.Text(column), r.Heading(column)
	weight := PriorityWord(text)
	if r.priorityWords, r.priorityNumbers = r.priorityWords || weight > 0, r.priorityNumbers || weight == 0; weight > 0 {
		r.Note("weight", r.Table.Place, "%s is read as the weight: low or C is 1, normal or B is 2, high or A is 3, urgent or P1 is 4; --columns weight=- leaves it out", report.Quote(h.Text))
	} else if weight = r.Whole(field.Weight, column); r.Config.Priority == option.SmallerFirst {
		weight = r.LastPriority + 1 - weight
		r.Note("weight", r.Table.Place, "%s is turned round to give the weight: %d is 1, and each step before it counts 1 more", report.Quote(h.Text), r.LastPriority)
	} else if r.NumberedPriority.Line == 0 && field.Weight.Rank(h) != field.Strong && (field.Weight.Known(h) || h.Says("priority prio rank urgency")) {
		r.NumberedPriority = r.At(column)
	}
	if r.priorityWords && r.priorityNumbers {
		r.FailAt(column, "some priorities are words and others numbers: write them all one way")
	}
	return weight
}
