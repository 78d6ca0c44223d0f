package xlsx_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/xlsx"
)

func ExampleWorkbooks() {
	shop, err := format.ReadFile("../../examples/workshop/workshop.xlsx", xlsx.Workbooks())
	if err != nil {
		log.Fatal(err)
	}
	job := shop.Job(0)
	fmt.Printf("%s: %s is due %s\n", shop.Name(), job.Name, format.FormatTime(*job.Due, shop.Units()))
	// Output: Machine shop, week 9: Shaft 411 is due 2027-03-02 12:00
}

func ExampleWriteTemplate() {
	var file bytes.Buffer
	if err := xlsx.WriteTemplate(&file); err != nil {
		log.Fatal(err)
	}
	shop, err := format.Read(&file, xlsx.Workbooks())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(shop.NumJobs(), "jobs on", shop.NumMachines(), "machines")
	// Output: 3 jobs on 9 machines
}
