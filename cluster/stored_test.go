package cluster

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// The batch holds one finished run of a shop with capacities, materials and setters. Never edit its files.
func TestStoredFactoryBatchOpens(t *testing.T) {
	const bucket, shopFile = "jobshop-v1-batch-fb9c25483f6c34b4876d6b17eb9c9efa", "f8c323bf45c41f9b5ed117bb9a871957"
	path := func(name string) string { return filepath.Join("testdata", "v1-factory", name+".json") }
	r, ctx := newRig(t, ServerConfig{}), testContext(t)
	entries := must(r.client.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: bucket}))
	objects := must(r.client.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: bucket}))
	must(objects.PutBytes(ctx, shopFile, compress(must(os.ReadFile(path("shop"))))))
	must(entries.Put(ctx, "result.0", must(os.ReadFile(path("result")))))

	task := Task{Shop: must(format.ReadFile(path("shop"))), Budget: jobshop.Budget{Iterations: 7}}
	got := r.runAll(Batch{Client: r.connect(Config{Wait: 1}), Name: "factory", Tasks: []Task{task}})[0] // with no worker
	check(t, got.err)
	check(t, jobshop.Validate(got.Schedule))
	if got.Cost != 1911 || got.Iterations != 7 {
		t.Errorf("the run costs %d after %d iterations", got.Cost, got.Iterations)
	}
}
