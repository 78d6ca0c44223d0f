package format

import (
	"bufio"
	"io"

	"github.com/jobshop/jobshop"
)

// Write writes a shop so that [Read] gives it back. A layout that cannot hold one of the shop's
// features writes nothing, and fails with [jobshop.ErrUnsupported]. The text layouts hold no names
// or units: those are dropped with a note.
func Write(w io.Writer, instance jobshop.Instance, layout Layout, options ...Option) error {
	c, err := configure(options)
	if err != nil {
		return err
	}
	shop, err := jobshop.ShopOf(instance)
	if err != nil {
		return err
	}
	switch layout {
	case JSON:
		return writeJSON(w, shop)
	case Standard, Flexible, Taillard:
		return writeText(w, shop, layout, c)
	case CSV, TSV, XLSX:
		return writeTables(w, shop, layout, c)
	}
	return unsupportedf("the layout %q is not one of %s", layout, list(layouts))
}

// output is a buffered writer that keeps its first error for Flush.
type output struct{ *bufio.Writer }

func newOutput(w io.Writer) output { return output{bufio.NewWriterSize(w, 1<<16)} }

func (o output) put(text string) { _, _ = o.WriteString(text) }
func (o output) putByte(b byte)  { _ = o.WriteByte(b) }
