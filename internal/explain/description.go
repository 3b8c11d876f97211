// Package explain puts a described request to the policy, as the daemon would a
// real one, and tells what each check made of it. It changes nothing that it is given.
package explain

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	"reveille/internal/subscription"
)

// Description is a request and its UE's past. Each field is the flag of the same
// name, and at zero stands for an ordinary wake from idle.
type Description struct {
	IMSI   lte.IMSI
	Groups []string // beside the subscription's
	At     time.Time

	Type        policy.RequestType
	RRCCause    s1ap.RRCCause
	LowPriority bool
	Paged       bool
	Active      bool // an update's active flag
	MUSIM       nas.UERequest
	Restrict    bool // it asks for a paging restriction

	PLMN   lte.PLMN
	TAC    lte.TAC
	Cell   lte.CellID
	RAT    lte.RAT
	CSG    s1ap.Optional[lte.CSGID]
	Hybrid bool

	// The PDN connections. With none, it has its default APN.
	APNs, LIPA, SIPTO []lte.APN
	Emergency         bool
	Lost              []lte.APN // those that the UE says it no longer has
	Moved             bool      // the cell does not reach its local gateways

	Detached bool
	KeyAge   time.Duration
	Served   int // service requests with those keys
	GapLeft  time.Duration

	Congestion policy.Level
	OverRate   bool // the burst of congestion.rate is spent
	Data       bool // a control plane request carries data, from a UE that has T3448
}

// maxPDNs is one for each bearer identity.
const maxPDNs = int(lte.LastEBI-lte.FirstEBI) + 1

// localGateway stands for whichever one the local connections were made at.
var localGateway = netip.AddrFrom4([4]byte{192, 0, 2, 1})

// request is what the MME would know on receiving it.
func (d *Description) request(config *settings.Config, subscribed subscription.Subscription) (*policy.Request, error) {
	subscribed.Groups = slices.Concat(subscribed.Groups, d.Groups)
	u := &ctx.UE{
		IMSI: d.IMSI, State: ctx.Registered, Subscription: &subscribed,
		KeysSince: ctx.At(d.At).Add(-d.KeyAge), ServedWithKeys: int32(min(d.Served, math.MaxInt32)), GapUntil: ctx.At(d.At).Add(d.GapLeft),
	}
	r := &policy.Request{
		Type: d.requestType(), UE: u, Now: d.At, LowPriority: d.LowPriority, StaysActive: d.Active,
		Connection: &ctx.Connection{Paged: d.paged(), RRCCause: d.rrcCause(), Cell: ctx.Cell{CSG: d.CSG, Hybrid: d.Hybrid}},
	}
	if err := d.check(r.Type, &subscribed); err != nil {
		return nil, err
	}
	if d.Detached || r.Type == policy.Attach {
		u.State = ctx.Deregistered
	}
	d.locate(r, &config.MME)
	d.congest(r, &config.Congestion)
	d.connect(r, cmp.Or(config.Emergency.APN, "sos"))
	if d.MUSIM != 0 {
		u.Capability = u.Capability.With(nas.CanConnectionRelease, nas.CanRejectPaging, nas.CanPagingRestriction)
		u.MUSIM, r.MUSIM.UERequest = policy.GrantMUSIM(u), d.MUSIM
	}
	if d.Restrict {
		r.MUSIM.Restriction = &nas.PagingRestriction{Type: nas.RestrictAll}
	}
	return r, nil
}

// requestType allows for SERVICE REQUEST having no room for any IE.
func (d *Description) requestType() policy.RequestType {
	if d.MUSIM != 0 || len(d.Lost) > 0 {
		return cmp.Or(d.Type, policy.ExtendedService)
	}
	return cmp.Or(d.Type, policy.Service)
}

func (d *Description) paged() bool { return d.Paged || d.MUSIM == nas.RejectPaging }

// rrcCause follows TS 24.301 annex D.
func (d *Description) rrcCause() s1ap.RRCCause {
	switch t := d.requestType(); {
	case d.RRCCause != "":
		return d.RRCCause
	case d.paged():
		return s1ap.RRCMTAccess
	case d.Emergency || t == policy.EmergencyFallback:
		return s1ap.RRCEmergency
	case d.LowPriority:
		return s1ap.RRCDelayTolerant
	case !t.IsService():
		return s1ap.RRCMOSignalling
	}
	return s1ap.RRCMOData
}

func (d *Description) check(t policy.RequestType, subscribed *subscription.Subscription) error {
	named := slices.Concat(d.APNs, d.LIPA, d.SIPTO)
	for _, apn := range named {
		if subscribed.Profile(apn) == nil {
			return fmt.Errorf("the subscription has no APN %s, so the UE cannot be connected to it", apn)
		}
	}
	for _, apn := range d.Lost {
		if !slices.ContainsFunc(named, apn.Is) {
			return fmt.Errorf("--lost %s: name it with --apn too, beside the UE's other connections", apn)
		}
	}
	switch {
	case len(subscribed.APNs) == 0 && !d.Emergency:
		return errors.New("the subscription has no APN, so the HSS refuses its attach before the policy is asked")
	case len(named) >= maxPDNs:
		return fmt.Errorf("name at most %d APNs", maxPDNs-1)
	case d.Hybrid && !d.CSG.Present:
		return errors.New("--hybrid needs the cell's --csg")
	case d.GapLeft > 0 && subscribed.ServiceGap == 0:
		return errors.New("--gap-left needs a subscriber with a service_gap")
	case d.Data && t != policy.ControlPlane:
		return errors.New("--data comes only with --type control_plane")
	case d.Restrict && d.MUSIM == 0:
		return errors.New("--restrict comes only with --musim")
	case (d.MUSIM != 0 || len(d.Lost) > 0) && (t == policy.Service || t == policy.Attach):
		return fmt.Errorf("a request of type %s cannot carry --musim or --lost; try --type extended", t)
	case t == policy.Attach && (len(d.APNs) > 1 || len(named) > len(d.APNs)):
		return errors.New("an attach asks for one --apn, and has no --lipa or --sipto connection yet")
	}
	return nil
}

func (d *Description) locate(r *policy.Request, mme *settings.MME) {
	tai := lte.TAI{PLMN: cmp.Or(d.PLMN, mme.PLMN), TAC: cmp.Or(d.TAC, mme.TACs[0])}
	r.Location = lte.Location{TAI: tai, ECGI: lte.ECGI{PLMN: tai.PLMN, Cell: d.Cell}}
	if slices.Contains(mme.PLMNs(), tai.PLMN) && slices.Contains(mme.TACs, tai.TAC) {
		r.RAT = cmp.Or(d.RAT, lte.EUTRAN)
	}
	if cell := &r.Connection.Cell; !d.Moved {
		cell.LGW, cell.SIPTOLGW = localGateway, localGateway
	}
}

// congest shows the worst that can befall the request: where only a share of its
// kind is shed it is among them, and it gets the longest back-off.
func (d *Description) congest(r *policy.Request, config *settings.Congestion) {
	r.Load = policy.Load{Measured: d.Congestion, MinBackOff: config.MaxBackOff, MaxBackOff: config.MaxBackOff}
	if d.OverRate {
		r.Load.Rate = policy.Severe
	}
	if r.Data = d.Data; d.Data {
		r.UE.Capability = r.UE.Capability.With(nas.CanControlPlaneBackOff)
	}
}

func (d *Description) connect(r *policy.Request, emergency lte.APN) {
	u, ordinary := r.UE, d.APNs
	if len(d.APNs)+len(d.LIPA)+len(d.SIPTO) == 0 {
		if u.Emergency = d.Emergency; !u.Emergency {
			ordinary = []lte.APN{u.Subscription.Profile("").Name}
		}
	}
	if r.Type == policy.Attach {
		if u.Emergency = d.Emergency; len(ordinary) > 0 {
			r.APN = ordinary[0]
		}
		return
	}
	add := func(like ctx.PDN, apns ...lte.APN) {
		for _, like.APN = range apns {
			ebi := lte.FirstEBI + lte.EBI(len(u.PDNs))
			like.Bearers = []ctx.Bearer{{EBI: ebi}}
			if u.PDNs = append(u.PDNs, like); !slices.ContainsFunc(d.Lost, like.APN.Is) {
				r.Active = r.Active.With(ebi)
			}
		}
	}
	add(ctx.PDN{}, ordinary...)
	add(ctx.PDN{Local: &ctx.Local{Breakout: ctx.LIPA, LGW: localGateway}}, d.LIPA...)
	add(ctx.PDN{Local: &ctx.Local{Breakout: ctx.CollocatedSIPTO, LGW: localGateway}}, d.SIPTO...)
	if d.Emergency {
		add(ctx.PDN{Emergency: true}, emergency)
	}
}
