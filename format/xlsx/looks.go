package xlsx

import (
	"regexp"
	"strings"

	"github.com/jobshop/jobshop/format/internal/measure"
)

// look is what a number format makes of a number.
type look uint8

const (
	plain         look = iota
	dayOnly            // 2027-03-01
	dayAndMinute       // 2027-03-01 08:00
	dayAndTime         // 2027-03-01 08:00:30
	dayCount           // d: a day of the month, or a length in days
	dayCountTimed      // d h:mm
	clock              // h:mm
	clockSeconds       // h:mm:ss or mm:ss
	hours              // [h]:mm
	hoursSeconds       // [h]:mm:ss
	minutes            // [mm]:ss or [ss]
)

func (l look) isDate() bool { return l >= dayOnly && l <= dayAndTime }

// numberFormat is what a style says of a number.
type numberFormat struct {
	look
	suffix string // a unit of time that it shows, after a space, or a percent sign
}

func (w *workbook) formatOf(style int) numberFormat {
	format, known := w.formats[style]
	if known {
		return format
	}
	switch s, err := w.file.GetStyle(style); {
	case err != nil: // a workbook need not have styles
	case s.CustomNumFmt != nil:
		format = numberFormat{customLook(*s.CustomNumFmt), suffixOf(*s.CustomNumFmt)}
	case s.NumFmt == 9 || s.NumFmt == 10:
		format.suffix = "%"
	default:
		format.look = builtInLook(s.NumFmt)
	}
	w.formats[style] = format
	return format
}

// suffixOf returns the unit in a format code such as 0.0 "h", or its percent sign.
func suffixOf(code string) string {
	code, _, _ = strings.Cut(bracketCode.ReplaceAllString(strings.ToLower(code), ""), ";")
	if strings.Contains(literalCode.ReplaceAllString(code, ""), "%") {
		return "%"
	}
	word := strings.Trim(strings.NewReplacer("general", "", `"`, "", `\`, "").Replace(code), "0#?.,_-() ")
	if measure.NamedUnit(word) > 0 {
		return " " + word
	}
	return ""
}

// builtInLook follows the tables in ECMA-376, part 1, 18.8.30. From 27 to 58 they are Chinese,
// Japanese and Korean, and from 71 Thai.
func builtInLook(id int) look {
	switch id {
	case 22, 77:
		return dayAndTime
	case 18, 20, 32, 75:
		return clock
	case 19, 21, 33, 45, 47, 76, 78, 80:
		return clockSeconds
	case 46, 79:
		return hoursSeconds
	}
	if id >= 14 && id <= 17 || id >= 27 && id <= 36 || id >= 50 && id <= 58 || id >= 71 && id <= 74 || id == 81 {
		return dayOnly
	}
	return plain
}

var (
	literalCode = regexp.MustCompile(`"[^"]*"|[\\_*].|general|g/\pL+|standard|am/pm|a/p|^b[12]`)
	elapsedCode = regexp.MustCompile(`\[(d+|h+|m+|s+)\]`)
	bracketCode = regexp.MustCompile(`\[[^\]]*\]`)
	// systemDate stands for the computer's own long date, whatever follows it.
	systemDate = regexp.MustCompile(`\[\$-(f800|x-sysdate)\]`)
	// dateCode finds a year (y, the eras' e and g, the Buddhist b), or the name of a month or a day.
	dateCode     = regexp.MustCompile(`[yegbปด]|mmm|ddd|aaa`)
	fractionCode = regexp.MustCompile(`s[.,]0+`)
)

// customLook reads the first section of a format code (18.8.31).
func customLook(code string) look {
	code, _, _ = strings.Cut(literalCode.ReplaceAllString(strings.ToLower(code), ""), ";")
	bare := fractionCode.ReplaceAllString(bracketCode.ReplaceAllString(code, ""), "s")
	seconds, timed := strings.Contains(bare, "s"), strings.ContainsAny(bare, "hs")
	if m := elapsedCode.FindStringSubmatch(code); m != nil {
		switch {
		case m[1][0] != 'h':
			return minutes
		case seconds:
			return hoursSeconds
		}
		return hours
	}
	switch dated := dateCode.MatchString(bare); {
	case systemDate.MatchString(code):
		return dayOnly
	case strings.ContainsAny(bare, "0#?") && !strings.Contains(bare, "yy"):
		return plain
	case dated && seconds:
		return dayAndTime
	case dated && timed:
		return dayAndMinute
	case dated, !timed && strings.Contains(bare, "d") && strings.Contains(bare, "m"):
		return dayOnly
	case strings.Contains(bare, "d") && timed:
		return dayCountTimed
	case strings.Contains(bare, "d"):
		return dayCount
	case seconds:
		return clockSeconds
	case timed:
		return clock
	}
	return plain
}
