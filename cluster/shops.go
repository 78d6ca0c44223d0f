package cluster

import (
	"bytes"
	"context"
	"slices"
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// storedShop names a shop's files. Only a replanned one has a history.
type storedShop struct{ shop, history string }

// addShop adds a shop as native JSON, without its name, which no search may see, and in plain
// ticks, so that a worker's times are the client's whatever the units and the time zone.
func (f files) addShop(shop *jobshop.Shop) (stored storedShop, _ error) {
	bare, err := jobshop.ShopOf(unlabelled{shop})
	if err != nil {
		return stored, err
	}
	var b bytes.Buffer
	if err := format.Write(&b, bare, format.JSON); err != nil {
		return stored, err
	}
	if b.Len() > maxPayloadBytes {
		return stored, invalidf("the shop takes %d MiB as JSON, and the limit is %d MiB", b.Len()>>20, maxPayloadBytes>>20)
	}
	if h := flat.Of(shop).History; h != nil {
		stored.history = f.add(encode(&history{wireVersion, *h}))
	}
	stored.shop = f.add(b.Bytes())
	return stored, nil
}

// unlabelled is a shop without the planner's labels and step numbers, which bear
// on no schedule. A batch is known by its shops' files, so those hold nothing that is only shown.
type unlabelled struct{ *jobshop.Shop }

func (u unlabelled) Job(j int) jobshop.Job {
	job := u.Shop.Job(j)
	job.Labels = nil
	for k := range job.Operations {
		job.Operations[k].Step, job.Operations[k].Labels = "", nil
	}
	return job
}

func (w *workspace) getShop(ctx context.Context, stored storedShop) (*jobshop.Shop, error) {
	data, err := w.getFile(ctx, stored.shop, maxPayloadBytes)
	if err != nil {
		return nil, err
	}
	shop, err := format.Read(bytes.NewReader(data), format.WithLayout(format.JSON))
	if err != nil || stored.history == "" {
		return shop, err
	}
	if data, err = w.getFile(ctx, stored.history, maxPayloadBytes); err != nil {
		return nil, err
	}
	var h history
	if err := decode(data, maxPayloadBytes, &h); err != nil {
		return nil, err
	}
	if err := flat.Of(shop).Resume(&h.History); err != nil {
		return nil, invalidf("%v", err)
	}
	return shop, nil
}

// shopCache keeps the latest shops, so that a process fetches and holds each once for all its
// workers and tasks.
type shopCache struct {
	mu     sync.Mutex
	recent []cachedShop // the oldest first
}

type cachedShop struct {
	stored storedShop
	shop   *jobshop.Shop
}

func (c *shopCache) get(ctx context.Context, w *workspace, stored storedShop) (*jobshop.Shop, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.recent, func(s cachedShop) bool { return s.stored == stored }); i >= 0 {
		return c.recent[i].shop, nil
	}
	shop, err := w.getShop(ctx, stored)
	if err != nil {
		return nil, err
	}
	const mostShops, mostOperations = 64, 1_000_000
	keep, operations := len(c.recent), shop.NumOperations()
	for keep > max(0, len(c.recent)-mostShops) && operations+c.recent[keep-1].shop.NumOperations() <= mostOperations {
		keep--
		operations += c.recent[keep].shop.NumOperations()
	}
	c.recent = append(slices.Delete(c.recent, 0, keep), cachedShop{stored, shop})
	return shop, nil
}
