// Jobshop schedules job shops from the command line.
//
// Usage:
//
//	jobshop solve INSTANCE [FLAGS]        search for a good schedule
//	jobshop check INSTANCE SCHEDULE       verify a schedule, and explain it
//	jobshop diff INSTANCE OLD NEW         show what moved between two schedules
//	jobshop template OUT.xlsx             write a workbook to start from
//	jobshop convert IN OUT                write an instance in another format
//	jobshop bench INSTANCE... [FLAGS]     repeat runs and compare them
//	jobshop algorithms [NAME]             list the algorithms, or the parameters of one
//	jobshop version                       print the version and the build
//	jobshop completion SHELL              print a shell's completion script
//
// INSTANCE is a file, - for standard input, or a generated name such as ta41. Each command lists its
// flags with --help, and docs/cli.md describes them all.
package main

import "github.com/jobshop/jobshop/cmd/internal/cli"

func main() { cli.Main(cli.Jobshop()) }
