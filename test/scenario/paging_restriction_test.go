package scenario

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What a MUSIM UE is paged for (TS 24.301 5.6.2.2.1).

// dualSIMPhone returns a connected UE with bearer 5 to the internet, 6 to IMS and
// 7 to an office.
func dualSIMPhone(l *lab.Lab) *lab.UE {
	ue := l.ConnectedUE(lab.MUSIM(), lab.Subscribed(func(s *subscription.Subscription) {
		internetAndIMS(s)
		office := s.APNs[0]
		office.ID, office.Name = 3, "office"
		s.APNs = append(s.APNs, office)
	}))
	ue.ConnectPDN(imsPDN)
	ue.ConnectPDN(sim.PDN{APN: "office"})
	ue.ExpectBearers(5, 6, 7)
	return ue
}

func dataFor(l *lab.Lab, ue *lab.UE, ebi lte.EBI) { l.SGW.DownlinkTo(ue.Bearer(ebi).Address, 9) }

func TestPagingRestrictions(t *testing.T) {
	const (
		all, butVoice, butPDNs, butBoth = nas.RestrictAll, nas.RestrictAllButVoice, nas.RestrictAllButPDNs, nas.RestrictAllButVoiceAndPDNs
		officeOnly                      = lte.EBISet(0xff9e) // unused identities are sent as 1
	)
	type types = []nas.RestrictionType
	data := func(ebi lte.EBI) func(*lab.Lab, *lab.UE) gtpv2.Cause {
		return func(l *lab.Lab, ue *lab.UE) gtpv2.Cause {
			dataFor(l, ue, ebi)
			return lab.Last[gtpv2.DownlinkDataAcknowledge](l).Cause
		}
	}
	create := func(linked lte.EBI, qos lte.QoS) func(*lab.Lab, *lab.UE) gtpv2.Cause {
		return func(l *lab.Lab, ue *lab.UE) gtpv2.Cause {
			l.SGW.CreateBearer(ue, linked, qos)
			return lab.Last[gtpv2.CreateBearerResponse](l).Cause
		}
	}
	update := func(ebi lte.EBI) func(*lab.Lab, *lab.UE) gtpv2.Cause {
		return func(l *lab.Lab, ue *lab.UE) gtpv2.Cause {
			l.SGW.UpdateBearer(ue, ebi, gateway.Change{QoS: gamingQoS})
			return lab.Last[gtpv2.UpdateBearerResponse](l).Cause
		}
	}
	for name, c := range map[string]struct {
		seek   func(*lab.Lab, *lab.UE) gtpv2.Cause
		passes types
	}{
		"internet data":            {data(5), nil},
		"IMS signalling":           {data(6), types{butVoice, butBoth}},
		"office data":              {data(7), types{butPDNs, butBoth}},
		"a new internet bearer":    {create(5, gamingQoS), nil},
		"a new voice bearer":       {create(6, voiceQoS), types{butVoice, butBoth}},
		"a new office bearer":      {create(7, gamingQoS), types{butPDNs, butBoth}},
		"new QoS for the internet": {update(5), nil},
		"new QoS for the office":   {update(7), types{butPDNs, butBoth}},
	} {
		for _, kind := range (types{all, butVoice, butPDNs, butBoth}) {
			t.Run(fmt.Sprint(name, ", restricting ", kind), func(t *testing.T) {
				l := lab.New(t)
				ue, restriction := dualSIMPhone(l), &nas.PagingRestriction{Type: kind}
				if kind >= butPDNs {
					restriction.Allowed = officeOnly
				}
				ue.Leave(restriction)
				expectRestriction(t, ue, restriction)
				cause := c.seek(l, ue)
				if slices.Contains(c.passes, kind) {
					kit.Same(t, "the SGW's answer", cause, gtpv2.Accepted)
					ue.ExpectConnected()
					expectRestriction(t, ue, nil) // its answer has lifted it
					l.ExpectMetric(0, "mme_pagings_total", "result=restricted")
					return
				}
				kit.Same(t, "the SGW's answer", cause, gtpv2.PagingRestricted)
				l.ExpectNo("Paging")
				l.ExpectMetric(1, "mme_pagings_total", "result=restricted")
				l.ExpectAtRest(1)
			})
		}
	}
}

func TestVoiceGetsThroughAfterRestrictedData(t *testing.T) {
	l := lab.New(t)
	ue := dualSIMPhone(l)
	ue.Leave(onlyVoice)
	dataFor(l, ue, 5)
	dataFor(l, ue, 6)
	ue.ExpectConnected()
	ue.ExpectData(1)
}

func TestNetworkDetachUnderARestriction(t *testing.T) {
	for restriction, pages := range map[*nas.PagingRestriction]int{noPaging: 0, onlyVoice: 1} {
		t.Run(restriction.Type.String(), func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE(lab.MUSIM())
			ue.Leave(restriction)
			l.HSS.CancelLocation(ue, subscription.Cancellation{Type: subscription.SubscriptionWithdrawn})
			l.ExpectCount("Paging", pages)
			l.ExpectCount("DETACH REQUEST", pages)
			l.ExpectMetric(float64(1-pages), "mme_procedures_total", "procedure=detach_notice", "reason=paging_restricted")
			l.ExpectAtRest(0)
		})
	}
}

func TestPDNIsDeletedUnderARestriction(t *testing.T) {
	l := lab.New(t)
	ue := dualSIMPhone(l)
	ue.Leave(noPaging)
	l.SGW.DeleteBearer(ue, 7, gtpv2.ReactivationRequested)
	l.ExpectNo("Paging")
	kit.Same(t, "the answer", lab.Last[gtpv2.DeleteBearerResponse](l).Cause, gtpv2.Accepted)
	ue.ServiceRequest()
	ue.ExpectBearers(5, 6)
}

func TestRestrictionIsLifted(t *testing.T) {
	for name, request := range map[string]func(*lab.UE){
		"service request":       func(ue *lab.UE) { ue.ServiceRequest() },
		"extended request":      func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) },
		"control plane request": func(ue *lab.UE) { ue.ControlPlaneServiceRequest() },
		"release request":       func(ue *lab.UE) { ue.Leave(nil) },
		"update":                func(ue *lab.UE) { ue.TAU(sim.Periodic) },
		"attach":                func(ue *lab.UE) { ue.Attach() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE(lab.MUSIM())
			ue.Leave(noPaging)
			request(ue)
			expectRestriction(t, ue, nil)
			if ue.Connected() {
				ue.GoIdle()
			}
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
		})
	}
}

func TestRestrictionOutlivesAForgedRequest(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.MUSIM())
	ue.Leave(noPaging)
	ue.Tamper(lab.BadMAC)
	ue.ServiceRequest()
	kit.Same(t, "the stored restriction", ue.Context().Restriction, *noPaging)
}

func TestRestrictionIsRefused(t *testing.T) {
	for name, arrange := range map[string]func(*lab.Lab) *lab.UE{
		"by a rule, with the one before": func(l *lab.Lab) *lab.UE {
			ue := l.ConnectedUE(lab.MUSIM())
			ue.Leave(onlyVoice)
			expectRestriction(t, ue, onlyVoice)
			ue.MoveTo(l.AddENB(lab.InTAC(8)))
			return ue
		},
		"as it was not negotiated": func(l *lab.Lab) *lab.UE { return l.ConnectedUE(lab.Capable(nas.CanConnectionRelease)) },
		"in an emergency": func(l *lab.Lab) *lab.UE {
			ue := l.ConnectedUE(lab.MUSIM())
			ue.ConnectPDN(emergencyPDN)
			return ue
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, emergencyService, lab.Config("mme: {tai_lists: [[7, 8]]}"),
				lab.Config("policy: {rules: [{name: reachable, match: {tac: [8]}, action: accept, refuse_paging_restriction: true}]}"))
			ue := arrange(l)
			ue.Leave(noPaging)
			kit.Same(t, "the additional request result", ue.RestrictionResult, nas.RestrictionRejected)
			kit.Same(t, "the stored restriction", ue.Context().Restriction, nas.PagingRestriction{})
			ue.ExpectIdle()
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
		})
	}
}

func TestVoicePagingCause(t *testing.T) {
	for name, c := range map[string]struct {
		seek  func(*lab.Lab, *lab.UE)
		voice bool
	}{
		"IMS signalling": {func(l *lab.Lab, ue *lab.UE) { dataFor(l, ue, 6) }, true},
		"a voice bearer": {func(l *lab.Lab, ue *lab.UE) { l.SGW.CreateBearer(ue, 6, voiceQoS) }, true},
		"other data":     {func(l *lab.Lab, ue *lab.UE) { dataFor(l, ue, 5) }, false},
		"another bearer": {func(l *lab.Lab, ue *lab.UE) { l.SGW.CreateBearer(ue, 5, gamingQoS) }, false},
	} {
		for _, negotiated := range []bool{true, false} {
			t.Run(fmt.Sprintf("%s, negotiated: %t", name, negotiated), func(t *testing.T) {
				l := lab.New(t)
				ue := dualSIMPhone(l)
				if !negotiated {
					ue.Capability = sim.DefaultCapability
					ue.TAU()
				}
				ue.GoIdle()
				c.seek(l, ue)
				kit.Same(t, "the paging cause", lab.Last[s1ap.Paging](l).Voice, c.voice && negotiated)
				kit.Same(t, "what the UE heard", ue.VoicePages == 1, c.voice && negotiated)
			})
		}
	}
}

func TestACallIsAnnouncedDuringOtherPaging(t *testing.T) {
	l := lab.New(t)
	ue := dualSIMPhone(l)
	ue.GoIdle()
	ue.IgnorePaging = true
	dataFor(l, ue, 5)
	dataFor(l, ue, 6)
	kit.Same(t, "pages, and those for voice", []int{ue.Pages, ue.VoicePages}, []int{2, 1})

	l.Advance(time.Minute) // the caller gives up
	dataFor(l, ue, 5)
	kit.Same(t, "the next paging cause", lab.Last[s1ap.Paging](l).Voice, false)
}
