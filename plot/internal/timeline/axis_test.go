package timeline

import (
	"fmt"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/jobshop/jobshop"
)

var monday = time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)

func between(start, end int64) span { return span{Start: start, End: end} }

// hoursFrom returns units of an hour from a date in a time zone.
func hoursFrom(t *testing.T, date, zone string) jobshop.Units {
	t.Helper()
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	origin, err := time.ParseInLocation("2006-01-02 15:04", date, location)
	if err != nil {
		t.Fatal(err)
	}
	return jobshop.Units{Unit: time.Hour, Origin: origin}
}

func TestNotchesFollowTheWallClock(t *testing.T) {
	hourly, daily, monthly := DateStep{Seconds: hour, Layout: "15:04"}, DateStep{Seconds: day, Layout: "Mon"}, DateStep{Months: 1, Layout: "Jan"}
	for _, c := range []struct {
		date, zone string
		step       DateStep
		to         int64
		closed     []span
		want       string
	}{
		{"2027-03-28 00:00", "Europe/Berlin", hourly, 3, nil, "00:00=0 01:00=1 03:00=2 04:00=3"},
		{"2027-10-31 01:00", "Europe/Berlin", hourly, 3, nil, "01:00=0 02:00=1 02:00=2 03:00=3"},
		{"2027-10-03 01:00", "Australia/Lord_Howe", hourly, 3, nil, "01:00=0 03:00=1.5 04:00=2.5"},
		{"2027-03-27 00:00", "Europe/Berlin", daily, 72, nil, "Sat=0 Sun=24 Mon=47 Tue=71"},
		{"2027-09-04 00:00", "America/Santiago", daily, 48, nil, "Sat=0 Sun=24 Mon=47"}, // Sunday begins at 1:00
		{"2027-04-03 00:00", "America/Santiago", daily, 50, nil, "Sat=0 Sun=25 Mon=49"}, // Saturday has 23:00 twice
		{"2027-10-30 00:00", "Europe/Berlin", monthly, 60, []span{between(8, 40)}, "Oct=-696 Nov=49"},
		{"2040-12-30 00:00", "Europe/Berlin", daily, 48, nil, "Sun=0 Mon=24 Tue=48"},
	} {
		var got []string
		for _, n := range c.step.notches(NewClock(hoursFrom(t, c.date, c.zone), c.to), NewScale(0, c.to, c.closed)) {
			got = append(got, fmt.Sprint(n.Text, "=", n.At))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("from %s in %s:\n got %s\nwant %s", c.date, c.zone, got, c.want)
		}
	}
}

func TestMomentsNameTheZoneOfARepeatedHour(t *testing.T) {
	clock := NewClock(hoursFrom(t, "2027-10-31 01:30", "Europe/Berlin"), 3)
	for tick, want := range []string{"01:30", "02:30 CEST", "02:30 CET", "03:30"} {
		if got := clock.Moment(int64(tick)); got != "Sun 31 Oct 2027 "+want {
			t.Errorf("after %d hours it is %s, want %s", tick, got, want)
		}
	}
}

func TestAxis(t *testing.T) {
	dated := func(unit time.Duration) jobshop.Units { return jobshop.Units{Unit: unit, Origin: monday} }
	kolkata := time.Date(2027, time.March, 1, 7, 30, 0, 0, time.FixedZone("", 5*hour+30*minute))
	weekend := []span{between(0, 8), between(16, 32), between(40, 56), between(64, 80), between(88, 104), between(112, 176)}
	for _, c := range []struct {
		units  jobshop.Units
		to     int64
		closed []span
		want   string
	}{
		{jobshop.Units{}, 55, nil, "0, 10, 20, 30, 40, 50"},
		{jobshop.Units{}, 3, nil, "0, 1, 2, 3"},
		{jobshop.Units{Decimals: 2}, 325, nil, "0, 0.5, 1, 1.5, 2, 2.5, 3"},
		{jobshop.Units{}, 1e6 + 10, []span{between(10, 1e6)}, "0, 5, 1000000, 1000005, 1000010"},
		{jobshop.Units{Unit: time.Minute, Origin: kolkata}, 240, nil, "Mon 1 Mar, 07:30, 08:00, 08:30, 09:00, 09:30, 10:00, 10:30, 11:00, 11:30"},
		{dated(time.Hour), 40, nil, "Mon 1 Mar, Tue 2 Mar, 00:00, 06:00, 12:00, 18:00, 00:00, 06:00, 12:00"},
		{dated(time.Hour), 184, weekend, "March 2027, Mon 1, Tue 2, Wed 3, Thu 4, Fri 5, Mon 8"},
		{dated(24 * time.Hour), 35, nil, "March 2027, April 2027, 1 Mar, 8 Mar, 15 Mar, 22 Mar, 29 Mar, 5 Apr"},
		{dated(24 * time.Hour), 450, nil, "2027, 2028, Apr, Jul, Oct, Jan, Apr"},
		{dated(24 * time.Hour), 1500, nil, "2028, 2029, 2030, 2031"},
		{dated(24 * time.Hour), 4e6, nil, "0, 1000000, 2000000, 3000000, 4000000"}, // past the year 9999
	} {
		notches, headings := Axis(NewClock(c.units, c.to), NewScale(0, c.to, c.closed), 60, 1)
		var labels []string
		for _, h := range headings {
			labels = append(labels, h.text)
		}
		for _, n := range notches {
			labels = append(labels, n.Text)
		}
		if got := strings.Join(labels, ", "); got != c.want {
			t.Errorf("to %d:\n got %s\nwant %s", c.to, got, c.want)
		}
	}
}

func TestClock(t *testing.T) {
	for _, c := range []struct {
		units          jobshop.Units
		moment, length string
	}{
		{jobshop.Units{}, "150", "150"},
		{jobshop.Units{Decimals: 2, Unit: time.Hour}, "1.5", "1.5 h"},
		{jobshop.Units{Unit: time.Minute}, "150", "150 min"},
		{jobshop.Units{Unit: 15 * time.Minute}, "150", "150 × 15m0s"},
		{jobshop.Units{Unit: time.Minute, Origin: monday}, "Mon 1 Mar 2027 02:30", "2 h 30 min"},
		{jobshop.Units{Decimals: 2, Unit: time.Second, Origin: monday}, "Mon 1 Mar 2027 00:00:01.5", "1.5 s"},
	} {
		if clock := NewClock(c.units, 150); clock.Moment(150) != c.moment || clock.Length(150) != c.length {
			t.Errorf("got %q and %q, want %q and %q", clock.Moment(150), clock.Length(150), c.moment, c.length)
		}
	}
}
