package textfile_test

import (
	"strings"
	"testing"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

const psplib = `************************************************************************
file with basedata            : own.bas
initial value random generator: 1
************************************************************************
projects                      :  1
jobs (incl. supersource/sink ):  4
horizon                       :  20
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
************************************************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0        5        1        5
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        3          1           4
   3        1          1           4
   4        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2  N 1
------------------------------------------------------------------------
  1      1     0       0    0    0
  2      1     1       9    0    0
         2     3       2    1    7
         3     6       0    2    0
  3      1     5       3    0    0
  4      1     0       0    0    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  R 2  N 1
    4    2    8
************************************************************************
`

const psplibShop = `{"version": 1,
 "machines": [{"name": "R1", "capacity": 4}, {"name": "R2", "capacity": 2}, {"name": "no resource", "capacity": 4}],
 "materials": [{"name": "N1", "stock": 8}],
 "jobs": [{"name": "J1", "operations": [{"modes": [{"machine": "no resource", "duration": 0}]}]},
  {"name": "J2", "after": ["J1"], "operations": [
   {"route": "mode 2", "size": 2, "takes": {"N1": 7}, "modes": [{"machine": "R1", "duration": 3, "needs": [{"among": ["R2"], "amount": 1}]}]},
   {"route": "mode 3", "size": 2, "modes": [{"machine": "R2", "duration": 6}]}]},
  {"name": "J3", "after": ["J1"], "operations": [{"size": 3, "modes": [{"machine": "R1", "duration": 5}]}]},
  {"name": "J4", "after": ["J2", "J3"], "operations": [{"modes": [{"machine": "no resource", "duration": 0}]}]}]}`

const patterson = "3 2\n4 2\n0 0 0 2 2\n 3\n3 2 1 0\n5 0 2 0\n"

const pattersonShop = `{"version": 1,
 "machines": [{"name": "R1", "capacity": 4}, {"name": "R2", "capacity": 2}, {"name": "no resource", "capacity": 3}],
 "jobs": [{"name": "J1", "operations": [{"modes": [{"machine": "no resource", "duration": 0}]}]},
  {"name": "J2", "after": ["J1"], "operations": [{"size": 2, "modes": [{"machine": "R1", "duration": 3, "needs": [{"among": ["R2"], "amount": 1}]}]}]},
  {"name": "J3", "after": ["J1"], "operations": [{"size": 2, "modes": [{"machine": "R2", "duration": 5}]}]}]}`

const workers = "2 2 3\n2 1 1 2 1 4 3 5 1 2 1 2 6\n1 2 1 1 2 7 2 1 3 8\n"

const workersShop = `{"version": 1, "machines": [{"name": "M0"}, {"name": "M1"}, {"name": "P0"}, {"name": "P1"}, {"name": "P2"}],
 "jobs": [{"name": "J1", "operations": [
   {"modes": [{"machine": "M0", "duration": 4, "needs": [{"among": ["P0"]}]}, {"machine": "M0", "duration": 5, "needs": [{"among": ["P2"]}]}]},
   {"modes": [{"machine": "M1", "duration": 6, "needs": [{"among": ["P1"]}]}]}]},
  {"name": "J2", "operations": [
   {"modes": [{"machine": "M0", "duration": 7, "needs": [{"among": ["P1"]}]}, {"machine": "M1", "duration": 8, "needs": [{"among": ["P2"]}]}]}]}]}`

func TestProjectsAndWorkersReadLikeTheirJSON(t *testing.T) {
	tabbed := strings.NewReplacer("  ", "\t", "\n", "\r\n", "RESOURCEAV", "RESOURCE AV", "DURATIONS:", "DURATIONS", "R 1", "R1")
	for name, c := range map[string][2]string{
		"PSPLIB":            {psplib, psplibShop},
		"PSPLIB with tabs":  {tabbed.Replace(psplib), psplibShop},
		"Patterson":         {patterson, pattersonShop},
		"Patterson, tabbed": {"\n" + strings.ReplaceAll(patterson, " ", "\t"), pattersonShop},
		"workers":           {workers, workersShop},
		"workers from 0":    {"2 2 3\n2 1 0 2 0 4 2 5 1 1 1 1 6\n1 2 0 1 1 7 1 1 2 8\n", workersShop},
	} {
		t.Run(name, func(t *testing.T) {
			if diff := formattest.Diff(formattest.MustRead(t, c[1]), formattest.MustRead(t, c[0])); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestFaultsInProjectsAndWorkersArePlaced(t *testing.T) {
	edited := func(old, with string) string { return strings.Replace(psplib, old, with, 1) }
	rcp := []format.Option{format.WithFileName("a.RCP")}
	formattest.CheckReadings(t, []formattest.Reading{
		{Name: "successor", File: edited("2   3\n", "2   5\n"), Want: "error: line 19 … successor … 1 to 4"},
		{Name: "short row", File: edited("3    0    0", "3    0"), Want: "error: line 31 … a demand"},
		{Name: "long row", File: edited("3    0    0", "3    0    0 1"), Want: "error: line 31 … too many"},
		{Name: "missing mode", File: edited("2        3 ", "2        4 "), Want: "error: line 31 … mode 4"},
		{Name: "too much", File: edited("3    0    0", "5    0    0"), Want: "error: activity 3 demands more"},
		{Name: "circle", File: edited("4        1          0", "4 1 1 1"), Want: "error: line … J4"},
		{Name: "doubly", File: edited("0   D", "1   D"), Want: "error: line 11 … doubly"},
		{Name: "cut off", File: psplib[:strings.Index(psplib, "RESOURCEAV")], Want: "error: RESOURCEAVAILABILITIES"},
		{Name: "two projects", File: psplib + psplib, Want: "error: second project"},
		{Name: "few activities", File: "4" + patterson[1:], Options: rcp, Want: "error: 4 activities, but only 3"},
		{Name: "many activities", File: patterson + "1 0 0 0\n", Options: rcp, Want: "error: line 7 … more follows"},
		{Name: "person", File: strings.Replace(workers, "3 8", "4 8", 1), Want: `error: line 3 … unknown person "4"`},
	})
}
