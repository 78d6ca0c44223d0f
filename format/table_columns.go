package format

import (
	"cmp"
	"slices"
	"strings"
)

func (t *table) take(f field, column int) { t.column[f], t.taken[column] = column, true }

// matchColumns gives out the columns: as --columns says, then by strong headers, then by weak ones.
func (t *table) matchColumns(c *config) {
	for f := range t.column {
		t.column[f] = -1
	}
	var open []field
	for _, f := range schemas[t.kind].fields {
		if !t.matchMapped(f, c) {
			open = append(open, f)
		}
	}
	if t.kind == operationsTable && slices.Contains(open, fieldMachine) {
		t.matchStages()
	}
	for rank := 2; rank > 0; rank-- {
		for _, f := range open {
			if t.has(f) {
				continue
			}
			for i, h := range t.headings {
				switch {
				case t.taken[i] || h.key == "" || f.rank(h) != rank:
				case !t.has(f):
					t.take(f, i)
				case t.clash == nil && !t.outranks(f, i):
					t.clash = t.at(t.header, i+1).errorf("both %s and %s could be the %s: choose with --columns %s",
						quote(t.headings[t.column[f]].text), quote(h.text), f, quote(t.key(f)+"="+h.text))
				}
			}
		}
	}
	if t.kind == operationsTable && len(t.stages) > 0 && t.stages[0].machine < 0 &&
		(t.has(fieldMachine) || t.has(fieldDuration) || !t.has(fieldStep) && !t.has(fieldOperation)) {
		for _, s := range t.stages {
			t.taken[s.duration] = false
		}
		t.stages = nil
	}
}

// outranks settles the one common clash: an order number beside the part that is ordered.
func (t *table) outranks(f field, column int) bool {
	isPart := func(h heading) bool {
		return slices.ContainsFunc([]string{"part", "product", "item", "project"}, func(word string) bool { return strings.HasPrefix(h.key, word) })
	}
	held, other := t.column[f], t.headings[column]
	if f != fieldJob || isPart(t.headings[held]) == isPart(other) {
		return false
	}
	if !isPart(other) {
		t.taken[held] = false
		t.take(f, column)
	}
	return true
}

// matchMapped reports whether --columns settles a field. A key without a table applies to each
// table that has the header.
func (t *table) matchMapped(f field, c *config) bool {
	for _, key := range []string{string(t.kind) + "." + f.String(), f.String()} {
		wanted, ok := c.Columns[key]
		if !ok {
			continue
		}
		if wanted == "-" && (key == t.key(f) || t.kind == Jobs || key != f.String()) {
			t.mapped = append(t.mapped, key)
			return true
		}
		i := slices.IndexFunc(t.headings, func(h heading) bool { return h.text != "" && fold(h.text) == fold(wanted) })
		if i < 0 {
			i = slices.IndexFunc(t.headings, func(h heading) bool { return h.answersTo(wanted) })
		}
		if i >= 0 {
			t.take(f, i)
			t.mapped = append(t.mapped, key)
			return true
		}
		if slices.ContainsFunc(schemas[t.kind].needed, func(set []field) bool { return set[0] == f }) && key == t.key(f) {
			return true
		}
	}
	return false
}

// matchStages recognises two wide shapes: pairs of columns like "Machine 1" and "Time 1", and a
// column of durations for each machine, like "M1" and "M2".
func (t *table) matchStages() {
	var machines, durations []int
	numbered := true
	for i, h := range t.headings {
		switch plain, number := h.unnumbered(); {
		case t.taken[i] || h.key == "":
		case fieldMachine.rank(plain) > 0:
			machines, numbered = append(machines, i), numbered && number != ""
		case fieldDuration.rank(plain) > 0:
			durations = append(durations, i)
		}
	}
	switch {
	case len(machines) < 2:
	case len(durations) == 0 && numbered:
		for _, m := range machines {
			t.stages, t.taken[m] = append(t.stages, stage{-1, m}), true
		}
	case len(durations) == len(machines) && (numbered || t.headings[machines[0]].key == t.headings[machines[1]].key):
		byNumber := func(a, b int) int {
			_, x := t.headings[a].unnumbered()
			_, y := t.headings[b].unnumbered()
			return compareDigits(x, y)
		}
		slices.SortStableFunc(machines, byNumber)
		slices.SortStableFunc(durations, byNumber)
		for i, m := range machines {
			t.stages, t.taken[m], t.taken[durations[i]] = append(t.stages, stage{m, durations[i]}), true, true
		}
	}
}

func compareDigits(a, b string) int {
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func (t *table) drop(f field) {
	if t.has(f) {
		t.taken[t.column[f]], t.column[f] = false, -1
	}
}

// unused returns the headers of the columns that nothing reads.
func (t *table) unused() (texts []string) {
	for i, h := range t.headings {
		if !t.taken[i] && h.text != "" {
			texts = append(texts, h.text)
		}
	}
	return texts
}
