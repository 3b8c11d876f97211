package scenario

import (
	"testing"

	"reveille/internal/nas"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// TS 24.301 clause 7 and 4.4.4.3.

func TestMalformedNASOnASecureConnection(t *testing.T) {
	for name, c := range map[string]struct {
		plain  []byte
		answer nas.Message // nil: none
	}{
		"too short for a type":  {[]byte{0x02, 0x01}, nil},
		"another protocol":      {[]byte{0x05, 0x08, 0x00}, nil},
		"unknown EMM type":      {[]byte{0x07, 0x7f}, &nas.EMMStatus{Cause: nas.MessageTypeNonExistent}},
		"a downlink message":    {[]byte{0x07, 0x4e, 9}, &nas.EMMStatus{Cause: nas.MessageTypeNonExistent}},
		"detach, cut short":     {[]byte{0x07, 0x45, 0x01}, &nas.EMMStatus{Cause: nas.InvalidMandatoryInformation}},
		"EMM STATUS, cut short": {[]byte{0x07, 0x60}, nil},
		"EMM STATUS":            {[]byte{0x07, 0x60, 97}, nil},
		"an answer unasked for": {[]byte{0x07, 0x51}, nil},
		"update, cut short":     {[]byte{0x07, 0x48, 0x00}, &nas.TAUReject{Cause: nas.InvalidMandatoryInformation}},
		"extended service request, cut short": {
			[]byte{0x07, 0x4c, 0x00}, &nas.ServiceReject{Cause: nas.InvalidMandatoryInformation},
		},
		"unknown ESM type": {
			[]byte{0x52, 0x07, 0xff}, &nas.ESMStatus{ESMHeader: nas.ESMHeader{EBI: 5, PTI: 7}, Cause: nas.ESMMessageTypeNonExistent},
		},
		"PDN request, cut short": {
			[]byte{0x02, 0x07, 0xd0}, &nas.PDNConnectivityReject{ESMHeader: nas.ESMHeader{PTI: 7}, Cause: nas.ESMCause(nas.InvalidMandatoryInformation)},
		},
		"PDN request with a bearer": {
			[]byte{0x52, 0x07, 0xd0, 0x11}, &nas.PDNConnectivityReject{ESMHeader: nas.ESMHeader{PTI: 7}, Cause: nas.ESMInvalidEBI},
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			var answer nas.Message
			ue.OnReceive = func(m nas.Message) bool { answer = m; return false }
			ue.SendBytes(c.plain)
			kit.Same(t, "answer", answer, c.answer)
			ue.ExpectConnected()
			ue.Ping()
		})
	}
}

func TestMalformedInitialNAS(t *testing.T) {
	for name, c := range map[string]struct {
		pdu    []byte
		answer nas.Message // nil: none
	}{
		"one octet":                  {[]byte{0x07}, nil},
		"ciphered":                   {[]byte{0x27, 1, 2, 3, 4, 5, 6, 7, 8}, nil},
		"no message to begin with":   {[]byte{0x07, 0x4a}, nil},
		"attach, cut short":          {[]byte{0x07, 0x41, 0x71, 0x08, 0x09}, &nas.AttachReject{Cause: nas.InvalidMandatoryInformation}},
		"service request, cut short": {[]byte{0xc7, 0x00, 0x00}, &nas.ServiceReject{Cause: nas.InvalidMandatoryInformation}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			ue.SendPDU(c.pdu)
			kit.Same(t, "answer", ue.Rejection, c.answer)
			l.Expect("UE Context Release Command")
			l.ExpectAtRest(0)
		})
	}
}

func TestAttachRequestWithABadContainer(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	lab.Alter(l, func(m *nas.AttachRequest) { m.ESM = m.ESM[:3] })
	ue.Attach()
	ue.ExpectReject(nas.InvalidMandatoryInformation)
	l.ExpectNo("Authentication Information Request")
}

func TestUnknownNASIEsAreSkipped(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	plain, _ := nas.Append(nil, &nas.DetachRequest{Type: nas.EPSDetach, KSI: ue.Security.KSI, Identity: nas.Identity{GUTI: new(ue.GUTI())}})
	ue.SendBytes(append(plain, 0xf1, 0x2f, 2, 0xaa, 0xbb, 0x7a, 0, 1, 0xcc)) // one of each format
	l.Expect("DETACH ACCEPT", "UE Context Release Command")
	l.ExpectAtRest(0)
}

func TestUnprotectedNASIsDiscardedOnASecureConnection(t *testing.T) {
	request := &nas.PDNConnectivityRequest{ESMHeader: nas.ESMHeader{PTI: 9}, Type: nas.InitialRequest, PDNType: 1, APN: "ims"}
	for name, send := range map[string]func(*lab.UE){
		"plain":      func(ue *lab.UE) { ue.SendPDU([]byte{0x02, 9, 0xd0, 0x11}) },
		"unciphered": func(ue *lab.UE) { ue.SendAs(nas.Integrity, request) },
		"bad MAC":    func(ue *lab.UE) { ue.Tamper(lab.BadMAC); ue.Send(request) },
		"replayed":   func(ue *lab.UE) { ue.SendPDU(ue.LastPDU()) },
		"plain detach": func(ue *lab.UE) {
			plain, _ := nas.Append(nil, &nas.DetachRequest{Type: nas.EPSDetach, Identity: nas.Identity{GUTI: new(ue.GUTI())}})
			ue.SendPDU(plain)
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			send(ue)
			l.ExpectFlow("Uplink NAS Transport")
			l.ExpectMetric(1, "mme_messages_dropped_total", "reason=unverified")
			ue.ExpectConnected()
		})
	}
}

func TestNoSessionForAUEThatIsBeingDetached(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	held := l.Hold("DETACH REQUEST")
	l.SGW.Restart()
	l.AdvanceUntil("DETACH REQUEST", 2*l.Settings.S11.EchoInterval)
	l.Together(func() {
		ue.ConnectPDN(sim.PDN{APN: "ims"})
		held.Release()
	})
	l.ExpectNo("Create Session Request")
	l.ExpectAtRest(0)
}
