package plot

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

// What a column of a text chart shows, apart from the jobs' letters.
const (
	idleCell     = '.'
	closedCell   = ' '
	setupCell    = '~'
	blockedCell  = '-'
	runCell      = '[' // where an oven's run begins
	busyCell     = '=' // where there are more jobs than letters
	criticalCell = '#'
	letters      = 26
)

// writeText draws each job as a letter, in upper case on a marked chain.
func (b *board) writeText(w *bufio.Writer, width int) {
	names := 0
	for _, l := range b.lanes {
		names = max(names, min(words.Cells(l.name), width/4))
	}
	// The line at now has a column of its own, so that it hides no work.
	columns, now := width-names-3, math.MaxInt
	if b.showsNow() {
		columns--
		now = int(math.Round(b.scale.Share(float64(b.now)) * float64(columns)))
	}
	b.writeTextAxis(w, names+2, columns, now)
	var used [128]bool
	for m := range b.lanes {
		row := b.textRow(&b.lanes[m], columns)
		for _, cell := range row {
			used[cell] = true
		}
		if b.showsNow() {
			row = slices.Insert(row, now, '|')
		}
		fmt.Fprintf(w, "%s |%s|\n", words.Pad(fitName(b.lanes[m].name, b.lanes[m].short, names, words.Cells), names), row)
	}
	if b.showsNow() && now > columns/2 {
		fmt.Fprintf(w, "%*s\n", names+3+now, "now ^")
	} else if b.showsNow() {
		fmt.Fprintf(w, "%*s now\n", names+3+now, "^")
	}

	keys, mark := []string{"= busy"}, "# "
	if len(b.jobs) <= letters {
		words.Wrap(w, b.textJobs(width), "  ", width)
		keys, mark = nil, "CAPITALS "
	}
	if b.chainCaption != "" {
		keys = append(keys, words.Shorten(mark+b.chainCaption, width, words.Cells))
	}
	for _, k := range []struct {
		cell byte
		text string
	}{{setupCell, "~ setup"}, {runCell, "[jobs:load of an oven's run"}, {blockedCell, "- blocked"}, {'!', "! overload or shortage"}, {idleCell, ". idle"}, {closedCell, "blank: closed"}} {
		if used[k.cell] {
			keys = append(keys, k.text)
		}
	}
	if slices.ContainsFunc(b.lanes, func(l lane) bool { return l.profile != nil }) {
		keys = append(keys, "0-9 load or stock, in ninths")
	}
	if len(b.scale.Folds) > 0 {
		keys = append(keys, "long closures are shortened")
	}
	if symbol := b.clock.Symbol(); symbol != "" && !b.clock.Dated {
		keys = append(keys, "time in "+symbol)
	}
	if zone := b.clock.TimeCaption(); zone != "" && b.clock.Dated {
		keys = append(keys, words.Shorten("time in "+zone, width, words.Cells))
	}
	words.Wrap(w, keys, "  ", width)
	for _, text := range b.breaches {
		words.Wrap(w, strings.Fields(text), " ", width)
	}
}

// writeTextAxis writes the labels so that each begins above the column of its time.
func (b *board) writeTextAxis(w *bufio.Writer, indent, columns, now int) {
	notches, headings := timeline.Axis(b.clock, b.scale, float64(columns), 1)
	var above []timeline.Notch
	for _, h := range headings {
		if text := h.Fit(func(t string) float64 { return float64(len(t) + 1) }); text != "" {
			above = append(above, timeline.Notch{At: h.Left, Text: text})
		}
	}
	for _, row := range [][]timeline.Notch{above, notches} {
		line := ""
		for _, n := range row {
			at := int(math.Round(n.At))
			fits := at+len(n.Text) <= columns+1
			if at > now {
				at++
			}
			if fits && (line == "" || at > len(line)) {
				line += strings.Repeat(" ", at-len(line)) + n.Text
			}
		}
		if line != "" {
			fmt.Fprintln(w, strings.Repeat(" ", indent)+line)
		}
	}
}

// textRow gives each column to the operation or setup that takes most of it.
func (b *board) textRow(l *lane, columns int) []byte {
	if l.profile != nil {
		return b.textProfile(l.profile, columns)
	}
	row := bytes.Repeat([]byte{idleCell}, columns)
	closed, busy, best := make([]float64, columns), make([]float64, columns), make([]float64, columns)
	off, _ := l.offShift(span{Start: b.scale.From, End: b.scale.To}, 4*columns)
	b.cover(closed, slices.Concat(off, l.downtime, l.unready)...)
	claim := func(pieces []span, cell byte) {
		for _, t := range pieces {
			b.scale.Cells(columns, t, func(i int, share float64) {
				if busy[i] += share; share > best[i] {
					row[i], best[i] = cell, share
				}
			})
		}
	}
	for _, bar := range l.bars {
		claim(bar.setup, setupCell)
		claim(bar.pieces, b.textCell(bar))
		if bar.blocks() {
			claim([]span{bar.blocked}, blockedCell)
		}
	}
	for i := range row {
		if idle := 1 - busy[i] - closed[i]; closed[i] > max(busy[i], idle) {
			row[i] = closedCell
		} else if idle > busy[i] {
			row[i] = idleCell
		}
	}
	for _, bar := range l.bars {
		if bar.run != nil {
			b.labelRun(row, bar.run)
		}
	}
	return row
}

func (b *board) textCell(first *bar) byte {
	if first.role == flat.Setting {
		return setupCell
	}
	if first.run != nil && slices.ContainsFunc(first.run.bars, func(b *bar) bool { return b.critical }) {
		return criticalCell
	} else if first.run != nil {
		return busyCell
	}
	return b.letter(first)
}

func (b *board) letter(bar *bar) byte {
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

// labelRun writes as much of a run's jobs and load as its columns hold.
func (b *board) labelRun(row []byte, run *ovenRun) {
	column := func(t int64) int { return int(math.Round(b.scale.Share(float64(t)) * float64(len(row)))) }
	cells, jobs := row[column(run.bars[0].Start):column(run.bars[0].End)], ""
	for _, bar := range run.bars {
		if len(b.jobs) <= letters {
			jobs += string(b.letter(bar))
		}
	}
	for _, text := range []string{strings.TrimPrefix(jobs+":"+run.String(), ":"), jobs, run.String(), ""} {
		if len(text) < len(cells) {
			copy(cells, string(runCell)+text)
			return
		}
	}
}

// textJobs returns each job's letter and name, and says which are late or have limits.
func (b *board) textJobs(width int) []string {
	keys := make([]string, len(b.jobs))
	for i := range b.jobs {
		j := &b.jobs[i]
		keys[i] = fmt.Sprintf("%c=%s", 'a'+i, words.Shorten(j.name, width/2, words.Cells))
		var notes []string
		if j.troubled() {
			notes = append(notes, b.verdict(j))
		}
		if k := slices.IndexFunc(j.bars, func(b bar) bool { return b.booked != nil }); k >= 0 {
			notes = append(notes, "booked "+b.booking(&j.bars[k]))
		}
		if j.deadline != nil {
			notes = append(notes, "deadline "+b.clock.End(*j.deadline))
		}
		if notes != nil {
			keys[i] += " (" + strings.Join(notes, ", ") + ")"
		}
		keys[i] = words.Shorten(keys[i], width, words.Cells)
	}
	return keys
}
