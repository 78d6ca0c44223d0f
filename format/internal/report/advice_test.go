package report_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/jobshop/jobshop/format/internal/report"
)

func TestAdviceNamesOptions(t *testing.T) {
	for flags, want := range map[string]string{
		`give --lists name if it is one, --lists both`: `give format.WithLists(format.ListsName) if it is one, format.WithLists(format.ListsBoth)`,
		`so --unit cannot be min; --unit min`:          `so format.WithUnit cannot be min; format.WithUnit(time.Minute)`,
		`"--unit min" is odd: give --pause for all`:    `"--unit min" is odd: give format.WithPauses() for all`,
		`--sheet "a \" --rows" is not there`:           `format.WithSheet("a \" --rows") is not there`,
		`--skip-sheet Roster`:                          `format.WithoutSheet("Roster")`,
		`--skip-sheet 'Ann'\''s $'`:                    `format.WithoutSheet("Ann's $")`,
		`--columns: there is no field`:                 `format.WithColumns: there is no field`,
		`--columns a=B,c=-, or --columns "d=E f"`:      `format.WithColumns(map[string]string{"a": "B", "c": "-"}), or format.WithColumns(map[string]string{"d": "E f"})`,
		`--columns '"due=Due, day"'`:                   `format.WithColumns(map[string]string{"due": "Due, day"})`,
		`my--unit.csv, --other`:                        `my--unit.csv, --other`,
	} {
		if got := report.NamingOptions(flags); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", flags, got, want)
		}
	}
}

func TestEveryFlagInAMessageHasItsOption(t *testing.T) {
	sources, flag, seen := os.DirFS("../.."), regexp.MustCompile(`--[a-z][a-z-]+`), 0
	err := fs.WalkDir(sources, ".", func(path string, _ fs.DirEntry, err error) error {
		// A template's help is for users of the command.
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || strings.Contains(path, "template") {
			return err
		}
		source, err := fs.ReadFile(sources, path)
		for _, name := range flag.FindAllString(string(source), -1) {
			seen++
			if report.NamingOptions(name) == name {
				t.Errorf("%s: %s has no option", path, name)
			}
		}
		return err
	})
	if err != nil || seen == 0 {
		t.Errorf("%d flags, %v", seen, err)
	}
}
