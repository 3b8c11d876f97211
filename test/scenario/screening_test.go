package scenario

import (
	"fmt"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Whatever message opens a connection, and whatever waits for the UE, there is no
// user plane unless the policy has accepted a request.
func TestNoUserPlaneWithoutThePolicy(t *testing.T) {
	sending := func(message func(*lab.UE) nas.Message) func(*lab.UE) {
		return func(ue *lab.UE) { ue.SendAs(nas.Ciphered, message(ue)) }
	}
	for name, open := range map[string]func(*lab.UE){
		"service request":       func(ue *lab.UE) { ue.ServiceRequest() },
		"extended request":      func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) },
		"emergency fallback":    func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.EmergencyCSFB) },
		"control plane request": func(ue *lab.UE) { ue.ControlPlaneServiceRequest(withRadioBearers) },
		"release request":       func(ue *lab.UE) { ue.Leave(nil) },
		"update":                func(ue *lab.UE) { ue.TAU(sim.Active) },
		"leaving update":        func(ue *lab.UE) { ue.TAU(sim.Active, sim.Leaving(nil)) },
		"attach":                func(ue *lab.UE) { ue.Attach() },
		"IMSI detach":           func(ue *lab.UE) { ue.Detach(func(m *nas.DetachRequest) { m.Type = nas.IMSIDetach }) },
		"stray answer":          sending(func(*lab.UE) nas.Message { return &nas.TAUComplete{} }),
		"stray security answer": sending(func(*lab.UE) nas.Message { return &nas.SecurityModeComplete{} }),
		"status":                sending(func(*lab.UE) nas.Message { return &nas.EMMStatus{Cause: nas.ProtocolError} }),
		"data": sending(func(ue *lab.UE) nas.Message {
			return &nas.ESMDataTransport{ESMHeader: nas.ESMHeader{EBI: 5}, Data: reading(ue)}
		}),
		"PDN request": sending(func(ue *lab.UE) nas.Message {
			return &nas.PDNConnectivityRequest{ESMHeader: ue.NewTransaction(), Type: nas.InitialRequest, PDNType: 1, APN: "ims"}
		}),
		"emergency PDN request": sending(func(ue *lab.UE) nas.Message {
			return &nas.PDNConnectivityRequest{ESMHeader: ue.NewTransaction(), Type: nas.EmergencyRequest, PDNType: 1}
		}),
		"malformed request": func(ue *lab.UE) { ue.SendBytes([]byte{0x07, byte(nas.TypeExtendedServiceRequest)}) },
	} {
		for _, device := range musimDevices {
			for _, paged := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s, %s, paged: %t", name, device.label, paged), func(t *testing.T) {
					l := lab.New(t, emergencyService, lab.Config("mme: {tai_lists: [[7, 8]]}"), lab.Config(`policy: {rules: [
						{name: closed, match: {tac: [8], type: [normal, extended, control_plane, tau, attach]}, action: reject, cause: 22, t3346: 1m}]}`))
					ue := l.IdleUE(device.ue...)
					ue.MoveTo(l.AddENB(lab.InTAC(8)))
					if ue.IgnorePaging = true; paged {
						l.SGW.DownlinkData(ue)
					}
					l.Forget()
					open(ue)
					l.Advance(time.Minute)
					l.ExpectNo(contextSetup, "Modify Bearer Request", "Modify Access Bearers Request", "Create Session Request", "G-PDU")
					kit.Same(t, "connections", l.MME.Census().Connections, 0)
				})
			}
		}
	}
}

func TestAnUpdateIsNoWayRoundARule(t *testing.T) {
	l := lab.New(t, lab.Config("policy: {rules: [{name: closed, action: reject, cause: 22, t3346: 1m}]}"))
	ue := l.IdleUE()
	duringUpdate(l, ue, func() { ue.ConnectPDN(imsPDN) })
	l.Expect("TRACKING AREA UPDATE ACCEPT", "PDN CONNECTIVITY REJECT")
	l.ExpectNo(contextSetup)
	expectEnded(l, "pdn_connect", "rule")
	ue.ExpectIdle()
}

func TestAnActiveUpdateCountsAsAServiceRequest(t *testing.T) {
	l := lab.New(t, lab.Config("policy: {rules: [{name: closed, action: reject, cause: 22, t3346: 1m}]}"))
	ue := l.IdleUE()
	ue.TAU(sim.Active)
	ue.ExpectReject(nas.Congestion)
	l.ExpectNo(contextSetup)
	expectEnded(l, "tau", "rule")
}

func TestLowPriorityUESaysSo(t *testing.T) {
	l := lab.New(t, lab.Config("policy: {rules: [{name: patient, match: {low_priority: true}, action: reject, cause: 22, t3346: 1m}]}"))
	l.IdleUE().Ping()
	ue := l.IdleUE(lab.LowPriority())
	ue.SendPing(5, l.SGW.Address().IPv4)
	kit.Same(t, "the device properties", lab.Last[nas.ExtendedServiceRequest](l).LowPriority, true)
	kit.Same(t, "the RRC cause", lab.Last[s1ap.InitialUEMessage](l).RRCCause, s1ap.RRCDelayTolerant)
	ue.ExpectReject(nas.Congestion)
}
