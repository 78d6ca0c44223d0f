package catalog

import (
	"encoding/json"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

var update = flag.Bool("update", false, "rewrite parameters.json from the optimizers' comments")

func TestParameterDocs(t *testing.T) {
	want, got := map[string]string{}, map[string]string{}
	for _, entry := range entries {
		for key, doc := range fieldComments(t, reflect.TypeOf(entry.zero)) {
			want[entry.Name+"."+key] = doc
		}
		for _, field := range fields(reflect.TypeOf(entry.zero)) {
			got[entry.Name+"."+keyOf(field.Name)] = docOf(reflect.TypeOf(entry.zero), field)
		}
		for _, p := range entry.Parameters() {
			if p.Accepts == "set from Go" {
				t.Errorf("--param cannot set %s of %s", p.Key, entry.Name)
			}
		}
	}
	if *update {
		data, err := json.MarshalIndent(want, "", "\t")
		if err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile("parameters.json", append(data, '\n'), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("parameters.json is stale: run go generate ./internal/catalog (-want +got):\n%s", diff)
	}
}

// fieldComments reads the comment on each exported field of a struct from its source, by key.
func fieldComments(t *testing.T, of reflect.Type) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testkit.Root(t), filepath.Base(of.PkgPath()), "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	comments := map[string]string{}
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			spec, ok := node.(*ast.TypeSpec)
			if !ok || spec.Name.Name != of.Name() {
				continue
			}
			for _, field := range spec.Type.(*ast.StructType).Fields.List {
				for _, name := range field.Names {
					if name.IsExported() {
						comments[keyOf(name.Name)] = strings.NewReplacer("[", "", "]", "").Replace(field.Doc.Text() + field.Comment.Text())
					}
				}
			}
		}
	}
	return comments
}
