package admin

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"reveille/internal/admin/api"
	"reveille/internal/lte"
	"reveille/internal/mme"
)

const (
	defaultPage = 100
	maxPage     = 1000
	// shownDecisions is of each kind: those that accepted, and those that did not.
	shownDecisions = 20
)

var imsiPrefix = regexp.MustCompile(`^\d{0,15}$`)

func (d *Deps) listUEs(r *http.Request) (api.UEPage, error) {
	q := queryOf(r)
	limit, after := q.number("limit", defaultPage, 1, maxPage), q.imsi("after")
	presence := mme.Presence(q.choice("state", string(mme.Idle), string(mme.Connected), string(mme.Deregistered)))
	search := strings.ToLower(strings.TrimSpace(q.Get("search")))
	page := api.UEPage{UEs: []api.UESummary{}}
	add := func(v *mme.View) {
		if v != nil && (presence == "" || v.Presence == presence) {
			page.UEs = append(page.UEs, summarise(v))
		}
	}
	switch holder := d.holderOf(search); {
	case q.err != nil:
		return page, q.err
	case holder != nil:
		add(holder)
	case imsiPrefix.MatchString(search):
		starts := startsWith(search)
		imsis := d.MME.Lowest(int(limit)+1, func(imsi lte.IMSI) bool { return imsi > after && starts(imsi) }, presence)
		if len(imsis) > int(limit) {
			imsis = imsis[:limit]
			page.Next = imsis[limit-1].String()
		}
		for _, imsi := range imsis {
			add(d.MME.View(mme.Identity{IMSI: imsi}))
		}
	case !temporary.MatchString(search):
		return page, api.Errorf(http.StatusBadRequest, "search: give the first digits of an IMSI, or a GUTI such as 001/01-1-1-c0ffee01")
	}
	return page, nil
}

// startsWith compares numbers, since it may be asked a million times.
func startsWith(digits string) func(lte.IMSI) bool {
	prefix, _ := strconv.ParseUint(digits, 10, 64) // zero for no digits
	return func(imsi lte.IMSI) bool {
		if digits == "" {
			return true
		}
		scale := uint64(1)
		for range imsi.Len() - len(digits) {
			scale *= 10
		}
		return imsi.Len() >= len(digits) && imsi.Number()/scale == prefix
	}
}

func (d *Deps) showUE(r *http.Request) (api.UE, error) {
	id, err := d.identify(r)
	if err != nil {
		return api.UE{}, err
	}
	v := d.MME.View(id)
	if v == nil {
		return api.UE{}, noContext(id)
	}
	ue := describe(v)
	ue.Decisions = explainAll(d.MME.History().Of(v.IMSI, shownDecisions))
	return ue, nil
}

func (d *Deps) why(r *http.Request) (api.Why, error) {
	id, err := d.identify(r)
	if err != nil {
		return api.Why{}, err
	}
	why := api.Why{
		IMSI: id.IMSI.String(), State: api.Unknown, Restrictions: []api.Restriction{},
		Decisions: explainAll(d.MME.History().Of(id.IMSI, shownDecisions)),
	}
	if v := d.MME.View(id); v != nil {
		why.State, why.Restrictions = string(v.Presence), restrictions(v)
	}
	return why, nil
}

func (d *Deps) refusals(r *http.Request) (api.Decisions, error) {
	q := queryOf(r)
	limit := q.number("limit", defaultPage, 1, maxPage)
	return api.Decisions{Decisions: explainAll(d.MME.History().Refusals(int(limit)))}, q.err
}
