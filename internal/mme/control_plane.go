package mme

import (
	"bytes"
	"net/netip"

	"reveille/internal/ctx"
	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// controlPlaneServiceRequest is data over NAS, in either direction
// (TS 23.401 5.3.4B.2, 5.3.4B.3), or the switch to S1-U (5.3.4B.4).
func (u *ue) controlPlaneServiceRequest(m *nas.ControlPlaneServiceRequest, plain []byte) {
	request := policy.Request{Type: policy.ControlPlane, Active: activeBearers(m.BearerStatus), LowPriority: m.LowPriority, MUSIM: m.MUSIM, Data: carriesData(m)}
	u.admitService(kindControlPlaneService, plain, request, func(u *ue) { u.serveOverNAS(m) })
}

func (u *ue) serveOverNAS(m *nas.ControlPlaneServiceRequest) {
	c, expecting := u.conn, u.sought()
	wantsS1U := !u.ControlPlane || m.Active && !u.controlPlaneOnly()
	if c.Plane == ctx.NoPlane && u.ControlPlane && (!wantsS1U || m.ESM != nil) {
		u.openControlPlane()
	}
	u.procedure.next = func(u *ue) {
		if c.Plane == ctx.S1U || !wantsS1U { // otherwise the radio bearers are the answer
			u.sendWithCapability(&nas.ServiceAccept{BearerStatus: new(u.EBIs())})
		}
		u.contained(m)
		if expecting { // the UE could not know of the data that is on its way
			c.linger, c.oneDownlink = true, false
		}
		if wantsS1U {
			u.serveOverS1U()
		} else {
			u.succeed()
		}
	}
}

// sendWithCapability sends a NAS message to an eNodeB that gets no Initial Context
// Setup, so it also gives it the UE's radio capability, or asks for that
// (TS 23.401 5.11.2).
func (u *ue) sendWithCapability(m nas.Message) {
	if pdu := u.seal(m); pdu != nil {
		radio := u.Radio.AppendTo(nil)
		u.conn.send(&s1ap.DownlinkNASTransport{IDs: u.conn.ids, NAS: pdu, RadioCapability: radio, CapabilityRequested: radio == nil,
			EnhancedCoverageRestricted: policy.CoverageRestricted(&u.UE)})
	}
}

// contained handles what a request carries.
func (u *ue) contained(m *nas.ControlPlaneServiceRequest) {
	if m.Container != nil {
		u.inDialogue(&nas.UplinkNASTransport{Container: m.Container})
	}
	if m.ESM == nil {
		return
	}
	message, err := nas.Decode(m.ESM, nas.Uplink)
	switch esm := message.(type) {
	case nil:
		u.malformed(err)
	case *nas.ESMDataTransport, *nas.PDNConnectivityRequest, *nas.PDNDisconnectRequest, *nas.BearerAllocationRequest, *nas.BearerModificationRequest:
		u.sessionManagement(esm.(nas.ESMMessage))
	default:
		u.m.metrics.drop("nas", "unexpected")
	}
}

// controlPlaneOnly reports whether the UE has no other way for its data.
func (u *ue) controlPlaneOnly() bool { return u.ControlPlane && !u.Capability.Has(nas.CanS1UData) }

// openControlPlane has the SGW send the UE's downlink here.
func (u *ue) openControlPlane() {
	u.conn.Plane, u.conn.linger = ctx.OverNAS, true
	u.gateway.modify = u.DefaultEBIs()
}

// uplinkData passes a packet on, and heeds the UE's release assistance
// (TS 23.401 5.3.4B.2 steps 8 and 9).
func (u *ue) uplinkData(m *nas.ESMDataTransport) {
	_, b := u.Bearer(m.EBI)
	switch {
	case !u.ControlPlane || !u.conn.Admitted:
		u.sendNAS(&nas.ESMStatus{ESMHeader: m.ESMHeader, Cause: nas.ESMMessageTypeNonExistent})
		return
	case b == nil:
		u.sendNAS(&nas.ESMStatus{ESMHeader: m.ESMHeader, Cause: nas.ESMInvalidEBI})
		return
	case b.S11U.IsValid() || u.hasERABs() || u.conn.Plane == ctx.S1UPending || u.m.tooManyPackets(u.gateway.queue.len(), quarter):
		u.passUp(m.EBI, m.Data)
	default: // a spell on S1-U has taken the tunnel, and the next Modify Bearer brings it back
		if u.conn.Plane == ctx.NoPlane && !u.inService() {
			u.openControlPlane()
		}
		ebi, data := m.EBI, bytes.Clone(m.Data)
		u.inTurn(func() { u.passUp(ebi, data) })
	}
	c := u.conn
	c.linger, c.oneDownlink = m.Release != nas.NoFurtherData, m.Release == nas.SingleDownlink
}

func (u *ue) passUp(ebi lte.EBI, data []byte) {
	if _, b := u.Bearer(ebi); b != nil && b.S11U.IsValid() {
		u.m.sendS11U(gtpu.AppendGPDU(nil, b.S11U.TEID, data), netip.AddrPortFrom(b.S11U.Addr, u.m.userPort))
	} else {
		u.m.metrics.drop("s11u", "no_tunnel")
	}
}

// downlinkPacket waits for a UE to be ready for it.
type downlinkPacket struct {
	ebi  lte.EBI
	data []byte
}

// deliverData is steps 11 to 14.
func (u *ue) deliverData() {
	for _, packet := range u.downlink {
		if u.EBIs().Has(packet.ebi) {
			u.sendNAS(&nas.ESMDataTransport{ESMHeader: nas.ESMHeader{EBI: packet.ebi}, Data: packet.data})
		} else {
			u.m.metrics.drop("s11u", "no_tunnel")
		}
	}
	u.downlink = nil
	if c := u.conn; c.oneDownlink {
		c.linger = false
	}
}

// carriesData looks no further than the message type, the third octet (TS 24.301 9.1).
func carriesData(m *nas.ControlPlaneServiceRequest) bool {
	return len(m.ESM) > 2 && nas.MessageType(m.ESM[2]) == nas.TypeESMDataTransport
}
