package cluster

import (
	"bytes"
	"context"
	"slices"
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// addShop adds a shop as native JSON, without its name, which no search may see, and in plain
// ticks, so that a worker's times are the client's whatever the units.
func (f files) addShop(shop *jobshop.Shop) (string, error) {
	var b bytes.Buffer
	if err := format.Write(&b, shop.WithName("").WithUnits(jobshop.Units{}), format.JSON); err != nil {
		return "", err
	}
	if b.Len() > maxPayloadBytes {
		return "", invalidf("the shop takes %d MiB as JSON, and the limit is %d MiB", b.Len()>>20, maxPayloadBytes>>20)
	}
	return f.add(b.Bytes()), nil
}

// shopCache keeps the latest shops, so that a process fetches and holds each once for all its
// workers and tasks.
type shopCache struct {
	mu     sync.Mutex
	recent []cachedShop // the oldest first
}

type cachedShop struct {
	digest string
	shop   *jobshop.Shop
}

func (c *shopCache) get(ctx context.Context, w *workspace, digest string) (*jobshop.Shop, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.recent, func(s cachedShop) bool { return s.digest == digest }); i >= 0 {
		return c.recent[i].shop, nil
	}
	data, err := w.getFile(ctx, digest, maxPayloadBytes)
	if err != nil {
		return nil, err
	}
	shop, err := format.Read(bytes.NewReader(data), format.WithLayout(format.JSON))
	if err != nil {
		return nil, err
	}
	const mostShops, mostOperations = 64, 1_000_000
	keep, operations := len(c.recent), shop.NumOperations()
	for keep > max(0, len(c.recent)-mostShops) && operations+c.recent[keep-1].shop.NumOperations() <= mostOperations {
		keep--
		operations += c.recent[keep].shop.NumOperations()
	}
	c.recent = append(slices.Delete(c.recent, 0, keep), cachedShop{digest, shop})
	return shop, nil
}
