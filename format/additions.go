package format

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/schedule"
	"github.com/jobshop/jobshop/format/internal/table"
)

// ScheduleAdditions names the sheets, columns and notes that someone has added to a schedule's workbook
// or CSV file, and that [WriteSchedule] would not write again for the shop. A CSV file that schedules
// none of the shop's jobs has none.
//
// A nil shop stands for any. Only a workbook that WriteSchedule began can then have additions, and
// a column that both its operations and its work list have is taken for a label.
func ScheduleAdditions(path string, shop *jobshop.Shop, options ...Option) ([]string, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	src, err := fromFile(path)(c)
	if err != nil {
		return nil, err
	}
	grids, err := table.GridsOf(src, c)
	if err != nil {
		return nil, public(err, options)
	}
	return schedule.Additions(grids, shop)
}
