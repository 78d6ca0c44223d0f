package plot

import (
	"slices"

	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// The legend's entries.
const (
	loadKey     = "Load, from idle to busy"
	criticalKey = "Critical path"
	setupKey    = "Setup"
	pauseKey    = "Paused"
	fixedKey    = "Fixed"
	instantKey  = "Takes no time"
	dueKey      = "Due date"
	overdueKey  = "Past due"
	closedKey   = "Closed"
	downtimeKey = "Downtime"
	foldKey     = "Shop closed, not to scale"
)

// keys explains the marks that the chart uses, and no others.
func (s *sheet) keys() []canvas.Key {
	critical := s.drawCritical
	if s.drawn[loadKey] {
		critical = s.drawCriticalLoad
	}
	keys := []canvas.Key{
		{Text: loadKey, Draw: func(b canvas.Box) {
			eachRun([]float64{0.2, 0.6, 1}, b, func(b canvas.Box, share float64) { s.Fill(b, loaded.Tint(share)) })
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
		{Text: closedKey, Draw: func(b canvas.Box) { s.Fill(b, offShift) }},
		{Text: downtimeKey, Draw: func(b canvas.Box) { s.Fill(b, downtime) }},
		{Text: foldKey, Draw: func(b canvas.Box) { s.drawFold(b.Inset(4, 0)) }},
	}
	return slices.DeleteFunc(keys, func(k canvas.Key) bool { return !s.drawn[k.Text] })
}

func (s *sheet) jobKeys() []canvas.Key {
	keys := make([]canvas.Key, len(s.jobs))
	for j := range keys {
		keys[j] = canvas.Key{Text: s.jobs[j].name, Draw: func(b canvas.Box) { s.Fill(b, jobColour(j)) }}
	}
	return keys
}
