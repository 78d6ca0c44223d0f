package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// A sheet's XML is many times the size of its values, and is not kept. So a workbook may unpack to
// more than sheet.MaxBytes, if it is packed no tighter than real ones, which shrink about tenfold.
const (
	maxRatio    = 50
	maxUnpacked = 4 << 30
	// maxDecoded bounds the parts that are decoded whole. Styles are the largest of them.
	maxDecoded = 64 << 20
)

func damaged(cause any) error { return fmt.Errorf("the workbook is damaged: %v", cause) }

// archive is a workbook's parts, by their names in lower case (ECMA-376, part 2).
type archive map[string]*zip.File

func partKey(name string) string {
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

// openArchive checks the sizes that the archive declares. Package zip refuses to unpack more.
func openArchive(data []byte) (archive, error) {
	zipped, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	a, size, limit := archive{}, uint64(0), min(max(sheet.MaxBytes, maxRatio*uint64(len(data))), maxUnpacked)
	for _, f := range zipped.File {
		if size += min(f.UncompressedSize64, limit+1); size > limit {
			return nil, fmt.Errorf("the workbook exceeds the limit of %d MiB when unpacked", limit>>20)
		}
		a[partKey(f.Name)] = f
	}
	return a, nil
}

func (a archive) has(name string) bool { return a[partKey(name)] != nil }

// read hands a part to a function, as UTF-8 if it is in UTF-16.
func (a archive) read(name string, use func(io.Reader) error) error {
	f := a[partKey(name)]
	if f == nil {
		return damaged(fmt.Sprintf("it has no part %q", strings.TrimPrefix(name, "/")))
	}
	part, err := f.Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()
	r := bufio.NewReader(part)
	if mark, _ := r.Peek(2); string(mark) == "\xff\xfe" || string(mark) == "\xfe\xff" {
		return use(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r))
	}
	return use(r)
}

func (a archive) decode(name string, into any) error {
	return a.read(name, func(r io.Reader) error {
		decoder := xml.NewDecoder(io.LimitReader(r, maxDecoded))
		decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
			if code, err := htmlindex.Get(label); err == nil && !strings.HasPrefix(strings.ToLower(label), "utf") {
				return code.NewDecoder().Reader(r), nil
			}
			return r, nil
		}
		if err := decoder.Decode(into); err != nil {
			return damaged(err)
		}
		return nil
	})
}

// link is a relationship from one part to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"` // only its last word, which the strict and transitional forms share
	Target string `xml:"Target,attr"`
}

// links returns the relationships of a part, or of the whole archive for "/".
func (a archive) links(from string) ([]link, error) {
	var list struct {
		All []link `xml:"Relationship"`
	}
	folder, file := path.Split(from)
	err := a.decode(folder+"_rels/"+file+".rels", &list)
	for i := range list.All {
		l := &list.All[i]
		l.Type, l.Target = path.Base(l.Type), strings.ReplaceAll(l.Target, `\`, "/")
		if !path.IsAbs(l.Target) {
			l.Target = path.Join(folder, l.Target)
		}
	}
	return list.All, err
}

// target returns the part that is linked as a kind, or else its usual name.
func target(links []link, kind, usual string) string {
	for _, l := range links {
		if l.Type == kind {
			return l.Target
		}
	}
	return usual
}

// contents is what the workbook's own part says.
type contents struct {
	XMLName    xml.Name
	Properties struct {
		From1904 string `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad string `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		Link  string `xml:"id,attr"`
	} `xml:"sheets>sheet"`

	links []link
}

func (a archive) contents() (*contents, error) {
	root, _ := a.links("/") // without them, the usual name may still do
	name, c := target(root, "officeDocument", "/xl/workbook.xml"), &contents{}
	if !a.has(name) || strings.HasSuffix(name, ".bin") {
		return nil, errors.New("this archive is no xlsx workbook: save it as .xlsx or .csv")
	}
	err := a.decode(name, c)
	if err == nil && c.XMLName.Local != "workbook" {
		return nil, fmt.Errorf("this archive is no xlsx workbook, but holds a %s: save it as .xlsx or .csv", c.XMLName.Local)
	}
	links, linkErr := a.links(name)
	c.links = links
	return c, cmp.Or(err, linkErr)
}

func isTrue[S string | []byte](attribute S) bool {
	return string(attribute) == "1" || string(attribute) == "true"
}
