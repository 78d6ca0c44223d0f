package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// subject is an instance of a batch, with its objective and what is known about it.
// Its File is what to read: a path or a generated name.
type subject struct {
	benchmark.Reference
	shop *jobshop.Shop
}

// readSubjects reads the instances that the arguments and the suites name, each once.
func (b *bench) readSubjects(ctx context.Context, env *Env, args []string) ([]*subject, error) {
	references, err := readReferences(b.reference)
	if err != nil {
		return nil, err
	}
	var wanted []benchmark.Reference
	for _, arg := range args {
		wanted = append(wanted, b.lookUp(references, arg))
	}
	for _, suite := range b.suites {
		members, err := suiteOf(references, suite)
		if err != nil {
			return nil, err
		}
		wanted = append(wanted, members...)
	}

	var subjects []*subject
	for _, r := range wanted {
		if o := b.search.objective; o != nil && o.String() != r.Objective.String() {
			r.Objective, r.BestKnown = *o, math.NaN()
		}
		if i := slices.IndexFunc(subjects, func(s *subject) bool { return s.Name == r.Name }); i >= 0 {
			if !sameFile(subjects[i].File, r.File) {
				r.Name = r.File
			} else if subjects[i].Objective.String() != r.Objective.String() {
				r.Name += "-" + r.Objective.String()
			} else {
				continue
			}
		}
		b.reader.objective = b.search.objective
		shop, err := b.reader.readShop(ctx, env, r.File)
		if err != nil {
			return nil, err
		}
		if b.reference != "" && math.IsNaN(r.BestKnown) {
			env.Notef("%s has no best known %s for %s", b.reference, r.Objective, r.Name)
		}
		subjects = append(subjects, &subject{r, shop})
	}
	return subjects, nil
}

// readReferences reads the list at path, if there is one, and makes each File something to read.
func readReferences(path string) ([]benchmark.Reference, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, cause(err))
	}
	defer file.Close()
	references, err := benchmark.ReadReferences(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	for i := range references {
		switch r := &references[i]; {
		case r.File == "":
			r.File = r.Name
		case !filepath.IsAbs(r.File):
			r.File = filepath.Join(filepath.Dir(path), filepath.FromSlash(r.File))
		}
	}
	return references, nil
}

// lookUp returns what the list knows about an argument. A file goes by its name without extensions.
func (b *bench) lookUp(references []benchmark.Reference, arg string) benchmark.Reference {
	name := strings.TrimSuffix(filepath.Base(arg), ".gz")
	name = strings.TrimSuffix(name, filepath.Ext(name))
	if instance := b.reader.value("instance"); instance != "" {
		name = instance
	}
	i := slices.IndexFunc(references, func(r benchmark.Reference) bool {
		fits := b.search.objective == nil || b.search.objective.String() == r.Objective.String()
		return fits && (r.Name == name || r.Name == arg)
	})
	if i < 0 {
		i = slices.IndexFunc(references, func(r benchmark.Reference) bool { return r.Name == name || r.Name == arg })
	}
	if i < 0 {
		return benchmark.Reference{Name: name, File: arg, BestKnown: math.NaN()}
	}
	r := references[i]
	if _, err := os.Stat(arg); r.Name != arg || !errors.Is(err, fs.ErrNotExist) {
		r.File = arg
	}
	return r
}

func suiteOf(references []benchmark.Reference, suite string) ([]benchmark.Reference, error) {
	var members []benchmark.Reference
	var suites []string
	for _, r := range references {
		if r.Suite == "" {
			continue
		}
		if r.Suite == suite {
			members = append(members, r)
		}
		suites = append(suites, r.Suite)
	}
	if len(suites) == 0 {
		return nil, errors.New("the reference file has no suites: name them in a column \"suite\"")
	}
	if len(members) == 0 {
		slices.Sort(suites)
		return nil, Usagef("there is no suite %q: %s", suite, suggest.Hint(suite, slices.Compact(suites)))
	}
	return members, nil
}
