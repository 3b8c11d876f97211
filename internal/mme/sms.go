package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/sgs/sgsap"
)

// uplinkSMS passes a message to the VLR, unread (TS 29.118 5.11.2). One that is
// lost is sent again by the UE.
func (u *ue) uplinkSMS(m *nas.UplinkNASTransport) {
	switch c, v := u.conn, u.m.vlr; {
	case v.peer == nil || !u.CS.Promised || !c.Admitted:
		u.sendNAS(&nas.EMMStatus{Cause: nas.MessageTypeNonExistent})
	case !u.knownToVLR() && v.up.Load():
		u.askToRegisterAgain()
	default:
		c.linger = true // for the answer
		u.m.toVLR(&sgsap.UplinkUnitdata{IMSI: u.IMSI, NAS: m.Container, IMEISV: u.fullIMEISV(), TAI: c.location.TAI, ECGI: c.location.ECGI})
	}
}

// downlinkSMS is 5.11.3. As an errand, it waits out a handover, and a UE that has
// gone idle meanwhile is paged for it.
func (u *ue) downlinkSMS(m *sgsap.DownlinkUnitdata) {
	if !u.CS.Associated {
		u.m.metrics.drop("sgs", "not_associated")
		return
	}
	if u.m.tooManyErrands(u.waiting(kindSMS), quarter) {
		u.record(kindSMS, policy.Busy)
		return
	}
	u.enqueue(&errand{procedure: procedure{kind: kindSMS}, run: func() {
		u.sendNAS(&nas.DownlinkNASTransport{Container: m.NAS})
		u.succeed()
	}})
}

// releasedByVLR is 5.11.4. A connection with a user plane has other uses.
func (u *ue) releasedByVLR(cause sgsap.Cause) {
	if c := u.conn; c != nil && c.Plane == ctx.NoPlane && u.csPage == nil {
		c.linger = false
	}
	if u.CS.Associated && (cause == sgsap.IMSIUnknown || cause == sgsap.DetachedForNonEPS) {
		u.askToRegisterAgain()
	}
}

// passOnInformation gives a connected UE the CS network's name and time (5.10).
// MM INFORMATION has the same elements as EMM INFORMATION.
func (u *ue) passOnInformation(elements []byte) {
	if !u.CS.Associated || u.conn == nil || u.State != ctx.Registered {
		u.m.metrics.drop("sgs", "not_connected")
		return
	}
	information, err := nas.Decode(append(u.encode(&nas.EMMInformation{}), elements...), nas.Downlink)
	if err != nil {
		u.m.metrics.drop("sgs", "malformed")
		return
	}
	u.sendNAS(information)
}
