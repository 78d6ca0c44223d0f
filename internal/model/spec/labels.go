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
	from := 0
	if owner > 0 && owner < len(l.end) {
		from = l.end[owner-1]
	}
	if owner >= len(l.end) || l.end[owner] == from {
		return nil
	}
	return l.all[from:l.end[owner]]
}
