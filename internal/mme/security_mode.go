package mme

import (
	"fmt"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/policy"
)

// command starts security mode control with an authenticated key (TS 24.301 5.4.3).
func (s *securing) command(kasme lte.Key256) {
	allowed := &s.ue.m.config.Security
	algorithms, found := security.Select(allowed.Integrity, allowed.Ciphering, s.algorithms)
	if !found {
		s.fail(policy.NoCommonAlgorithm)
		return
	}
	s.send(security.New(security.MME, s.ksi, kasme, algorithms))
}

// commandNull is the same for an unauthenticated emergency call: the null
// algorithms, and a key that nobody shares (TS 33.401 15.2.2.2).
func (s *securing) commandNull() {
	var kasme lte.Key256
	s.ue.m.draw(kasme[:])
	s.ue.ClaimedIMSI, s.imsi, s.regardless = s.imsi, 0, false
	s.send(security.New(security.MME, 0, kasme, nas.Algorithms{}))
}

// send keeps the fresh keys apart from the UE's until the UE has used them.
func (s *securing) send(fresh security.Context) {
	u := s.ue
	s.fresh, u.keysInDoubt = fresh, true
	command := &nas.SecurityModeCommand{
		Algorithms:            fresh.Algorithms,
		KSI:                   fresh.KSI,
		Replayed:              s.algorithms,
		ReplayedAdditional:    s.additional,
		WantIMEISV:            true,
		WantRadioCapabilityID: u.offersRadioID(s.owner.request),
	}
	if k := s.owner.kind; !u.conn.Secured && (k == kindAttach || k == kindTAU) { // the request came unverified (5.4.3.2)
		command.HashMME = new(security.HashMME(s.owner.request))
	}
	q := u.await(command, u.m.config.Timers.T3460, s.answered, nas.TypeSecurityModeComplete, nas.TypeSecurityModeReject)
	q.send = func() { u.sendPDU(u.sealWith(&s.fresh, nas.IntegrityNewContext, command)) }
	q.send()
}

// complete takes a PDU that claims to be under the fresh keys.
func (s *securing) complete(pdu []byte) {
	u, keys := s.ue, s.fresh
	plain, _, err := keys.Open(nil, pdu)
	if err != nil {
		u.m.metrics.drop("nas", policy.Unverified.Name)
		return
	}
	message, err := nas.Decode(plain, nas.Uplink)
	if _, completes := message.(*nas.SecurityModeComplete); err != nil || !completes {
		u.m.metrics.drop("nas", "malformed")
		return
	}
	u.Security, s.fresh, u.keysInDoubt = keys, security.Context{}, false
	u.KeysSince, u.ServedWithKeys, u.conn.Secured = ctx.At(u.now()), 0, true
	u.conn.trust()
	u.keyFromRequest()
	u.answer(message)
}

func (s *securing) answered(answer nas.Message) {
	switch m := answer.(type) {
	case *nas.SecurityModeReject:
		s.ue.conclude(policy.UERefused.Because(fmt.Errorf("SECURITY MODE REJECT %v", m.Cause)))
	case *nas.SecurityModeComplete:
		if s.fresh.IsValid() { // it came under the old keys
			s.ue.conclude(policy.Unverified)
			return
		}
		s.ue.conn.PresentedID = m.RadioCapabilityID
		s.done(m)
	}
}

// replayed returns the request as the UE really sent it, if it was altered on
// the way (5.4.3.4), and otherwise the one received.
func replayed[M nas.Message](complete *nas.SecurityModeComplete, received M) M {
	if complete.ReplayedMessage == nil {
		return received
	}
	message, _ := nas.Decode(complete.ReplayedMessage, nas.Uplink)
	if genuine, ok := message.(M); ok {
		return genuine
	}
	return received
}
