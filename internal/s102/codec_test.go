package s102

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var imsi = lte.MustIMSI("001010123456789")

var unhex = kit.Unhex[lte.Octets]

// samples have the octets written out, and what Wireshark must find in them.
var samples = []struct {
	Message
	octets, fields string
}{
	{Message{Type: AirInterfaceSignalling, Correlation: 7, IMSI: imsi, Control: &Control{Paging: true, Revision: 6}, PDU: unhex("0204")},
		"01 0404 00000007 0508 0e10101032547698 0702 0806 c0 0002 0204",
		"message_type=1 corr_id_corr_value=7 e212.imsi=001010123456789 msg_tran_ctrl_paging_msg=1 msg_tran_ctrl_ackrequired=0" +
			" msg_tran_ctrl_protocol_revision=6 gcsna.ackSequence=0x01"},
	{Message{
		Type: AirInterfaceSignalling, Correlation: 0xfedcba98, IMSI: lte.MustIMSI("31041012345678"), Device: unhex("a1000000000000f1"),
		PDU: unhex("0208"), Control: &Control{WithNext: true, AckRequired: true, Revision: 9}, Pilots: unhex("00"),
		RAND: &RAND{0, 0, 1, 2}, Subscription: unhex("0003800080"), Handoff: HandoffFailed, Cell: &ReferenceCell{0, 1, 2, 0, 0x31},
	}, "01 0404 fedcba98 0508 36011410325476f8 0508 a1000000000000f1 0702 0609 c0 0002 0208 0301 00 0605 0100000102 0b05 0003800080 0c02 0102 0d05 0001020031",
		"corr_id_corr_value=4275878552 mn_id_type_of_identity=6,1 e212.imsi=31041012345678 msg_tran_ctrl_simul_xmit_with_next=1" +
			" msg_tran_ctrl_ackrequired=1 msg_tran_ctrl_3GXLogicalChannel=0 pilot_list_num_of_pilots=0 auth_chall_para_rand_value=258" +
			" mob_sub_info_record_length=3 gcsna_status=2 mscid_market_id=1 mscid_switch_number=2 reference_cell_id_cell=3 reference_cell_id_sector=1"},
	{Message{Type: AirInterfaceSignalling, Correlation: 1, IMSI: imsi, PDU: unhex("000102"), LAC: true},
		"01 0404 00000001 0508 0e10101032547698 0103 000102", "1x_lac_en_pdu=258"},
	{Message{Type: Ack, Correlation: 7}, "02 0404 00000007", "message_type=2 cause_value="},
	{Message{Type: Ack, Correlation: 7, Cause: new(UnknownMobile)}, "02 0404 00000007 0801 00", "cause_value=0"},
	{Message{Type: Ack, Correlation: 7, Cause: new(VersionNotSupported)}, "02 0404 00000007 0801 0b", "cause_value=11"},
	{Message{Type: EventNotification, Correlation: 8, IMSI: imsi, Event: new(LeftOneX)},
		"04 0404 00000008 0508 0e10101032547698 0901 09", "message_type=4 event=9"},
}

func TestSamples(t *testing.T) {
	for _, s := range samples {
		if got, err := Append(nil, &s.Message); err != nil || !bytes.Equal(got, unhex(s.octets)) {
			t.Errorf("encoded as %x (%v), want %s", got, err, s.octets)
		}
		input := unhex(s.octets)
		got, err := Decode(input)
		if clear(input); err != nil || !reflect.DeepEqual(*got, s.Message) {
			t.Errorf("%s decoded as %+v (%v)", s.octets, got, err)
		}
	}
}

func TestUnknownAndRepeatedIEsAreSkipped(t *testing.T) {
	got, err := Decode(unhex("02 0404 00000007 7f02 aaaa 0404 00000008 0801 03 0801 04"))
	if want := (&Message{Type: Ack, Correlation: 7, Cause: new(NoResources)}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v)", got, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for octets, want := range map[string]string{
		"":                              "begins with its type",
		"01 0508 0e10101032547698":      "begins with its type",
		"02 0403 000000":                "IE 0x04 is cut short",
		"01 0404 00000001 c0 00":        "IE 0xc0 is cut short",
		"01 0404 00000001 c0 0003 0204": "IE 0xc0 is cut short",
		"01 0404 00000001 0503 0e1a10":  "IE 0x05",
		"01 0404 00000001 c0 0000":      "has no PDU",
		"04 0404 00000001":              "has no event",
		"06 0404 00000001":              "type 6 is not used",
		"01 0404 00000001 c0 1001" + strings.Repeat("00", MaxPDU+1): "longer than 4096",
	} {
		if _, err := Decode(unhex(octets)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v, want %q", octets, err, want)
		}
	}
	long := &Message{Type: AirInterfaceSignalling, PDU: unhex("01"), Pilots: make([]byte, 256)}
	if got, err := Append([]byte{9}, long); err == nil || len(got) != 1 {
		t.Errorf("a pilot list that is too long gives %x (%v)", got, err)
	}
}

func TestOriginInEitherForm(t *testing.T) {
	bare := Message{Cell: &ReferenceCell{0, 1, 2, 0, 0x31}, RAND: &RAND{1, 2, 3, 4}, Subscription: unhex("0000"), Pilots: unhex("00")}
	whole := bare
	whole.Device = unhex("a1f0")
	for _, c := range []struct {
		Origin
		want Message
	}{
		{Origin{unhex("0001020031"), unhex("01020304"), unhex("a0000000000001"), unhex("0000"), unhex("00")}, bare},
		{Origin{unhex("0d05 0001020031"), unhex("0605 01 01020304"), unhex("0502 a1f0"), unhex("0b02 0000"), unhex("0301 00")}, whole},
		{Origin{Sector: unhex("01"), RAND: unhex("0601 01"), MEID: unhex("0508 0e10101032547698")}, Message{}},
	} {
		var got Message
		if got.SetOrigin(c.Origin); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%v gives %+v", c.Origin, got)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range samples {
		f.Add([]byte(unhex(s.octets)))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		new(Message).SetOrigin(Origin{input, input, input, input, input})
		m, err := Decode(input)
		if err != nil {
			return
		}
		if _, err := json.Marshal(m); err != nil {
			t.Fatal(err)
		}
		encoded, err := Append(nil, m)
		kit.Must(t, err)
		if again, err := Decode(encoded); err != nil || !reflect.DeepEqual(again, m) {
			t.Fatalf("%+v comes back as %+v (%v)", m, again, err)
		}
	})
}
