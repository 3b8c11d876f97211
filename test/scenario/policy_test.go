package scenario

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// The operator's rules (docs/policy.md).

const ruleMatches = "mme_policy_rule_matches_total"

func withRules(rules ...string) lab.Option {
	return lab.Config("policy: {rules: [" + strings.Join(rules, ", ") + "]}")
}

func rejecting(match string) string {
	return "{name: r, match: " + match + ", action: reject, cause: congestion, t3346: 2m}"
}

func holdingIMSI(imsi string) lab.UEOption {
	return lab.Profile(func(p *sim.Profile) { p.IMSI = lte.MustIMSI(imsi) })
}

func inGroups(names ...string) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) { s.Groups = names })
}

func givingRRCCause(cause s1ap.RRCCause) lab.UEOption {
	return lab.Profile(func(p *sim.Profile) { p.RRCCause = cause })
}

// expectRuled checks how a service request ended under the rule of rejecting.
func expectRuled(t *testing.T, l *lab.Lab, ue *lab.UE, hit bool) {
	t.Helper()
	if !hit {
		ue.ExpectConnected()
		l.ExpectMetric(0, ruleMatches)
		l.ExpectMetric(1, serviceRequests, "reason=ok")
		return
	}
	ue.ExpectReject(nas.Congestion)
	kit.Same(t, "T3346", lab.Last[nas.ServiceReject](l).T3346.Duration(), 2*time.Minute)
	l.ExpectNo(contextSetup, "Modify Bearer Request")
	ue.ExpectIdle()
	l.ExpectMetric(1, ruleMatches, "rule=r", "mode=enforced")
	l.ExpectMetric(1, serviceRequests, "result=rejected", "reason=rule")
	l.ExpectLog("service request rejected", "rule=r")
}

func TestEachConditionOfARule(t *testing.T) {
	type setUp func(l *lab.Lab) *lab.UE
	with := func(options ...lab.UEOption) setUp { return func(l *lab.Lab) *lab.UE { return l.IdleUE(options...) } }
	in := func(cell ...func(*sim.Cell)) setUp {
		return func(l *lab.Lab) *lab.UE { return l.IdleUE(lab.At(l.AddENB(cell...))) }
	}
	secondAPN := func(l *lab.Lab) *lab.UE {
		ue := l.ConnectedUE()
		ue.ConnectPDN(sim.PDN{APN: "ims"})
		ue.GoIdle()
		l.Forget()
		return ue
	}
	numbered := func(id s1ap.ENBID) setUp { return in(func(c *sim.Cell) { c.ID = id }) }
	for match, c := range map[string]struct{ hit, missed setUp }{
		"{imsi: 001010000000002}":                  {with(holdingIMSI("001010000000002")), with()},
		"{imsi: 0010177*}":                         {with(holdingIMSI("001017700000001")), with(holdingIMSI("001017800000001"))},
		"{imsi: 001010000000002..001010000000005}": {with(holdingIMSI("001010000000005")), with(holdingIMSI("001010000000006"))},
		"{group: listed}":                          {with(holdingIMSI("001010000000003")), with()},
		"{group: [listed, meters]}":                {with(inGroups("trial", "meters")), with(inGroups("trial"))},
		"{tac: [8, 9]}":                            {in(lab.InTAC(9)), with()},
		"{cell: 0x2a01}":                           {numbered(0x2a), numbered(0x2b)},
		"{csg: 5}":                                 {in(lab.Hybrid(5)), in(lab.Hybrid(6))},
		"{csg: 0}":                                 {in(lab.Hybrid(0)), with()},
		"{rat: nb-iot}":                            {in(lab.InTAC(8), lab.NBIoT), with()},
		"{rat: lte-m}":                             {with(lab.Profile(func(p *sim.Profile) { p.LTEM = true })), with()},
		"{apn: IMS}":                               {secondAPN, with()},
		"{rrc_cause: mo-voice-call}":               {with(givingRRCCause(s1ap.RRCMOVoiceCall)), with()},
		"{low_priority: true}":                     {with(givingRRCCause(s1ap.RRCDelayTolerant)), with()},
		"{low_priority: false}":                    {with(), with(lab.LowPriority())},
		"{tac: 7, group: meters}":                  {with(inGroups("meters")), with()},
	} {
		for hit, setUp := range map[bool]setUp{true: c.hit, false: c.missed} {
			t.Run(fmt.Sprint(match, hit), func(t *testing.T) {
				l := lab.New(t, withRules(rejecting(match)), lab.Config("policy: {groups: {listed: [001010000000003]}}"))
				ue := setUp(l)
				ue.ServiceRequest()
				expectRuled(t, l, ue, hit)
			})
		}
	}
}

func TestARuleHitsOnlyItsTypesOfRequest(t *testing.T) {
	extended := func(t nas.ServiceType) func(*lab.UE) { return func(ue *lab.UE) { ue.ExtendedServiceRequest(t) } }
	requests := map[policy.RequestType]func(*lab.UE){
		policy.Service:           (*lab.UE).ServiceRequest,
		policy.ExtendedService:   extended(nas.PacketServices),
		policy.ControlPlane:      func(ue *lab.UE) { ue.ControlPlaneServiceRequest() },
		policy.OriginatingCSFB:   extended(nas.OriginatingCSFB),
		policy.TerminatingCSFB:   extended(nas.TerminatingCSFB),
		policy.EmergencyFallback: extended(nas.EmergencyCSFB),
		policy.TAU:               func(ue *lab.UE) { ue.TAU() },
		policy.Attach:            func(ue *lab.UE) { ue.Attach() },
	}
	for _, sent := range policy.RequestTypes {
		other := policy.TAU
		if sent == other {
			other = policy.Attach
		}
		for match, hit := range map[string]bool{
			fmt.Sprintf("{type: %s}", sent): true, fmt.Sprintf("{type: %s}", other): false,
			"{}": sent.IsService() && sent != policy.EmergencyFallback,
		} {
			t.Run(string(sent)+" under "+match, func(t *testing.T) {
				l := lab.New(t, withRules(rejecting(match)))
				l.MME.SetRules(&policy.Rules{})
				var options []lab.UEOption
				if sent == policy.ControlPlane {
					options = append(options, lab.ControlPlane())
				}
				ue := l.IdleUE(options...)
				l.MME.SetRules(l.Settings.Policy)
				requests[sent](ue)
				kit.Same(t, "rejects by rule", l.Metric(serviceRequests, "reason=rule")+l.Metric("mme_procedures_total", "reason=rule") == 1, hit)
				if hit {
					ue.ExpectReject(nas.Congestion)
				}
			})
		}
	}
}

func TestEmergenciesPassUnlessARuleNamesThem(t *testing.T) {
	withEmergencyPDN := func(l *lab.Lab) *lab.UE {
		ue := l.ConnectedUE(givingRRCCause(s1ap.RRCMOData))
		ue.ConnectPDN(emergencyPDN)
		ue.GoIdle()
		l.Forget()
		return ue
	}
	aboutToCall := func(l *lab.Lab) *lab.UE { return l.IdleUE(givingRRCCause(s1ap.RRCEmergency)) }
	ordinary := func(l *lab.Lab) *lab.UE { return l.IdleUE() }
	for _, c := range []struct {
		match string
		ue    func(*lab.Lab) *lab.UE
		hit   bool
	}{
		{"{}", withEmergencyPDN, false},
		{"{}", aboutToCall, false},
		{"{emergency: true}", withEmergencyPDN, true},
		{"{emergency: true}", aboutToCall, true},
		{"{emergency: true}", ordinary, false},
		{"{rrc_cause: emergency}", aboutToCall, true},
		{"{rrc_cause: [mo-data, emergency]}", withEmergencyPDN, false},
		{"{type: [normal, emergency_csfb]}", withEmergencyPDN, false},
	} {
		t.Run(c.match, func(t *testing.T) {
			l := lab.New(t, emergencyService, withRules(rejecting(c.match)))
			ue := c.ue(l)
			ue.ServiceRequest()
			expectRuled(t, l, ue, c.hit)
		})
	}
}

func TestOnlyAnEmergencyAttachPassesAsOne(t *testing.T) {
	l := lab.New(t, emergencyService, withRules(rejecting("{type: attach, imsi: 00101*}")))
	caller, pretender := l.NewUE(emergencyAttach), l.NewUE(givingRRCCause(s1ap.RRCEmergency))
	caller.Attach()
	caller.ExpectConnected()
	l.Forget()
	pretender.Attach()
	pretender.ExpectReject(nas.Congestion)
	kit.Same(t, "T3346", lab.Last[nas.AttachReject](l).T3346.Duration(), 2*time.Minute)
	l.ExpectNo("Create Session Request")
}

func TestARuleKnowsTheAPNOfAnAttach(t *testing.T) {
	l := lab.New(t, withRules(rejecting("{type: attach, apn: internet}")))
	byDefault, other := l.NewUE(), l.NewUE(lab.Profile(func(p *sim.Profile) { p.PDN.APN = "ims" }))
	byDefault.Attach()
	byDefault.ExpectReject(nas.Congestion)
	other.Attach()
	other.ExpectConnected()
}

func TestTheFirstMatchDecides(t *testing.T) {
	for action, challenges := range map[string]int{"accept": 0, "reauthenticate": 1} {
		t.Run(action, func(t *testing.T) {
			l := lab.New(t, withRules("{name: first, match: {group: staff}, action: "+action+"}", rejecting("{}")))
			staff, guest := l.IdleUE(inGroups("staff")), l.IdleUE()
			staff.ServiceRequest()
			staff.ExpectBearers(5)
			l.ExpectCount("AUTHENTICATION REQUEST", challenges)
			l.Forget()
			guest.ServiceRequest()
			expectRuled(t, l, guest, true)
			l.ExpectMetric(1, ruleMatches, "rule=first")
		})
	}
}

func TestAnAcceptDoesNotOverrideTheStandard(t *testing.T) {
	l := lab.New(t, lab.Config("mme: {tai_lists: [[7, 8]]}"), withRules("{name: all, action: accept}"))
	ue := l.IdleUE()
	ue.MoveTo(l.AddENB(lab.Closed(5)))
	ue.ServiceRequest()
	ue.ExpectReject(nas.NotAuthorisedForCSG)
}

func TestShadowRuleIsCountedButNotEnforced(t *testing.T) {
	l := lab.New(t, withRules("{name: trial, action: reject, cause: illegal_ue, shadow: true}", rejecting("{group: meters}")))
	phone, meter := l.IdleUE(), l.IdleUE(inGroups("meters"))
	phone.ServiceRequest()
	phone.Ping()
	l.ExpectLog("a shadow rule matched", "rule=trial", "action=reject", "imsi="+phone.IMSI.String())
	l.Forget()
	meter.ServiceRequest()
	expectRuled(t, l, meter, true)
	l.ExpectMetric(2, ruleMatches, "rule=trial", "mode=shadow")
}

func TestEachCauseOfARuleLeavesBothSidesAgreed(t *testing.T) {
	for cause, detaches := range map[nas.EMMCause]bool{
		3: true, 6: true, 7: true, 8: true, 9: true, 10: true, 11: true, 12: true, 35: true, 40: true, 42: true,
		13: false, 15: false, 17: false, 25: false, 111: false,
	} {
		for _, sent := range []policy.RequestType{policy.Service, policy.TAU} {
			t.Run(fmt.Sprint(sent, " ", uint8(cause)), func(t *testing.T) {
				l := lab.New(t, lab.FirstCell(lab.Hybrid(5)),
					withRules(fmt.Sprintf("{name: r, match: {csg: 5, type: %s}, action: reject, cause: %d}", sent, uint8(cause))))
				ue := l.IdleUE()
				if sent == policy.TAU {
					ue.TAU()
				} else {
					ue.ServiceRequest()
				}
				if ue.ExpectReject(cause); detaches {
					ue.ExpectDetached()
				} else {
					ue.ExpectIdle()
				}
			})
		}
	}
}

func TestTimersOfARule(t *testing.T) {
	l := lab.New(t, withRules(
		"{name: calls, match: {type: mo_csfb}, action: reject, cause: 39, t3442: 42m}",
		"{name: data, match: {type: control_plane}, action: reject, cause: 22, t3346: 10s, t3448: 5m}",
		rejecting("{type: tau}")))
	caller := l.IdleUE()
	caller.ExtendedServiceRequest(nas.OriginatingCSFB)
	caller.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
	kit.Same(t, "T3442", lab.Last[nas.ServiceReject](l).T3442.Duration(), 42*time.Minute)
	caller.ExpectIdle()

	l.IdleUE(lab.ControlPlane()).ControlPlaneServiceRequest()
	kit.Same(t, "T3346", lab.Last[nas.ServiceReject](l).T3346.Duration(), 10*time.Second)
	kit.Same(t, "T3448", lab.Last[nas.ServiceReject](l).T3448.Duration(), 5*time.Minute)

	l.IdleUE().TAU()
	kit.Same(t, "T3346", lab.Last[nas.TAUReject](l).T3346.Duration(), 2*time.Minute)
}

func TestReplacedRulesTakeTheirCountersWithThem(t *testing.T) {
	l := lab.New(t, withRules("{name: stays, action: accept, shadow: true}", rejecting("{}")))
	refused, served := l.IdleUE(), l.IdleUE()
	refused.ServiceRequest()
	expectRuled(t, l, refused, true)
	l.MME.SetRules(&policy.Rules{List: l.Settings.Policy.List[:1]})
	served.ServiceRequest()
	served.ExpectBearers(5)
	l.ExpectMetric(2, ruleMatches, "rule=stays")
	l.ExpectMetric(0, ruleMatches, "rule=r")
}

func TestReplacedSubscriptions(t *testing.T) {
	l := lab.New(t, withRules(rejecting("{group: meters}")))
	regrouped, removed := l.IdleUE(), l.IdleUE()
	kit.Same(t, "the subscribers", len(l.MME.Subscribers()), 2)
	fresh := subscribers.DefaultSubscription()
	fresh.Groups = []string{"meters"}
	l.MME.ReplaceSubscription(regrouped.IMSI, fresh)
	l.Settle()
	regrouped.ServiceRequest()
	expectRuled(t, l, regrouped, true)

	l.MME.ReplaceSubscription(removed.IMSI, nil)
	l.Settle()
	l.Expect("Delete Session Request", "Paging", "DETACH REQUEST")
	removed.ExpectDetached()
}
