package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A UE registers with the VLR through the MME (TS 29.118 5.2 to 5.8).

const (
	locationUpdate   = "SGsAP-LOCATION-UPDATE-REQUEST"
	locationAccepted = "SGsAP-LOCATION-UPDATE-ACCEPT"
	tmsiConfirmed    = "SGsAP-TMSI-REALLOCATION-COMPLETE"
	epsDetached      = "SGsAP-EPS-DETACH-INDICATION"
	imsiDetached     = "SGsAP-IMSI-DETACH-INDICATION"
)

var acceptCombined = lab.Config("csfb: {accept_combined: true}")

func combinedUpdate(m *nas.TAURequest) { m.Type = nas.CombinedUpdating }

func expectEPSAlone(t *testing.T, l *lab.Lab, cause nas.EMMCause) {
	t.Helper()
	accept := lab.Last[nas.AttachAccept](l)
	kit.Same(t, "the result", accept.Result, nas.AttachedEPSOnly)
	kit.Same(t, "the cause", accept.Cause, cause)
}

func TestCombinedAttachRegistersWithTheVLR(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), lab.Config("sgs: {lac: 23}"))
	ue := l.NewUE(lab.Combined())
	ue.Attach()
	l.Expect(locationUpdate, locationAccepted, "ATTACH ACCEPT", "ATTACH COMPLETE", tmsiConfirmed)
	kit.Same(t, "the type", lab.Last[sgsap.LocationUpdateRequest](l).UpdateType, sgsap.IMSIAttach)
	kit.Same(t, "the result", lab.Last[nas.AttachAccept](l).Result, nas.AttachedCombined)
	kit.Same(t, "the LAI", ue.CS.LAI, lte.LAI{PLMN: ue.TAI().PLMN, LAC: 23})
	kit.Same(t, "the TMSI", sgsap.TMSI(*ue.CS.TMSI), lab.Last[sgsap.LocationUpdateAccept](l).NewIdentity.TMSI)
	l.ExpectMetric(1, "mme_vlr_up")

	l.ConnectedUE()
	l.ExpectMetric(1, "mme_procedures_total", "procedure=location_update")
}

func TestCombinedUpdateAsksTheVLROnlyForANewArea(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), lab.Config("mme: {tacs: [1, 2]}"), lab.Config("sgs: {areas: [{tacs: [2], lac: 7}]}"))
	ue := l.IdleUE(lab.Combined())
	ue.TAU(combinedUpdate)
	l.ExpectNo(locationUpdate)
	kit.Same(t, "the result", lab.Last[nas.TAUAccept](l).Result, nas.CombinedUpdated)

	ue.MoveTo(l.AddENB(lab.InTAC(2)))
	ue.TAU(combinedUpdate)
	l.Expect(locationUpdate, locationAccepted, "TRACKING AREA UPDATE COMPLETE", tmsiConfirmed)
	kit.Same(t, "the type", lab.Last[sgsap.LocationUpdateRequest](l).UpdateType, sgsap.NormalUpdate)
	kit.Same(t, "the LAC", ue.CS.LAI.LAC, 7)

	ue.TAU(func(m *nas.TAURequest) { m.Type = nas.TAUpdating })
	kit.Same(t, "associated after an update for EPS alone", ue.Context().CS.Associated, false)
}

func TestVLRRefusesTheUE(t *testing.T) {
	const illegalMS = 3
	for given, want := range map[sgsap.RejectCause]nas.EMMCause{2: nas.IMSIUnknownInHSS, 17: nas.NetworkFailure, illegalMS: nas.CSDomainNotAvailable} {
		l := lab.New(t, lab.WithVLR(), acceptCombined)
		l.VLR.Refuse(given)
		ue := l.NewUE(lab.Combined())
		ue.Attach()
		expectEPSAlone(t, l, want)
		ue.Ping()
	}
}

func TestVLRThatIsDownCostsNoTime(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	waiting := l.NewUE(lab.Combined())
	l.Drop(locationUpdate)
	waiting.Attach()
	l.ExpectNo("ATTACH ACCEPT")
	l.VLR.Down()
	expectEPSAlone(t, l, nas.MSCTemporarilyNotReachable)
	waiting.Ping()

	l.Forget()
	ue := l.NewUE(lab.Combined())
	ue.Attach()
	expectEPSAlone(t, l, nas.MSCTemporarilyNotReachable)
	ue.Ping()
	l.ExpectMetric(0, "mme_vlr_up")
}

func TestSilentVLRDelaysOneAttachOnly(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), lab.Config("sgs: {timeout: 2s}"))
	l.VLR.Silence(true)
	l.NewUE(lab.Combined()).Attach()
	kit.Same(t, "the wait", l.AdvanceUntil("ATTACH ACCEPT", time.Minute).Round(time.Second), 2*time.Second)
	expectEPSAlone(t, l, nas.MSCTemporarilyNotReachable)

	l.VLR.Silence(false)
	l.Forget()
	l.NewUE(lab.Combined()).Attach() // which does not wait, but finds the VLR back
	expectEPSAlone(t, l, nas.MSCTemporarilyNotReachable)
	kit.Same(t, "associated", l.ConnectedUE(lab.Combined()).Context().CS.Associated, true)
}

func TestVLRThatTalksButRegistersNobodyDelaysOneAttachOnly(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), lab.Config("sgs: {timeout: 2s}"))
	l.VLR.Silence(true)
	first := l.NewUE(lab.Combined())
	first.Attach()
	l.VLR.Send(&sgsap.AlertRequest{IMSI: first.IMSI})
	l.AdvanceUntil("ATTACH ACCEPT", time.Minute)
	l.VLR.Send(&sgsap.AlertRequest{IMSI: first.IMSI})

	l.Forget()
	l.NewUE(lab.Combined()).Attach()
	expectEPSAlone(t, l, nas.MSCTemporarilyNotReachable)
}

func TestCombinedAttachIsAcceptedWithoutAVLR(t *testing.T) {
	l := lab.New(t, acceptCombined)
	ue := l.NewUE(lab.Combined())
	ue.Attach()
	kit.Same(t, "the result", lab.Last[nas.AttachAccept](l).Result, nas.AttachedCombined)
	ue.Dial()
	ue.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
	kit.Same(t, "T3442", *lab.Last[nas.ServiceReject](l).T3442, 0x21)
	ue.ExpectConnected()
	ue.DialEmergency()
	ue.ExpectReject(nas.CSDomainNotAvailable)
	ue.Ping()
}

func TestUEThatWasPromisedServiceRegistersOnceTheVLRIsBack(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), acceptCombined)
	l.VLR.Down()
	sleeper, caller := l.IdleUE(lab.Combined()), l.ConnectedUE(lab.Combined())
	l.VLR.Up()
	sleeper.TAU(sim.Periodic)
	l.Expect(locationUpdate, tmsiConfirmed)

	caller.Dial()
	l.Expect("SERVICE REJECT", "DETACH REQUEST", "DETACH ACCEPT")
	kit.Same(t, "the detach", lab.Last[nas.NetworkDetachRequest](l).Type, nas.NetworkIMSIDetach)
	caller.ExpectBearers(5)
}

func TestEveryDetachReachesTheVLR(t *testing.T) {
	withdrawal := subscription.Cancellation{Type: subscription.SubscriptionWithdrawn}
	detach := func(kind nas.DetachType) func(*lab.Lab, *lab.UE) {
		return func(_ *lab.Lab, ue *lab.UE) { ue.Detach(func(m *nas.DetachRequest) { m.Type = kind }) }
	}
	for name, c := range map[string]struct {
		act   func(*lab.Lab, *lab.UE)
		eps   sgsap.EPSDetachType
		imsi  sgsap.IMSIDetachType
		cause sgsap.Cause
	}{
		"EPS":      {detach(nas.EPSDetach), sgsap.EPSDetachByUE, 0, sgsap.DetachedForEPS},
		"IMSI":     {detach(nas.IMSIDetach), 0, sgsap.ExplicitDetach, sgsap.DetachedForNonEPS},
		"combined": {detach(nas.CombinedDetach), 0, sgsap.CombinedDetach, sgsap.DetachedForAll},
		"by the network": {func(l *lab.Lab, ue *lab.UE) { l.HSS.CancelLocation(ue, withdrawal) },
			sgsap.EPSDetachByNetwork, 0, sgsap.IMSIUnknown},
		"by a rule": {func(_ *lab.Lab, ue *lab.UE) { ue.ServiceRequest() }, sgsap.EPSNotAllowed, 0, sgsap.DetachedForEPS},
		"implicit": {func(l *lab.Lab, _ *lab.UE) { l.AdvanceUntil(imsiDetached, 24*time.Hour) },
			0, sgsap.ImplicitDetach, sgsap.ImplicitlyDetached},
	} {
		t.Run(name, func(t *testing.T) {
			options := []lab.Option{lab.WithVLR()}
			if c.eps == sgsap.EPSNotAllowed {
				options = append(options, withRules("{name: barred, match: {type: normal}, action: reject, cause: 7}"))
			}
			l := lab.New(t, options...)
			ue := l.IdleUE(lab.Combined())
			c.act(l, ue)
			l.Advance(time.Minute)
			kit.Same(t, "indications", len(l.Records(epsDetached, imsiDetached)), 1)
			if c.eps != 0 {
				kit.Same(t, "the type", lab.Last[sgsap.EPSDetachIndication](l).DetachType, c.eps)
			} else {
				kit.Same(t, "the type", lab.Last[sgsap.IMSIDetachIndication](l).DetachType, c.imsi)
			}
			l.VLR.Send(&sgsap.PagingRequest{IMSI: ue.IMSI, VLRName: "vlr", Service: sgsap.SMS})
			kit.Same(t, "why a page is rejected", lab.Last[sgsap.PagingReject](l).Cause, c.cause)
		})
	}
}

func TestDetachIndicationIsRepeatedUntilTheUEIsBack(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	l.Drop(epsDetached)
	epsDetach := func(m *nas.DetachRequest) { m.Type = nas.EPSDetach }
	ue.Detach(epsDetach)
	ue.ExpectDetached()
	l.Advance(time.Minute)
	l.ExpectCount(epsDetached, 3)

	ue.Attach()
	l.Forget()
	ue.Detach(epsDetach)
	ue.Attach()
	l.Advance(time.Minute)
	l.ExpectCount(epsDetached, 1)
}

func TestResetsOnSGs(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	l.ExpectMetric(1, "mme_sgs_messages_total", "direction=sent", "message=SGsAP-RESET-INDICATION")
	ue := l.IdleUE(lab.Combined())
	l.VLR.Down()
	l.VLR.Up()
	ue.TAU(sim.Periodic)
	l.ExpectNo("SGsAP-RESET-INDICATION", locationUpdate) // a broken link loses nothing

	l.VLR.Restart()
	l.Expect("SGsAP-RESET-INDICATION", "SGsAP-RESET-ACK")
	ue.TAU(sim.Periodic)
	l.Expect(locationUpdate, tmsiConfirmed)
	kit.Same(t, "registered", l.VLR.Registered(ue), true)
}

func TestFaultsOnSGs(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.NewUE(lab.Combined())
	l.VLR.SendRaw([]byte{byte(sgsap.TypeAlertRequest), 0x01, 5, 0xf4, 1, 2, 3, 4})
	kit.Same(t, "for a TMSI in place of the IMSI", lab.Last[sgsap.Status](l).Cause, sgsap.InvalidMandatoryIE)
	l.VLR.Send(&sgsap.AlertAck{IMSI: ue.IMSI})
	kit.Same(t, "for one of the MME's own", lab.Last[sgsap.Status](l).Cause, sgsap.MessageUnknown)
	l.VLR.Send(&sgsap.PagingRequest{IMSI: ue.IMSI, VLRName: "vlr", Service: sgsap.CSCall})
	kit.Same(t, "a page for a stranger", lab.Last[sgsap.PagingReject](l).Cause, sgsap.IMSIUnknown)
	l.VLR.Send(&sgsap.AlertRequest{IMSI: ue.IMSI})
	kit.Same(t, "an alert for one", lab.Last[sgsap.AlertReject](l).Cause, sgsap.IMSIUnknown)

	l.Drop(locationUpdate)
	ue.Attach()
	l.VLR.Send(&sgsap.Status{IMSI: ue.IMSI, Cause: sgsap.SemanticError, Erroneous: []byte{byte(sgsap.TypeLocationUpdateRequest)}})
	expectEPSAlone(t, l, nas.MSCTemporarilyNotReachable)
	l.VLR.Send(&sgsap.LocationUpdateAccept{IMSI: ue.IMSI, LAI: lte.LAI{PLMN: ue.TAI().PLMN, LAC: 1}})
	kit.Same(t, "associated by a late accept", ue.Context().CS.Associated, false)
}
