package mme

import (
	"crypto/subtle"
	"errors"
	"fmt"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
)

var (
	errNoIMSI   = errors.New("the UE gave no IMSI")
	errWrongRES = errors.New("the UE's response is not the one expected")
)

// securing takes a UE from a claim to new keys: identification, authentication
// and security mode control (TS 23.401 5.3.10).
type securing struct {
	ue    *ue
	owner *procedure

	imsi     lte.IMSI
	inferred bool // from a GUTI, which may since have gone to another UE
	ksi      nas.KSI

	algorithms nas.SecurityCapability
	additional lte.Octets // the UE's 5G algorithms, to replay

	// regardless lets an emergency call, or RLOS, go on without authentication.
	regardless bool
	// withoutHSS, if set, is how to go on when the HSS gives no answer.
	withoutHSS func(why *policy.Reason)
	resynced   bool
	fresh      security.Context
	done       func(*nas.SecurityModeComplete)
}

// identify is TS 24.301 5.4.4.
func (s *securing) identify() {
	u := s.ue
	u.ask(&nas.IdentityRequest{Type: nas.IdentityIMSI}, u.m.config.Timers.T3470, func(m nas.Message) {
		if s.imsi, s.inferred = m.(*nas.IdentityResponse).Identity.IMSI, false; s.imsi == 0 {
			s.fail(policy.ProtocolError.Because(errNoIMSI).WithEMM(nas.InvalidMandatoryInformation))
			return
		}
		s.authenticate(nil)
	}, nas.TypeIdentityResponse)
}

// authenticate fetches a vector and challenges the UE (TS 24.301 5.4.2).
func (s *securing) authenticate(resync *subscription.Resync) {
	u := s.ue
	u.claimed = s.imsi
	request := subscription.VectorRequest{IMSI: s.imsi, PLMN: u.conn.location.TAI.PLMN, Resync: resync}
	u.later(func() {
		u.m.hss.Authenticate(request, func(vector subscription.Vector, err error) {
			u.resume(s.owner, func() {
				if s.owner.securing != s { // it has gone on without, or begun again
					return
				}
				switch u.stopTimer(&s.owner.timer); {
				case errors.Is(err, subscription.ErrBadResync):
					s.mismatch(err)
				case err != nil:
					s.fail(policy.FromHSS(err))
				default:
					s.challenge(vector)
				}
			})
		})
	})
}

func (s *securing) challenge(v subscription.Vector) {
	u := s.ue
	u.ask(&nas.AuthenticationRequest{KSI: s.ksi, RAND: v.RAND, AUTN: v.AUTN}, u.m.config.Timers.T3460, func(answer nas.Message) {
		switch m := answer.(type) {
		case *nas.AuthenticationResponse:
			if subtle.ConstantTimeCompare(m.RES, v.XRES) == 1 {
				s.command(v.KASME)
			} else {
				s.mismatch(errWrongRES)
			}
		case *nas.AuthenticationFailure:
			if m.Cause == nas.SynchFailure && !s.resynced { // 5.4.2.7 e
				s.resynced = true
				s.authenticate(&subscription.Resync{RAND: v.RAND, AUTS: *m.AUTS})
			} else {
				s.mismatch(fmt.Errorf("the UE refuses the challenge: %v", m.Cause))
			}
		}
	}, nas.TypeAuthenticationResponse, nas.TypeAuthenticationFailure)
}

// mismatch asks who the UE really is, if that was inferred, and otherwise
// rejects it (5.4.2.5).
func (s *securing) mismatch(detail error) {
	u := s.ue
	switch {
	case s.inferred:
		s.identify()
	case s.regardless:
		s.commandNull()
	default:
		u.sendNAS(&nas.AuthenticationReject{})
		u.conn.parting = s1ap.CauseAuthenticationFailure
		u.conclude(policy.NotAuthentic.Because(detail))
		u.detachImplicitly(policy.NotAuthentic)
	}
}

func (s *securing) fail(why *policy.Reason) {
	switch {
	case s.regardless:
		s.commandNull()
	case s.withoutHSS != nil && why.Is(policy.HSSUnavailable):
		s.withoutHSS(why)
	default:
		s.ue.conclude(why)
	}
}

// nextKSI differs from the one that the UE is using, if it uses any (5.4.2.2).
func nextKSI(current nas.KSI) nas.KSI {
	if !current.HasKey() {
		return 0
	}
	return current.Next()
}
