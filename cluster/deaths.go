package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"
)

// A task comes again for many reasons: its worker died, a server restarted, a message was lost. So
// its deliveries say nothing of deaths. A worker that gets a task again first asks whether another
// still holds it. If none does, it counts its own death in advance, and takes that back if it lives
// to give the task up.

// maxDeaths is how many workers may die on a task that has come again.
const maxDeaths = 5

var (
	errAbandoned = fmt.Errorf("%d workers died on the task", maxDeaths)
	errHeld      = errors.New("another worker holds the task")
)

func deathsKey(number int) string { return "deaths." + strconv.Itoa(number) }

// countDeaths calls perform as the task's holder, with the number of workers that died on it.
func (w *workspace) countDeaths(ctx context.Context, t ticket, again bool, perform func(deaths int) error) error {
	subject := holderPrefix + t.workspace + "." + strconv.Itoa(t.number)
	if again && w.answers(ctx, subject) {
		return errHeld
	}
	holder, err := w.conn.Subscribe(subject, func(m *nats.Msg) {
		_ = m.Respond(nil) // without an answer, the task is only done twice
	})
	if err != nil {
		return err
	}
	defer func() { _ = holder.Unsubscribe() }() // fails only if the connection is closed
	if !again {
		return perform(0)
	}

	entry, err := w.get(ctx, deathsKey(t.number))
	if err != nil {
		return err
	}
	deaths := 0
	if entry != nil {
		deaths, _ = strconv.Atoi(string(entry.Value())) // a damaged count begins anew
	}
	record := func(deaths int) func(context.Context) error {
		return func(ctx context.Context) error {
			_, err := w.entries.PutString(ctx, deathsKey(t.number), strconv.Itoa(deaths))
			return err
		}
	}
	// Work goes on without the count, which a full store may refuse.
	_ = w.attempt(ctx, requestTimeout, record(deaths+1))
	err = perform(deaths)
	if err != nil && !errors.Is(err, errGone) {
		_ = w.part(ctx, record(deaths))
	}
	return err
}

func (c *Client) answers(ctx context.Context, subject string) bool {
	return c.attempt(ctx, c.lease()/3, func(ctx context.Context) error {
		_, err := c.conn.RequestWithContext(ctx, subject, nil)
		return err
	}) == nil
}
