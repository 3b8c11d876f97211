package process

import (
	"net/netip"
	"testing"

	"reveille/internal/clock"
	"reveille/internal/datagram"
	"reveille/internal/lab/iws"
	"reveille/internal/s102"
	"reveille/internal/sim"
	"reveille/internal/sim/live"
)

var oneXPDU = []byte{2, 4}

// registerWith1x returns a UE that has had the IWS's answer.
func (r *radio) registerWith1x() *live.UE {
	r.t.Helper()
	ue := r.attach(0)
	r.Do(func() {
		ue.Sim.OneX, ue.Sim.ENB.OnFallback = true, sim.FallbackTo1xRTT
		ue.Sim.SendCDMA2000(oneXPDU)
	})
	must(r.t, r.Wait(r.t.Context(), "the IWS's answer", func() bool { return len(ue.Sim.ENB.Tunnelled) == 1 }))
	return ue
}

func (r *radio) fallBackTo1x(ue *live.UE, call func()) {
	r.t.Helper()
	r.Do(call)
	must(r.t, r.Wait(r.t.Context(), "the fallback", func() bool { return ue.Sim.CS.Fallbacks == 1 }))
	r.site.expectMetrics(`mme_ues{state="idle"} 1`, `mme_s102_pending_messages 0`)
}

func TestOneXCallThroughTheBuiltInIWS(t *testing.T) {
	s := newSite(t, ownAddress())
	s.keys["s102.builtin"], s.keys["s102.listen"] = "true", netip.AddrPortFrom(s.s11.Addr(), 13272)
	s.start()
	r := s.connect()
	ue := r.registerWith1x()
	r.fallBackTo1x(ue, ue.Sim.Dial)
}

func TestOneXCallFromAnExternalIWS(t *testing.T) {
	s := newSite(t, ownAddress())
	addr := netip.AddrPortFrom(s.s11.Addr(), 13273)
	conn, err := datagram.Listen(addr)
	must(t, err)
	peer := iws.New(s102.Config{Clock: clock.System{}, Timeout: patience}, conn)
	stopped := make(chan error)
	go func() { stopped <- datagram.ReadLoop(conn, peer.Receive) }()
	t.Cleanup(func() {
		conn.Close()
		must(t, <-stopped)
		peer.Close()
	})
	s.keys["s102.iws"], s.keys["s102.listen"] = addr, netip.AddrPortFrom(addr.Addr(), 13272)
	s.start()
	r := s.connect()
	ue := r.registerWith1x()
	r.idle(ue)

	must(t, peer.Page(firstIMSI, oneXPDU))
	must(t, r.Wait(t.Context(), "the 1x page", func() bool { return len(ue.Sim.ENB.Tunnelled) == 2 }))
	s.expectMetrics(`mme_pagings_total{result="answered"} 1`)
	r.fallBackTo1x(ue, ue.Sim.AnswerCall)
}
