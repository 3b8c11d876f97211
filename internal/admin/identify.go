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

// temporary is a GUTI, an S-TMSI or an M-TMSI, as they are printed.
var temporary = regexp.MustCompile(`^((\d{3}/\d{2,3}-\d{1,5}-)?\d{1,3}-)?([0-9a-f]{8})$`)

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
