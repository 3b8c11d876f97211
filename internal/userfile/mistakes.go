package userfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Place is where something was written: a file's line, or, with no line, a
// whole file or an environment variable.
type Place struct {
	Source string
	Line   int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.Source
	}
	return p.Source + ":" + strconv.Itoa(p.Line)
}

// maxMistakes is how many are shown; the rest are counted.
const maxMistakes = 20

// Mistakes collects what is wrong, so that one run reports it all.
type Mistakes struct {
	// Section, if set, is the only one whose mistakes count. Those in no section do
	// too, since its name may be what is misspelt.
	Section string

	shown []mistake
	count int
}

type mistake struct {
	line int
	text string
}

// Add records a mistake. The key may be empty. Text of the user's goes through Quote.
func (m *Mistakes) Add(at Place, key, format string, args ...any) {
	if section, _, _ := strings.Cut(key, "."); m.Section != "" && key != "" && section != m.Section {
		return
	}
	if m.count++; m.count > maxMistakes {
		return
	}
	if key != "" {
		key += ": "
	}
	m.shown = append(m.shown, mistake{at.Line, fmt.Sprintf("%s: %s%s", at, key, fmt.Sprintf(format, args...))})
}

// Count is the number recorded.
func (m *Mistakes) Count() int { return m.count }

// Err is nil, or an error with one line for each mistake, in the file's order.
func (m *Mistakes) Err() error {
	if m.count == 0 {
		return nil
	}
	slices.SortStableFunc(m.shown, func(a, b mistake) int { return cmp.Compare(a.line, b.line) })
	var lines []string
	for _, mistake := range m.shown {
		lines = append(lines, mistake.text)
	}
	if m.count > maxMistakes {
		lines = append(lines, fmt.Sprintf("and %d more", m.count-maxMistakes))
	}
	return errors.New(strings.Join(lines, "\n"))
}

// keyLike matches half a key or more, which is longer than any IMSI, also when
// it is written in groups.
var keyLike = regexp.MustCompile(`(?i)[0-9a-f](?:(?:[ ,:_-]|0x)*[0-9a-f]){15,}`)

func hideKeys(s string) string { return keyLike.ReplaceAllLiteralString(s, "(hidden)") }

// Quote makes a user's text fit for a message: short, on one line, and without
// anything that could be a key or a URL's password put in the wrong place.
func Quote(s string) string {
	const longest = 60
	if at := strings.LastIndexByte(s, '@'); at >= 0 {
		s = "(hidden)" + s[at:]
	}
	if s = hideKeys(s[:min(len(s), 8*longest)]); len(s) > longest {
		s = strings.ToValidUTF8(s[:longest], "") + "..."
	}
	return strconv.Quote(s)
}
