package format_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/format"
)

func ExampleReadFile() {
	shop, err := format.ReadFile("testdata/orders-export.csv",
		format.WithOrigin(time.Date(2027, 3, 1, 8, 0, 0, 0, time.UTC)),
		format.WithNotes(func(note string) { fmt.Println(note) }))
	if err != nil {
		log.Fatal(err)
	}
	job := shop.Job(0)
	fmt.Println(job.Name, "is due at minute", *job.Due, "or", format.FormatTime(*job.Due, shop.Units()))
	// Output:
	// testdata/orders-export.csv: columns not used: "Customer"; they are only copied to the work lists
	// 1001 is due at minute 150 or 2027-03-01 10:30
}

func ExampleRead_ambiguous() {
	const table = "job;machine;hours\nchair;saw;1,250\n"
	_, err := format.Read(strings.NewReader(table), format.WithFileName("orders.csv"))
	fmt.Println(err)

	shop, err := format.Read(strings.NewReader(table), format.WithDecimalMark(','))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(shop.Units().Format(shop.Job(0).Operations[0].Modes[0].Duration))
	// Output:
	// orders.csv, line 2, column 3: "1,250" could be 1.25 or 1250: say which mark is the decimal one with format.WithDecimalMark('.') or format.WithDecimalMark(',')
	// 1.25
}

func ExampleWrite() {
	shop, err := format.Read(strings.NewReader("2 2\n0 3 1 4\n1 5 0 6\n"))
	if err != nil {
		log.Fatal(err)
	}
	if err := format.Write(os.Stdout, shop, format.CSV); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Job,Step,Machine,Duration
	// J1,1,M0,3
	// J1,2,M1,4
	// J2,1,M1,5
	// J2,2,M0,6
}

func ExampleWriteSchedule() {
	shop, err := format.Read(strings.NewReader("job,step,machine,hours\nchair,1,saw,1.5\nchair,2,lathe,0:45\n"),
		format.WithOrigin(time.Date(2027, 3, 1, 8, 0, 0, 0, time.UTC)))
	if err != nil {
		log.Fatal(err)
	}
	result, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{})
	if err != nil {
		log.Fatal(err)
	}
	if err := format.WriteSchedule(os.Stdout, format.Document{Result: result}, format.CSV); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Job,Step,Machine,Start,End
	// chair,1,saw,2027-03-01 08:00,2027-03-01 09:30
	// chair,2,lathe,2027-03-01 09:30,2027-03-01 10:15
}

func ExampleWithLists() {
	const table = `Job,Step,Machine,Duration,Priority
Shaft,10,"Lathe, Setter",4,1
Hub,10,"Mill, Setter",3,2`
	shop, err := format.Read(strings.NewReader(table), format.WithLists(format.ListsBoth), format.WithPriority(format.SmallerFirst))
	if err != nil {
		log.Fatal(err)
	}
	job := shop.Job(0)
	mode := job.Operations[0].Modes[0]
	fmt.Println(job.Name, "has weight", *job.Weight, "and needs", shop.Machine(mode.Machine).Name, "and", shop.Machine(mode.Needs[0].Among[0]).Name)
	// Output: Shaft has weight 2 and needs Lathe and Setter
}

func ExampleWithZone() {
	const table = `Job,Machine,Duration (h),Due
Gate,Saw,30,2027-03-28 06:00`
	zone, err := format.ParseZone("Europe/Berlin")
	if err != nil {
		log.Fatal(err)
	}
	shop, err := format.Read(strings.NewReader(table), format.WithZone(zone), format.WithOrigin(time.Date(2027, time.March, 27, 0, 0, 0, 0, zone)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("due after", *shop.Job(0).Due, "hours, since the clocks go forward")
	// Output: due after 29 hours, since the clocks go forward
}

func ExampleInspect() {
	export := "Order,Work center,Qty,Pieces per hour,Customer\nA-1,Bagger,900,300,Acme\nA-2,Bagger,400,80,Bolt\n"
	found, err := format.Inspect(strings.NewReader(export))
	if err != nil {
		log.Fatal(err)
	}
	for _, column := range found.Tables[0].Columns {
		fmt.Printf("%s: %q\n", column.Header, column.Field)
	}
	fmt.Println(found.Shop.Units().Format(found.Loads[0].Sure), "hours on", found.Shop.Machine(0).Name)
	// Output:
	// Order: "job"
	// Work center: "machine"
	// Qty: "quantity"
	// Pieces per hour: "speed"
	// Customer: ""
	// 8 hours on Bagger
}
