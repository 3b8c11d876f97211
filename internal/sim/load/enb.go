package load

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// radioCapability stands in for a phone's, which every Initial Context Setup
// then carries. The MME does not look inside.
var radioCapability = make([]byte, 400)

// outgoing is reused, so that a cycle allocates no message.
type outgoing struct {
	pdu, nas []byte
	initial  s1ap.InitialUEMessage
	setUp    s1ap.InitialContextSetupResponse
	release  s1ap.UEContextReleaseRequest
	released s1ap.UEContextReleaseComplete
}

// connect opens an S1 connection with the UE's request.
func (c *Crowd) connect(t *task) {
	u := t.ue
	l := c.route(u)
	if l == nil {
		c.fail(t, "no MME is connected")
		return
	}
	l.cell.lastID = (l.cell.lastID + 1) & s1ap.MaxENBUEID
	t.stage, t.link, t.ids.ENB = requesting, l, l.cell.lastID
	l.connections[t.ids.ENB] = t
	u.connections++

	m := &c.out.initial
	*m = s1ap.InitialUEMessage{ENB: t.ids.ENB, NAS: c.request(t), Location: l.cell.location, RRCCause: s1ap.RRCMOSignalling}
	if u.registered {
		m.STMSI = s1ap.Some(u.stmsi)
		m.RRCCause = [...]s1ap.RRCCause{Attach: s1ap.RRCMOData, Wake: s1ap.RRCMOData, Page: s1ap.RRCMTAccess, Emergency: s1ap.RRCEmergency}[t.kind]
	}
	l.send(t.ids.ENB, m)
}

func (l *link) receive(m s1ap.Message) {
	c := l.crowd
	switch m := m.(type) {
	case *s1ap.InitialContextSetupRequest:
		c.recordKey(m.Key)
		if t := l.find(m.IDs); t != nil {
			l.setUpContext(t, m)
		}
	case *s1ap.UEContextReleaseCommand:
		l.release(m)
	case *s1ap.DownlinkNASTransport:
		if t := l.find(m.IDs); t != nil {
			c.receiveNAS(t, m.NAS)
		}
	case *s1ap.Paging:
		c.page(l, m.Identity.STMSI)
	case *s1ap.UEContextModificationRequest:
		if t := l.find(m.IDs); t != nil {
			if key, changes := m.Key.Get(); changes {
				c.recordKey(key)
				c.checkKey(t, key)
			}
			l.send(m.ENB, &s1ap.UEContextModificationResponse{IDs: m.IDs})
		}
	case *s1ap.S1SetupResponse:
		l.setUp(m)
	case *s1ap.MMEConfigurationUpdate:
		l.update(m)
	case *s1ap.Reset:
		l.reset(m)
	case *s1ap.OverloadStart: // it is not obeyed, since the point is to offer the load
		c.report.OverloadStarts++
	case *s1ap.ErrorIndication:
		c.report.setback("Error Indication: " + m.Cause.String())
	case nil:
		c.report.Faults.BadMessages++
	}
}

// find returns a connection's task. If that has moved on, it asks for a release.
func (l *link) find(ids s1ap.IDs) *task {
	t := l.connections[ids.ENB]
	if t == nil {
		l.requestRelease(ids, s1ap.CauseRadioConnectionLost)
		return nil
	}
	t.ids, t.named = ids, true
	return t
}

// setUpContext is TS 36.413 8.3.1, for a UE that has one bearer.
func (l *link) setUpContext(t *task, m *s1ap.InitialContextSetupRequest) {
	c, u := l.crowd, t.ue
	if t.stage != requesting || len(m.Bearers) == 0 {
		c.report.Faults.BadMessages++
		return
	}
	if !c.checkKey(t, m.Key) {
		c.fail(t, "wrong KeNB")
		return
	}
	b := &m.Bearers[0]
	if c.sgw != nil && u.session.open && b.Tunnel != c.sgw.uplink(u) || c.sgw == nil && u.registered && b.Tunnel.TEID != u.uplink {
		c.report.Faults.WrongTunnels++
	}
	t.secured, t.setUpAt = true, c.now
	u.ebi, u.uplink, u.unanswered = b.EBI, b.Tunnel.TEID, 0
	if !u.registered && len(m.RadioCapability) == 0 {
		l.send(m.ENB, &s1ap.UECapabilityInfoIndication{IDs: m.IDs, RadioCapability: radioCapability})
	}
	answer := &c.out.setUp
	answer.IDs, answer.Bearers = m.IDs, append(answer.Bearers[:0], s1ap.BearerTunnel{EBI: b.EBI, Tunnel: c.downlink(u)})
	l.send(m.ENB, answer)
	if len(b.NAS) > 0 {
		c.receiveNAS(t, b.NAS)
	}
	if u.registered && t.stage == requesting {
		c.setUp(t)
	}
}

// downlink is the eNodeB's end of a UE's tunnel, which is new for each connection.
func (c *Crowd) downlink(u *ue) lte.Tunnel {
	localhost := netip.AddrFrom4([4]byte{127, 0, 0, 1}) // will do, since no data is sent
	return lte.Tunnel{Addr: cmp.Or(c.config.Local, localhost), TEID: u.number.teid(u.connections)}
}

func (c *Crowd) checkKey(t *task, key lte.Key256) bool {
	right := t.ue.security.IsValid() && key == t.ue.security.KeNB(t.keyCount)
	if !right {
		c.report.Faults.WrongKeys++
	}
	return right
}

func (c *Crowd) recordKey(key lte.Key256) {
	if c.keys == nil {
		return
	}
	known := len(c.keys)
	if c.keys[binary.BigEndian.Uint64(key[:])] = struct{}{}; len(c.keys) == known {
		c.report.Faults.RepeatedKeys++
	}
}

func (l *link) requestRelease(ids s1ap.IDs, cause s1ap.Cause) {
	m := &l.crowd.out.release
	m.IDs, m.Cause = ids, cause
	l.send(ids.ENB, m)
}

// release is TS 36.413 8.3.3. A connection that is already forgotten is confirmed too.
func (l *link) release(m *s1ap.UEContextReleaseCommand) {
	answer := &l.crowd.out.released
	answer.IDs = m.IDs
	t := l.connections[m.ENB]
	if m.MMEOnly {
		t = nil
		for _, other := range l.connections {
			if other.named && other.ids.MME == m.MME {
				t, answer.IDs = other, other.ids
			}
		}
	}
	l.send(answer.ENB, answer)
	if t != nil {
		t.ue.unbound = m.Cause == s1ap.CauseLoadBalancingTAU
		l.forget(t)
		l.crowd.released(t)
	}
}

// reset is TS 36.413 8.7.1.2.1.
func (l *link) reset(m *s1ap.Reset) {
	for _, t := range l.connections {
		if len(m.Connections) == 0 || slices.ContainsFunc(m.Connections, func(ids s1ap.PartialIDs) bool {
			return ids.ENB == s1ap.Some(t.ids.ENB) || t.named && ids.MME == s1ap.Some(t.ids.MME)
		}) {
			l.drop(t, "S1 Reset")
		}
	}
	l.write(0, &s1ap.ResetAcknowledge{Connections: m.Connections})
}
