package vlr

import (
	"errors"
	"slices"
	"testing"

	"reveille/internal/clock"
	"reveille/internal/lab/sms"
	"reveille/internal/lte"
	"reveille/internal/sgs/sgsap"
	"reveille/test/kit"
)

var (
	plmn    = lte.MustPLMN("001", "01")
	area    = lte.LAI{PLMN: plmn, LAC: 1}
	mmeName = sgsap.MMEName(lte.GUMMEI{PLMN: plmn, Group: 1, Code: 1})
	ann     = lte.MustIMSI("001010000000001")
	bob     = lte.MustIMSI("001010000000002")
)

// bench plays the MME, and its UEs.
type bench struct {
	*VLR
	t     *testing.T
	clock *clock.Fake
	sent  []sgsap.Message
}

// newBench has room for two UEs, and ann is one.
func newBench(t *testing.T) *bench {
	t.Helper()
	b := &bench{t: t, clock: clock.NewFake()}
	b.VLR = New(Config{Clock: b.clock, Limit: 2}, func(pdu []byte) {
		m, err := sgsap.Decode(pdu)
		kit.Must(b.t, err)
		b.sent = append(b.sent, m)
	})
	b.tell(update(ann, sgsap.IMSIAttach), sgsap.TypeLocationUpdateAccept)
	b.tell(&sgsap.TMSIReallocationComplete{IMSI: ann})
	return b
}

func update(imsi lte.IMSI, kind sgsap.UpdateType) sgsap.Message {
	return &sgsap.LocationUpdateRequest{IMSI: imsi, MMEName: mmeName, UpdateType: kind, LAI: area}
}

func (b *bench) expect(want ...sgsap.Type) (sent []sgsap.Message) {
	b.t.Helper()
	sent, b.sent = b.sent, nil
	if !slices.EqualFunc(sent, want, func(m sgsap.Message, t sgsap.Type) bool { return sgsap.TypeOf(m) == t }) {
		b.t.Fatalf("the VLR sent %#v, want %v", sent, want)
	}
	return sent
}

func (b *bench) tell(m sgsap.Message, answers ...sgsap.Type) []sgsap.Message {
	b.t.Helper()
	pdu, err := sgsap.Append(nil, m)
	kit.Must(b.t, err)
	b.Receive(pdu)
	return b.expect(answers...)
}

func (b *bench) uplink(imsi lte.IMSI, m sms.Message, answers ...sgsap.Type) []sgsap.Message {
	b.t.Helper()
	container, err := sms.Encode(m)
	kit.Must(b.t, err)
	return b.tell(&sgsap.UplinkUnitdata{IMSI: imsi, NAS: container}, answers...)
}

func (b *bench) short(m sgsap.Message) sms.Message {
	b.t.Helper()
	short, err := sms.Decode(m.(*sgsap.DownlinkUnitdata).NAS)
	kit.Must(b.t, err)
	return short
}

const down, page, release = sgsap.TypeDownlinkUnitdata, sgsap.TypePagingRequest, sgsap.TypeReleaseRequest

func TestRegistration(t *testing.T) {
	b := newBench(t)
	if again := b.tell(update(ann, sgsap.NormalUpdate), sgsap.TypeLocationUpdateAccept); again[0].(*sgsap.LocationUpdateAccept).NewIdentity != nil {
		t.Error("an update in the same area changes the TMSI")
	}
	b.tell(update(bob, sgsap.NormalUpdate), sgsap.TypeLocationUpdateAccept)
	b.tell(update(bob+1, sgsap.IMSIAttach), sgsap.TypeLocationUpdateReject) // there is no room
	b.tell(&sgsap.EPSDetachIndication{IMSI: bob, MMEName: mmeName, DetachType: sgsap.EPSDetachByUE}, sgsap.TypeEPSDetachAck)
	b.uplink(bob, sms.Message{Kind: sms.CPAck}, release)
	b.tell(&sgsap.ResetIndication{MMEName: mmeName}, sgsap.TypeResetAck)
	b.Receive([]byte{0xff})
	b.expect(sgsap.TypeStatus)

	b.Refuse(17)
	b.tell(update(bob, sgsap.IMSIAttach), sgsap.TypeLocationUpdateReject)
	b.Silence(true)
	b.tell(update(bob, sgsap.IMSIAttach))
	b.Restart()
	b.expect(sgsap.TypeResetIndication)
	if err := b.Call(ann); !errors.Is(err, ErrNotRegistered) {
		t.Errorf("after a restart, got %v", err)
	}
}

func TestHowACallEnds(t *testing.T) {
	for want, end := range map[CallState]func(*bench){
		Answered:    func(b *bench) { b.tell(&sgsap.ServiceRequest{IMSI: ann, Service: sgsap.CSCall}) },
		Refused:     func(b *bench) { b.tell(&sgsap.PagingReject{IMSI: ann, Cause: sgsap.RejectedByUser}) },
		Unreachable: func(b *bench) { b.tell(&sgsap.UEUnreachable{IMSI: ann, Cause: sgsap.Unreachable}) },
		Aborted:     func(b *bench) { kit.Must(b.t, b.Abort(ann)); b.expect(sgsap.TypeServiceAbortRequest) },
		Unanswered:  func(*bench) {},
	} {
		b := newBench(t)
		kit.Must(b.t, b.Call(ann))
		if b.expect(page)[0].(*sgsap.PagingRequest).TMSI == nil {
			t.Error("the page has no TMSI")
		}
		end(b)
		b.clock.Advance(2 * Patience)
		if got, _ := b.Subscriber(ann); got.Call != want {
			t.Errorf("the call is %s, want %s", got.Call, want)
		}
	}
}

func TestSMSIsRelayedOnceTheUEIsHeardOf(t *testing.T) {
	b := newBench(t)
	b.tell(update(bob, sgsap.IMSIAttach), sgsap.TypeLocationUpdateAccept)
	answers := b.uplink(bob, sms.Message{Kind: sms.Submit, Centre: sms.FictionalCentre, Peer: ann.String(), Text: "hello"}, down, down, page)
	b.uplink(bob, b.short(answers[1]).Answer(sms.CPAck), release)

	b.clock.Advance(2 * Patience)
	b.expect(sgsap.TypeAlertRequest)
	b.tell(&sgsap.UEActivityIndication{IMSI: ann}, page)
	got := b.short(b.tell(&sgsap.ServiceRequest{IMSI: ann, Service: sgsap.SMS}, down)[0])
	b.uplink(ann, got.Answer(sms.CPAck))
	b.uplink(ann, got.Answer(sms.RPAck), down, release)
	if known, _ := b.Subscriber(ann); got.Text != "hello" || got.Peer != bob.String() || known.Delivered != 1 || known.Waiting != 0 {
		t.Errorf("got %+v and %+v", got, known)
	}
}

func TestMailboxIsBounded(t *testing.T) {
	b := newBench(t)
	for range maxOutbox {
		kit.Must(b.t, b.SendSMS(ann, "1", "hello"))
	}
	b.expect(page)
	answers := b.uplink(ann, sms.Message{Kind: sms.Submit, Centre: sms.FictionalCentre, Peer: ann.String(), Text: "more"}, down, down)
	if got := b.short(answers[1]); got.Kind != sms.RPError {
		t.Errorf("got %+v", got)
	}
}
