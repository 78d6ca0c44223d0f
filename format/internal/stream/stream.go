// Package stream is the bytes of a file: it unpacks and decodes what is read, and buffers what is written.
package stream

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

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

func (s *Source) decode(c *option.Set) error {
	code, err := s.encoding(c)
	if err != nil {
		return err
	}
	if code != nil {
		if s.Data, err = code.NewDecoder().Bytes(s.Data); err != nil {
			return report.Invalidf("the text cannot be decoded (%v): name its code page with --encoding", err)
		}
		if i := bytes.IndexRune(s.Data, utf8.RuneError); i >= 0 {
			return s.At(i).Errorf("this character cannot be decoded: name the file's code page with --encoding")
		}
	}
	s.Data = bytes.TrimRight(bytes.TrimLeft(s.Data, "\ufeff"), "\x1a\x00")
	if i := bytes.IndexByte(s.Data, 0); i >= 0 {
		return s.At(i).Wrap(report.Unsupportedf("there is a zero byte here, so this is neither text nor an xlsx workbook"))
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

// notWestern returns where text that is not UTF-8 shows that it is not Windows-1252 either, or -1:
// at a stray byte among UTF-8, or at more letters and signs beyond ASCII in a row than a
// Western word has.
func notWestern(data []byte) int {
	stray, run, valid, invalid := -1, 0, 0, 0
	for i := 0; i < len(data); {
		r, n := utf8.DecodeRune(data[i:])
		switch {
		case r < utf8.RuneSelf:
			run = 0
		case n > 1:
			valid++
		default:
			if invalid++; stray < 0 {
				stray = i
			}
			if data[i] > '\u00a0' {
				run++
			}
		}
		if run == 4 {
			return i - 3
		}
		i += n
	}
	if valid > 0 && 4*valid >= invalid {
		return stray
	}
	return -1
}

// encoding returns nil for UTF-8. What a file marks comes before the option, so that one option
// can serve a mix of files.
func (s *Source) encoding(c *option.Set) (encoding.Encoding, error) {
	var named encoding.Encoding
	if c.Encoding != "" {
		var err error
		if named, err = htmlindex.Get(c.Encoding); err != nil {
			return nil, report.Invalidf("--encoding %q is not known: try windows-1250, windows-1251, shift_jis, gbk or macintosh", c.Encoding)
		}
	}
	head := s.Data[:min(len(s.Data), 4)]
	switch {
	case s.begins("\xff\xfe\x00\x00"), s.begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case s.begins("\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case s.begins("\xfe\xff"), len(head) == 4 && head[1] != 0 && head[0] == 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case utf8.Valid(s.Data), bytes.IndexByte(s.Data, 0) >= 0:
		return nil, nil
	case s.begins("\ufeff"):
		return unicode.UTF8, nil
	case named != nil:
		return named, nil
	}
	if i := notWestern(s.Data); i >= 0 {
		return nil, s.At(i).Errorf("this is neither UTF-8 nor Windows-1252: name the code page with --encoding, as in --encoding windows-1251")
	}
	s.Notef(c, "read as Windows-1252; if names look wrong, give the code page with --encoding")
	return charmap.Windows1252, nil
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
