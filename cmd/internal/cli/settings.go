package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/jobshop/jobshop/internal/kit/words"
)

// setting is one use of a flag for reading files.
type setting struct {
	readerFlag
	text string
}

const settingsTitle = `# How jobshop reads these files. Give it as --settings FILE. A flag on the command line comes
# before a line here, as --origin does for a plan that begins at another time.
`

// writeSettings writes a line for each setting, below its description. Paths count from the file's folder.
func writeSettings(w io.Writer, settings []setting, path string) error {
	var text strings.Builder
	text.WriteString(settingsTitle)
	for i, s := range settings {
		if i == 0 || s.name != settings[i-1].name {
			fmt.Fprintf(&text, "\n# %s\n", strings.ReplaceAll(s.usage, "`", ""))
		}
		value := s.text
		if s.path {
			value = pathFrom(filepath.Dir(path), value)
		}
		if s.name == columnsFlag { // its quotes are those of CSV, and spaces do not count in it
			value = strings.Join(strings.Fields(value), " ")
		} else if _, err := strconv.Unquote(value); err == nil || value != strings.TrimSpace(words.Printable(value)) {
			value = strconv.Quote(value)
		}
		fmt.Fprintf(&text, "%s = %s\n", s.name, value)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// pathFrom returns the way from a folder to a path, unless that is absolute.
func pathFrom(folder, path string) string {
	from, fromErr := filepath.Abs(folder)
	to, toErr := filepath.Abs(path)
	if fromErr != nil || toErr != nil || filepath.IsAbs(path) {
		return path
	}
	if relative, err := filepath.Rel(from, to); err == nil {
		return filepath.ToSlash(relative)
	}
	return to
}

// readSettings reads what writeSettings wrote.
func readSettings(path string) (settings []setting, _ error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, cause(err)
	}
	defer file.Close()
	all, lines := allReaderFlags(), bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	for n := 1; lines.Scan(); n++ {
		name, value, _ := strings.Cut(lines.Text(), "=")
		name, value = strings.TrimPrefix(strings.TrimSpace(name), "--"), strings.TrimSpace(value)
		if name == "" && value == "" || strings.HasPrefix(name, "#") {
			continue
		}
		i := slices.IndexFunc(all, func(f readerFlag) bool { return f.name == name })
		if i < 0 {
			return nil, fmt.Errorf("line %d: %q is no flag for reading files: a line is like unit = min", n, brief(name))
		}
		if plain, err := strconv.Unquote(value); err == nil && name != columnsFlag {
			value = plain
		}
		if all[i].path && !filepath.IsAbs(value) {
			value = filepath.Join(filepath.Dir(path), value)
		}
		if _, err := all[i].parse(value); err != nil {
			return nil, fmt.Errorf("line %d: %s %w", n, name, err)
		}
		settings = append(settings, setting{all[i], value})
	}
	return settings, cause(lines.Err())
}
