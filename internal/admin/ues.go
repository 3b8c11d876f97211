package admin

import (
	"errors"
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

var (
	imsiPrefix = regexp.MustCompile(`^\d{0,15}$`)
	// temporary is a GUTI, an S-TMSI or an M-TMSI, as they are printed.
	temporary = regexp.MustCompile(`^((\d{3}/\d{2,3}-\d{1,5}-)?\d{1,3}-)?([0-9a-f]{8})$`)
)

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

// holderOf returns the UE with a temporary identity, or nil.
func (d *Deps) holderOf(text string) *mme.View {
	parts := temporary.FindStringSubmatch(text)
	if parts == nil {
		return nil
	}
	mTMSI, _ := strconv.ParseUint(parts[3], 16, 32) // the pattern has seen to it
	v := d.MME.View(mme.Identity{MTMSI: lte.MTMSI(mTMSI)})
	is := func(guti lte.GUTI) bool { return strings.HasSuffix("-"+guti.String(), "-"+text) }
	if v == nil || !is(v.GUTI) && !is(v.Offered) {
		return nil
	}
	return v
}

// identify reads the UE in a route's path. An IMSI need not have a context.
func (d *Deps) identify(r *http.Request) (mme.Identity, error) {
	text := strings.ToLower(r.PathValue("ue"))
	if v := d.holderOf(text); v != nil {
		return mme.Identity{IMSI: v.IMSI, MTMSI: v.GUTI.MTMSI}, nil
	}
	if imsi, err := lte.ParseIMSI(text); err == nil {
		return mme.Identity{IMSI: imsi}, nil
	}
	if temporary.MatchString(text) {
		return mme.Identity{}, api.Errorf(http.StatusNotFound, "no UE here has the temporary identity %s", text)
	}
	return mme.Identity{}, api.Errorf(http.StatusBadRequest, "%.40q is neither an IMSI of 6 to 15 digits nor a GUTI such as 001/01-1-1-c0ffee01", text)
}

func noContext(id mme.Identity) error {
	return api.Errorf(http.StatusNotFound, "this MME has no context for %s; `mme ue why` tells whether it was refused", id.IMSI)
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
	why := api.Why{
		IMSI: id.IMSI.String(), State: api.Unknown, Restrictions: []api.Restriction{},
		Decisions: explainAll(d.MME.History().Of(id.IMSI, shownDecisions)),
	}
	if v := d.MME.View(id); v != nil {
		why.State, why.Restrictions = string(v.Presence), restrictions(v)
	}
	return why, err
}

func (d *Deps) refusals(r *http.Request) (api.Decisions, error) {
	q := queryOf(r)
	limit := q.number("limit", defaultPage, 1, maxPage)
	return api.Decisions{Decisions: explainAll(d.MME.History().Refusals(int(limit)))}, q.err
}

func (d *Deps) page(r *http.Request) (api.Done, error) {
	return d.order(r, d.MME.Page, "the UE is paged as soon as it listens; `mme ue why` tells the outcome")
}

func (d *Deps) release(r *http.Request) (api.Done, error) {
	return d.order(r, d.MME.Release, "the UE's connection is released")
}

func (d *Deps) detach(r *http.Request) (api.Done, error) {
	q := queryOf(r)
	reattach := q.flag("reattach")
	if q.err != nil {
		return api.Done{}, q.err
	}
	return d.order(r, func(id mme.Identity) error { return d.MME.Detach(id, reattach) }, "the UE is detached, and is told when it can be reached")
}

func (d *Deps) order(r *http.Request, carryOut func(mme.Identity) error, done string) (api.Done, error) {
	id, err := d.identify(r)
	if err != nil {
		return api.Done{}, err
	}
	switch err := carryOut(id); {
	case errors.Is(err, mme.ErrNoSuchUE):
		return api.Done{}, noContext(id)
	case errors.Is(err, mme.ErrNotRegistered), errors.Is(err, mme.ErrConnected), errors.Is(err, mme.ErrIdle):
		return api.Done{}, api.Errorf(http.StatusConflict, "%v", err)
	default:
		return api.Done{Message: done}, err
	}
}
