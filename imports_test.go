package jobshop_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/jobshop/jobshop"

// layers holds the module's folders from the bottom up. A package imports only from its own layer
// and those below. A folder that is not named, which must be internal, counts as search.
var layers = [][]string{
	base:       {"internal/calendar", "internal/flat", "internal/heap", "internal/parallel", "internal/quickrand", "internal/radix"},
	root:       {"."},
	search:     {"internal"},
	optimizers: {"auto", "dispatch", "eda", "eo", "fjsp", "ga", "memetic", "swarm", "tabu", "window"},
	services:   {"benchmark", "format", "plot", "jobshoptest", "internal/testkit", "internal/optimizertest"},
	cluster:    {"cluster", "internal/catalog"},
	commands:   {"cmd", "examples", "internal/cli"},
}

const (
	base = iota
	root
	search
	optimizers
	services
	cluster
	commands
)

// layerOf returns the layer of the nearest folder that holds the package, or -1 outside the module.
func layerOf(t *testing.T, path string) int {
	if path == module {
		return root
	}
	folder, inside := strings.CutPrefix(path, module+"/")
	for inside {
		if layer := slices.IndexFunc(layers, func(folders []string) bool { return slices.Contains(folders, folder) }); layer >= 0 {
			return layer
		}
		slash := strings.LastIndex(folder, "/")
		if slash < 0 {
			t.Fatalf("%s belongs to no layer", path)
		}
		folder = folder[:slash]
	}
	return -1
}

// listPackages returns each package of the module, followed by what the field lists.
func listPackages(t *testing.T, field string) (packages [][]string) {
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, "./...")
	var problems strings.Builder
	list.Stderr = &problems
	out, err := list.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &problems)
	}
	for line := range strings.Lines(string(out)) {
		packages = append(packages, strings.Fields(line))
	}
	return packages
}

func TestImportsPointOneWay(t *testing.T) {
	for _, p := range listPackages(t, "Imports") {
		for _, imported := range p[1:] {
			if layerOf(t, imported) > layerOf(t, p[0]) {
				t.Errorf("%s imports %s, which lies above it", p[0], imported)
			}
		}
	}
}

func TestRootAndOptimizersNeedOnlyTheStandardLibrary(t *testing.T) {
	for _, p := range listPackages(t, "Deps") {
		if layer := layerOf(t, p[0]); layer != root && layer != optimizers {
			continue
		}
		for _, dependency := range p[1:] {
			host, _, _ := strings.Cut(dependency, "/")
			if strings.Contains(host, ".") && layerOf(t, dependency) < 0 && !strings.HasPrefix(dependency, "golang.org/x/exp/") {
				t.Errorf("%s pulls in %s", p[0], dependency)
			}
		}
	}
}
