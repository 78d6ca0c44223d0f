package plot

import (
	"slices"

	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// The legend's entries.
const (
	loadKey     = "Load, from idle to busy"
	heightKey   = "Height shows load"
	criticalKey = "Critical path" // or what else the chains are
	setupKey    = "Setup"
	pauseKey    = "Paused"
	fixedKey    = "Fixed"
	instantKey  = "Takes no time"
	dueKey      = "Due date"
	overdueKey  = "Past due"
	runKey      = "Oven run, with its load"
	blockedKey  = "Blocked"
	bookedKey   = "Booked start"
	deadlineKey = "Deadline"
	brokenKey   = "Breaks a hard limit"
	faultKey    = "Breaks a rule"
	setterKey   = "Sets a machine up"
	reliefKey   = "Takes over"
	capacityKey = "Load of a capacity"
	limitKey    = "Its limit"
	stockKey    = "Stock"
	excessKey   = "Overload or shortage"
	closedKey   = "Closed"
	downtimeKey = "Downtime"
	foldKey     = "Shop closed, not to scale"
)

// keys explains the marks that the chart uses, and no others.
func (s *sheet) keys() []canvas.Key {
	critical := s.drawCritical
	if s.drawn[loadKey] || s.drawn[heightKey] {
		critical = s.drawCriticalLoad
	}
	keys := []canvas.Key{
		{Text: loadKey, Draw: func(b canvas.Box) {
			eachRun([]float64{0.2, 0.6, 1}, b, func(b canvas.Box, share float64) { s.Fill(b, loaded.Tint(share)) })
		}},
		{Text: heightKey, Draw: func(b canvas.Box) {
			eachRun([]float64{0.2, 0.6, 1}, b, func(b canvas.Box, share float64) { s.Fill(raised(b, share), canvas.FaintInk) })
		}},
		{Text: criticalKey, Draw: critical},
		{Text: setupKey, Draw: s.drawSetup},
		{Text: pauseKey, Draw: func(b canvas.Box) {
			s.drawPause(b, canvas.Ruling)
			eachRun([]float64{1, 0, 0, 1}, b, func(b canvas.Box, _ float64) { s.Fill(b, canvas.Ruling) })
		}},
		{Text: fixedKey, Draw: func(b canvas.Box) { s.Fill(b, canvas.Ruling); s.drawFixed(b, canvas.Ink) }},
		{Text: instantKey, Draw: func(b canvas.Box) { s.drawInstant(b.Centre(), canvas.Paper) }},
		{Text: dueKey, Draw: func(b canvas.Box) { s.drawDue(b.Centre()) }},
		{Text: overdueKey, Draw: func(b canvas.Box) { s.drawOverdue(b, b.Centre().Y+2) }},
		{Text: runKey, Draw: func(b canvas.Box) { s.Fill(raised(b, 0.6), canvas.Ruling); s.drawRunFrame(b) }},
		{Text: blockedKey, Draw: func(b canvas.Box) { s.drawBlocked(b.Inset(0, -3), canvas.Ruling) }},
		{Text: bookedKey, Draw: func(b canvas.Box) { s.drawBooked(b.Inset(1, 3)) }},
		{Text: deadlineKey, Draw: func(b canvas.Box) { s.drawDeadline(b.Centre()) }},
		{Text: brokenKey, Draw: func(b canvas.Box) { s.drawBroken(b.Inset(2, 2)) }},
		{Text: setterKey, Draw: func(b canvas.Box) { s.drawSetter(b, canvas.Ruling) }},
		{Text: reliefKey, Draw: func(b canvas.Box) { s.Fill(b, canvas.Ruling); s.drawRelief(b) }},
		{Text: capacityKey, Draw: func(b canvas.Box) { s.drawAmount(b, capacityKey) }},
		{Text: limitKey, Draw: s.drawLimit},
		{Text: stockKey, Draw: func(b canvas.Box) { s.drawAmount(b, stockKey) }},
		{Text: excessKey, Draw: func(b canvas.Box) { s.drawAmount(b, excessKey) }},
		{Text: closedKey, Draw: func(b canvas.Box) { s.Fill(b, offShift) }},
		{Text: downtimeKey, Draw: func(b canvas.Box) { s.Fill(b, downtime) }},
		{Text: foldKey, Draw: func(b canvas.Box) { s.drawFold(b.Inset(4, 0)) }},
	}
	keys = slices.DeleteFunc(keys, func(k canvas.Key) bool { return !s.drawn[k.Text] })
	for i := range keys {
		if keys[i].Text == criticalKey {
			keys[i].Text = s.chainKey()
		}
		if keys[i].Text == brokenKey {
			keys[i].Text = s.brokenKey()
		}
	}
	return keys
}

func (b *board) brokenKey() string {
	if b.faults > 0 {
		return faultKey
	}
	return brokenKey
}

// colourKeys explains the colours. Jobs are left out if the table of due dates has them all, or
// if there are too many.
func (s *sheet) colourKeys(listed int) (keys []canvas.Key) {
	add := func(text string, look swatch) {
		keys = append(keys, canvas.Key{Text: text, Draw: func(b canvas.Box) { s.paint(b, look, "") }})
	}
	if s.scheme.by != ByJob {
		for _, look := range s.scheme.swatches {
			add(look.text, look)
		}
	} else if listed < len(s.jobs) && len(s.jobs) <= maxListed {
		for j := range s.jobs {
			add(s.jobs[j].name, jobSwatch(j))
		}
	}
	return keys
}
