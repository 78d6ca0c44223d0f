package draft_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
)

// goodTables together use most columns. Those under "" are the operations.
var goodTables = map[format.Table]string{
	"": `Job,Step,Machine,Setup (min),Cycle time (min),Quantity,Operator,Tool,Family,Lag (min),Can pause,Hard deadline,Max wait (min),Drawing
Frame,10,Saw,5,2,10,Sawing,,oak,5,yes,2027-03-20 12:00,,D-1
Frame,20,Drill,10,3,10,Omar,Jig,oak,,no,2027-03-20 12:00,900,D-2
Frame,30,Lathe,0,1,10,Ines,,oak,,no,2027-03-20 12:00,,D-3
Door,10,Drill,5,4,20,Ines,Jig,pine,10,yes,2027-03-21 12:00,,D-4
Door,20,Saw,15,1,20,Omar,,pine,,yes,2027-03-21 12:00,,D-5`,
	format.Jobs:     "Job,Release,Due,Weight\nFrame,2027-03-01 09:00,2027-03-02 12:00,2\nDoor,2027-03-01 10:00,2027-03-03 12:00,3",
	format.Machines: "Machine,Skills,Ready\nSaw,,2027-03-01 09:00\nDrill,,\nLathe,,\nJig,,\nInes,Sawing,\nOmar,Sawing,",
	format.Setups:   "Machine,From,To,Duration (min)\nSaw,oak,pine,7\nSaw,pine,oak,9\nDrill,oak,pine,4",
	format.Downtime: "Machine,Start,End\nSaw,2027-03-02 08:00,2027-03-02 10:00\nOmar,2027-03-03 08:00,2027-03-03 16:00",
	format.Shifts:   "Name,Days,Start,End,Break\nInes,Mon-Fri,06:00,14:00,10:00-10:30\nOmar,Mon-Fri,14:00,22:00,18:00-18:30",
}

// says holds the facts that a cell under each header may change, for the job or machine of its row.
var says = map[string]string{
	"Setup (min)": "duration", "Cycle time (min)": "duration", "Quantity": "duration", "Machine": "machine", "Operator": "needs", "Tool": "needs",
	"Family": "family", "Lag (min)": "lag", "Can pause": "pause", "Hard deadline": "deadline", "Max wait (min)": "wait",
	"Release": "release", "Due": "due", "Weight": "weight", "Ready": "ready", "Skills": "needs",
	"From": "setups", "To": "setups", "Duration (min)": "setups", "Start": "calendar", "End": "calendar", "Days": "calendar", "Break": "calendar",
}

// facts lists a shop under keys such as "Frame 10 duration" and "Saw calendar".
func facts(shop *jobshop.Shop) map[string]string {
	all, units := map[string]string{}, shop.Units()
	minutes := func(ticks *int64) string {
		if ticks == nil {
			return ""
		}
		return units.Duration(*ticks).String()
	}
	for m := range shop.NumMachines() {
		machine := shop.Machine(m)
		all[machine.Name+" ready"] = strings.TrimPrefix(minutes(&machine.Ready), "0s")
		for _, s := range machine.Setups {
			all[machine.Name+" setups"] += s.From + s.To + minutes(&s.Duration)
		}
		for _, span := range slices.Concat(machine.Shifts.Open, machine.Downtime) {
			all[machine.Name+" calendar"] += minutes(&span.Start) + minutes(&span.End)
		}
	}
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		all[job.Name+" release"], all[job.Name+" due"], all[job.Name+" deadline"] = minutes(&job.Release), minutes(job.Due), minutes(job.Deadline)
		if job.Weight != nil {
			all[job.Name+" weight"] = fmt.Sprint(*job.Weight)
		}
		for k, op := range job.Operations {
			key := fmt.Sprint(job.Name, " ", k+1, "0 ")
			all[key+"family"], all[key+"lag"], all[key+"pause"], all[key+"wait"] = op.Family, minutes(&op.Lag), fmt.Sprint(op.Resumable), minutes(op.MaxWait)
			for _, mode := range op.Modes {
				all[key+"duration"] = minutes(&mode.Duration)
				all[key+"machine"] += shop.Machine(mode.Machine).Name
				for _, need := range mode.Needs {
					for _, m := range need.Among {
						all[key+"needs"] += shop.Machine(m).Name
					}
				}
			}
		}
	}
	maps.DeleteFunc(all, func(_, value string) bool { return value == "" })
	return all
}

// spoilings returns what a slip, a failed lookup or a remark makes of a cell.
func spoilings(text string) []string {
	all := []string{"", "tbc", "?", "#N/A", "n/a", "-3", "see note", "2027-02-30", "1.250", "9:00", text + "x", text + " !"}
	if n := len(text); n > 3 {
		all = append(all, text[:n-2]+text[n-1:], text[:1]+text[2:3]+text[1:2]+text[3:])
	}
	return all
}

// readSpoiled reads the good tables, with one cell changed if the line is above 0.
func readSpoiled(t *testing.T, folder string, spoiled format.Table, line, column int, text string) (*jobshop.Shop, error) {
	options := with(monday)
	for kind, table := range goodTables {
		path := filepath.Join(folder, "table"+string(kind))
		lines := strings.Split(table, "\n")
		if kind == spoiled && line > 0 {
			cells := strings.Split(lines[line], ",")
			cells[column] = text
			lines[line] = strings.Join(cells, ",")
		}
		if kind == spoiled || line == 0 {
			if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if kind != "" {
			options = append(options, format.WithTable(kind, path))
		}
	}
	return format.ReadFile(filepath.Join(folder, "table"), append(options, format.WithFlagNames())...)
}

// Every cell is spoiled in every way, so the property needs no random draws.
func TestASpoiledCellIsRefusedOrChangesOnlyWhatItSays(t *testing.T) {
	for kind, table := range goodTables {
		t.Run(string(kind), func(t *testing.T) {
			folder := t.TempDir()
			good, err := readSpoiled(t, folder, kind, 0, 0, "")
			if err != nil {
				t.Fatal(err)
			}
			lines := strings.Split(table, "\n")
			for line := 1; line < len(lines); line++ {
				cells := strings.Split(lines[line], ",")
				for column, header := range strings.Split(lines[0], ",") {
					for _, text := range spoilings(cells[column]) {
						shop, err := readSpoiled(t, folder, kind, line, column, text)
						if err != nil {
							formattest.WantError(t, err)
						} else if more := changed(facts(good), facts(shop), header, cells); more != nil && (header != "Step" || !isNumber(text)) {
							t.Errorf("%q under %s on line %d also changes %q", text, header, line+1, more)
						}
					}
				}
			}
		})
	}
}

// isNumber reports whether text is a step like any other, which moves its row.
func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// changed returns the facts that differ, besides those that a cell of a row says.
func changed(good, spoiled map[string]string, header string, row []string) (keys []string) {
	said := []string{row[0] + " " + says[header], row[0] + " " + row[1] + " " + says[header]}
	if header == "Skills" { // who can do the work that asks for one
		said = append(said, "Frame 10 needs")
	}
	for _, all := range []map[string]string{good, spoiled} {
		for key := range all {
			if good[key] != spoiled[key] && !slices.Contains(said, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}
