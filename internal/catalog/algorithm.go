// Package catalog turns plain data into optimizers and runs: an algorithm's name and parameters as
// a person types them, or as they arrive from another machine.
package catalog

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// Default is the algorithm that an empty name stands for.
const Default = "auto"

// Algorithm names an optimizer and its parameters.
type Algorithm struct {
	Name string `json:"name"`
	// Params holds KEY=VALUE pairs, applied in order. A key is a field's name in any case, with or
	// without hyphens. A dot reaches into a decoder or a local search: local-search.tenure=9.
	Params []string `json:"params,omitempty"`
	// Hybrid makes the tuned tabu search the local search.
	Hybrid bool `json:"hybrid,omitempty"`
}

// ParseAlgorithm reads NAME[+hybrid][:KEY=VALUE]... It leaves all checks to Optimizer.
func ParseAlgorithm(text string) Algorithm {
	parts := strings.Split(strings.TrimSpace(text), ":")
	name, hybrid := strings.CutSuffix(strings.ToLower(parts[0]), "+hybrid")
	return Algorithm{Name: name, Params: append([]string(nil), parts[1:]...), Hybrid: hybrid}
}

// String returns the form that ParseAlgorithm reads.
func (a Algorithm) String() string {
	name := a.name()
	if a.Hybrid {
		name += "+hybrid"
	}
	return strings.Join(append([]string{name}, a.Params...), ":")
}

func (a Algorithm) name() string {
	if a.Name == "" {
		return Default
	}
	return a.Name
}

// Optimizer builds the optimizer. It checks names and types, and leaves the range of each value to
// the optimizer. Its errors wrap [jobshop.ErrInvalid].
func (a Algorithm) Optimizer() (jobshop.Optimizer, error) {
	entry, err := Lookup(a.name())
	if err != nil {
		return nil, err
	}
	params := a.Params
	if a.Hybrid {
		if !entry.TakesLocalSearch() {
			return nil, invalidf("%s takes no local search, so it cannot be a hybrid: these can: %s",
				entry.Name, strings.Join(names(Entry.TakesLocalSearch), ", "))
		}
		params = slices.Concat([]string{localSearch + "=tabu"}, params)
	}
	value := settable(entry.zero)
	for _, param := range params {
		key, text, ok := strings.Cut(param, "=")
		if !ok {
			return nil, invalidf("the parameter %q is not of the form KEY=VALUE", param)
		}
		if err := set(value, entry.Name, strings.TrimSpace(key), strings.TrimSpace(text)); err != nil {
			return nil, err
		}
	}
	return value.Interface().(jobshop.Optimizer), nil
}

// Check returns what is wrong with the algorithm, values out of range included. Only an optimizer
// knows its ranges, so Check lets it begin on a small shop.
func (a Algorithm) Check() error {
	optimizer, err := a.Optimizer()
	if err != nil || len(a.Params) == 0 {
		return err
	}
	shop, err := benchmark.Random(6, 6, 1)
	if err != nil {
		return err
	}
	_, err = jobshop.Solve(context.Background(), shop, optimizer,
		jobshop.WithEvaluationLimit(1), jobshop.WithTimeLimit(100*time.Millisecond), jobshop.WithWorkers(1))
	if errors.Is(err, jobshop.ErrInvalid) {
		return err
	}
	return nil // what it cannot do on this shop says nothing about the real one
}

// Entry is one algorithm of the catalog.
type Entry struct {
	Name, Summary string
	zero          jobshop.Optimizer
}

// Entries returns every algorithm, the tuned ones first.
func Entries() []Entry { return slices.Clone(entries) }

// Names returns the name of every algorithm.
func Names() []string { return names(func(Entry) bool { return true }) }

func names(keep func(Entry) bool) []string {
	var kept []string
	for _, entry := range entries {
		if keep(entry) {
			kept = append(kept, entry.Name)
		}
	}
	return kept
}

// Lookup returns the algorithm of that name.
func Lookup(name string) (Entry, error) {
	for _, entry := range entries {
		if strings.EqualFold(entry.Name, name) {
			return entry, nil
		}
	}
	return Entry{}, invalidf("there is no algorithm %q: %s", name, suggest.Hint(name, Names()))
}

const localSearch = "LocalSearch"

// TakesLocalSearch reports whether the algorithm can be a hybrid.
func (e Entry) TakesLocalSearch() bool {
	_, ok := reflect.TypeOf(e.zero).FieldByName(localSearch)
	return ok
}

// invalid is a [jobshop.ErrInvalid] whose message stands alone.
type invalid string

func (e invalid) Error() string { return string(e) }
func (invalid) Unwrap() error   { return jobshop.ErrInvalid }

func invalidf(format string, args ...any) error { return invalid(fmt.Sprintf(format, args...)) }
