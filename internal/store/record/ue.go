package record

import (
	"net/netip"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas/security"
)

// tag names a section. Tags are stored, so a new one goes last.
type tag uint8

const (
	identitySection tag = 1 + iota
	securitySection
	subscriptionSection
	watchSection
	deviceSection
	radioSection
	csSection
	restrictionSection
	locationSection
	areaSection
	powerSection
	sessionSection
	gatewaySection

	lastSection = gatewaySection
)

func (c *coder) section(t tag, s *ctx.Stored) {
	switch u := &s.UE; t {
	case identitySection:
		c.identity(s)
	case securitySection:
		c.keys(&u.Security)
		c.instant(&u.KeysSince)
		signed(c, &u.ServedWithKeys)
	case subscriptionSection:
		c.subscription(&u.Subscription)
	case watchSection:
		for i := range list(c, &u.Watches) {
			c.watch(&u.Watches[i])
		}
	case deviceSection:
		c.device(&u.Device)
	case radioSection:
		c.shared(&u.Radio)
		c.shared(&u.RadioForPaging)
	case csSection:
		c.cs(&u.CS)
	case restrictionSection:
		c.restrictions(u)
	case locationSection:
		c.whereLastSeen(u)
	case areaSection:
		c.area(&u.Area)
	case powerSection:
		c.power(u)
	case sessionSection:
		c.sessions(u)
	case gatewaySection:
		c.flags(&s.SGWRestarts.Present)
		number(c, &s.SGWRestarts.Value)
	}
}

func (c *coder) identity(s *ctx.Stored) {
	number(c, &s.IMSI)
	number(c, &s.ClaimedIMSI)
	text(c, &s.IMEISV)
	number(c, &s.State)
	c.guti(&s.GUTI)
	c.guti(&s.Offered)
	c.instant(&s.GUTISince)
	c.fixed(s.SubscribedIn[:])
	c.flags(&s.Stale, &s.Connected, &s.Sought, &s.Emergency, &s.RLOS, &s.ControlPlane,
		&s.HSSForgot, &s.HSSWaiting, &s.OneX, &s.Suspended)
}

func (c *coder) guti(g *lte.GUTI) {
	c.fixed(g.PLMN[:])
	number(c, &g.Group)
	number(c, &g.Code)
	number(c, &g.MTMSI)
}

// keys includes the two that KASME would give again: deriving them would take
// longer than reading the whole record.
func (c *coder) keys(k *security.Context) {
	number(c, &k.End)
	number(c, &k.KSI)
	number(c, &k.Algorithms.Integrity)
	number(c, &k.Algorithms.Ciphering)
	c.fixed(k.KASME[:])
	c.fixed(k.IntegrityKey[:])
	c.fixed(k.CipheringKey[:])
	number(c, &k.Uplink)
	number(c, &k.Downlink)
}

func (c *coder) device(d *ctx.Device) {
	c.capability(d.Capability.Octets[:], &d.Capability.Len)
	c.capability(d.Algorithms.Octets[:], &d.Algorithms.Len)
	number(c, &d.DRX)
	number(c, &d.NBIoTDRX)
	c.flags(&d.LTEM)
	c.shared(&d.AdditionalSecurity)
	for i := range list(c, &d.RadioIDs) {
		name(c, &d.RadioIDs[i].ID)
		c.fixed(d.RadioIDs[i].PLMN[:])
	}
}

// capability codes the used part of an array.
func (c *coder) capability(octets []byte, used *uint8) {
	number(c, used)
	if c.require(int(*used) <= len(octets)); !c.failed {
		c.fixed(octets[:*used])
	}
}

func (c *coder) cs(cs *ctx.CS) {
	c.flags(&cs.Associated, &cs.Promised, &cs.SMSOnly, &cs.Alert, &cs.CallCancelled)
	c.fixed(cs.LAI.PLMN[:])
	number(c, &cs.LAI.LAC)
	number(c, &cs.VLRRestarts)
	number(c, &cs.Left)
}

func (c *coder) restrictions(u *ctx.UE) {
	number(c, &u.MUSIM)
	number(c, &u.Restriction.Type)
	number(c, &u.Restriction.Allowed)
	c.instant(&u.GapUntil)
	c.flags(&u.GapTold)
	c.instant(&u.BackOffUntil)
}

func (c *coder) whereLastSeen(u *ctx.UE) {
	c.location(&u.Location)
	number(c, &u.RAT)
	c.flags(&u.ExtendedCoverage)
	c.fixed(u.LastENB.PLMN[:])
	number(c, &u.LastENB.Kind)
	number(c, &u.LastENB.ID)
}

func (c *coder) location(l *lte.Location) {
	c.tai(&l.TAI)
	c.fixed(l.ECGI.PLMN[:])
	number(c, &l.ECGI.Cell)
}

func (c *coder) tai(t *lte.TAI) {
	c.fixed(t.PLMN[:])
	number(c, &t.TAC)
}

// area takes up the rest of its section, by which an equal list is recognised.
func (c *coder) area(area *[]lte.TAI) {
	octets := c.b
	if c.reading() {
		if *area = c.reader.areas[string(octets)]; *area != nil {
			return
		}
	}
	for i := range list(c, area) {
		c.tai(&(*area)[i])
	}
	if c.reading() && !c.failed {
		c.reader.areas.add(octets, *area)
	}
}

func (c *coder) power(u *ctx.UE) {
	c.flags(&u.Power.PSM, &u.Power.EDRX.Present, &u.Unreachable)
	signed(c, &u.Power.PeriodicTAU)
	signed(c, &u.Power.ActiveTime)
	number(c, &u.Power.EDRX.Value.WindowCode)
	number(c, &u.Power.EDRX.Value.CycleCode)
	c.instant(&u.IdleSince)
	c.instant(&u.BufferedUntil)
}

func (c *coder) sessions(u *ctx.UE) {
	number(c, &u.TEID)
	address, port := u.SGW.Addr.Addr(), u.SGW.Addr.Port()
	c.address(&address)
	if number(c, &port); c.reading() {
		u.SGW.Addr = netip.AddrPortFrom(address, port)
	}
	number(c, &u.SGW.TEID)
	number(c, &u.Named)
	for i := range list(c, &u.PDNs) {
		c.pdn(&u.PDNs[i])
	}
}
