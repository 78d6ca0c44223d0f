package cluster

import (
	"fmt"
	"sync"
)

// logger calls an optional function, one call at a time, and from any goroutine.
type logger struct {
	mu     sync.Mutex
	logf   func(format string, args ...any)
	panics relay
}

func (l *logger) printf(format string, args ...any) {
	if l.logf != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.panics.catch(func() { l.logf(format, args...) })
	}
}

// serverLog passes on what an operator should see, and keeps the reason why a start failed.
type serverLog struct {
	logger
	fatal chan error
}

func (l *serverLog) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
		l.printf(format, args...)
	}
}

func (l *serverLog) Errorf(format string, args ...any) { l.printf(format, args...) }
func (l *serverLog) Warnf(format string, args ...any)  { l.printf(format, args...) }
func (*serverLog) Noticef(string, ...any)              {}
func (*serverLog) Debugf(string, ...any)               {}
func (*serverLog) Tracef(string, ...any)               {}
