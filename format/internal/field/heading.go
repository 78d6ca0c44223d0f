package field

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
)

// LabelPrefix goes before a label's name in a header, so that it is not taken for a field's.
const LabelPrefix = "Label: "

// Heading is a column's header, taken apart.
type Heading struct {
	Text string
	// Key is its letters and digits, without its brackets and its unit. Core also lacks words like "planned".
	Key, Core string
	Words     []string // all of them, as keys

	Unit time.Duration
	// Clock is the unit of the 1 in 1:30, if the header says so.
	Clock time.Duration
	// Pieces is how many a time is for, as in "min/pc" or "Hours per 100", or 0.
	Pieces int64
	// Per is the time that a speed or a rate is for.
	Per time.Duration
	// Odd is what stands in the place of a unit, and is none that is known.
	Odd string
	// Nested is set for a column of a list within each job, as in "Work Orders/Name".
	Nested bool
}

// Words that headers share, as HeaderKey spells them.
//
//nolint:misspell // they are in several languages
const (
	pieceWords = "piece pieces pc pcs pce part parts unit units item items ea each stuck stueck stk teil teile pieza piezas unidad pezzo pezzi"
	perWords   = "per je pro par por al"
	// totalWords say that a time is for the whole quantity.
	totalWords = "total expected est estimated planned plan gesamt job order"
	// fillerWords leave a header's meaning as it is.
	fillerWords = "total expected est estimated planned plan gesamt std standard required req open remaining target net fixed soll in of decimal"
	moneyWords  = "cost costs price kosten preis satz eur usd gbp chf"
	// listWords name the list that an export's column is from, as in "Work Orders/Duration" or "Workstation (Operations)".
	listWords = "workorders workorderids operations operationids"
)

func listed(list, word string) bool {
	for other := range strings.FieldsSeq(list) {
		if other == word {
			return true
		}
	}
	return false
}

// Says reports whether the header holds one of a list of words.
func (h *Heading) Says(list string) bool {
	return slices.ContainsFunc(h.Words, func(word string) bool { return listed(list, word) })
}

var (
	bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)
	camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// HeaderKey keeps the letters and digits, in lower case and without accents.
func HeaderKey(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(strings.ReplaceAll(text, "ß", "ss")))
}

// WordsOf returns the keys of a text's words.
func WordsOf(text string) (words []string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) }) {
		words = append(words, HeaderKey(word))
	}
	return words
}

func ParseHeading(text string) Heading {
	h := Heading{Text: label.Tidy(text)}
	if len(h.Text) > 100 || strings.HasPrefix(h.Text, LabelPrefix) {
		return h
	}
	text = camelCase.ReplaceAllString(label.Narrow(h.Text), "$1 $2")
	if list, rest, ok := strings.Cut(text, "/"); ok && listed(listWords, HeaderKey(list)) && measure.NamedUnit(strings.TrimSpace(rest)) == 0 {
		text, h.Nested = rest, true
	}
	h.Words = WordsOf(text)
	for _, m := range bracketed.FindAllStringSubmatch(text, -1) {
		h.readBrackets(strings.ToLower(strings.TrimSpace(m[1])))
	}
	words := h.withoutRatio(bracketed.ReplaceAllString(text, " "))
	h.Key = strings.Join(h.withoutUnit(words), "")
	h.Core = strings.Join(h.withoutUnit(withoutFillers(words)), "")
	if h.Is("uph pph") {
		h.Per = time.Hour
	}
	if h.Says("working work business") && h.Unit >= measure.Day || h.Says("shifts workdays arbeitstage months") && h.Unit == 0 {
		h.Unit, h.Odd = 0, cmp.Or(h.Odd, h.Text)
	}
	return h
}

func withoutFillers(words []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		return listed(fillerWords, word) && (word != "std" || words[0] == word && len(words) > 1)
	})
}

func (h *Heading) readBrackets(inside string) {
	unit, err := measure.ParseUnit(inside)
	switch {
	case err == nil:
		h.Unit = unit
	case listed("mm:ss m:ss min:sec", inside):
		h.Clock = time.Minute
	case listed("h:mm hh:mm h:mm:ss hh:mm:ss", inside):
		h.Clock = time.Hour
	case !listed(listWords, HeaderKey(inside)):
		rest := withoutFillers(h.withoutRatio(inside))
		if len(rest) == 1 && measure.NamedUnit(rest[0]) > 0 {
			h.Unit = measure.NamedUnit(rest[0])
		} else if len(rest) > 0 && h.Per == 0 {
			h.Odd = inside
		}
	}
}

// withoutRatio returns the words before an ending like "per piece", "/h" or "per 100 pcs", and reads that.
func (h *Heading) withoutRatio(text string) []string {
	words := WordsOf(strings.NewReplacer("/", " per ", " each", " per each", "_each", " per each").Replace(text))
	i := slices.IndexFunc(words, func(word string) bool { return listed(perWords, word) })
	if i < 0 || i == len(words)-1 {
		return words
	}
	switch n, err := strconv.ParseInt(words[i+1], 10, 32); {
	case err == nil && n > 0 && !slices.Contains(words[i+2:], "000"):
		h.Pieces = n
	case listed(pieceWords, words[i+1]):
		h.Pieces = 1
	case measure.NamedUnit(words[i+1]) > 0:
		h.Per = measure.NamedUnit(words[i+1])
	case !listed("batch lot order job run los charge auftrag", words[i+1]):
		return WordsOf(text)
	}
	if last := words[len(words)-1]; len(words) > i+2 && measure.NamedUnit(last) > 0 {
		h.Unit = measure.NamedUnit(last)
	}
	return words[:i]
}

// withoutUnit reads a last word such as "hours". It stays if it is the only one.
func (h *Heading) withoutUnit(words []string) []string {
	last := len(words) - 1
	if last < 0 || measure.NamedUnit(words[last]) == 0 || last == 0 && words[0] == "min" && h.Pieces == 0 {
		return words
	}
	h.Unit = cmp.Or(h.Unit, measure.NamedUnit(words[last]))
	if last > 1 && words[last-1] == "in" {
		last--
	}
	return words[:max(last, 1)]
}

// Name returns the header without what it has in brackets.
func (h *Heading) Name() string { return strings.TrimSpace(bracketed.ReplaceAllString(h.Text, "")) }

// IsMoney reports whether the header speaks of money.
func (h *Heading) IsMoney() bool {
	return h.Says(moneyWords) || strings.ContainsFunc(h.Text, func(r rune) bool { return unicode.Is(unicode.Sc, r) })
}

// IsTotal reports whether the header of a time says that it is for the whole quantity.
func (h *Heading) IsTotal() bool {
	return h.Says(totalWords) || listed("duration dur dauer duree duracion durata", h.Core)
}

// AnswersTo reports whether a user who names a header means this one. The unit may be left out.
func (h *Heading) AnswersTo(name string) bool {
	return h.Text != "" && label.Fold(name) == label.Fold(h.Text) || h.Key != "" && h.Key == HeaderKey(name)
}

// Unnumbered returns "Machine" for "Machine 2" or "Step 2 machine", and the number.
func (h *Heading) Unnumbered() (plain *Heading, number string) {
	from := strings.IndexFunc(h.Key, unicode.IsDigit)
	if from < 0 {
		return h, ""
	}
	plain = new(*h)
	before, after := h.Key[:from], strings.TrimLeftFunc(h.Key[from:], unicode.IsDigit)
	switch {
	case after != "" && slices.Contains([]string{"", "op", "operation", "step"}, before):
		plain.Key = after
	case after == "" && before == "m":
		plain.Key = "machine"
	case after == "" && listed("t p d", before):
		plain.Key = "duration"
	case after == "" || before == "break":
		plain.Key = before + after
	}
	return plain, h.Key[from : len(h.Key)-len(after)]
}
