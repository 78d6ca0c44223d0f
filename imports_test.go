package jobshop_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/jobshop/jobshop"

// The layers, from the bottom up. A package imports only from its own and those below.
const (
	kit = iota
	model
	root
	engine
	optimizers
	services
	commands
)

// layerOf tells a package's layer by its folder, or returns -1 outside the module. A folder at the
// top that is not named here holds an optimizer.
func layerOf(path string) int {
	folder, inside := strings.CutPrefix(path+"/", module+"/")
	under := func(folders ...string) bool {
		return slices.ContainsFunc(folders, func(f string) bool { return strings.HasPrefix(folder, f+"/") })
	}
	switch {
	case !inside:
		return -1
	case folder == "":
		return root
	case under("internal/kit"):
		return kit
	case under("internal/model"):
		return model
	case under("internal/engine"):
		return engine
	case under("cmd", "examples"):
		return commands
	case under("internal", "format", "plot", "benchmark", "cluster", "jobshoptest"):
		return services
	}
	return optimizers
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
			if layerOf(imported) > layerOf(p[0]) {
				t.Errorf("%s imports %s, which lies above it", p[0], imported)
			}
		}
	}
}

func TestRootAndOptimizersNeedOnlyTheStandardLibrary(t *testing.T) {
	for _, p := range listPackages(t, "Deps") {
		if layer := layerOf(p[0]); layer == kit || layer > optimizers { // kit counts through those that import it
			continue
		}
		for _, dependency := range p[1:] {
			host, _, _ := strings.Cut(dependency, "/")
			if strings.Contains(host, ".") && layerOf(dependency) < 0 && !strings.HasPrefix(dependency, "golang.org/x/") {
				t.Errorf("%s pulls in %s", p[0], dependency)
			}
		}
	}
}
