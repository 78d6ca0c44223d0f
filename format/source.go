package format

import (
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// MaxBytes is the most input that a reader accepts, after decompression: 256 MiB.
const MaxBytes = sheet.MaxBytes

func tooLarge() error { return invalidf("the input exceeds the limit of %d MiB", MaxBytes>>20) }

// source is a whole input: a workbook's bytes, or else UTF-8 text whose lines end in \n or \r\n.
type source struct {
	file     string
	data     []byte
	workbook bool
}

// opener loads an input once the options are known.
type opener func(*config) (*source, error)

func fromFile(path string) opener {
	return func(c *config) (*source, error) { return loadFile(path, c) }
}

func fromReader(r io.Reader) opener {
	return func(c *config) (*source, error) { return load(r, c.FileName, c) }
}

func loadFile(path string, c *config) (*source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return load(f, path, c)
}

func load(r io.Reader, file string, c *config) (*source, error) {
	s := &source{file: file}
	var err error
	if s.data, err = readAll(r); err == nil && s.begins("\x1f\x8b") {
		s.data, err = gunzip(s.data)
	}
	switch {
	case err != nil:
	case s.begins("PK\x03\x04"):
		s.workbook = true
	case s.begins("\xd0\xcf\x11\xe0"):
		err = unsupportedf("this is an old .xls workbook, or one with a password: save it as .xlsx without one")
	default:
		err = s.decode(c)
	}
	return s, s.whole().wrap(err)
}

func (s *source) begins(magic string) bool { return bytes.HasPrefix(s.data, []byte(magic)) }

func readAll(r io.Reader) ([]byte, error) {
	if r == nil {
		return nil, invalidf("there is nothing to read from")
	}
	if file, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		switch info, err := file.Stat(); {
		case err != nil:
		case info.IsDir():
			return nil, invalidf("this is a folder, not a file")
		case info.Size() > MaxBytes:
			return nil, tooLarge()
		case info.Size() > 0:
			return readSized(r, info.Size())
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes))
	if err == nil && len(data) == MaxBytes {
		if more, _ := io.CopyN(io.Discard, r, 1); more > 0 {
			return nil, tooLarge()
		}
	}
	return data, err
}

func readSized(r io.Reader, size int64) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	n, err := buffer.ReadFrom(io.LimitReader(r, MaxBytes+1))
	if n > MaxBytes {
		return nil, tooLarge()
	}
	return buffer.Bytes(), err
}

// gunzip keeps small contents as it goes. It measures larger ones before it spends memory on them.
func gunzip(packed []byte) ([]byte, error) {
	const small = 16 << 20
	damaged := func(err error) error { return invalidf("the gzip data is damaged: %v", err) }
	z, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, damaged(err)
	}
	data, err := io.ReadAll(io.LimitReader(z, small))
	if err != nil {
		return nil, damaged(err)
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(z, MaxBytes-small+1))
	switch {
	case err != nil:
		return nil, damaged(err)
	case rest == 0:
		return data, nil
	case small+rest > MaxBytes:
		return nil, tooLarge()
	}
	if err := z.Reset(bytes.NewReader(packed)); err != nil {
		return nil, damaged(err)
	}
	return readSized(z, small+rest)
}

func (s *source) decode(c *config) error {
	code, err := s.encoding(c)
	if err != nil {
		return err
	}
	if code != nil {
		if s.data, err = code.NewDecoder().Bytes(s.data); err != nil {
			return invalidf("the text cannot be decoded (%v): name its code page with --encoding", err)
		}
		if i := bytes.IndexRune(s.data, utf8.RuneError); i >= 0 {
			return s.at(i).errorf("this character cannot be decoded: name the file's code page with --encoding")
		}
	}
	s.data = bytes.TrimRight(bytes.TrimLeft(s.data, "\ufeff"), "\x1a\x00")
	if i := bytes.IndexByte(s.data, 0); i >= 0 {
		return s.at(i).wrap(unsupportedf("there is a zero byte here, so this is neither text nor an xlsx workbook"))
	}
	for rest := s.data; ; {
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
	if len(bytes.TrimSpace(s.data)) == 0 {
		return invalidf("the file is empty")
	}
	return nil
}

// dropFence removes the backquotes around text that was copied from Markdown, and keeps line numbers.
func (s *source) dropFence() {
	text, fenced := bytes.CutSuffix(bytes.TrimRight(s.data, " \r\n"), []byte("\n```"))
	if i := bytes.IndexByte(text, '\n'); fenced && i >= 0 && s.begins("```") {
		s.data = text[i:]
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
func (s *source) encoding(c *config) (encoding.Encoding, error) {
	var named encoding.Encoding
	if c.Encoding != "" {
		var err error
		if named, err = htmlindex.Get(c.Encoding); err != nil {
			return nil, invalidf("--encoding %q is not known: try windows-1250, windows-1251, shift_jis, gbk or macintosh", c.Encoding)
		}
	}
	head := s.data[:min(len(s.data), 4)]
	switch {
	case s.begins("\xff\xfe\x00\x00"), s.begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case s.begins("\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case s.begins("\xfe\xff"), len(head) == 4 && head[1] != 0 && head[0] == 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case utf8.Valid(s.data), bytes.IndexByte(s.data, 0) >= 0:
		return nil, nil
	case s.begins("\ufeff"):
		return unicode.UTF8, nil
	case named != nil:
		return named, nil
	}
	if i := notWestern(s.data); i >= 0 {
		return nil, s.at(i).errorf("this is neither UTF-8 nor Windows-1252: name the code page with --encoding, as in --encoding windows-1251")
	}
	s.notef(c, "read as Windows-1252; if names look wrong, give the code page with --encoding")
	return charmap.Windows1252, nil
}

func (s *source) whole() place { return place{file: s.file} }

// at returns the line and column of a byte.
func (s *source) at(offset int) place {
	before := s.data[:min(max(offset, 0), len(s.data))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return place{file: s.file, line: bytes.Count(before, []byte{'\n'}) + 1, column: utf8.RuneCount(line) + 1}
}

func (s *source) notef(c *config, format string, args ...any) { s.whole().notef(c, format, args...) }
