package mme

import (
	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/racs"
	"reveille/internal/s1ap"
)

// maxRadioCapability leaves room for the rest of an Initial Context Setup Request.
func (m *MME) maxRadioCapability() int { return m.config.Limits.MessageSize * 3 / 4 }

// keepCapabilities saves the radio a UE Capability Enquiry at each wake
// (TS 23.401 5.11.2).
func (u *ue) keepCapabilities(m *s1ap.UECapabilityInfoIndication) {
	c := u.conn
	if !c.Secured || len(m.RadioCapability)+len(m.PagingCapability) > u.m.maxRadioCapability() {
		u.m.metrics.drop("s1ap", "capability_not_kept")
		return
	}
	u.setCapabilities(racs.Capabilities{Radio: ctx.Share(m.RadioCapability), ForPaging: ctx.Share(m.PagingCapability), LTEM: m.LTEM})
	c.renewGUTI = c.renewGUTI || u.lacksRadioID()
}

func (u *ue) setCapabilities(c racs.Capabilities) {
	if c.Radio != u.Radio {
		u.RadioIDs = nil
	}
	u.Radio, u.RadioForPaging, u.LTEM = c.Radio, c.ForPaging, c.LTEM
	if u.LTEM && u.RAT == lte.EUTRAN {
		u.RAT = lte.LTEM
		if u.gateway.connected {
			u.gateway.modify = u.DefaultEBIs() // TS 23.401 5.11.5
		}
	}
}

// usesRACS reports whether IDs stand in for the capabilities of a UE that can do
// this much, on its present connection. In NB-IoT they never do (TS 24.301 5.3.20).
func (u *ue) usesRACS(capability nas.UENetworkCapability) bool {
	return u.m.config.RACS.Enabled && capability.Has(nas.CanRACS) && u.ratAt(u.conn) != lte.NBIoT
}

// offersRadioID reports whether a plain request says that the UE has an ID to
// give in security mode control (TS 24.301 5.4.3.2).
func (u *ue) offersRadioID(request []byte) bool {
	if !u.m.config.RACS.Enabled {
		return false
	}
	switch m, _ := nas.Decode(request, nas.Uplink); m := m.(type) {
	case *nas.AttachRequest:
		return m.HasRadioCapabilityID && u.usesRACS(m.Capability)
	case *nas.TAURequest:
		return m.HasRadioCapabilityID && m.Capability != nil && u.usesRACS(*m.Capability)
	}
	return false
}

// grantRadioID is the part of RACS in an accept. It takes the ID that the UE
// presented, and gives it one if it has none. One that means nothing here is
// deleted, unless it is the manufacturer's.
func (u *ue) grantRadioID(grant *nas.Grant) {
	c := u.conn
	presented := c.PresentedID
	if c.PresentedID = ""; u.Radio == (ctx.Shared{}) || !u.usesRACS(u.Capability) {
		u.RadioIDs = nil
	}
	if !u.usesRACS(u.Capability) {
		return
	}
	stale := presented != "" && !u.adoptRadioID(presented) && racs.NetworkAssigned(presented)
	if stale || u.lacksRadioID() || u.Offered.MTMSI != 0 { // an offer that went unanswered may have held one
		grant.RadioCapabilityID = u.assignRadioID()
	}
	grant.DeleteRadioCapabilityIDs = stale && grant.RadioCapabilityID == ""
	// Either is acknowledged as a new GUTI is (TS 24.301 5.5.3.2.4), so one goes with it.
	c.renewGUTI = c.renewGUTI || stale || grant.RadioCapabilityID != ""
}

func (u *ue) adoptRadioID(id nas.RadioCapabilityID) bool {
	entry := u.m.racs.Resolve(id)
	known := entry != nil && entry.ValidIn(u.Location.TAI.PLMN)
	if u.m.racs.count("ue", known); known {
		u.setCapabilities(entry.Capabilities)
		u.RadioIDs = u.RadioIDs.With(entry.RadioID)
	}
	return known
}

// mayAssignRadioID needs the capabilities, and the UE in its registered PLMN,
// which is where it will take the ID to be valid.
func (u *ue) mayAssignRadioID() bool {
	return u.usesRACS(u.Capability) && u.Radio != ctx.Shared{} && len(u.Area) > 0 && u.Area[0].PLMN == u.conn.location.TAI.PLMN
}

func (u *ue) lacksRadioID() bool { return u.mayAssignRadioID() && u.heldRadioID(u.conn).ID == "" }

func (u *ue) heldRadioID(c *conn) ctx.RadioID { return u.RadioIDs.In(c.location.TAI.PLMN) }

// assignRadioID returns the network-assigned ID to send to the UE, if it is to have one.
func (u *ue) assignRadioID() nas.RadioCapabilityID {
	if held := u.heldRadioID(u.conn).ID; !u.mayAssignRadioID() || held != "" && !racs.NetworkAssigned(held) {
		return ""
	}
	capabilities := racs.Capabilities{Radio: u.Radio, ForPaging: u.RadioForPaging, LTEM: u.LTEM}
	entry := u.m.racs.Assign(capabilities, u.conn.location.TAI.PLMN, u.now())
	if entry == nil {
		return ""
	}
	u.RadioIDs = u.RadioIDs.With(entry.RadioID)
	return entry.ID
}

// radioIDFor returns the ID of the selected PLMN, for the caller to send on c
// (TS 23.401 5.3.4.1 steps 2 and 4). It is nil if the eNodeB could not use it.
func (u *ue) radioIDFor(c *conn) lte.Octets {
	if c.RadioID = u.heldRadioID(c).ID; c.RadioID == "" || c.enb.withoutRACS.Load() {
		c.RadioID = ""
		return nil
	}
	entry := u.m.racs.Resolve(c.RadioID)
	if entry == nil { // it was evicted, and the UE needs another
		u.RadioIDs, c.RadioID, c.renewGUTI = u.RadioIDs.Without(c.location.TAI.PLMN), "", true
		return nil
	}
	return entry.Octets
}

// retellRadioID is radioIDFor, if the eNodeB has been told another or none.
func (u *ue) retellRadioID() lte.Octets {
	if c := u.conn; u.heldRadioID(c).ID != c.RadioID {
		return u.radioIDFor(c)
	}
	return nil
}

// stumbledOnRadioID reports whether a request failed because the eNodeB does not
// know the IE, which it cannot say beforehand. It is then sent no more of them.
func (c *conn) stumbledOnRadioID(cause s1ap.Cause, report s1ap.Optional[s1ap.Diagnostics]) bool {
	unnamed := cause == s1ap.CauseAbstractSyntaxReject && len(report.Value.IEs) == 0
	if c.RadioID == "" || !unnamed && !report.Value.Lists(s1ap.RadioCapabilityIDNotUnderstood) {
		return false
	}
	if a := c.enb; !a.withoutRACS.Swap(true) {
		a.m.log.Info("the eNodeB does not support RACS, and will be sent whole radio capabilities", a.identify()...)
	}
	return true
}

// mapRadioID tells an eNodeB what an ID stands for (TS 36.413 8.22).
func (a *Association) mapRadioID(m *s1ap.UERadioCapabilityIDMappingRequest) {
	entry := a.m.racs.Resolve(racs.Unpack(m.RadioCapabilityID))
	if a.m.racs.count("enb", entry != nil); entry == nil {
		a.m.log.Info("the eNodeB asks about an unknown UE radio capability ID", a.identify(zap.Int("octets", len(m.RadioCapabilityID)))...)
		a.send(nil, commonStream, m.Unknown())
		return
	}
	a.send(nil, commonStream, &s1ap.UERadioCapabilityIDMappingResponse{
		RadioCapabilityID: entry.Octets, RadioCapability: entry.Radio.AppendTo(nil), Diagnostics: a.diagnostics(),
	})
}
