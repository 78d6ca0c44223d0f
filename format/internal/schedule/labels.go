package schedule

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// labelColumns gives each name of a label a column, in the order in which they appear.
type labelColumns struct {
	headers []string
	column  map[string]int // by name
}

// maxLabelColumns bounds a table's width. Further labels share one more column, with their names.
const maxLabelColumns = 100

func labelColumnsOf(jobs []jobshop.Job) labelColumns {
	c := labelColumns{column: map[string]int{}}
	add := func(labels []jobshop.Label) {
		for _, l := range labels {
			if _, known := c.column[l.Name]; known || len(c.headers) > maxLabelColumns {
				continue
			}
			header := cmp.Or(label.Tidy(l.Name), "Label")
			if len(c.headers) == maxLabelColumns {
				header = "Other labels"
			} else {
				c.column[l.Name] = len(c.headers)
			}
			// The planner's own "End date" must not be taken for the schedule's.
			for isWritten(header) || isRead(header) || slices.Contains(c.headers, header) {
				header = "Own " + header
			}
			c.headers = append(c.headers, header)
		}
	}
	for _, job := range jobs {
		add(job.Labels)
		for k := range job.Operations {
			add(job.Operations[k].Labels)
		}
	}
	return c
}

// isWritten reports whether a header is one that is written beside those that are read.
func isWritten(header string) bool {
	return isHelperHeader(header) || slices.ContainsFunc([]string{
		objectiveColumn, asReported, setterColumn, "Route", "Task", ownStep, setupStart, workingTime, replannedAt, runLoad, blockedUntil, brokenLimit,
		"Setup before", "Family", "Due", "Hard deadline", "Completion", "Lateness", "Status", "Weight",
	}, new(field.ParseHeading(header)).AnswersTo)
}

func isRead(header string) bool {
	h := field.ParseHeading(header)
	return slices.ContainsFunc(field.Schemas[field.Schedule].Fields, func(f field.ID) bool { return f.Rank(&h) > field.Late }) ||
		slices.ContainsFunc(reported, func(f field.ID) bool { return field.Progress.Rank(f, &h) > 0 })
}

// cells appends a cell for each column. Different values of one name are joined.
func (c labelColumns) cells(row []sheet.Cell, ofJob, ofOperation []jobshop.Label) []sheet.Cell {
	first := len(row)
	row = append(row, make([]sheet.Cell, len(c.headers))...)
	for _, labels := range [...][]jobshop.Label{ofJob, ofOperation} {
		for _, l := range labels {
			i, known := c.column[l.Name]
			if !known {
				i, l.Value = maxLabelColumns, l.Name+": "+l.Value
			}
			if text := &row[first+i].Text; *text == "" {
				*text = l.Value
			} else if *text != l.Value && l.Value != "" {
				*text += "; " + l.Value
			}
		}
	}
	return row
}
