package cluster

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go/jetstream"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestPackedSchedulesComeBack(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := anyplan.Shop(t)
		want := anyplan.Of(t, shop)
		data := packSchedule(want)
		if diff := cmp.Diff(slots(want), slots(must(unpackSchedule(shop, data)))); diff != "" || len(data) > maxPackedBytes(shop) {
			t.Fatalf("%d bytes (-want +got):\n%s", len(data), diff)
		}
		for _, damaged := range [][]byte{data[:rapid.IntRange(0, len(data)-1).Draw(t, "cut")], append(data, 0)} {
			if _, err := unpackSchedule(shop, damaged); !rejected(err) {
				t.Fatalf("%d of %d bytes gave the error %v", len(damaged), len(data), err)
			}
		}
	})
}

func TestSettersHandoversAndAbsencesArePacked(t *testing.T) {
	const press, sam, ines = 0, 1, 2
	machines := []jobshop.Machine{{Setups: []jobshop.Setup{{From: "red", To: "blue", Duration: 3}}, Setters: []int{sam}}, {Downtime: []jobshop.Interval{{Start: 3, End: 5}}}, {}}
	job := func(family string, needs ...jobshop.Need) jobshop.Job {
		return jobshop.Job{Penalty: new(int64(9)), Operations: []jobshop.Operation{
			{Family: family, Modes: []jobshop.Mode{{Machine: press, Duration: 4, Needs: needs}}},
		}}
	}
	shop := must(jobshop.NewShop(machines, []jobshop.Job{job("red", jobshop.Need{Among: []int{sam, ines}, Handover: true}), job("red"), job("blue")}))
	want := jobshop.NewTimetable(shop)
	want.Place(0, 0, jobshop.Placement{Slot: jobshop.Slot{Start: 1, End: 5}, Helpers: []int{sam}, Handovers: []jobshop.Handover{{To: ines, At: 3}}})
	want.Set(1, 0, jobshop.Slot{Machine: jobshop.Absent})
	want.Place(2, 0, jobshop.Placement{Slot: jobshop.Slot{Start: 8, End: 12}, Setter: new(sam)})
	got := must(unpackSchedule(shop, packSchedule(want)))
	for j := range shop.NumJobs() {
		if a, b := want.Placement(j, 0), got.Placement(j, 0); !reflect.DeepEqual(a, b) {
			t.Errorf("job %d went from %+v to %+v", j, a, b)
		}
	}
}

// Without this method, materials and travel times would stay behind.
var _ interface{ Logistics() jobshop.Logistics } = unlabelled{}

func twoByTwo() *jobshop.Shop {
	on := func(machine int, duration int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}
	}
	return must(jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{
		{Operations: []jobshop.Operation{on(0, 3), on(1, 2)}},
		{Operations: []jobshop.Operation{on(1, 4), on(0, 1)}},
	}))
}

func FuzzUnpackSchedule(f *testing.F) {
	shop := twoByTwo()
	f.Add(packSchedule(interleaved(shop)))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := unpackSchedule(shop, data)
		if err != nil && !rejected(err) {
			t.Fatalf("an unmarked error: %v", err)
		}
		if err == nil && jobshop.Makespan(s) < 6 {
			t.Fatalf("accepted a schedule that beats the optimum: %v", slots(s))
		}
	})
}

// version1 holds a file of each message. Every later release must read them: never edit one.
func version1(name string) []byte {
	return must(os.ReadFile(filepath.Join("testdata", "v1", name+".json")))
}

func messages() map[string]message {
	return map[string]message{"task": &task{}, "result": &result{}, "elite": &elite{}, "report": &report{}, "advice": &advice{}, "proof": &proof{}, "history": &history{}}
}

func FuzzDecode(f *testing.F) {
	for name := range messages() {
		f.Add(version1(name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		again := messages()
		for name, m := range messages() {
			if err := decode(data, maxTaskBytes, m); err == nil {
				check(t, decode(encode(m), maxEntryBytes, again[name]))
			} else if !rejected(err) {
				t.Fatalf("an unmarked error: %v", err)
			}
		}
	})
}

func TestVersion1MessagesAreUnchanged(t *testing.T) {
	for name, m := range messages() {
		check(t, decode(version1(name), maxTaskBytes, m))
		if diff := cmp.Diff(string(version1(name)), string(encode(m))+"\n"); diff != "" {
			t.Errorf("%s (-file +written):\n%s", name, diff)
		}
	}
}

// The store is laid out by hand here, as the first release left it: one run done, one queued.
func TestVersion1StoreResumes(t *testing.T) {
	const name, shopFile = "batch-38e34360af8a0af0d73dd35d67f98f6b", "10ade665b0bb13eeb6bff011d8bfa1a0"
	r, ctx := newRig(t, ServerConfig{}), testContext(t)
	js := r.client.js
	must(must(js.Stream(ctx, "JOBSHOP_V1_TASKS")).Consumer(ctx, "workers"))
	entries := must(js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: "jobshop-v1-" + name}))
	objects := must(js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: "jobshop-v1-" + name}))
	must(objects.PutBytes(ctx, shopFile, compress(version1("shop"))))
	must(entries.Put(ctx, "result.0", version1("result")))
	must(js.Publish(ctx, "jobshop.v1.task."+name+".1", version1("task")))
	stop := r.work(1, nil)
	eventually(t, "the queued run is done", func() bool { return len(must(r.client.queued(ctx, name))) == 0 })
	stop()

	got := r.runAll(version1Batch(r.connect(Config{Wait: 1})))
	if got[0].Cost != 10 || got[0].Iterations != 7 || got[1].Cost != 6 {
		t.Errorf("the results are %+v", got)
	}
	r.wantClean()
}

func version1Batch(client *Client) Batch {
	task := Task{
		Shop: twoByTwo(), Algorithm: Algorithm{Name: "tabu", Params: []string{"tenure=5"}},
		Budget: jobshop.Budget{Time: time.Minute, Iterations: 7, Evaluations: 1000}, Target: new(int64(2)), StopAt: new(int64(3)),
	}
	b := Batch{Client: client, Name: "study", Tasks: []Task{task, task}}
	b.Tasks[1].Seed = 1
	return b
}
