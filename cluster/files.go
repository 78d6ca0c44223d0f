package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

// files holds the shops and starting schedules that tasks name: compressed, and under the digest
// of their plain content, so each is stored once and can be cached without fear.
type files map[string][]byte

func (f files) add(data []byte) string {
	name := digest(data)
	if f[name] == nil {
		f[name] = compress(data)
	}
	return name
}

func (f files) addSchedules(schedules ...*jobshop.Timetable) []string {
	var names []string
	for _, t := range schedules {
		names = append(names, f.add(packSchedule(t)))
	}
	return names
}

// putFiles stores the files that the workspace lacks, or has only a part of.
func (w *workspace) putFiles(ctx context.Context, files files) error {
	for name, data := range files {
		whole, err := w.objectIsWhole(ctx, name)
		if err == nil && !whole {
			err = w.putObject(ctx, name, data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *workspace) getFile(ctx context.Context, name string, limit int) ([]byte, error) {
	const gzipOverhead = 1 << 10
	data, err := w.getObject(ctx, name, limit+gzipOverhead)
	if err == nil {
		data, err = decompress(data, limit)
	}
	if err == nil && digest(data) != name {
		return nil, invalidf("the file %s does not match its digest", name)
	}
	return data, err
}

// objectSize is -1 for an object that is not there.
func (w *workspace) objectSize(ctx context.Context, name string) (size int, err error) {
	err = w.ask(ctx, func(ctx context.Context) error {
		info, err := w.objects.GetInfo(ctx, name)
		switch {
		case errors.Is(err, jetstream.ErrObjectNotFound):
			size = -1
		case err != nil:
			return err
		case info.Opts != nil && info.Opts.Link != nil:
			return invalidf("the file %s is a link", name)
		default:
			size = int(min(info.Size, 1<<30))
		}
		return nil
	})
	return size, err
}

// objectIsWhole counts an object's chunks. They are sent without waiting for receipts, so a write
// that failed can leave an object's description without them.
func (w *workspace) objectIsWhole(ctx context.Context, name string) (whole bool, err error) {
	err = w.ask(ctx, func(ctx context.Context) error {
		object, err := w.objects.GetInfo(ctx, name)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		chunks := "$O." + bucketPrefix + w.name + ".C." + object.NUID
		counts, err := w.countMessages(ctx, objectsPrefix+w.name, chunks)
		whole = counts[chunks] == uint64(object.Chunks)
		return err
	})
	return whole, err
}

// messageRoom is what the server's max_payload leaves of a message beside its headers and envelope.
func (c *Client) messageRoom() int {
	const envelope = 384
	most := int(c.conn.MaxPayload())
	return max(most-envelope, most/4, 1)
}

// transferTimeout allows for a link as slow as 100 kB/s.
func transferTimeout(size int) time.Duration {
	return requestTimeout + time.Duration(size)*10*time.Microsecond
}

func (w *workspace) putObject(ctx context.Context, name string, data []byte) error {
	return w.use(ctx, func() error {
		return w.attempt(ctx, transferTimeout(len(data)), func(ctx context.Context) error {
			options := &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(maxChunkBytes, w.messageRoom()))}
			_, err := w.objects.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: options}, bytes.NewReader(data))
			return err
		})
	})
}

// getObject reads an object of at most limit bytes. One that is not there gives errGone.
func (w *workspace) getObject(ctx context.Context, name string, limit int) (data []byte, err error) {
	err = w.use(ctx, func() error {
		size, err := w.objectSize(ctx, name)
		switch {
		case err != nil:
			return err
		case size < 0:
			return errGone
		case size > limit:
			return invalidf("the file %s has %d bytes, and the limit is %d", name, size, limit)
		}
		return w.attempt(ctx, transferTimeout(size), func(ctx context.Context) error {
			data, err = w.readObject(ctx, name, limit)
			return err
		})
	})
	return data, err
}

func (w *workspace) readObject(ctx context.Context, name string, limit int) ([]byte, error) {
	object, err := w.objects.Get(restless{ctx}, name)
	if err != nil {
		return nil, err
	}
	defer object.Close()
	data, err := io.ReadAll(io.LimitReader(object, int64(limit)+1))
	switch {
	case ctx.Err() != nil: // a read that is cut short looks like damage
		return nil, ctx.Err()
	case len(data) > limit || errors.Is(err, jetstream.ErrDigestMismatch):
		return nil, invalidf("the file %s is damaged", name)
	}
	return data, err
}

// restless is a context whose deadline always seems near. An object's reader that waits for a chunk
// notices a cancellation only when the deadline wakes it, and otherwise waits on.
type restless struct{ context.Context }

func (restless) Deadline() (time.Time, bool) { return time.Now().Add(minPause), true }

// wrap packs a schedule, and stores it under the given name if it is too large for an entry.
func (w *workspace) wrap(ctx context.Context, t *jobshop.Timetable, object string) (parcel, error) {
	data := packSchedule(t)
	if len(data) <= min(maxInlineBytes, w.messageRoom()/4*3) { // in base 64
		return parcel{Data: data}, nil
	}
	return parcel{Object: object}, w.putObject(ctx, object, data)
}

// unwrap returns the schedule in a parcel, if it breaks no rule but hard limits.
func (w *workspace) unwrap(ctx context.Context, shop *jobshop.Shop, p parcel) (*jobshop.Timetable, error) {
	if p.Object == "" {
		return unpackSchedule(shop, p.Data)
	}
	if !validName(p.Object) {
		return nil, invalidf("a schedule is said to be in the file %q", p.Object)
	}
	data, err := w.getObject(ctx, p.Object, maxPackedBytes(shop))
	if errors.Is(err, errGone) && !w.gone(ctx) {
		return nil, invalidf("a schedule is said to be in the file %s, which does not exist", p.Object)
	} else if err != nil {
		return nil, err
	}
	return unpackSchedule(shop, data)
}

func eliteKey(island string) string { return "elite." + island }

// putElite replaces an island's elite with its n-th one.
func (w *workspace) putElite(ctx context.Context, island string, n int, t *jobshop.Timetable) error {
	const kept = 3 // so that an object is not replaced under someone who reads it
	p, err := w.wrap(ctx, t, fmt.Sprint("elite-", island, "-", n%kept))
	if err != nil {
		return err
	}
	return w.ask(ctx, func(ctx context.Context) error {
		_, err := w.entries.Put(ctx, eliteKey(island), encode(&elite{wireVersion, p}))
		return err
	})
}

func (w *workspace) getElite(ctx context.Context, island string, shop *jobshop.Shop) (*jobshop.Timetable, error) {
	entry, err := w.get(ctx, eliteKey(island))
	if err != nil {
		return nil, err
	} else if entry == nil {
		return nil, errGone
	}
	var e elite
	if err := decode(entry.Value(), maxEntryBytes, &e); err != nil {
		return nil, err
	}
	return w.unwrap(ctx, shop, e.Schedule)
}
