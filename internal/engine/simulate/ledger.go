package simulate

import "github.com/jobshop/jobshop/internal/model/flat"

// ledger follows one material along the safe order, as a segment tree. An operation that has had its
// materials is struck out, and counts as if it came first.
type ledger struct {
	ops     []int32
	spans   []span // once it is open, the root is at 1 and the leaves are the second half
	balance int64  // before the first operation that is not struck out
	first   int    // no such operation is before this one
}

// span tells how some neighbours in the order change the stock in all, and at its lowest.
type span struct{ change, lowest int64 }

func struck() span { return span{lowest: flat.MaxTime} }

func (a span) then(b span) span {
	if b == struck() {
		return a
	}
	return span{a.change + b.change, min(a.lowest, a.change+b.lowest)}
}

// enter adds an operation to a ledger that is not open yet, and returns its position.
func (l *ledger) enter(op int32, own line) int32 {
	l.ops, l.spans = append(l.ops, op), append(l.spans, span{own.gives - own.takes, -own.takes})
	if own.takes == 0 {
		l.spans[len(l.spans)-1].lowest = flat.MaxTime
	}
	return int32(len(l.ops) - 1)
}

func (l *ledger) open(balance int64) {
	leaves := 1
	for leaves <= len(l.ops) {
		leaves *= 2
	}
	tree := make([]span, 2*leaves)
	for i := leaves + copy(tree[leaves:], l.spans); i < len(tree); i++ {
		tree[i] = struck()
	}
	for i := leaves - 1; i > 0; i-- {
		tree[i] = tree[2*i].then(tree[2*i+1])
	}
	l.spans, l.balance = tree, balance
}

// spare returns how much all the operations before a position can do without. It takes O(log N).
func (l *ledger) spare(at int32) int64 {
	before := struck()
	for i := len(l.spans)/2 + int(at); i > 1; i /= 2 {
		if i%2 == 1 {
			before = l.spans[i-1].then(before)
		}
	}
	return l.balance + before.lowest
}

func (l *ledger) strike(at int32) {
	i := len(l.spans)/2 + int(at)
	l.balance += l.spans[i].change
	l.spans[i] = struck()
	for i /= 2; i > 0; i /= 2 {
		l.spans[i] = l.spans[2*i].then(l.spans[2*i+1])
	}
}

// head returns the first operation that is not struck out, or -1.
func (l *ledger) head() int32 {
	for ; l.first < len(l.ops); l.first++ {
		if l.spans[len(l.spans)/2+l.first] != struck() {
			return l.ops[l.first]
		}
	}
	return -1
}
