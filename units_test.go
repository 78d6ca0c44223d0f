package jobshop_test

import (
	"math"
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// local returns a date such as "2027-03-27 06:00" in a zone.
func local(t rapid.TB, zone, date string) time.Time {
	t.Helper()
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	moment, err := time.ParseInLocation("2006-01-02 15:04", date, location)
	if err != nil {
		t.Fatal(err)
	}
	return moment
}

func TestConversionsRoundAsTheySay(t *testing.T) {
	origin := local(t, "Europe/Berlin", "2027-03-27 00:00")
	u := jobshop.Units{Unit: time.Hour, Decimals: 1, Origin: origin}
	after, before := origin.Add(7*time.Minute), origin.Add(-7*time.Minute)
	for name, c := range map[string]struct{ got, want int64 }{
		"a length":             {u.Length(7 * time.Minute), 2},
		"a whole length":       {u.Length(12 * time.Minute), 2},
		"a negative length":    {u.Length(-7 * time.Minute), -1},
		"at":                   {u.At(after), 1},
		"at, in the past":      {u.At(before), -2},
		"from":                 {u.From(after), 2},
		"from, in the past":    {u.From(before), 0},
		"between, its start":   {u.Between(before, after).Start, 0},
		"between, its end":     {u.Between(before, after).End, 2},
		"a duration":           {int64(u.Duration(-3)), int64(-18 * time.Minute)},
		"over a clock change":  {u.At(local(t, "Europe/Berlin", "2027-03-29 00:00")), 470},
		"after 400 years":      {u.At(origin.AddDate(400, 0, 0)), 146097 * 240},
		"the longest duration": {int64(u.Duration(math.MaxInt64)), math.MaxInt64},
		"the farthest tick":    {jobshop.Units{Unit: 1, Origin: origin}.At(time.Time{}), math.MinInt64},
		"without a unit":       {jobshop.Units{}.Length(time.Hour), math.MaxInt64},
		"without an origin":    {jobshop.Units{Unit: time.Hour}.From(origin), math.MaxInt64},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", name, c.got, c.want)
		}
	}
	if got := u.Time(470).Format(time.RFC3339); got != "2027-03-29T00:00:00+02:00" {
		t.Errorf("tick 470 is %s", got)
	}
	if !u.Time(math.MaxInt64).After(u.Time(1e9)) || !u.Time(math.MinInt64).Before(u.Time(-1e9)) {
		t.Error("the farthest times overflow")
	}
}

func TestTicksComeBackFromTimesAndDurations(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		u := jobshop.Units{
			Unit: time.Duration(rapid.Int64Range(1, 3600).Draw(t, "seconds")) * time.Second, Decimals: rapid.IntRange(0, 9).Draw(t, "decimals"),
			Origin: time.Unix(rapid.Int64Range(0, 4e9).Draw(t, "origin"), rapid.Int64Range(0, 1e9).Draw(t, "nanoseconds")),
		}
		far, near := rapid.Int64Range(0, 1e12).Draw(t, "far"), rapid.Int64Range(-1e6, 1e6).Draw(t, "near")
		if u.At(u.Time(-far)) != -far || u.From(u.Time(far)) != far || u.Length(u.Duration(near)) != near {
			t.Fatal("the ticks have changed")
		}
	})
}
