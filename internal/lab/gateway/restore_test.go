package gateway_test

import (
	"testing"

	"reveille/internal/ctx"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/subscription"
)

// kept is what an MME would have stored of a phone.
func (p *phone) kept() *ctx.UE {
	s := p.session()
	u := &ctx.UE{IMSI: s.IMSI, TEID: s.MME.TEID, SGW: ctx.Gateway{Addr: p.ControlAddr(), TEID: s.TEID}}
	for _, pdn := range s.PDNs {
		h := pdn.Heard
		kept := ctx.PDN{APN: pdn.APN, Address: pdn.Address, AMBR: pdn.AMBR, Reported: ctx.Whereabouts{RAT: h.RAT, Network: h.Network, Location: h.Location}}
		for _, b := range pdn.Bearers {
			kept.Bearers = append(kept.Bearers, ctx.Bearer{EBI: b.EBI, QoS: b.QoS, SGW: b.Gateway})
		}
		u.PDNs = append(u.PDNs, kept)
	}
	return u
}

func TestRestoredSessionIsPagedAndKeepsItsFilters(t *testing.T) {
	p := newLab(t).connected(alice)
	same(t, p.CreateBearer(alice, 5, voice, []gateway.Filter{
		{Precedence: 1, Protocol: packet.UDP, Remote: prefix("198.51.100.0/24"), RemotePorts: gateway.Port(server.Port())},
		{Precedence: 2, Remote: prefix("2001:db8::/33"), LocalPorts: gateway.Ports{First: 10, Last: 20}},
	}, nil), nil)
	create, h := expect[*gtpv2.CreateBearerRequest](p.lab)
	p.answer(h, acceptBearer(6))
	p.release()
	before, kept := p.session(), p.kept()
	kept.PDNs[0].Bearers[1].TFT = ctx.Share(create.Bearers[0].TFT)

	p.lab = newLab(t)
	same(t, p.Restore(kept, mme), true)
	same(t, p.session(), before)
	p.data("voice")
	same(t, p.paged(willPage).EBIs, ebis(6))
	p.wake(5, 6)
	p.expectData(6, "voice")

	if other := p.connected(bob).session(); other.TEID == before.TEID || other.PDNs[0].Address == before.PDNs[0].Address {
		t.Errorf("a new session has what a restored one holds: %+v", other)
	}
}

func TestRestoreRefusesWhatDoesNotFit(t *testing.T) {
	elsewhere := addr("10.46.0.2")
	for name, spoil := range map[string]func(*lab, *ctx.UE){
		"another gateway":    func(_ *lab, u *ctx.UE) { u.SGW.Addr = server },
		"another user plane": func(_ *lab, u *ctx.UE) { u.PDNs[0].Bearers[0].SGW.Addr = elsewhere },
		"another pool":       func(_ *lab, u *ctx.UE) { u.PDNs[0].Address.IPv4 = elsewhere },
		"our own address":    func(l *lab, u *ctx.UE) { u.PDNs[0].Address = l.Address() },
		"no session":         func(_ *lab, u *ctx.UE) { u.PDNs = nil },
		"a taken TEID": func(l *lab, u *ctx.UE) {
			l.connected(bob)
			u.PDNs[0].Address.IPv4 = addr("10.45.0.99")
		},
		"a taken address": func(l *lab, u *ctx.UE) {
			l.connected(bob)
			u.SGW.TEID, u.PDNs[0].Bearers[0].SGW.TEID = 98, 99
		},
	} {
		t.Run(name, func(t *testing.T) {
			kept, l := newLab(t).idle(alice).kept(), newLab(t)
			spoil(l, kept)
			before := l.Stats()
			same(t, l.Restore(kept, mme), false)
			same(t, l.Stats(), before)
			if other := l.connected(bob).session(); len(kept.PDNs) > 0 && other.TEID <= kept.PDNs[0].Bearers[0].SGW.TEID {
				t.Errorf("TEIDs go on from %v, so one that the MME holds will be given again", other.TEID)
			}
		})
	}

	kept := newLab(t).idle(alice).kept()
	kept.PDNs[0].Address = lte.PDNAddress{IPv4: elsewhere}
	kept.Subscription = &subscription.Subscription{APNs: []subscription.APN{{Address: kept.PDNs[0].Address}}}
	same(t, newLab(t).Restore(kept, mme), true) // a static address need not be in the pool
}
