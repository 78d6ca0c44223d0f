package spec

// labelLists holds the labels of all jobs, or of all operations, end to end. It takes no memory
// in a shop that has none.
type labelLists struct {
	all []Label
	end []int // by owner; shorter than that when the last ones have none
}

// add copies an owner's labels. Owners come in rising order.
func (l *labelLists) add(owner int, labels []Label) {
	if len(labels) == 0 {
		return
	}
	for len(l.end) < owner {
		l.end = append(l.end, len(l.all))
	}
	l.all = append(l.all, labels...)
	l.end = append(l.end, len(l.all))
}

func (l *labelLists) of(owner int) []Label {
	switch {
	case owner >= len(l.end):
		return nil
	case owner == 0:
		return l.all[:l.end[0]]
	}
	return l.all[l.end[owner-1]:l.end[owner]]
}
