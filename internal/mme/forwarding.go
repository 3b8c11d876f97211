package mme

import (
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// forwardThroughGateway has the SGW relay data between eNodeBs that have no path
// of their own (TS 23.401 5.5.1.2.2 step 8). If it will not, the handover goes on
// without: losing some packets is better than losing the UE.
func (h *handover) forwardThroughGateway(command *s1ap.HandoverCommand) {
	u := h.ue
	request := &gtpv2.CreateIndirectForwardingRequest{}
	for _, b := range command.Forwarded {
		request.Bearers = append(request.Bearers, gtpv2.BearerToForward{
			EBI:      b.EBI,
			Downlink: gtpv2.ENodeBDownlinkForwarding.At(b.Forwarding.Downlink),
			Uplink:   gtpv2.ENodeBUplinkForwarding.At(b.Forwarding.Uplink),
		})
	}
	command.Forwarded = nil
	u.inTurn(func() {
		if u.handingOver() != h {
			return
		}
		h.indirect = true
		u.call(u.SGW, request, func(u *ue, answer gtpv2.Message, err error) {
			if u.handingOver() != h {
				return
			}
			if u.noteRefusal(answer, err); policy.FromGateway(answer, err).OK() {
				command.Forwarded = u.relayed(answer.(*gtpv2.CreateIndirectForwardingResponse).Bearers)
			}
			h.command(command)
		})
	})
}

func (u *ue) relayed(bearers []gtpv2.BearerForwarded) (list []s1ap.BearerForwarding) {
	for _, b := range bearers {
		if b.Cause.OK() {
			tunnels := s1ap.Forwarding{Downlink: b.Downlink.Tunnel(u.enbAddr()), Uplink: b.Uplink.Tunnel(u.enbAddr())}
			list = append(list, s1ap.BearerForwarding{EBI: b.EBI, Forwarding: tunnels})
		}
	}
	return list
}

// endForwarding is step 21.
func (h *handover) endForwarding() {
	if h.indirect {
		h.ue.deleteForwarding()
	}
}

// deleteForwarding ends all of a UE's tunnels, so it is left to a later handover that
// has some too. Those of a detached UE went with its session.
func (u *ue) deleteForwarding() {
	u.inTurn(func() {
		if next := u.handingOver(); len(u.PDNs) > 0 && (next == nil || !next.indirect) {
			u.call(u.SGW, &gtpv2.DeleteIndirectForwardingRequest{}, (*ue).forwardingDeleted)
		}
	})
}

func (u *ue) forwardingDeleted(answer gtpv2.Message, err error) {
	if u.noteRefusal(answer, err); !unanswered(err) {
		return
	}
	if a := u.remind(maxCommandReminders); a != nil {
		a.forwarding = true
	}
}
