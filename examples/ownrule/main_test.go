package main

import (
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func Example_twoOrders() {
	twoOrders()
	// Output:
	// peanut bars mix on line 1, 2027-03-01 00:00 to 03:00
	// oat bars mix on line 2, 2027-03-02 00:00 to 02:00
}

func TestTheRuleCostsLittleAmongTwoHundred(t *testing.T) {
	var makespans []time.Duration
	for line := range strings.Lines(testkit.Stdout(t, twoHundredOrders)) {
		_, text, _ := strings.Cut(strings.TrimSpace(line), ": ")
		makespan, err := time.ParseDuration(text)
		if err != nil {
			t.Fatal(err)
		}
		makespans = append(makespans, makespan)
	}
	t.Log(makespans)
	if len(makespans) != 2 || makespans[1] > makespans[0]+makespans[0]/20 {
		t.Errorf("the makespans without and with the rule are %v", makespans)
	}
}
