package gateway

import (
	"net/netip"

	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

// createForwarding opens the tunnels through which the source eNodeB of a
// handover reaches the target (TS 23.401 5.5.1.2.2 step 8). They replace those
// of an earlier handover.
func (g *Gateway) createForwarding(in s11.Incoming, u *ue, m *gtpv2.CreateIndirectForwardingRequest) {
	g.endForwarding(u)
	var answer gtpv2.CreateIndirectForwardingResponse
	found := 0
	for _, wanted := range m.Bearers {
		outcome := gtpv2.BearerForwarded{EBI: wanted.EBI, Cause: gtpv2.ContextNotFound}
		if u.bearer(wanted.EBI) != nil {
			outcome.Cause = gtpv2.Accepted
			outcome.Downlink = g.openRelay(u, gtpv2.SGWDownlinkForwarding, wanted.Downlink)
			outcome.Uplink = g.openRelay(u, gtpv2.SGWUplinkForwarding, wanted.Uplink)
			found++
		}
		answer.Bearers = append(answer.Bearers, outcome)
	}
	answer.Cause = overall(found, len(m.Bearers))
	g.respond(in, u, &answer)
}

func (g *Gateway) openRelay(u *ue, kind gtpv2.Interface, target gtpv2.FTEID) gtpv2.FTEID {
	to := g.peerTunnel(target)
	// A relay to ourselves could pass one packet round for ever.
	if !to.IsValid() || g.relayAddr(to) == g.config.UserPlane {
		return gtpv2.FTEID{}
	}
	teid := g.newTEID()
	g.relays[teid], u.relays = to, append(u.relays, teid)
	return g.userEnd(kind, teid)
}

func (g *Gateway) endForwarding(u *ue) {
	for _, teid := range u.relays {
		delete(g.relays, teid)
	}
	u.relays = nil
}

func (g *Gateway) relay(datagram []byte, target lte.Tunnel) {
	g.sendUser(gtpu.AppendRelayed(g.datagram[:0], target.TEID, datagram), g.relayAddr(target))
}

func (g *Gateway) relayAddr(target lte.Tunnel) netip.AddrPort {
	return netip.AddrPortFrom(target.Addr, g.config.ENodeBPort)
}
