package cli

import (
	"archive/zip"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/xlsx"
)

// checkAdditions refuses, before any search, to write a schedule over what a planner has added to
// an earlier one. The file from is known to hold a schedule of the shop; other workbooks may hold anything.
func checkAdditions(outs []string, from string, shop *jobshop.Shop) error {
	for _, path := range outs {
		layout, _ := format.LayoutOf(path)
		if info, err := os.Stat(path); err != nil || info.Size() == 0 || layout == format.JSON || isStream(path) {
			continue
		}
		var owner *jobshop.Shop
		if layout != format.XLSX || sameFile(path, from) {
			owner = shop
		}
		// A file that cannot be read holds nothing that could be named.
		added, _ := format.ScheduleAdditions(path, owner, xlsx.Workbooks())
		added = append(added, addedParts(path)...)
		if len(added) > 0 {
			return fmt.Errorf("writing %s would erase %s\nGive --out another name, or take that out of the file first",
				path, strings.Join(added[:min(len(added), briefRows)], ", "))
		}
	}
	return nil
}

// addedParts names what a workbook holds beside its cells. Any other file has no parts.
func addedParts(path string) (added []string) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil
	}
	defer archive.Close()
	for _, kind := range []struct{ prefix, what string }{
		{"xl/comments", "the comments"},
		{"xl/charts/", "the charts"},
		{"xl/media/", "the pictures"},
		{"xl/pivotTables/", "the pivot tables"},
	} {
		if slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasPrefix(part.Name, kind.prefix) }) {
			added = append(added, kind.what)
		}
	}
	return added
}
