package record

import (
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/subscription"
)

// subscription puts the MSISDN first, since the rest is what subscribers have in
// common, and is recognised by its octets.
func (c *coder) subscription(p **subscription.Subscription) {
	present := *p != nil
	if c.flags(&present); !present {
		return
	}
	if !c.reading() {
		text(c, &(*p).MSISDN)
		c.profile(*p)
		return
	}
	var msisdn lte.MSISDN
	text(c, &msisdn)
	octets := c.b
	if *p = c.reader.subscriptions[string(octets)]; *p == nil {
		*p = new(subscription.Subscription)
		if c.profile(*p); !c.failed {
			c.reader.subscriptions.add(octets, *p)
		}
	}
	if msisdn != "" {
		*p = new(**p)
		(*p).MSISDN = msisdn
	}
}

func (c *coder) profile(s *subscription.Subscription) {
	c.rates(&s.AMBR)
	number(c, &s.Barred)
	signed(c, &s.ServiceGap)
	signed(c, &s.PeriodicTAU)
	c.flags(&s.PacketBarred)
	for i := range list(c, &s.APNs) {
		c.apn(&s.APNs[i])
	}
	for i := range list(c, &s.CSGs) {
		c.csg(&s.CSGs[i])
	}
	for i := range list(c, &s.Groups) {
		name(c, &s.Groups[i])
	}
	for i := range list(c, &s.Monitors) {
		c.monitor(&s.Monitors[i])
	}
}

func (c *coder) apn(a *subscription.APN) {
	number(c, &a.ID)
	name(c, &a.Name)
	number(c, &a.Type)
	c.qos(&a.QoS)
	c.rates(&a.AMBR)
	c.pdnAddress(&a.Address)
	c.address(&a.PGW)
	number(c, &a.LIPA)
	c.flags(&a.LocalSIPTO)
}

func (c *coder) csg(g *subscription.CSG) {
	number(c, &g.ID)
	c.fixed(g.PLMN[:])
	c.time(&g.Expires)
	for i := range list(c, &g.LIPAAPNs) {
		name(c, &g.LIPAAPNs[i])
	}
}

func (c *coder) monitor(m *subscription.Monitor) {
	name(c, &m.SCEF)
	number(c, &m.Reference)
	number(c, &m.Event)
	c.flags(&m.ForSMS)
	number(c, &m.MaxReports)
	c.time(&m.Expires)
}

// watch has its own copy of the monitor, which may have left the subscription.
func (c *coder) watch(w *ctx.Watch) {
	if c.reading() {
		w.Monitor = new(subscription.Monitor)
	}
	c.monitor(w.Monitor)
	number(c, &w.Reports)
	c.flags(&w.Missed)
}
