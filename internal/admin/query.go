package admin

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"reveille/internal/admin/api"
	"reveille/internal/lte"
)

// query reads a request's parameters. The first mistake sticks.
type query struct {
	url.Values
	err error
}

func queryOf(r *http.Request) *query { return &query{Values: r.URL.Query()} }

func (q *query) fail(name, want string) {
	if q.err == nil {
		q.err = api.Errorf(http.StatusBadRequest, "%s: %.40q is not %s", name, q.Get(name), want)
	}
}

func (q *query) number(name string, usual, least, most uint64) uint64 {
	if q.Get(name) == "" {
		return usual
	}
	n, err := strconv.ParseUint(q.Get(name), 10, 64)
	if err != nil || n < least || n > most {
		q.fail(name, "a number from "+strconv.FormatUint(least, 10)+" to "+strconv.FormatUint(most, 10))
		return usual
	}
	return n
}

func (q *query) choice(name string, among ...string) string {
	if value := q.Get(name); value != "" && !slices.Contains(among, value) {
		q.fail(name, "one of "+strings.Join(among, ", "))
	}
	return q.Get(name)
}

func (q *query) flag(name string) bool { return q.choice(name, "true", "false") == "true" }

func (q *query) imsi(name string) lte.IMSI {
	imsi, err := lte.ParseIMSI(q.Get(name))
	if err != nil && q.Get(name) != "" {
		q.fail(name, "an IMSI")
	}
	return imsi
}
