package scenario

import (
	"fmt"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A UE with several USIMs leaves for another (TS 23.401 5.3.4.1 cases c to e, step 2).

var (
	noPaging  = &nas.PagingRestriction{Type: nas.RestrictAll}
	onlyVoice = &nas.PagingRestriction{Type: nas.RestrictAllButVoice}
)

const (
	contextSetup    = "Initial Context Setup Request"
	releaseCommand  = "UE Context Release Command"
	releaseComplete = "UE Context Release Complete"
)

func TestMUSIMIsNegotiated(t *testing.T) {
	const (
		release, reject = nas.FeatureConnectionRelease, nas.FeatureRejectPaging
		restrict, cause = nas.FeaturePagingRestriction, nas.FeaturePagingCause
		all             = release | reject | restrict | cause
	)
	for name, c := range map[string]struct {
		ue   []lab.UEOption
		want nas.NetworkFeatures
	}{
		"nothing":                    {nil, 0},
		"everything":                 {[]lab.UEOption{lab.MUSIM(), lab.Capable(nas.CanPagingCollisionControl)}, all},
		"the paging cause":           {[]lab.UEOption{lab.Capable(nas.CanPagingCause)}, cause},
		"restriction alone":          {[]lab.UEOption{lab.Capable(nas.CanPagingRestriction)}, 0},
		"restriction with release":   {[]lab.UEOption{lab.Capable(nas.CanPagingRestriction, nas.CanConnectionRelease)}, restrict | release},
		"restriction with rejection": {[]lab.UEOption{lab.Capable(nas.CanPagingRestriction, nas.CanRejectPaging)}, restrict | reject},
		"an emergency attach":        {[]lab.UEOption{lab.MUSIM(), emergencyAttach}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			ue := lab.New(t, emergencyService).IdleUE(c.ue...)
			granted := func() nas.NetworkFeatures { return ue.Grant.Features & (all | nas.FeaturePagingCollisionControl) }
			kit.Same(t, "at the attach", granted(), c.want)
			ue.TAU(sim.Periodic)
			kit.Same(t, "at a periodic update", granted(), c.want)
			ue.Capability = sim.DefaultCapability // its other USIM is taken out
			ue.TAU()
			kit.Same(t, "once no longer offered", granted()|ue.Context().MUSIM, 0)
		})
	}
}

// musimDevices differ in the message that carries their requests.
var musimDevices = []struct {
	request, label string
	ue             []lab.UEOption
}{
	{"EXTENDED SERVICE REQUEST", "type=extended", []lab.UEOption{lab.MUSIM()}},
	{"CONTROL PLANE SERVICE REQUEST", "type=control_plane", []lab.UEOption{lab.MUSIM(), lab.ControlPlane()}},
}

// expectRestriction fails unless the UE was told that the MME holds want, and it does.
func expectRestriction(t *testing.T, ue *lab.UE, want *nas.PagingRestriction) {
	t.Helper()
	result := nas.RestrictionAccepted
	if want == nil {
		want, result = &nas.PagingRestriction{}, 0
	}
	kit.Same(t, "the stored restriction", ue.Context().Restriction, *want)
	kit.Same(t, "the additional request result", ue.RestrictionResult, result)
}

func TestReleaseRequest(t *testing.T) {
	for _, device := range musimDevices {
		for _, restriction := range []*nas.PagingRestriction{nil, onlyVoice} {
			t.Run(fmt.Sprint(device.request, restriction), func(t *testing.T) {
				l := lab.New(t)
				ue := l.ConnectedUE(device.ue...)
				ue.Leave(restriction)
				l.ExpectFlow(device.request, "SERVICE ACCEPT",
					"Release Access Bearers Request", "Release Access Bearers Response", releaseCommand, releaseComplete)
				kit.Same(t, "the release cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseNormalRelease)
				expectRestriction(t, ue, restriction)
				ue.ExpectIdle()

				ue.Leave(restriction) // from idle, the gateway hears nothing
				l.ExpectFlow(device.request, "SERVICE ACCEPT", releaseCommand, releaseComplete)
				expectRestriction(t, ue, restriction)
				ue.ExpectBearers(5)
				l.ExpectMetric(2, serviceRequests, device.label, "result=accepted", "reason=release_requested")
				l.ExpectAtRest(1)
			})
		}
	}
}

func TestReleaseRequestInAnUpdate(t *testing.T) {
	for name, changes := range map[string][]func(*nas.TAURequest){
		"normal":   {sim.Leaving(noPaging)},
		"periodic": {sim.Leaving(noPaging), sim.Periodic},
		"active":   {sim.Leaving(noPaging), sim.Active},
	} {
		for _, connected := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, connected: %t", name, connected), func(t *testing.T) {
				l := lab.New(t)
				ue := l.IdleUE(lab.MUSIM())
				if connected {
					ue.ServiceRequest()
					l.Forget()
				}
				ue.TAU(changes...)
				l.Expect("TRACKING AREA UPDATE ACCEPT", releaseCommand)
				l.ExpectNo(contextSetup)
				expectRestriction(t, ue, noPaging)
				ue.ExpectIdle()
				expectEnded(l, "tau", "release_requested")
			})
		}
	}
}

func TestLeavingUEDoesNotCompleteItsUpdate(t *testing.T) {
	for name, end := range map[string]func(*lab.Lab, *lab.UE){
		"silence":      func(l *lab.Lab, _ *lab.UE) { l.Advance(time.Minute) },
		"a lost radio": func(_ *lab.Lab, ue *lab.UE) { ue.Release(s1ap.CauseRadioConnectionLost) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(lab.MUSIM())
			l.Drop("TRACKING AREA UPDATE COMPLETE")
			ue.TAU(sim.Leaving(noPaging))
			l.SGW.DownlinkData(ue)
			end(l, ue)
			l.ExpectNo(contextSetup, "Paging")
			kit.Same(t, "the failure", lab.Last[gtpv2.DownlinkDataFailureIndication](l).Cause, gtpv2.PagingRestricted)
			ue.ExpectIdle()
		})
	}
}

func TestRejectPaging(t *testing.T) {
	for _, device := range musimDevices {
		for restriction, cause := range map[*nas.PagingRestriction]gtpv2.Cause{nil: gtpv2.ServiceDenied, noPaging: gtpv2.PagingRestricted} {
			t.Run(fmt.Sprint(device.request, restriction), func(t *testing.T) {
				l := lab.New(t)
				ue := l.IdleUE(device.ue...)
				ue.IgnorePaging = true
				l.SGW.DownlinkData(ue)
				ue.RejectPaging(restriction)
				l.Advance(time.Minute)
				l.ExpectFlow(notification, notificationAck, "Paging", device.request, "SERVICE ACCEPT", pagingFailure, releaseCommand, releaseComplete)
				kit.Same(t, "the failure", lab.Last[gtpv2.DownlinkDataFailureIndication](l).Cause, cause)
				expectRestriction(t, ue, restriction)
				l.ExpectMetric(1, serviceRequests, device.label, "result=accepted", "reason=paging_rejected")
				l.ExpectMetric(1, "mme_pagings_total", "result=answered")
				ue.Ping()
				ue.ExpectData(0) // it was discarded
			})
		}
	}
}

func TestRejectPagingForABearer(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.MUSIM())
	ue.IgnorePaging = true
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	ue.RejectPaging(nil)
	kit.Same(t, "the answer", lab.Last[gtpv2.CreateBearerResponse](l).Cause, gtpv2.UERefuses)
	expectEnded(l, "create_bearer", "ue_left")
	ue.ExpectIdle()
	ue.ExpectBearers(5)
}

func TestMUSIMRequestsThatWereNotGrantedAreOrdinary(t *testing.T) {
	for name, c := range map[string]struct {
		offered nas.Capability
		request func(*sim.UE, *nas.PagingRestriction)
	}{
		"release":   {nas.CanRejectPaging, (*sim.UE).Leave},
		"rejection": {nas.CanConnectionRelease, (*sim.UE).RejectPaging},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(lab.Capable(c.offered, nas.CanPagingRestriction))
			c.request(ue.UE, noPaging)
			ue.ExpectConnected()
			expectRestriction(t, ue, nil)
			l.ExpectMetric(1, serviceRequests, "type=extended", "reason=ok")
		})
	}
}

func TestUnverifiedReleaseRequestChangesNothing(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.MUSIM())
	ue.Tamper(lab.BadMAC)
	ue.Leave(noPaging)
	l.ExpectNo("SERVICE ACCEPT", releaseCommand)
	expectRestriction(t, ue, nil)
}
