package benchmark

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
)

// Reference is what is known about a benchmark shop.
type Reference struct {
	_ [0]func()

	Name string
	// Suite names a group of shops that are measured together. It may be empty.
	Suite string
	// File is where the shop is, relative to the list. It may be empty.
	File      string
	Objective jobshop.Objective
	// BestKnown is the lowest cost known for the objective, in the shop's units, or NaN if none is.
	BestKnown float64
}

// Gap returns by which share of the best known cost a cost, in the shop's units, lies above it.
// It is NaN if there is no best known cost, and infinite if that is 0 and the cost is not.
func (r Reference) Gap(cost float64) float64 {
	if cost == r.BestKnown {
		return 0
	}
	return (cost - r.BestKnown) / r.BestKnown
}

// ReadReferences reads a CSV list of shops. The header names the columns: name and best_known are
// required, suite, file and objective (makespan by default) are optional, and others are ignored.
// A name may come once for each objective. Errors in the list wrap [jobshop.ErrInvalid].
func ReadReferences(r io.Reader) ([]Reference, error) {
	if r == nil {
		return nil, invalidf("there is no list of best known costs")
	}
	rows := csv.NewReader(r)
	header, err := rows.Read()
	if errors.Is(err, io.EOF) {
		return nil, invalidf("the list of best known costs is empty")
	} else if err != nil {
		return nil, csvError(err)
	}
	for i, name := range header {
		header[i] = strings.ToLower(strings.Trim(name, "\ufeff \t"))
	}
	for _, required := range []string{"name", "best_known"} {
		if !slices.Contains(header, required) {
			return nil, invalidf("line 1: there is no column %q among %q", required, header)
		}
	}

	var references []Reference
	lines := map[[2]string]int{}
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return references, nil
		} else if err != nil {
			return nil, csvError(err)
		}
		line, _ := rows.FieldPos(0)
		reference, err := parseReference(header, row)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		key := [2]string{reference.Name, reference.Objective.String()}
		if first, ok := lines[key]; ok {
			return nil, invalidf("line %d: %q is already on line %d", line, reference.Name, first)
		}
		lines[key], references = line, append(references, reference)
	}
}

func parseReference(header, row []string) (Reference, error) {
	cell := func(column string) string {
		if i := slices.Index(header, column); i >= 0 {
			return strings.TrimSpace(row[i])
		}
		return ""
	}
	r := Reference{Name: cell("name"), Suite: cell("suite"), File: cell("file"), BestKnown: math.NaN()}
	if r.Name == "" {
		return r, invalidf("the name is empty")
	}
	var err error
	if text := cell("best_known"); text != "" {
		r.BestKnown, err = strconv.ParseFloat(text, 64)
		if inRange := r.BestKnown >= 0 && r.BestKnown < math.MaxInt64; err != nil || !inRange {
			return r, invalidf("best_known is %q, and must be a number from 0", text)
		}
	}
	r.Objective, err = jobshop.ParseObjective(cmp.Or(cell("objective"), "makespan"))
	return r, err
}

func csvError(err error) error {
	if _, ok := errors.AsType[*csv.ParseError](err); ok {
		return fmt.Errorf("%w: %w", jobshop.ErrInvalid, err)
	}
	return err
}
