// Package xlsx lets package format read and write Excel workbooks. Choose it when shops or
// schedules live in spreadsheets. It is apart so that other programs do not compile in excelize.
//
//	shop, err := format.ReadFile("orders.xlsx", xlsx.Workbooks())
//
// Other layouts are read as before, so a program can pass the option to every call.
package xlsx

import (
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/option"
)

// Workbooks returns the option that adds [format.XLSX] to a reader or a writer of package format.
func Workbooks() format.Option {
	return func(c *option.Set) { c.Workbooks = codec{} }
}

type codec struct{ only string }
