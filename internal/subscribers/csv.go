package subscribers

import (
	"encoding/csv"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/subscription"
	uf "reveille/internal/userfile"
)

// column is a place in a row of srsEPC's user_db.csv.
type column int

const (
	_ column = iota // the name, which is for people
	authColumn
	imsiColumn
	keyColumn
	opTypeColumn
	opColumn
	amfColumn
	sqnColumn
	qciColumn
	addressColumn
)

var columnNames = []string{"Name", "Auth", "IMSI", "Key", "OP_Type", "OP/OPc", "AMF", "SQN", "QCI", "IP_alloc"}

var (
	opType       = uf.Choice("op", "opc")
	ipAllocation = uf.Word[netip.Addr]{
		Want: "dynamic, or " + staticIPv4.Want,
		Parse: func(s string) (netip.Addr, bool) {
			addr, ok := staticIPv4.Parse(s)
			return addr, ok && s != "" || strings.EqualFold(s, "dynamic")
		},
	}
)

type csvReader struct {
	mistakes *uf.Mistakes
	shared   map[lte.QCI]*subscription.Subscription

	heading []string // nil unless a row has named every column

	at    uf.Place
	cells []string
}

func readCSV(source, text string, mistakes *uf.Mistakes) ([]Subscriber, error) {
	if err := uf.CheckText(source, text); err != nil {
		return nil, err
	}
	r := csvReader{mistakes: mistakes, shared: map[lte.QCI]*subscription.Subscription{}, at: uf.Place{Source: source}}
	var list []Subscriber
	started := false
	for line := range strings.Lines(text) {
		r.at.Line++
		switch content := strings.TrimLeft(line, "\"',; \t\n"); {
		case content == "":
		case content[0] == '#':
			if !started && len(line) <= maxRow {
				r.readComment(namesIn(split(line)))
			}
		case len(line) > maxRow:
			mistakes.Add(r.at, "", "the row is longer than %d bytes; write one subscriber a line", maxRow)
		case !started && !dataLike.MatchString(line):
			r.readHeading(namesIn(split(line)))
		default:
			started, r.cells = true, split(line)
			if s, ok := r.readRow(); ok {
				list = append(list, s)
			}
		}
	}
	return list, nil
}

const maxRow = 4096

// dataLike tells a subscriber's row, however mangled, from the titles and
// headings that may stand above the first. It has most of a key, a cell that is
// a long number, or an algorithm.
var dataLike = regexp.MustCompile(`(?i)[0-9a-f]{24}|(^|[,;\t|])\W*[0-9a-f]{13,}\W*([,;\t|]|$)|[,;\t|] *"?(mil|milenage|xor)"? *[,;\t|]`)

// namesIn returns the column that each cell names, if any.
func namesIn(cells []string) []string {
	names := make([]string, len(cells))
	for i, cell := range cells {
		if c := slices.IndexFunc(columnNames, func(name string) bool { return strings.EqualFold(name, strings.Trim(cell, "# \t\n")) }); c >= 0 {
			names[i] = columnNames[c]
		}
	}
	return names
}

func namesAll(names []string) bool {
	return !slices.ContainsFunc(columnNames[authColumn:], func(name string) bool { return !slices.Contains(names, name) })
}

// readComment looks for the heading, which srsEPC's files have in a comment. Prose
// before the names may have commas of its own, and then says nothing of their places.
func (r *csvReader) readComment(names []string) {
	if namesAll(names) && (names[0] != "" || len(names) == len(columnNames)) {
		r.readHeading(names)
	}
}

// readHeading follows a row that names every column. If it names only some, they
// must stand in srsEPC's order, or K and OPc could change places unnoticed.
// Headings in other words are taken on trust.
func (r *csvReader) readHeading(names []string) {
	complete := namesAll(names)
	if complete {
		r.heading = names
	}
	for i, name := range names {
		switch {
		case name == "":
		case complete && slices.Index(names, name) != i:
			r.mistakes.Add(r.at, "", "two columns are called %s; remove or rename one", name)
			return
		case !complete && len(names) >= len(columnNames) && slices.Index(columnNames, name) != i:
			r.mistakes.Add(r.at, "", "%s is column %d; put the columns in the order %s, or give each of them that heading", name, i+1, strings.Join(columnNames, ","))
			return
		}
	}
}

// arrange puts a row's cells in srsEPC's order, and reports whether they all have a place.
func (r *csvReader) arrange() bool {
	switch {
	case r.heading == nil && len(r.cells) == len(columnNames):
		return true
	case r.heading == nil:
		r.mistakes.Add(r.at, "", "the row has %d columns; write these %d: %s", len(r.cells), len(columnNames), strings.Join(columnNames, ","))
		return false
	case len(r.cells) > len(r.heading) || slices.ContainsFunc(r.heading[len(r.cells):], isNeeded):
		r.mistakes.Add(r.at, "", "the row has %d columns, and the heading has %d; give each column a value", len(r.cells), len(r.heading))
		return false
	}
	arranged := make([]string, len(columnNames))
	for c := authColumn; c <= addressColumn; c++ {
		arranged[c] = r.cells[slices.Index(r.heading, columnNames[c])]
	}
	r.cells = arranged
	return true
}

func isNeeded(name string) bool { return slices.Contains(columnNames[authColumn:], name) }

// split cuts a row at the separator that it has most of, and drops empty cells
// from its end.
func split(line string) []string {
	separator := slices.MaxFunc([]string{",", ";", "\t", "|"}, func(a, b string) int { return strings.Count(line, a) - strings.Count(line, b) })
	cells := strings.Split(line, separator)
	if strings.Contains(line, `"`) {
		quoted := csv.NewReader(strings.NewReader(line))
		quoted.Comma, quoted.LazyQuotes, quoted.TrimLeadingSpace = rune(separator[0]), true, separator != "\t"
		if unquoted, err := quoted.Read(); err == nil {
			cells = unquoted
		}
	}
	for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (r *csvReader) readRow() (Subscriber, bool) {
	if !r.arrange() {
		return Subscriber{}, false
	}
	before := r.mistakes.Count()
	s := Subscriber{line: r.at.Line}
	s.Algorithm = cell(r, authColumn, algorithm)
	s.IMSI = cell(r, imsiColumn, IMSI)
	s.K = cell(r, keyColumn, key)
	kind := cell(r, opTypeColumn, opType)
	if s.OPc = cell(r, opColumn, key); kind == "op" {
		s.OPc = aka.OPc(s.K, s.OPc)
	}
	s.AMF = cell(r, amfColumn, amf)
	s.SQN = cell(r, sqnColumn, sqn)
	s.Subscription = r.subscription(cell(r, qciColumn, uf.DefaultQCI), cell(r, addressColumn, ipAllocation))
	return s, r.mistakes.Count() == before
}

// cell reads a value, without the ' or ="..." that keeps it text in a spreadsheet.
func cell[T any](r *csvReader, c column, w uf.Word[T]) T {
	text := strings.Trim(r.cells[c], "='\" \t\n")
	value, _ := w.ReadText(text, r.at, columnNames[c], r.mistakes)
	return value
}

// subscription is the default one with a row's QCI. Rows without a static
// address share it.
func (r *csvReader) subscription(qci lte.QCI, static netip.Addr) *subscription.Subscription {
	if s := r.shared[qci]; s != nil && !static.IsValid() {
		return s
	}
	s := DefaultSubscription()
	for i := range s.APNs {
		s.APNs[i].QoS.QCI, s.APNs[i].Address.IPv4 = qci, static
	}
	if !static.IsValid() {
		r.shared[qci] = s
	}
	return s
}
