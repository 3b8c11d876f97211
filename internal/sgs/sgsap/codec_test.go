package sgsap

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var (
	plmn   = lte.MustPLMN("001", "01")
	who    = lte.MustIMSI("001010123456789")
	mme    = MMEName(lte.GUMMEI{PLMN: plmn, Group: 0x8001, Code: 0x1a})
	area   = lte.LAI{PLMN: plmn, LAC: 0x1234}
	place  = lte.Location{TAI: lte.TAI{PLMN: plmn, TAC: 7}, ECGI: lte.ECGI{PLMN: plmn, Cell: 0xabcdef1}}
	cpAck  = lte.Octets{0x09, 0x04}
	device = lte.IMEI("3534900698733102")
)

// samples has every message and every element, with phrases of tshark's dissection.
var samples = []struct {
	message Message
	phrases []string
}{
	{&PagingRequest{
		IMSI: who, VLRName: "vlr.example.org", Service: CSCall, TMSI: new(TMSI(0x01020304)), CLI: lte.Octets{0x91, 0x21, 0x43}, LAI: area,
		SSCode: new(uint8(0x21)), LCSIndicator: new(uint8(1)), LCSClient: lte.Octets{0x30, 0x03, 0x80, 0x01, 0x00}, EMLPP: new(uint8(2)),
	}, []string{"vlr.example.org", "CS call indicator", "0x01020304", "Number: 1234", "MT-LR", "SS code", "eMLPP", "emergencyServices"}},
	{&PagingReject{who, RejectedByUser}, []string{"rejected by the user"}},
	{
		&ServiceRequest{who, SMS, device, new(uint8(0x40)), lte.Octets{0x57, 0x58, 0xa6}, place.TAI, place.ECGI, Connected},
		[]string{"SMS indicator", string(device), "GMT + 1 hours", "Classmark 2", "(TAC): 7", "180150001", "EMM-CONNECTED"},
	},
	{&ServiceRequest{IMSI: who, Service: CSCall, Mode: Idle}, []string{"EMM-IDLE"}},
	{&DownlinkUnitdata{who, cpAck}, []string{"CP-ACK"}},
	{&UplinkUnitdata{IMSI: who, NAS: cpAck, TAI: place.TAI}, []string{"CP-ACK"}},
	{
		&LocationUpdateRequest{who, mme, IMSIAttach, area, lte.LAI{PLMN: plmn, LAC: 9}, true, device, place.TAI, place.ECGI},
		[]string{"mmec1a.mmegi8001.mme.epc.mnc001.mcc001.3gppnetwork.org", "IMSI attach", "0x1234", "0x0009", "no valid TMSI"},
	},
	{&LocationUpdateRequest{IMSI: who, MMEName: mme, UpdateType: NormalUpdate, LAI: area}, []string{"Normal location update"}},
	{&LocationUpdateAccept{who, area, &Identity{TMSI: 0x0a0b0c0d}}, []string{"0x0a0b0c0d"}},
	{&LocationUpdateAccept{who, area, &Identity{IMSI: lte.MustIMSI("00101012345678")}}, []string{"IMSI: 00101012345678\n"}},
	{&LocationUpdateReject{who, 2, area}, []string{"IMSI unknown in HLR"}},
	{&TMSIReallocationComplete{who}, nil},
	{&AlertRequest{who}, nil},
	{&AlertAck{who}, nil},
	{&AlertReject{who, IMSIUnknown}, []string{"IMSI unknown"}},
	{&UEActivityIndication{who}, nil},
	{&EPSDetachIndication{who, mme, EPSDetachByUE}, []string{"UE initiated IMSI detach from EPS"}},
	{&EPSDetachAck{who}, nil},
	{&IMSIDetachIndication{who, mme, ImplicitDetach}, []string{"Implicit network initiated"}},
	{&IMSIDetachAck{who}, nil},
	{&ResetIndication{MMEName: mme}, []string{"mmec1a"}},
	{&ResetAck{VLRName: "vlr.example.org"}, []string{"vlr.example.org"}},
	{&ServiceAbortRequest{who}, nil},
	{&MOCSFBIndication{who, place.TAI, place.ECGI}, nil},
	{&MMInformationRequest{who, lte.Octets{0x46, 0x40}}, []string{"GMT + 1 hours"}},
	{&ReleaseRequest{who, DetachedForNonEPS}, []string{"detached for non-EPS"}},
	{&Status{who, WrongState, encode(&AlertAck{who})}, []string{"not compatible with the protocol state"}},
	{&UEUnreachable{who, TemporarilyUnreachable}, []string{"temporarily unreachable"}},
}

func encode(m Message) []byte {
	pdu, err := Append(nil, m)
	if err != nil {
		panic(err)
	}
	return pdu
}

func fromHex(s string) []byte {
	return kit.Unhex[[]byte](strings.ReplaceAll(s, "IMSI", "01080910101032547698"))
}

func TestEveryMessageComesBackAsItWent(t *testing.T) {
	seen := map[Type]bool{}
	for _, s := range samples {
		seen[TypeOf(s.message)] = true
		pdu := encode(s.message)
		got, err := Decode(pdu)
		clear(pdu)
		if err != nil || !reflect.DeepEqual(got, s.message) {
			t.Errorf("%+v came back as %+v, %v", s.message, got, err)
		}
	}
	if len(seen) != len(kinds) {
		t.Errorf("%d of %d types have a sample", len(seen), len(kinds))
	}
}

func TestFaultsGetTheirStatus(t *testing.T) {
	for pdu, want := range map[string]*Status{
		"":                    nil,
		"1d 0801 07":          nil,
		"03 IMSI":             {Cause: MessageUnknown},
		"0d":                  {Cause: MissingMandatoryIE},
		"0d 0108 0910":        {Cause: InvalidMandatoryIE},
		"0d 0104 09a01010":    {Cause: InvalidMandatoryIE},
		"02 IMSI":             {IMSI: who, Cause: MissingMandatoryIE},
		"06 IMSI 2001 00":     {IMSI: who, Cause: InvalidMandatoryIE},
		"0a IMSI 0403 00f110": {IMSI: who, Cause: InvalidMandatoryIE},
		"15":                  {Cause: ConditionalIEError},
	} {
		if want != nil {
			want.Erroneous = fromHex(pdu)
		}
		_, err := Decode(fromHex(pdu))
		if got := StatusFor(err, fromHex(pdu)); err == nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v and %+v, want %+v", pdu, err, got, want)
		}
	}
}

func TestWhatIsPassedOver(t *testing.T) {
	for pdu, want := range map[string]Message{
		"0d 7f02 0000 IMSI 7e05 00":  &AlertRequest{who},
		"02 IMSI 0801 03 0801 04":    &PagingReject{who, IMSIUnknown},
		"02 IMSI 0803 030000":        &PagingReject{who, IMSIUnknown},
		"18 IMSI 2302 00f1":          &MOCSFBIndication{IMSI: who},
		"15 0207 766c722e6f7267":     &ResetIndication{VLRName: "vlr.org"},
		"06 IMSI 2001 01 2501 07 ff": &ServiceRequest{IMSI: who, Service: CSCall},
	} {
		if got, err := Decode(fromHex(pdu)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", pdu, got, err)
		}
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	for _, m := range []Message{
		&AlertAck{}, &ServiceRequest{IMSI: who}, &ResetAck{MMEName: "short"}, &UplinkUnitdata{IMSI: who, NAS: make([]byte, 252)},
	} {
		if _, err := Append(nil, m); !errors.As(err, new(*Error)) {
			t.Errorf("%+v: got %v", m, err)
		}
	}
}

func TestJSON(t *testing.T) {
	got, err := json.Marshal(&ServiceRequest{IMSI: who, Service: SMS, Mode: Idle})
	if want := `{"imsi":"001010123456789","service":"SMS","emm_mode":"idle"}`; string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range samples {
		f.Add(encode(s.message))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		m, err := Decode(pdu)
		if err != nil {
			status := StatusFor(err, pdu)
			if status == nil {
				return
			}
			m = status
		}
		if _, err := json.Marshal(m); err != nil {
			t.Fatal(err)
		}
		if again, err := Decode(encode(m)); err != nil || TypeOf(again) != TypeOf(m) || IMSIOf(again) != IMSIOf(m) {
			t.Fatalf("%+v came back as %+v, %v", m, again, err)
		}
	})
}
