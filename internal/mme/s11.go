package mme

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"go.uber.org/zap"

	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

// restorationPace spreads the paging that follows an SGW's restart, so that the
// radio is not swamped: 500 UEs a second.
const restorationPace = 2 * time.Millisecond

// ReceiveS11 handles one GTPv2-C datagram to its end.
func (m *MME) ReceiveS11(packet []byte, from netip.AddrPort) {
	defer m.contain()
	m.s11.Receive(packet, from)
}

// s11Handler is the MME as its GTPv2-C endpoint sees it.
type s11Handler struct{ m *MME }

func (h s11Handler) Response(u *ue, answer gtpv2.Message, err error) {
	defer h.m.contain()
	u.lock()
	defer u.unlock()
	u.gatewayAnswered(answer, err)
}

func (h s11Handler) Request(in s11.Incoming, message gtpv2.Message) {
	switch m := message.(type) {
	case *gtpv2.DownlinkDataNotification:
		h.forUE(in, func(u *ue) {
			if u.Suspended { // the SGW has missed or ignored that
				h.m.s11.Respond(in, u.SGW.TEID, &gtpv2.DownlinkDataAcknowledge{Cause: policy.Suspended.GTP})
				return
			}
			if u.inService() && m.Cause == 0 { // between steps 2 and 9 (TS 23.401 5.3.4.2)
				h.m.delay.countNeedless()
			}
			u.downlinkDataNotification(in, m)
		})
	case *gtpv2.CreateBearerRequest:
		h.forUE(in, func(u *ue) { u.createBearerRequest(in, m) })
	case *gtpv2.UpdateBearerRequest:
		h.forUE(in, func(u *ue) { u.updateBearerRequest(in, m) })
	case *gtpv2.DeleteBearerRequest:
		h.forUE(in, func(u *ue) { u.deleteBearerRequest(in, m) })

	// There is no S10. These causes send the other MME's UE to a fresh attach,
	// or keep it where it is (TS 29.274 7.3).
	case *gtpv2.IdentificationRequest:
		h.m.s11.Refuse(in, 0, gtpv2.IMSINotKnown)
	case *gtpv2.ContextRequest:
		h.m.s11.Refuse(in, m.Sender.TEID, gtpv2.IMSINotKnown)
	case *gtpv2.ForwardRelocationRequest:
		h.m.s11.Refuse(in, m.Sender.TEID, gtpv2.RelocationFailure)
	default:
		h.m.s11.Refuse(in, 0, gtpv2.ServiceNotSupported)
	}
}

func (h s11Handler) forUE(in s11.Incoming, handle func(u *ue)) {
	if u := h.m.byTEID.Get(in.TEID); u != nil {
		u.lock()
		defer u.unlock()
		if u.TEID == in.TEID {
			handle(u)
			return
		}
	}
	h.m.metrics.drop("s11", "unknown_teid")
	h.m.s11.Refuse(in, 0, h.m.unknownTunnel())
}

// PeerRestarted tells the SGW's UEs to attach again (TS 23.007 16.1A.1).
func (h s11Handler) PeerRestarted(sgw netip.Addr) {
	type known struct {
		teid lte.TEID
		ue   *ue
	}
	var affected []known
	h.m.gatewayEra.Add(1)
	for _, u := range h.m.byTEID.Values() {
		u.peek(func(u *ue) { // an event could store its old TEID beside the new counter
			if u.SGW.Addr.Addr() == sgw && len(u.PDNs) > 0 {
				affected = append(affected, known{u.TEID, u})
			}
		})
	}
	h.m.log.Warn("SGW has restarted and lost its sessions", zap.Stringer("sgw", sgw), zap.Int("ues", len(affected)))
	slices.SortFunc(affected, func(a, b known) int { return cmp.Compare(a.teid, b.teid) }) // a repeatable order
	for i, k := range affected {
		k.ue.event(func() {
			if k.ue.TEID == k.teid {
				k.ue.loseSessions(time.Duration(i) * restorationPace)
			}
		})
	}
}

// loseSessions follows an SGW's restart. An idle UE waits its turn to be paged and told.
func (u *ue) loseSessions(turn time.Duration) {
	u.losePDNs(u.DefaultEBIs())
	if u.conn == nil && u.paging == nil && u.sought() {
		u.startPaging(turn)
	}
}

// PathChanged only logs. Sessions are kept, since they may outlive a short
// outage, and a restart shows in the restart counter.
func (h s11Handler) PathChanged(sgw netip.Addr, up bool) {
	if up {
		h.m.log.Info("SGW answers again", zap.Stringer("sgw", sgw))
	} else {
		h.m.log.Warn("SGW has stopped answering Echo", zap.Stringer("sgw", sgw))
	}
}
