package mme

import (
	"bytes"
	"cmp"
	"errors"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/subscription"
)

var errNotPDNRequest = errors.New("the ESM container holds no PDN CONNECTIVITY REQUEST")

// noSubscription is that of every UE for which the HSS has given none.
var noSubscription = &subscription.Subscription{}

// attach is TS 23.401 5.3.2.1. Its methods are its steps, in order.
type attach struct {
	procedure
	ue      *ue
	message *nas.AttachRequest
	session newSession
	cs      csRegistration
	// startsGap waits for the accept: a UE that is refused its session may try again.
	startsGap bool
}

func (u *ue) attachRequest(m *nas.AttachRequest, plain []byte) {
	if u.repeats(kindAttach, plain) { // TS 24.301 5.5.1.2.7 d and e
		return
	}
	u.claimed = cmp.Or(m.Identity.IMSI, u.claimed)
	u.startServiceGap(u.conn) // while the subscription is still known
	u.deregister(policy.Superseded)
	if u.conn.Plane == ctx.S1U { // an eNodeB sets a context up once; the UE tries again from idle
		u.record(kindAttach, policy.ConnectionLost)
		return
	}
	u.conn.Plane = ctx.NoPlane
	a := &attach{ue: u, session: newSession{ue: u}}
	a.procedure = procedure{kind: kindAttach, request: bytes.Clone(plain), failed: a.fail}
	u.begin(&a.procedure)
	if why := a.screen(m); !why.OK() {
		u.conclude(why)
		return
	}
	if why := u.admitAttach(m); !why.OK() {
		u.conclude(why)
		return
	}
	a.identify()
}

// screen reads the request, and refuses what needs no HSS to refuse.
func (a *attach) screen(m *nas.AttachRequest) *policy.Reason {
	u := a.ue
	a.message = m
	esm, err := nas.Decode(m.ESM, nas.Uplink)
	a.session.request, _ = esm.(*nas.PDNConnectivityRequest)
	switch _, withoutPDN := esm.(*nas.ESMDummy); {
	case u.ratAt(u.conn) == 0:
		return policy.AreaNotServed
	case withoutPDN:
		return policy.NeedsPDN
	case m.Capability.Has(nas.CanControlPlaneCIoT) && !m.Capability.Has(nas.CanS1UData) && !a.overNAS() && !a.emergency():
		return policy.NeedsControlPlane
	case a.session.request == nil:
		return policy.ProtocolError.Because(cmp.Or(err, errNotPDNRequest)).WithEMM(nas.InvalidMandatoryInformation)
	case a.emergency() && u.m.config.Emergency.APN == "":
		return policy.NoEmergencyService
	case a.emergency():
		a.session.request.Type = nas.EmergencyRequest
	}
	return checkTransaction(a.session.request.ESMHeader)
}

func (a *attach) emergency() bool { return a.message.Type == nas.EmergencyAttach }

// rlos is false where the service is off: it is then an ordinary attach (TS 24.301 9.9.3.11).
func (a *attach) rlos() bool { return a.message.Type == nas.RLOSAttach && a.ue.m.config.RLOS.APN != "" }

// needsNoSIM reports whether the attach may go on without authentication.
func (a *attach) needsNoSIM() bool {
	return a.rlos() || a.emergency() && a.ue.m.config.Emergency.Unauthenticated
}

// overNAS reports whether the UE is to have the control plane optimisation.
func (a *attach) overNAS() bool {
	m := a.ue.m
	return m.s11u != nil && m.config.IoT.ControlPlane && !a.emergency() && policy.OverNAS(a.message.Capability, &a.message.Offer)
}

// identify is steps 3 to 5. Every attach is authenticated afresh.
func (a *attach) identify() {
	u, m := a.ue, a.message
	s := &securing{
		ue: u, owner: &a.procedure,
		imsi:       cmp.Or(u.IMSI, m.Identity.IMSI),
		ksi:        nextKSI(m.KSI),
		algorithms: m.Capability.Security(m.MSNetworkCapability),
		additional: m.AdditionalSecurity,
		regardless: u.IMSI == 0 && a.needsNoSIM(),
		done:       a.claim,
	}
	a.securing = s
	switch known := u.m.byMTMSI.Get(u.m.own(m.Identity.GUTI)); {
	case s.regardless && a.rlos() && !u.m.config.RLOS.Authenticate:
		s.commandNull()
	case s.imsi != 0:
		s.authenticate(nil)
	case m.Identity.IMEI != "":
		s.fail(policy.IMEINotAccepted)
	case known == nil:
		s.identify()
	default:
		u.later(func() {
			var imsi lte.IMSI
			known.event(func() { imsi = known.IMSI })
			u.resume(&a.procedure, func() {
				if s.imsi, s.inferred = imsi, true; imsi == 0 {
					s.identify()
				} else {
					s.authenticate(nil)
				}
			})
		})
	}
}

// claim makes this the IMSI's context, and waits until the sessions of the one
// before are deleted (step 7).
func (a *attach) claim(complete *nas.SecurityModeComplete) {
	u, m := a.ue, a.ue.m
	why := a.screen(replayed(complete, a.message))
	if why.OK() && a.securing.imsi == 0 && !a.needsNoSIM() { // the replayed request may be of another type
		why = policy.IMEINotAccepted
	}
	if why.OK() && !u.takeSeat(a.securing.imsi, a.emergency()) {
		why = policy.UELimit
	}
	if !why.OK() {
		u.conclude(why)
		return
	}
	u.IMSI, u.IMEISV = a.securing.imsi, cmp.Or(complete.IMEISV, a.message.Identity.IMEI)
	u.Emergency, u.RLOS, u.MUSIM, u.Device = a.emergency(), a.rlos(), 0, ctx.Device{} // an attach clears the radio capabilities (5.11.2)
	u.keepOffer(&a.message.Capability, &a.message.Offer)
	u.ControlPlane = a.overNAS()
	u.locate()

	var old *ue
	if u.IMSI != 0 {
		old = m.byIMSI.Swap(u.IMSI, u)
	}
	if old == nil || old == u {
		a.askForOptions()
		return
	}
	u.gateway.behind = true
	u.later(func() {
		u.inheritWatches(old)
		old.event(func() {
			old.bequeathServiceGap(u)
			old.deregister(policy.Superseded)
			old.forget()
			u.takeOver(old, func() { u.resume(&a.procedure, a.askForOptions) })
		})
	})
}

// askForOptions is step 6: the UE may hold its APN back until it is ciphered.
func (a *attach) askForOptions() {
	u, request := a.ue, a.session.request
	if !request.InformationFollows {
		a.updateLocation()
		return
	}
	q := u.ask(&nas.ESMInformationRequest{ESMHeader: request.ESMHeader}, u.m.config.Timers.T3489, func(answer nas.Message) {
		m := answer.(*nas.ESMInformationResponse)
		request.APN = cmp.Or(m.APN, request.APN)
		if m.PCO != nil || m.EPCO != nil { // TS 24.301 6.6.1.2.4
			request.PCO, request.EPCO = m.PCO, m.EPCO
		}
		a.updateLocation()
	}, nas.TypeESMInformationResponse)
	q.fits = func(m nas.Message) bool { return *m.(nas.ESMMessage).Header() == request.ESMHeader } // TS 24.301 7.3.1, 7.3.2
	q.left, q.silence = 2, func() { u.conclude(policy.NoESMInformation) }
}

// updateLocation is steps 8 to 11. An emergency call goes on whatever the HSS says.
func (a *attach) updateLocation() {
	u := a.ue
	u.Subscription = noSubscription
	if u.IMSI == 0 || u.RLOS {
		a.admit()
		return
	}
	u.updateLocation(&a.procedure, true, func(why *policy.Reason) {
		if why.OK() || u.Emergency {
			a.admit()
		} else {
			u.conclude(why)
		}
	})
}

// admit puts the attach to the policy, and goes on to steps 12 to 16.
func (a *attach) admit() {
	u := a.ue
	request := policy.Request{Type: policy.Attach, LowPriority: a.message.LowPriority, APN: a.session.request.APN}
	if profile := u.Subscription.Profile(""); request.APN == "" && profile != nil {
		request.APN = profile.Name
	}
	plan := u.decide(request)
	if !plan.Reason.OK() {
		u.conclude(plan.Reason)
		return
	}
	a.startsGap, plan.StartsGap = plan.StartsGap, false
	a.cs = csRegistration{offer: &a.message.Offer, combined: a.message.Type == nas.CombinedAttach, imsiAttach: true}
	u.follow(plan, func(*ue) { u.registerCS(&a.cs, func() { a.session.create(a.accept) }) })
}

// accept is step 17.
func (a *attach) accept() {
	u := a.ue
	u.PDNs, u.conn.StartsGap = []ctx.PDN{a.session.pdn}, u.conn.StartsGap || a.startsGap
	grant := u.grant(&a.message.Offer)
	grant.GUTI = new(u.offerGUTI())
	accept := &nas.AttachAccept{Result: nas.AttachedEPSOnly, T3412: u.t3412(), TAIs: u.Area, ESM: u.encode(a.session.activation), Grant: grant}
	if a.cs.tell(u, &accept.Grant) {
		accept.Result = nas.AttachedCombined
	}
	u.await(accept, u.m.config.Timers.T3450, func(m nas.Message) { a.complete(m, accept) }, nas.TypeAttachComplete)
	if u.ControlPlane {
		u.gateway.connected = true
		u.sendWithCapability(accept)
	} else {
		u.setUpContext(u.seal(accept))
	}
}

// complete is step 22. Modify Bearer follows once the eNodeB has answered too.
func (a *attach) complete(m nas.Message, accepted *nas.AttachAccept) {
	u := a.ue
	esm, _ := nas.Decode(m.(*nas.AttachComplete).ESM, nas.Uplink)
	if accept, ok := esm.(*nas.ActivateDefaultBearerAccept); !ok || accept.EBI != a.session.pdn.ID() {
		u.conclude(policy.UERefused)
		return
	}
	u.State = ctx.Registered
	u.confirmGUTI()
	u.confirmTMSI(&accepted.Grant)
	u.succeed()
	u.inform()
	u.noteContact()
	if u.ControlPlane {
		u.openControlPlane()
	}
	a.session.established()
}

// fail is TS 24.301 5.5.1.2.5. Nothing of a failed attach is kept but the keys.
func (a *attach) fail(u *ue, why *policy.Reason) {
	if len(u.PDNs) > 0 && why.Is(policy.ConnectionLost) && u.m.restoration.stopping.Load() {
		u.State = ctx.Registered // ATTACH COMPLETE may be on its way
		return
	}
	if why.EMM != 0 && u.conn != nil {
		reject := &nas.AttachReject{Cause: why.EMM, T3346: why.Timers.T3346}
		switch {
		case why.EMM == nas.ESMFailure && a.session.request != nil:
			reject.ESM = u.encode(a.session.reject(why))
		case why.Is(policy.UELimit):
			reject.T3346 = waitForSeat()
		case why.Is(policy.NeedsPDN), why.Is(policy.NeedsControlPlane):
			reject.ExtendedCause = nas.OptimisationNotSupported
		}
		u.sendNAS(reject)
	}
	u.deregister(why)
}
