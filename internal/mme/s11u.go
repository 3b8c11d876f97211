package mme

import (
	"bytes"
	"net/netip"

	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// bearerBits are clear in a UE's S11 TEID. With an EBI in them, it is that
// bearer's S11-U TEID, so one index serves both.
const bearerBits lte.TEID = 0xf

func (u *ue) ownUserTunnel(ebi lte.EBI) gtpv2.FTEID {
	return gtpv2.S11UMME.At(u.m.userTunnel(u.TEID | lte.TEID(ebi)))
}

func (m *MME) userTunnel(teid lte.TEID) lte.Tunnel {
	addr := m.config.S11.UserPlane.Addr()
	if addr.IsUnspecified() {
		addr = m.config.S11.Advertise
	}
	return lte.Tunnel{Addr: addr, TEID: teid}
}

// ReceiveS11U handles one GTP-U datagram to its end.
func (m *MME) ReceiveS11U(packet []byte, from netip.AddrPort) {
	defer m.contain()
	switch message, err := gtpu.Parse(packet); {
	case err != nil:
		m.metrics.drop("s11u", "malformed")
	case message.Type == gtpu.EchoRequest:
		m.sendS11U(gtpu.AppendEchoResponse(nil, message.Sequence), from)
	case !m.gateways.has(from.Addr()):
		m.metrics.drop("s11u", "unknown_peer")
	case message.Type != gtpu.GPDU || message.TEID == 0:
		m.metrics.drop("s11u", "unexpected")
	case !m.takeDownlink(message.TEID, message.Payload): // TS 29.281 7.3.1
		m.metrics.drop("s11u", "unknown_teid")
		m.sendS11U(gtpu.AppendErrorIndication(nil, m.userTunnel(message.TEID)), netip.AddrPortFrom(from.Addr(), m.userPort))
	}
}

// takeDownlink reports whether the tunnel is known.
func (m *MME) takeDownlink(teid lte.TEID, data []byte) bool {
	u, ebi := m.byTEID.Get(teid&^bearerBits), lte.EBI(teid&bearerBits)
	if u == nil {
		return false
	}
	u.lock()
	defer u.unlock()
	switch _, b := u.Bearer(ebi); {
	case u.TEID != teid&^bearerBits || !u.ControlPlane:
		return false
	case b == nil && u.procedure == nil: // a procedure may be making it
		return false
	case m.tooManyPackets(len(u.downlink), whole): // the SGW buffers; these only crossed a release or a procedure
		m.metrics.drop("s11u", "queue_full")
	default:
		u.downlink = append(u.downlink, downlinkPacket{ebi, bytes.Clone(data)})
	}
	return true
}

func (m *MME) sendS11U(datagram []byte, to netip.AddrPort) {
	if _, err := m.s11u.WriteToUDPAddrPort(datagram, to); err != nil {
		m.metrics.drop("s11u", "unsendable")
	}
}
