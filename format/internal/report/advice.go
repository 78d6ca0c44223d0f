package report

import (
	"encoding/csv"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// Messages give their advice as flags of the command. This file says the same in Go.

// optionOf holds, by flag, the option that sets the same.
var optionOf = map[string]string{
	"instance": "WithInstance", "layout": "WithLayout", "first-machine": "WithFirstMachine", "encoding": "WithEncoding",
	"sheet": "WithSheet", "skip-sheet": "WithoutSheet", "columns": "WithColumns", "unit": "WithUnit", "origin": "WithOrigin",
	"zone": "WithZone", "decimal": "WithDecimalMark", "date-order": "WithDateOrder", "priority": "WithPriority",
	"lists": "WithLists", "rows": "WithRows", "repeats": "WithRepeats", "pause": "WithPauses()",
	"jobs": "WithTable(format.Jobs, path)", "machines": "WithTable(format.Machines, path)", "setups": "WithTable(format.Setups, path)",
	"downtime": "WithTable(format.Downtime, path)", "shifts": "WithTable(format.Shifts, path)", "holidays": "WithTable(format.Holidays, path)",
	"stock": "WithTable(format.Stock, path)", "bom": "WithTable(format.BOM, path)", "travel": "WithTable(format.Travel, path)",
}

// argumentOf holds, by flag and value, the option's argument.
var argumentOf = map[string]string{
	"first-machine 0": "0", "first-machine 1": "1", "decimal point": "'.'", "decimal comma": "','", "unit min": "time.Minute",
	"layout standard": "format.Standard", "layout flexible": "format.Flexible", "layout taillard": "format.Taillard",
	"layout workers": "format.Workers", "layout patterson": "format.Patterson",
	"date-order dmy": "format.DayFirst", "date-order mdy": "format.MonthFirst",
	"priority larger-first": "format.LargerFirst", "priority smaller-first": "format.SmallerFirst",
	"lists either": "format.ListsEither", "lists both": "format.ListsBoth", "lists route": "format.ListsRoute", "lists name": "format.ListsName",
	"rows steps": "format.RowsSteps", "rows alternatives": "format.RowsAlternatives",
	"repeats once": "format.RepeatsOnce", "repeats each": "format.RepeatsEach",
	`origin "2027-03-01 08:00"`: "start", "zone Europe/Berlin": "berlin",
	"encoding windows-1252": `"windows-1252"`, "encoding utf-16le": `"utf-16le"`,
}

// advice matches a file's own text in quotes, which stays as it is, or a flag with the word after it.
var advice = func() *regexp.Regexp {
	const quoted, shellQuoted, bare = `"(?:[^"\\]|\\.)*"`, `'[^']*'(?:\\''[^']*')*`, `[^\s"']*[^\s"',;:]`
	return regexp.MustCompile(quoted + `|\B--([a-z]+(?:-[a-z]+)?)(?: (` + quoted + `|` + shellQuoted + `|` + bare + `))?`)
}()

// NamingOptions returns a message that names the options of package format in place of flags.
func NamingOptions(message string) string {
	var out strings.Builder
	for {
		at := advice.FindStringSubmatchIndex(message)
		if at == nil {
			return out.String() + message
		}
		var flag, word string
		if at[2] >= 0 {
			flag = message[at[2]:at[3]]
		}
		if at[4] >= 0 {
			word = message[at[4]:at[5]]
		}
		end := at[1]
		if option, known := optionOf[flag]; !known {
			out.WriteString(message[:end])
		} else if argument := argumentFor(flag, word); argument != "" {
			out.WriteString(message[:at[0]] + "format." + option + "(" + argument + ")")
		} else {
			out.WriteString(message[:at[0]] + "format." + option)
			end = at[3]
		}
		message = message[end:]
	}
}

// argumentFor returns the word after a flag in Go, or "" if it is no value of that flag.
func argumentFor(flag, word string) string {
	switch {
	case flag == "columns":
		return columnsMap(typed(word))
	case word == "" || strings.HasSuffix(optionOf[flag], ")"):
		return ""
	case argumentOf[flag+" "+word] != "":
		return argumentOf[flag+" "+word]
	case word[0] == '"':
		return word
	case flag == "skip-sheet":
		return strconv.Quote(typed(word))
	}
	return ""
}

// typed undoes Argument.
func typed(word string) string {
	if len(word) < 2 || word[0] != '"' && word[0] != '\'' {
		return word
	}
	return strings.ReplaceAll(word[1:len(word)-1], `'\''`, "'")
}

// columnsMap returns a CSV line of FIELD=HEADER as a map in Go, or "".
func columnsMap(line string) string {
	pairs, err := csv.NewReader(strings.NewReader(line)).Read()
	if err != nil {
		return ""
	}
	for i, pair := range pairs {
		field, header, ok := strings.Cut(pair, "=")
		if !ok {
			return ""
		}
		pairs[i] = strconv.Quote(field) + ": " + strconv.Quote(header)
	}
	return "map[string]string{" + strings.Join(pairs, ", ") + "}"
}

// WithOptionNames returns an error whose cause is worded by NamingOptions.
func WithOptionNames(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*Error](err); ok {
		return &Error{e.Place, WithOptionNames(e.Err)}
	}
	if message := NamingOptions(err.Error()); message != err.Error() {
		return &fault{message, err}
	}
	return err
}
