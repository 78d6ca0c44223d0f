package cli

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jobshop/jobshop/internal/kit/words"
)

// brief cuts a label that would push the rest of its line out of sight.
func brief(text string) string { return words.Shorten(words.Printable(text), 40, words.Cells) }

// table lines up cells in columns.
type table struct {
	// align has an l or an r for each column. Further columns are aligned right.
	align string
	rows  [][]string
}

func (t *table) add(cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = words.Printable(cell)
	}
	t.rows = append(t.rows, row)
}

func (t *table) write(w io.Writer) {
	var widths []int
	for _, row := range t.rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], words.Cells(cell))
		}
	}
	for _, row := range t.rows {
		var line strings.Builder
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-words.Cells(cell))
			if i < len(t.align) && t.align[i] == 'l' {
				line.WriteString(cell + padding + "  ")
			} else {
				line.WriteString(padding + cell + "  ")
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

// count returns "1 job" or "1,500 jobs".
func count[N int | int64](n N, noun string) string { return words.Counted(n, noun) }

// seconds writes a run time with about three digits.
func seconds(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.3f s", d.Seconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}
