package field

import (
	"slices"
	"strings"
	"sync"

	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
)

// Rank says how surely a header means a field.
type Rank int8

// The ranks above 0, as Spec describes them.
const (
	Late Rank = iota + 1
	Weak
	Strong
)

// ranks holds the fields' ranks by header. The fields that name something also go by headers like
// "Job ID" and "Machine name".
var ranks = sync.OnceValue(func() map[string]*[NumFields]Rank {
	const numbers = "id ids no nr num number nummer"
	const names = numbers + " name code"
	suffixes := map[ID]string{Job: names, Machine: names, Product: names, Operator: names, Tool: names, Material: names, Setter: names, Step: numbers, Operation: "name"}
	all := map[string]*[NumFields]Rank{}
	for f := range NumFields {
		for i, headers := range []string{specs[f].late, specs[f].weak, specs[f].strong} {
			for header := range strings.FieldsSeq(headers) {
				for _, suffix := range append(strings.Fields(suffixes[f]), "") {
					if f == Machine && suffix != "" && listed(routes, header) { // "Routing No" is no route
						continue
					}
					if all[header+suffix] == nil {
						all[header+suffix] = new([NumFields]Rank)
					}
					all[header+suffix][f] = Late + Rank(i)
				}
			}
		}
	}
	return all
})

func (f ID) rankOf(key string) Rank {
	if byField := ranks()[key]; byField != nil {
		return byField[f]
	}
	return 0
}

// Rank says how surely a header means this field, or is 0.
func (f ID) Rank(h *Heading) Rank {
	if specs[f].Many {
		h, _ = h.Unnumbered()
	}
	rank := f.rankOf(h.Key)
	if rank == 0 && specs[f].loosely {
		rank = min(f.rankOf(h.Core), Weak)
	}
	switch {
	case h.Per > 0:
		return f.rankAsRatio(h)
	case rank > 0 && h.Says(specs[f].unless), f == Job && h.Nested:
		return 0
	case (f == Takes || f == Quantity) && h.Pieces > 0 && Quantity.rankOf(h.Key) > 0: // "Qty per piece" is a component's
		return map[ID]Rank{Takes: Late}[f]
	case f == Cycle && h.Pieces > 0 && h.isTime():
		return Strong
	case f == Duration && h.Pieces > 0:
		return 0
	case f == Duration && rank == 0 && h.isTime():
		return Weak
	case specs[f].Kind == Label && h.Unit > 0 && f != From: // "Machine (min)" names no machine
		return 0
	}
	return rank
}

// isTime reports whether the header is like "Run time", "Hours" or "Machine (min)".
func (h *Heading) isTime() bool {
	return Duration.rankOf(h.Core) > 0 || h.Unit > 0 && h.Unit < measure.Day && (measure.NamedUnit(h.Core) > 0 || h.Core == "machine")
}

// rankAsRatio is Rank for a header like "Pieces per hour" or "Cost (€/h)".
func (f ID) rankAsRatio(h *Heading) Rank {
	switch money := h.IsMoney() || h.Key == "rate" && !h.Says(pieceWords); {
	case f == Rate && money:
		return Late
	case f != Speed || money:
		return 0
	case h.Says(pieceWords) || Speed.rankOf(h.Core) > 0 || Quantity.rankOf(h.Core) > 0:
		return Strong
	}
	return Late
}

// Known reports whether a header is one of the field's, of any rank.
func (f ID) Known(h *Heading) bool { return f.Rank(h) > 0 }

// OnlyLate reports whether a field has no headers but late ones.
func (f ID) OnlyLate() bool { return specs[f].strong == "" }

// otherThings are the words of a header that is about something else than the work to be planned.
const otherThings = "scrap reject rejected component components material bom base actual real done completed produced finished " +
	"cost price stock status description text note notes comment remark"

// Hinted reports whether a header holds one of the field's words, alone or within a longer one, or
// is one slip from one of its headers, as a wrong code page makes it.
func (f ID) Hinted(h *Heading) bool {
	if f != Penalty && (h.Says(otherThings) || h.IsMoney()) || h.Says(specs[f].unless) || h.Per > 0 {
		return false
	}
	for word := range strings.FieldsSeq(specs[f].words) {
		if slices.Contains(h.Words, word) || len(word) >= 5 && strings.Contains(h.Key, word) {
			return true
		}
	}
	for header := range strings.FieldsSeq(specs[f].strong + " " + specs[f].late) {
		if len(header) >= 5 && header != h.Key && (!f.Names() || f == Step) && label.OneSlip([]rune(header), []rune(h.Key)) {
			return true
		}
	}
	return false
}

// IsRoute reports whether the header says that its machines are visited in turn.
func (h *Heading) IsRoute() bool { return listed(routes, h.Key) }

// rivals holds the sets of fields that are other readings of one column. To map a column to one of
// them is to say that it is not the others.
var rivals = [][]ID{
	{Job, Step, OwnStep, Operation, Machine, Route, Product, Material, Gives, After, Previous, Next}, {Machine, Group, Count},
	{Duration, Cycle, Speed, Setup}, {Release, Earliest}, {Operator, Tool}, {Count, Batch, Capacity}, {Quantity, Lots, Transfer, Base, Size, Takes, Yield},
	{Operator, Amount}, {LockedStart, FixedStart}, {LockedMachine, FixedMachine}, {Penalty, Price},
	{From, To}, {Start, End, Date, Days, Duration},
}

// Excludes reports whether a column that is this field cannot be the other too.
func (f ID) Excludes(other ID) bool {
	return slices.ContainsFunc(rivals, func(set []ID) bool { return slices.Contains(set, f) && slices.Contains(set, other) })
}

// Names reports whether the field says which job, step or machine a row is about. Tables often
// have several such columns, of which the one with the best header counts.
func (f ID) Names() bool {
	return f == Job || f == Step || f == Operation || f == Machine || f == Product || f == Group || f == Material
}
