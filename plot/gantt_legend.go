package plot

import "slices"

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
func (s *sheet) keys() []key {
	critical := s.drawCritical
	if s.drawn[loadKey] {
		critical = s.drawCriticalLoad
	}
	keys := []key{
		{loadKey, func(b box) {
			eachRun([]float64{0.2, 0.6, 1}, b, func(b box, share float64) { s.fill(b, loaded.tint(share)) })
		}},
		{criticalKey, critical},
		{setupKey, s.drawSetup},
		{pauseKey, func(b box) {
			s.drawPause(b, ruling)
			eachRun([]float64{1, 0, 0, 1}, b, func(b box, _ float64) { s.fill(b, ruling) })
		}},
		{fixedKey, func(b box) { s.fill(b, ruling); s.drawFixed(b, ink) }},
		{instantKey, func(b box) { s.drawInstant(b.centre(), paper) }},
		{dueKey, func(b box) { s.drawDue(b.centre()) }},
		{overdueKey, func(b box) { s.drawOverdue(b, b.centre().y+2) }},
		{closedKey, func(b box) { s.fill(b, offShift) }},
		{downtimeKey, func(b box) { s.fill(b, downtime) }},
		{foldKey, func(b box) { s.drawFold(b.inset(4, 0)) }},
	}
	return slices.DeleteFunc(keys, func(k key) bool { return !s.drawn[k.text] })
}

func (s *sheet) jobKeys() []key {
	keys := make([]key, len(s.jobs))
	for j := range keys {
		keys[j] = key{s.jobs[j].name, func(b box) { s.fill(b, jobColour(j)) }}
	}
	return keys
}
