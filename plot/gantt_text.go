package plot

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"strings"
)

// What a column of a text chart shows, apart from the jobs' letters.
const (
	idleCell     = '.'
	closedCell   = ' '
	setupCell    = '~'
	busyCell     = '=' // where there are more jobs than letters
	criticalCell = '#'
	letters      = 26
)

// writeText draws each job as a letter, in upper case on the critical path.
func (b *board) writeText(w *bufio.Writer, width int) {
	names := 0
	for _, l := range b.lanes {
		names = max(names, min(cells(l.name), width/4))
	}
	columns := width - names - 3
	fmt.Fprintln(w, shorten(b.title, width, cells))
	writeWrapped(w, strings.SplitAfter(b.summary, ", "), "", width)
	b.writeTextAxis(w, names+2, columns)
	var used [128]bool
	for m := range b.lanes {
		row := b.textRow(&b.lanes[m], columns)
		for _, cell := range row {
			used[cell] = true
		}
		fmt.Fprintf(w, "%s |%s|\n", pad(b.lanes[m].name, names), row)
	}

	keys := []string{"= busy", "# critical path"}
	if len(b.jobs) <= letters {
		writeWrapped(w, b.textJobs(width), "  ", width)
		keys = []string{"CAPITALS critical path"}
	}
	for _, k := range []struct {
		cell byte
		text string
	}{{setupCell, "~ setup"}, {idleCell, ". idle"}, {closedCell, "blank: closed"}} {
		if used[k.cell] {
			keys = append(keys, k.text)
		}
	}
	if len(b.scale.folds) > 0 {
		keys = append(keys, "long closures are shortened")
	}
	if symbol := b.clock.symbol(); symbol != "" && !b.clock.dated {
		keys = append(keys, "time in "+symbol)
	}
	writeWrapped(w, keys, "  ", width)
}

// writeTextAxis writes the labels so that each begins above the column of its time.
func (b *board) writeTextAxis(w *bufio.Writer, indent, columns int) {
	notches, headings := timeAxis(b.clock, b.scale, float64(columns), 1)
	var above []notch
	for _, h := range headings {
		if text := h.fit(func(t string) float64 { return float64(len(t) + 1) }); text != "" {
			above = append(above, notch{h.left, text})
		}
	}
	for _, row := range [][]notch{above, notches} {
		line := ""
		for _, n := range row {
			if at := int(math.Round(n.at)); at+len(n.text) <= columns+1 && (line == "" || at > len(line)) {
				line += strings.Repeat(" ", at-len(line)) + n.text
			}
		}
		if line != "" {
			fmt.Fprintln(w, strings.Repeat(" ", indent)+line)
		}
	}
}

// textRow gives each column to the operation or setup that takes most of it.
func (b *board) textRow(l *lane, columns int) []byte {
	row := bytes.Repeat([]byte{idleCell}, columns)
	closed, busy, best := make([]float64, columns), make([]float64, columns), make([]float64, columns)
	off, _ := l.offShift(span{Start: b.scale.from, End: b.scale.to}, 4*columns)
	for _, t := range append(append(off, l.downtime...), span{End: l.ready}) {
		b.cover(closed, t)
	}
	claim := func(pieces []span, cell byte) {
		for _, t := range pieces {
			b.cover(busy, t)
			left, right := b.scale.share(float64(t.Start))*float64(columns), b.scale.share(float64(t.End))*float64(columns)
			for i := int(left); float64(i) < right; i++ {
				if share := min(right, float64(i+1)) - max(left, float64(i)); share > best[i] {
					row[i], best[i] = cell, share
				}
			}
		}
	}
	for _, bar := range l.bars {
		claim(bar.setup, setupCell)
		claim(bar.pieces, b.textCell(bar))
	}
	for i := range row {
		if idle := 1 - busy[i] - closed[i]; closed[i] > max(busy[i], idle) {
			row[i] = closedCell
		} else if idle > busy[i] {
			row[i] = idleCell
		}
	}
	return row
}

func (b *board) textCell(bar *bar) byte {
	switch few := len(b.jobs) <= letters; {
	case few && bar.critical:
		return byte('A' + bar.job)
	case few:
		return byte('a' + bar.job)
	case bar.critical:
		return criticalCell
	}
	return busyCell
}

// textJobs returns each job's letter and name, and says which are late.
func (b *board) textJobs(width int) []string {
	keys := make([]string, len(b.jobs))
	for i := range b.jobs {
		j := &b.jobs[i]
		keys[i] = fmt.Sprintf("%c=%s", 'a'+i, shorten(j.name, width/2, cells))
		if j.late() {
			keys[i] += " (" + b.verdict(j) + ")"
		}
	}
	return keys
}

// writeWrapped writes items with a gap between them, in lines no wider than width.
func writeWrapped(w *bufio.Writer, items []string, gap string, width int) {
	line := ""
	for _, item := range items {
		item = shorten(item, width, cells)
		if line != "" && cells(line+item) > width {
			fmt.Fprintln(w, strings.TrimRight(line, " "))
			line = ""
		}
		line += item + gap
	}
	fmt.Fprintln(w, strings.TrimRight(line, " "))
}
