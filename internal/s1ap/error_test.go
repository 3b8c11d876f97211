package s1ap

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"reveille/internal/lte"
)

func indication(h Header, ids PartialIDs, cause Cause, faults ...IEFault) *ErrorIndication {
	return &ErrorIndication{PartialIDs: ids, Cause: cause, Diagnostics: Some(Diagnostics{Some(h.Procedure), Some(h.Outcome), Some(h.Criticality), faults})}
}

func only(faults ...IEFault) Optional[Diagnostics] { return Some(Diagnostics{IEs: faults}) }

func TestFaultsGetTheAnswerOfClause10(t *testing.T) {
	initial, response := takeApart(t, cycle[0]), takeApart(t, cycle[2])
	setup, pathSwitch := sampleOf[*S1SetupRequest](t), sampleOf[*PathSwitchRequest](t)
	enbOnly, unknown := PartialIDs{ENB: Some(ue.ENB)}, IEFault{999, Reject, NotUnderstood}
	crowded := initial
	for id := range IEID(maxIEs) {
		crowded = crowded.plus(1000+id, Ignore, "00")
	}
	shortOfAnIE := initial.pdu()
	shortOfAnIE[6]++

	for _, c := range []struct {
		pdu    []byte
		text   string
		answer Message
	}{
		{nil, "S1AP PDU: the encoding ends too soon", &ErrorIndication{Cause: CauseTransferSyntax}},
		{unhex("600c4000"), "S1AP PDU: a value or size is out of range", &ErrorIndication{Cause: CauseTransferSyntax}},
		{unhex("800100"), "S1AP PDU: not understood", &ErrorIndication{Cause: CauseAbstractSyntaxReject}},
		{initial.pdu()[:20], "InitialUEMessage: the encoding ends too soon", indication(initial.Header, PartialIDs{}, CauseTransferSyntax)},
		{append(initial.pdu(), 0), "InitialUEMessage: octets follow the end of the PDU", indication(initial.Header, PartialIDs{}, CauseTransferSyntax)},
		{shortOfAnIE, "InitialUEMessage: the encoding ends too soon", indication(initial.Header, enbOnly, CauseTransferSyntax)},
		{crowded.pdu(), "InitialUEMessage: more than 256 IEs", indication(initial.Header, PartialIDs{}, CauseTransferSyntax)},
		{initial.with(idTAI, Reject, "0013").pdu(), "InitialUEMessage: IE 67 (TAI): the encoding ends too soon",
			indication(initial.Header, enbOnly, CauseTransferSyntax)},
		{response.with(idERABSetupListCtxtSURes, Ignore, "00 003240 02 0a1f").pdu(),
			"InitialContextSetupResponse: IE 50 (E-RABSetupItemCtxtSURes): the encoding ends too soon",
			indication(response.Header, ue.Partial(), CauseTransferSyntax)},

		{initial.without(idNASPDU).plus(999, Reject, "00").plus(998, Notify, "00").pdu(), "InitialUEMessage: IE 26 (NAS-PDU): missing",
			indication(initial.Header, enbOnly, CauseAbstractSyntaxReject, IEFault{26, Reject, Missing}, unknown, IEFault{998, Notify, NotUnderstood})},
		{initial.plus(idCellAccessMode, Reject, "80").pdu(), "InitialUEMessage: IE 145 (CellAccessMode): not understood",
			indication(initial.Header, enbOnly, CauseAbstractSyntaxReject, IEFault{145, Reject, NotUnderstood})},
		{initial.with(idTAI, Reject, "40 134001 1234 0000 03e7 00 01 00").pdu(), "InitialUEMessage: IE 999: not understood",
			indication(initial.Header, enbOnly, CauseAbstractSyntaxReject, unknown)},
		{initial.plus(idNASPDU, Reject, "0100").pdu(), "InitialUEMessage: IE 26 (NAS-PDU): present more than once",
			indication(initial.Header, enbOnly, CauseFalselyConstructed)},

		{setup.without(idSupportedTAs).pdu(), "S1SetupRequest: IE 64 (SupportedTAs): missing",
			&S1SetupFailure{Cause: CauseAbstractSyntaxReject, Diagnostics: only(IEFault{64, Reject, Missing})}},
		{setup.with(idGlobalENBID, Reject, "00 134001 82 01 00").pdu(), "S1SetupRequest: IE 59 (Global-ENB-ID): not understood",
			&S1SetupFailure{Cause: CauseAbstractSyntaxReject, Diagnostics: only(IEFault{59, Reject, NotUnderstood})}},
		{setup.plus(idDefaultPagingDRX, Ignore, "00").pdu(), "S1SetupRequest: IE 137 (DefaultPagingDRX): present more than once",
			&S1SetupFailure{Cause: CauseFalselyConstructed}},
		{pathSwitch.plus(999, Reject, "00").pdu(), "PathSwitchRequest: IE 999: not understood",
			&PathSwitchRequestFailure{ue, CauseAbstractSyntaxReject, only(unknown)}},
		{pathSwitch.without(idSourceMMEUEID).pdu(), "PathSwitchRequest: IE 88 (SourceMME-UE-S1AP-ID): missing",
			indication(pathSwitch.Header, enbOnly, CauseAbstractSyntaxReject, IEFault{88, Reject, Missing})},

		{response.plus(999, Reject, "00").pdu(), "InitialContextSetupResponse: IE 999: not understood", nil},
		{response.without(idMMEUEID).pdu(), "InitialContextSetupResponse: IE 0 (MME-UE-S1AP-ID): missing", nil},
		{sampleOf[*ErrorIndication](t).with(idMMEUEID, Ignore, "c0").pdu(), "ErrorIndication: IE 0 (MME-UE-S1AP-ID): the encoding ends too soon", nil},
	} {
		m, err := Decode(c.pdu)
		e, ok := errors.AsType[*Error](err)
		if !ok || m != nil || e.Error() != c.text {
			t.Errorf("got %v and %v, want %q", m, err, c.text)
		} else if got := e.Answer(); !reflect.DeepEqual(got, c.answer) {
			t.Errorf("%s:\n got %+v\nwant %+v", c.text, got, c.answer)
		}
	}
}

func TestEveryFailureMessageIsUsed(t *testing.T) {
	for _, s := range complete {
		h := HeaderOf(s.Message)
		failure := prototype(h.Procedure, Unsuccessful)
		if h.Outcome != Initiating || failure == nil {
			continue
		}
		_, err := Decode(takeApart(t, s.Message).plus(999, Reject, "00").pdu())
		if e, _ := errors.AsType[*Error](err); reflect.TypeOf(e.Answer()) != reflect.TypeOf(failure) {
			t.Errorf("%v is answered with %T", e, e.Answer())
		}
	}
}

func TestWhatMayBeIgnoredIs(t *testing.T) {
	initial, response := takeApart(t, cycle[0]), takeApart(t, cycle[2])
	reversed := takeApart(t, cycle[0])
	slices.Reverse(reversed.ies)
	noCause := *cycle[0].(*InitialUEMessage)
	noCause.RRCCause = ""
	extended := append(initial.pdu(), unhex("01 01ff")...)
	extended[3], extended[4] = extended[3]+3, 0x80
	oneBearer := &InitialContextSetupResponse{IDs: ue, Bearers: []BearerTunnel{{EBI: 5, Tunnel: tunnel4}}}
	const bearer5 = "003240 0a 0a1f c0000201 01020304"

	for name, c := range map[string]struct {
		pdu  []byte
		want Message
	}{
		"an unknown IE":          {initial.plus(999, Ignore, "00").pdu(), cycle[0]},
		"the wrong order":        {reversed.pdu(), cycle[0]},
		"a message's additions":  {extended, cycle[0]},
		"unknown iE-Extensions":  {initial.with(idTAI, Reject, "40 134001 1234 0000 03e7 40 01 00").pdu(), cycle[0]},
		"a missing RRC cause":    {initial.without(idRRCEstablishmentCause).pdu(), &noCause},
		"a later RRC cause":      {initial.with(idRRCEstablishmentCause, Ignore, "89").pdu(), &noCause},
		"an X.213 address":       {initial.plus(idGWAddress, Ignore, "0380 ff").pdu(), cycle[0]},
		"a bearer with a new id": {response.with(idERABSetupListCtxtSURes, Ignore, "01 003240 03 200110"+bearer5).pdu(), oneBearer},
		"an item of a new kind":  {response.with(idERABSetupListCtxtSURes, Ignore, "01 03e740 01 00"+bearer5).pdu(), oneBearer},
		"a later cause": {
			takeApart(t, cycle[5]).with(idCause, Ignore, "0940").pdu(), &UEContextReleaseRequest{IDs: ue, Cause: CauseRedirectionTo1xRTT + 20},
		},
		"additions and iE-Extensions in mid-IE": {
			takeApart(t, cycle[7]).with(idUserLocation, Ignore, "30 134001 abcde010 0000 03e7 40 01 00 0280 02aabb 00 134001 1234").pdu(), cycle[7],
		},
		"a longer list of algorithms": {
			takeApart(t, &UEContextModificationRequest{IDs: ue}).plus(idUESecurityCapabilities, Reject, "20 18 e000ff 600000").pdu(),
			&UEContextModificationRequest{IDs: ue, Security: Some(security)},
		},
	} {
		var d Decoder
		if got, err := d.Decode(c.pdu); err != nil || d.Notice() != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: %v, %v\n got %+v\nwant %+v", name, err, d.Notice(), got, c.want)
		}
	}
}

func TestNotifyIsActedOnAndReported(t *testing.T) {
	var d Decoder
	fault := IEFault{999, Notify, NotUnderstood}
	for m, ids := range map[Message]PartialIDs{cycle[0]: {ENB: Some(ue.ENB)}, cycle[2]: ue.Partial()} {
		got, err := d.Decode(takeApart(t, m).plus(999, Notify, "00").pdu())
		want := indication(HeaderOf(m), ids, CauseAbstractSyntaxNotify, fault)
		if err != nil || !reflect.DeepEqual(got, m) || !reflect.DeepEqual(d.Notice().Answer(), want) {
			t.Errorf("%s: %v, answered with %+v", Name(m), err, d.Notice().Answer())
		}
	}
	_, err := d.Decode(sampleOf[*S1SetupRequest](t).plus(999, Notify, "00").pdu())
	if e := d.Notice(); err != nil || e.Reply != ReplyInResponse || !reflect.DeepEqual(e.Diagnostics, only(fault)) {
		t.Errorf("a request with a response: %v, %+v", err, *e)
	}
	if _, err := d.Decode(encode(t, cycle[0])); err != nil || d.Notice() != nil {
		t.Errorf("the next message: %v, %v", err, d.Notice())
	}
}

func TestUnknownProcedureGoesByCriticality(t *testing.T) {
	for criticality, cause := range map[Criticality]Cause{Reject: CauseAbstractSyntaxReject, Notify: CauseAbstractSyntaxNotify, Ignore: 0} {
		d := takeApart(t, cycle[5])
		d.Header = Header{200, Initiating, criticality}
		m, err := Decode(d.pdu())
		if err != nil || HeaderOf(m) != d.Header || !slices.Equal(encode(t, m), d.pdu()) {
			t.Fatalf("%s: %+v, %v", criticality, m, err)
		}
		var want Message
		if cause != 0 {
			want = indication(d.Header, ue.Partial(), cause)
		}
		e := Unexpected(m)
		if !reflect.DeepEqual(e.Answer(), want) || e.Error() != "initiating message of S1AP procedure 200: the procedure is not supported" {
			t.Errorf("%s: %v is answered with %+v", criticality, e, e.Answer())
		}
	}
}

func TestUnexpectedMessageIsALogicalError(t *testing.T) {
	suspend, paging := &UEContextSuspendRequest{IDs: ue}, &Paging{TAIs: []lte.TAI{here.TAI}}
	for m, want := range map[Message]Message{
		&UEContextResumeRequest{IDs: ue}: &UEContextResumeFailure{IDs: ue, Cause: CauseMessageNotCompatible},
		&HandoverRequest{MME: 7}:         &HandoverFailure{MME: 7, Cause: CauseMessageNotCompatible},
		suspend:                          indication(HeaderOf(suspend), ue.Partial(), CauseMessageNotCompatible),
		paging:                           indication(HeaderOf(paging), PartialIDs{}, CauseMessageNotCompatible),
		&S1SetupResponse{}:               nil,
		&ErrorIndication{}:               nil,
	} {
		if got := Unexpected(m).Answer(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s is answered with %+v", Name(m), got)
		}
	}
}
