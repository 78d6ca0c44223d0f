// Package stream is the bytes of a file: it unpacks and decodes what is read, and buffers what is written.
package stream

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

func tooLarge() error {
	return report.Invalidf("the input exceeds the limit of %d MiB", sheet.MaxBytes>>20)
}

// Source is a whole input: a workbook's bytes, or else UTF-8 text whose lines end in \n or \r\n.
type Source struct {
	File     string
	Data     []byte
	Workbook bool
}

func LoadFile(path string, c *option.Set) (*Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Load(f, path, c)
}

func Load(r io.Reader, file string, c *option.Set) (*Source, error) {
	s := &Source{File: file}
	var err error
	if s.Data, err = readAll(r); err == nil && s.begins("\x1f\x8b") {
		s.Data, err = gunzip(s.Data)
	}
	switch {
	case err != nil:
	case s.begins("PK\x03\x04"):
		s.Workbook = true
	case s.begins("\xd0\xcf\x11\xe0"):
		err = report.Unsupportedf("this is an old .xls workbook, or one with a password: save it as .xlsx without one")
	default:
		err = s.decode(c)
	}
	return s, s.Whole().Wrap(err)
}

func (s *Source) begins(magic string) bool { return bytes.HasPrefix(s.Data, []byte(magic)) }

func readAll(r io.Reader) ([]byte, error) {
	if r == nil {
		return nil, report.Invalidf("there is nothing to read from")
	}
	if file, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		switch info, err := file.Stat(); {
		case err != nil:
		case info.IsDir():
			return nil, report.Invalidf("this is a folder, not a file")
		case info.Size() > sheet.MaxBytes:
			return nil, tooLarge()
		case info.Size() > 0:
			return readSized(r, info.Size())
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, sheet.MaxBytes))
	if err == nil && len(data) == sheet.MaxBytes {
		if more, _ := io.CopyN(io.Discard, r, 1); more > 0 {
			return nil, tooLarge()
		}
	}
	return data, err
}

func readSized(r io.Reader, size int64) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	n, err := buffer.ReadFrom(io.LimitReader(r, sheet.MaxBytes+1))
	if n > sheet.MaxBytes {
		return nil, tooLarge()
	}
	return buffer.Bytes(), err
}

// gunzip keeps small contents as it goes. It measures larger ones before it spends memory on them.
func gunzip(packed []byte) ([]byte, error) {
	const small = 16 << 20
	damaged := func(err error) error { return report.Invalidf("the gzip data is damaged: %v", err) }
	z, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, damaged(err)
	}
	data, err := io.ReadAll(io.LimitReader(z, small))
	if err != nil {
		return nil, damaged(err)
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(z, sheet.MaxBytes-small+1))
	switch {
	case err != nil:
		return nil, damaged(err)
	case rest == 0:
		return data, nil
	case small+rest > sheet.MaxBytes:
		return nil, tooLarge()
	}
	if err := z.Reset(bytes.NewReader(packed)); err != nil {
		return nil, damaged(err)
	}
	return readSized(z, small+rest)
}

const nameEncoding = "save it as UTF-8, or name its code page as in --encoding windows-1252 (Western Europe), windows-1250 (Central Europe), macintosh or cp850 (MS-DOS)"

// decode makes UTF-8 of the data. One --encoding serves a mix of files, so it yields to a byte order
// mark, and to letters beyond ASCII that are valid UTF-8.
func (s *Source) decode(c *option.Set) error {
	code, err := encodingNamed(c.Encoding)
	if err != nil {
		return err
	}
	if !utf8.Valid(s.Data) || c.Encoding != "" && utf8.RuneCount(s.Data) == len(s.Data) {
		if s.Data, _, err = transform.Bytes(unicode.BOMOverride(code.NewDecoder()), s.Data); err != nil {
			return report.Invalidf("the text cannot be decoded (%v): %s", err, nameEncoding)
		}
		if i := bytes.IndexRune(s.Data, utf8.RuneError); i >= 0 {
			return s.At(i).Errorf("the text is not %s: %s", cmp.Or(c.Encoding, "UTF-8"), nameEncoding)
		}
	}
	s.Data = bytes.TrimRight(bytes.TrimLeft(s.Data, "\ufeff"), "\x1a\x00")
	if i := bytes.IndexByte(s.Data, 0); i >= 0 {
		return s.At(i).Wrap(report.Unsupportedf("there is a zero byte here, so this is neither UTF-8 nor an xlsx workbook: if it is text, save it as UTF-8, or give --encoding utf-16le"))
	}
	for rest := s.Data; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 {
			break
		}
		if i+1 == len(rest) || rest[i+1] != '\n' {
			rest[i] = '\n'
		}
		rest = rest[i+1:]
	}
	s.dropFence()
	if len(bytes.TrimSpace(s.Data)) == 0 {
		return report.Invalidf("the file is empty")
	}
	return nil
}

// dropFence removes the backquotes around text that was copied from Markdown, and keeps line numbers.
func (s *Source) dropFence() {
	text, fenced := bytes.CutSuffix(bytes.TrimRight(s.Data, " \r\n"), []byte("\n```"))
	if i := bytes.IndexByte(text, '\n'); fenced && i >= 0 && s.begins("```") {
		s.Data = text[i:]
	}
}

// encodingNamed knows the names of IANA, and those of web browsers.
func encodingNamed(name string) (encoding.Encoding, error) {
	name = cmp.Or(name, "utf-8")
	if code, _ := ianaindex.IANA.Encoding(name); code != nil {
		return code, nil
	}
	if code, err := htmlindex.Get(name); err == nil {
		return code, nil
	}
	return nil, report.Invalidf("--encoding %q is not known: try windows-1252, windows-1250, cp850, macintosh, shift_jis or gbk", name)
}

func (s *Source) Whole() report.Place { return report.Place{File: s.File} }

// At returns the line and column of a byte.
func (s *Source) At(offset int) report.Place {
	before := s.Data[:min(max(offset, 0), len(s.Data))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return report.Place{File: s.File, Line: bytes.Count(before, []byte{'\n'}) + 1, Column: utf8.RuneCount(line) + 1}
}

func (s *Source) Notef(c *option.Set, format string, args ...any) {
	s.Whole().Notef(c, format, args...)
}

func (s *Source) IsJSON() bool {
	text := bytes.TrimSpace(s.Data)
	for bytes.HasPrefix(text, []byte("//")) { // not allowed, but the error should say so
		_, text, _ = bytes.Cut(text, []byte("\n"))
		text = bytes.TrimSpace(text)
	}
	if rest, ok := bytes.CutPrefix(text, []byte("[")); ok {
		text = bytes.TrimSpace(rest)
	}
	return bytes.HasPrefix(text, []byte("{"))
}

// Stem returns a file's name without its folder and extensions.
func Stem(path string) string {
	if path == "" {
		return ""
	}
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// Output is a buffered writer that keeps its first error for Flush.
type Output struct{ *bufio.Writer }

func NewOutput(w io.Writer) Output { return Output{bufio.NewWriterSize(w, 1<<16)} }

func (o Output) Put(text string) { _, _ = o.WriteString(text) }
func (o Output) PutByte(b byte)  { _ = o.WriteByte(b) }
