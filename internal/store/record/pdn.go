package record

import (
	"reveille/internal/ctx"
	"reveille/internal/lte"
)

func (c *coder) pdn(p *ctx.PDN) {
	name(c, &p.APN)
	c.pdnAddress(&p.Address)
	c.rates(&p.AMBR)
	c.tunnel(&p.PGW)
	c.flags(&p.Emergency, &p.QoSChanged, &p.NeedsModifyBearer, &p.DelayTolerant, &p.SignallingPending)
	number(c, &p.Abandoned)
	c.whereabouts(&p.Reported)
	number(c, &p.Interest.Location)
	number(c, &p.Interest.CSG)
	number(c, &p.Exceptions.Since)
	number(c, &p.Exceptions.Count)
	if optional(c, &p.Local) {
		number(c, &p.Local.Breakout)
		c.address(&p.Local.LGW)
		name(c, &p.Local.LHN)
	}
	if optional(c, &p.Compression) {
		number(c, &p.Compression.Profiles)
		number(c, &p.Compression.MaxCID)
		c.fixed(list(c, &p.Compression.Setup))
	}
	for i := range list(c, &p.Bearers) {
		c.bearer(&p.Bearers[i])
	}
	c.require(len(p.Bearers) > 0)
}

func (c *coder) bearer(b *ctx.Bearer) {
	number(c, &b.EBI)
	c.require(b.EBI <= lte.LastEBI)
	c.qos(&b.QoS)
	c.tunnel(&b.SGW)
	c.tunnel(&b.ENB)
	c.tunnel(&b.S11U)
	number(c, &b.PGW)
	c.shared(&b.TFT)
}

func (c *coder) whereabouts(w *ctx.Whereabouts) {
	number(c, &w.RAT)
	c.fixed(w.Network[:])
	signed(c, &w.Zone.Minutes)
	number(c, &w.Zone.DaylightSaving)
	c.location(&w.Location)
	c.fixed(w.CSG.PLMN[:])
	number(c, &w.CSG.ID)
	c.flags(&w.CSG.Hybrid, &w.CSG.Member, &w.CSG.Left)
}

func (c *coder) pdnAddress(a *lte.PDNAddress) {
	c.address(&a.IPv4)
	c.address(&a.IPv6)
}

func (c *coder) tunnel(t *lte.Tunnel) {
	c.address(&t.Addr)
	number(c, &t.TEID)
}

func (c *coder) qos(q *lte.QoS) {
	number(c, &q.QCI)
	number(c, &q.ARP.Priority)
	c.flags(&q.ARP.MayPreempt, &q.ARP.Preemptable)
	c.rates(&q.MBR)
	c.rates(&q.GBR)
}

func (c *coder) rates(r *lte.Rates) {
	number(c, &r.Up)
	number(c, &r.Down)
}
