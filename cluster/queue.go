package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// The names of layout 1. A release that changes what they hold uses new names beside them.
const (
	queueName    = "JOBSHOP_V1_TASKS"
	consumerName = "workers"
	taskPrefix   = "jobshop.v1.task."   // then the workspace and the task's number
	reportPrefix = "jobshop.v1.report." // then the workspace
	fullPrefix   = "jobshop.v1.full."   // then the workspace
	gonePrefix   = "jobshop.v1.gone."   // then the workspace
	holderPrefix = "jobshop.v1.holder." // then the workspace and the task's number
	pingSubject  = "jobshop.v1.ping"
	bucketPrefix = "jobshop-v1-" // then the workspace

	// The streams behind a workspace's buckets.
	entriesPrefix = "KV_" + bucketPrefix
	objectsPrefix = "OBJ_" + bucketPrefix
)

const (
	queueBytes   = 64 << 20
	defaultLease = 30 * time.Second
	minLease     = time.Second
)

var errQueueFull = errors.New("the queue of tasks is full")

// queue is the one stream from which all workers take their tasks. Each task has a subject of its
// own that holds one message, so a task that is queued already cannot be queued again.
type queue struct {
	stream   jetstream.Stream
	consumer jetstream.Consumer
	lease    time.Duration // the consumer's acknowledgement wait
}

// openQueue creates what is missing, and leaves an operator's changes to the rest alone.
func openQueue(ctx context.Context, js jetstream.JetStream, replicas int) (*queue, error) {
	stream, err := js.Stream(ctx, queueName)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = js.CreateStream(ctx, queueConfig(replicas))
	} else if err == nil {
		err = addReplicas(ctx, js, stream, replicas)
	}
	if err != nil {
		return nil, err
	}
	consumer, err := stream.Consumer(ctx, consumerName)
	if errors.Is(err, jetstream.ErrConsumerNotFound) {
		const tooManyPending = 10121 // for the account, whose own limit then applies
		config := consumerConfig(defaultLease)
		if consumer, err = stream.CreateConsumer(ctx, config); refused(err, refusal{code: tooManyPending}) {
			config.MaxAckPending = 0
			consumer, err = stream.CreateConsumer(ctx, config)
		}
	}
	if err != nil {
		return nil, err
	}
	return &queue{stream, consumer, max(minLease, consumer.CachedInfo().Config.AckWait)}, nil
}

// addReplicas raises the number of a stream's copies. It never lowers it, since others count on them.
func addReplicas(ctx context.Context, js jetstream.JetStream, stream jetstream.Stream, replicas int) error {
	config := stream.CachedInfo().Config
	if max(1, config.Replicas) >= replicas {
		return nil
	}
	config.Replicas = replicas
	config.AllowDirect = false // a copy that lags must not answer
	if _, err := js.UpdateStream(ctx, config); err != nil {
		return fmt.Errorf("keeping %d copies of %s: %w", replicas, config.Name, err)
	}
	return nil
}

func queueConfig(replicas int) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name: queueName, Subjects: []string{taskPrefix + ">"}, Replicas: replicas,
		Retention: jetstream.WorkQueuePolicy, Storage: jetstream.FileStorage,
		MaxBytes: queueBytes, MaxMsgSize: 2 * maxTaskBytes, MaxMsgsPerSubject: 1,
		Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	}
}

func consumerConfig(lease time.Duration) jetstream.ConsumerConfig {
	const mostWorkers = 1 << 17
	return jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: lease,
		MaxDeliver: -1, MaxWaiting: mostWorkers, MaxAckPending: mostWorkers,
	}
}

func (c *Client) openQueue(ctx context.Context) error {
	q, err := openQueue(ctx, c.js, c.replicas)
	if err == nil {
		c.queue.Store(q)
	}
	return err
}

func (c *Client) lease() time.Duration { return c.queue.Load().lease }

// ticket names a task: its workspace, and its number there.
type ticket struct {
	workspace string
	number    int
}

func (t ticket) subject() string { return taskPrefix + t.workspace + "." + strconv.Itoa(t.number) }

func parseTicket(subject string) (ticket, bool) {
	workspace, text, _ := strings.Cut(strings.TrimPrefix(subject, taskPrefix), ".")
	number, err := strconv.Atoi(text)
	return ticket{workspace, number}, err == nil && number >= 0 && validName(workspace)
}

// enqueue queues a task, unless it is there already. The server drops a message whose ID it has
// seen lately, even if that task is long done, so each occasion to queue a task has its own name.
func (c *Client) enqueue(ctx context.Context, t ticket, data []byte, occasion string) error {
	_, err := c.js.Publish(ctx, t.subject(), data, jetstream.WithMsgID(fmt.Sprint(t.workspace, ".", t.number, ".", occasion)))
	switch {
	case refused(err, refusal{storeFailed, "per subject"}):
		return nil
	case refused(err, refusal{storeFailed, "maximum"}):
		return errQueueFull
	case errors.Is(err, nats.ErrMaxPayload):
		return fmt.Errorf("a task has %d bytes, too many for the server's max_payload of %d: %w", len(data), c.conn.MaxPayload(), err)
	}
	return markFull(err)
}

// queued returns the numbers of a workspace's tasks that wait for a worker or are held by one.
func (c *Client) queued(ctx context.Context, workspace string) (map[int]bool, error) {
	counts, err := c.countMessages(ctx, queueName, taskPrefix+workspace+".*")
	numbers := make(map[int]bool, len(counts))
	for subject := range counts {
		if t, ok := parseTicket(subject); ok {
			numbers[t.number] = true
		}
	}
	return numbers, err
}

// countMessages returns how many messages a stream holds on each subject that matches a filter.
func (c *Client) countMessages(ctx context.Context, name, filter string) (map[string]uint64, error) {
	stream, err := c.js.Stream(ctx, name) // Info changes its handle, so it gets its own
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return nil, err
	}
	return info.State.Subjects, nil
}
