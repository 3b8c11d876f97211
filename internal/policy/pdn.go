package policy

import (
	"cmp"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/subscription"
)

// Connection is a PDN connection that a UE may have.
type Connection struct {
	subscription.APN // with the name and the type as granted
	EBI              lte.EBI
	Emergency        bool
	Local            *ctx.Local   // nil unless it breaks out near the cell
	Verified         bool         // the name is in the subscription, not a wildcard's
	Narrowed         nas.ESMCause // why the type is less than was asked for
}

// Site is where and when a connection is asked for.
type Site struct {
	Cell *ctx.Cell
	PLMN lte.PLMN
	Now  time.Time
	// HasLocalNetwork is set if the cell's local network has a gateway of its own.
	HasLocalNetwork bool
	// The profiles that need no subscription; nil where the service is off.
	Emergency, RLOS *subscription.APN
}

// Connect decides a PDN CONNECTIVITY REQUEST (TS 23.401 5.10.2 step 2).
func Connect(u *ctx.UE, r *nas.PDNConnectivityRequest, site Site) (Connection, *Reason) {
	profile, why := profileFor(u, r, site)
	if !why.OK() {
		return Connection{}, why
	}
	c := Connection{APN: *profile, Emergency: profile == site.Emergency, Verified: profile.Name != subscription.AnyAPN}
	if c.AMBR = APNAMBR(profile, u.Subscription); !c.Verified {
		c.Name = r.APN
	}
	if c.Type = profile.Type & r.PDNType; r.PDNType > lte.IPv4v6 {
		return Connection{}, WrongPDNType
	} else if c.Type == 0 {
		return Connection{}, WrongPDNType.WithESM(cmp.Or(OnlyAllowed(profile.Type), nas.ESMUnknownPDNType))
	} else if c.Type != r.PDNType {
		c.Narrowed = OnlyAllowed(c.Type)
	}
	for i := range u.PDNs {
		if c.duplicates(&u.PDNs[i]) {
			return Connection{}, AlreadyConnected
		}
	}
	if c.Local = breakout(u, &c.APN, site); c.Local == nil && c.LIPA == subscription.LIPAOnly {
		return Connection{}, LIPAOnly
	}
	var free bool
	if c.EBI, free = u.FreeEBI(0); !free {
		return Connection{}, TooManyBearers
	}
	return c, OK
}

// breakout decides whether a connection stays local: by LIPA if the cell's CSG
// subscription names the APN (TS 23.401 4.3.16), or else by SIPTO (4.3.15a).
func breakout(u *ctx.UE, profile *subscription.APN, site Site) *ctx.Local {
	cell := site.Cell
	csg := membership(u, cell, site.PLMN, site.Now)
	switch {
	case profile.LIPA != subscription.LIPAProhibited && cell.LGW.IsValid() && csg != nil && slices.ContainsFunc(csg.LIPAAPNs, profile.Name.Is):
		return &ctx.Local{Breakout: ctx.LIPA, LGW: cell.LGW}
	case !profile.LocalSIPTO || profile.LIPA == subscription.LIPAOnly:
		return nil
	case cell.SIPTOLGW.IsValid():
		return &ctx.Local{Breakout: ctx.CollocatedSIPTO, LGW: cell.SIPTOLGW}
	case site.HasLocalNetwork:
		return &ctx.Local{Breakout: ctx.StandAloneSIPTO, LHN: cell.LHN}
	}
	return nil
}

// duplicates allows a second connection to an APN for the other IP version. No
// ordinary connection stands in the way of an emergency one.
func (c *Connection) duplicates(p *ctx.PDN) bool {
	if c.Emergency || p.Emergency {
		return c.Emergency == p.Emergency
	}
	return p.APN.Is(c.Name) && p.Address.Type()&c.Type != 0
}

func profileFor(u *ctx.UE, r *nas.PDNConnectivityRequest, site Site) (*subscription.APN, *Reason) {
	switch {
	case u.RLOS && len(u.PDNs) > 0:
		return nil, RLOSOnly
	case u.RLOS: // whatever APN it names
		return site.RLOS, OK
	case r.Type == nas.RLOSRequest:
		return nil, NoRLOS
	case IsEmergency(r):
		if site.Emergency == nil || u.RAT == lte.NBIoT {
			return nil, NoEmergencyService
		}
		return site.Emergency, OK
	case u.Emergency:
		return nil, EmergencyOnly
	case u.Subscription.PacketBarred:
		return nil, PacketBarred
	case r.Type == nas.HandoverRequest:
		return nil, NoSuchPDN
	}
	profile := u.Subscription.Profile(r.APN)
	if profile == nil {
		return nil, UnknownAPN
	}
	if profile.Name == subscription.AnyAPN {
		if _, err := lte.ParseAPN(string(r.APN)); err != nil {
			return nil, UnknownAPN.Because(err)
		}
	}
	return profile, OK
}

// IsEmergency reports whether a request is for emergency bearer services.
func IsEmergency(r *nas.PDNConnectivityRequest) bool {
	return r.Type == nas.EmergencyRequest || r.Type == nas.EmergencyHandover
}

// OnlyAllowed is the cause that confines a UE to one IP version, or zero.
func OnlyAllowed(t lte.PDNType) nas.ESMCause {
	switch t {
	case lte.IPv4:
		return nas.ESMIPv4OnlyAllowed
	case lte.IPv6:
		return nas.ESMIPv6OnlyAllowed
	}
	return 0
}

// APNAMBR is the profile's, or the UE-AMBR where an HSS has left that out.
func APNAMBR(profile *subscription.APN, s *subscription.Subscription) lte.Rates {
	return cmp.Or(profile.AMBR, s.AMBR)
}

// UEAMBR is the sum of the APN-AMBRs, up to the subscribed UE-AMBR
// (TS 23.401 4.7.3). more is that of a connection about to be added.
func UEAMBR(u *ctx.UE, more lte.Rates) lte.Rates {
	sum := more
	for i := range u.PDNs {
		sum.Up += u.PDNs[i].AMBR.Up
		sum.Down += u.PDNs[i].AMBR.Down
	}
	// An HSS may leave either figure out, and zero would stop all traffic.
	limit := u.Subscription.AMBR
	return lte.Rates{
		Up:   min(cmp.Or(sum.Up, limit.Up), cmp.Or(limit.Up, sum.Up)),
		Down: min(cmp.Or(sum.Down, limit.Down), cmp.Or(limit.Down, sum.Down)),
	}
}
