package delimited

import (
	"regexp"
	"strings"
)

var (
	rule   = regexp.MustCompile(`^[-=:+| \t\x{2500}-\x{257f}]*[-=─━═][-=:+| \t\x{2500}-\x{257f}]*$`)
	dashes = regexp.MustCompile(`[-=─━═]+`)
	footer = regexp.MustCompile(`(?i)^\(?\d+ (?:rows?|zeilen?)\b[^|]*$`)
	gaps   = regexp.MustCompile(` {2,}`)
	bars   = strings.NewReplacer("│", "|", "┃", "|", "║", "|", "┆", "|", "\t", " ")
)

// Unruled turns a table that is drawn with lines, as in Markdown or at a database prompt, into text
// with tabs. Each line keeps its number. It returns "" for any other text.
func Unruled(text string) string {
	split := splitterOf(text)
	if split == nil {
		return ""
	}
	return retabbed(text, func(line string) []string {
		if rule.MatchString(line) || footer.MatchString(line) {
			return nil
		}
		return split(line)
	})
}

// splitterOf looks for a rule below a header, in the first few lines.
func splitterOf(text string) func(string) []string {
	above, n := "", 0
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, " \r\n")
		switch runs := dashes.FindAllStringIndex(line[:min(len(line), 1<<12)], -1); {
		case len(runs) < 2 || above == "" || rule.MatchString(above) || !rule.MatchString(line):
		case strings.Contains(bars.Replace(above), "|"):
			return atBars(strings.HasPrefix(strings.TrimSpace(bars.Replace(above)), "|"))
		case strings.Trim(line, "-= ") == "":
			return below(runs)
		}
		if above, n = line, n+1; n > 50 {
			break
		}
	}
	return nil
}

func atBars(framed bool) func(string) []string {
	return func(line string) []string {
		line = strings.ReplaceAll(strings.TrimSpace(bars.Replace(line)), `\|`, "\x00")
		if framed {
			line = strings.TrimSuffix(strings.TrimPrefix(line, "|"), "|")
		}
		cells := strings.Split(line, "|")
		for i, cell := range cells {
			cell = strings.TrimSpace(strings.ReplaceAll(cell, "\x00", "|"))
			for _, mark := range []string{"**", "`"} {
				if len(cell) > 2*len(mark) && strings.HasPrefix(cell, mark) && strings.HasSuffix(cell, mark) {
					cell = cell[len(mark) : len(cell)-len(mark)]
				}
			}
			cells[i] = cell
		}
		return cells
	}
}

// below cuts lines where the runs of dashes begin, but never inside a word.
func below(runs [][]int) func(string) []string {
	return func(line string) (cells []string) {
		letters, from := []rune(line), 0
		for _, run := range runs[1:] {
			to := min(run[0], len(letters))
			for to > from && to < len(letters) && letters[to-1] != ' ' {
				to--
			}
			cells, from = append(cells, string(letters[from:to])), to
		}
		return append(cells, string(letters[from:]))
	}
}

// Unspaced does the same for columns that are only set apart by spaces. It returns "" unless all
// lines have as many cells, since an empty one cannot be seen.
func Unspaced(text string) string {
	for _, split := range []func(string) []string{func(line string) []string { return gaps.Split(strings.TrimSpace(line), -1) }, strings.Fields} {
		width := 0
		for line := range strings.Lines(text) {
			if strings.TrimSpace(line) == "" || width > 0 && !strings.HasSuffix(line, "\n") { // the text may be cut short
				continue
			}
			if n := len(split(line)); n < 3 || width > 0 && n != width {
				width = 0
				break
			} else if width == 0 {
				width = n
			}
		}
		if width > 0 {
			return retabbed(text, split)
		}
	}
	return ""
}

func retabbed(text string, split func(string) []string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		out.WriteString(strings.Join(split(strings.TrimRight(line, " \r\n")), "\t"))
		out.WriteByte('\n')
	}
	return out.String()
}
