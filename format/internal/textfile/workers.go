package textfile

import (
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/report"
)

// peopleIn returns the third number of a header, if it could count people, and otherwise 0.
func peopleIn(header words) int {
	header.next()
	header.next()
	n, err := strconv.Atoi(string(header.next()))
	if err != nil || n < 0 || n > jobshop.MaxMachines {
		return 0
	}
	return n
}

// workersJob is flexibleJob with, for each machine, its pairs of person and duration.
func (r *reading) workersJob() {
	for ops := r.count("the number of operations"); ops > 0 && r.err == nil; ops-- {
		modes := 0
		for machines := r.count("the number of machines"); machines > 0 && r.err == nil; machines-- {
			machine := r.machine(r.number("a machine"))
			for pairs := r.count("the number of people"); pairs > 0 && r.err == nil; pairs-- {
				person := r.person()
				r.addMode(machine, r.duration())
				if modes++; r.keep {
					r.buffer[len(r.buffer)-1].Needs = []jobshop.Need{{Among: []int{r.machines + person}}}
				}
			}
		}
		r.addOperation(modes)
	}
}

// person reads a person's number. People count from 1, unless the file has a person 0.
func (r *reading) person() int {
	a := r.number("a person")
	switch {
	case a.Decimals > 0 || a.Digits < 0 || a.Digits > int64(r.people):
		r.failf("unknown person %s: the first line gives %d people", report.Quote(r.data[r.wordAt:r.at]), r.people)
	case a.Digits == 0:
		r.personZero = true
	case a.Digits == int64(r.people):
		r.lastPerson = true
	}
	if !r.personZero {
		return int(a.Digits) - 1
	}
	if r.lastPerson {
		r.failf("the first line gives %d people, but both 0 and %[1]d are used", r.people)
	}
	return int(a.Digits)
}
