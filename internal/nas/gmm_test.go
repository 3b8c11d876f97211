package nas

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var gmmSamples = []struct {
	m         GMMMessage
	octets    string
	dissected string
}{
	{
		&GMMServiceRequest{
			KeySequence: 3, Type: GMMData, PTMSI: 0xc0000001, UplinkData: new(lte.EBISet(0x40)), LowPriority: true,
			ContextStatus: ContextStatus{PDP: new(lte.EBISet(0x0160)), MBMS: lte.Octets{0x02}},
		},
		"080c1305f4c00000013202600135010236024000d1",
		"Service Request|Service type: Data|sequence number (3)|0xc0000001|NSAPI 5: PDP-ACTIVE|NSAPI 7: PDP-INACTIVE|NSAPI 8: PDP-ACTIVE|" +
			"MBMS Context Status|Uplink data status|MS is configured for NAS signalling low priority",
	},
	{&GMMServiceRequest{Type: GMMSignalling}, "080c0005f400000000", "Service type: Signalling"},
	{&GMMServiceRequest{Type: GMMPagingResponse}, "080c2005f400000000", "Service type: Paging response"},
	{&GMMServiceRequest{Type: GMMMulticast}, "080c3005f400000000", "MBMS Multicast Service Reception"},
	{&GMMServiceRequest{Type: GMMBroadcast}, "080c4005f400000000", "MBMS Broadcast Service Reception"},
	{&GMMServiceAccept{}, "080d", "Service Accept"},
	{&GMMServiceAccept{ContextStatus{PDP: new(lte.EBISet(0x20))}}, "080d32022000", "Service Accept|NSAPI 5: PDP-ACTIVE"},
	{&GMMServiceReject{Cause: 22, T3346: new(Timer(0x25))}, "080e163a0125", "Service Reject|Congestion|T3346|5 min"},
	{&GMMServiceReject{Cause: NoPDPContextActivated}, "080e28", "No PDP context activated"},
}

func TestGMMOctets(t *testing.T) {
	for _, s := range gmmSamples {
		b, err := AppendGMM(nil, s.m)
		if hex.EncodeToString(b) != s.octets || err != nil {
			t.Errorf("got %x, %v; want %s", b, err, s.octets)
		}
		// Unknown IEs, of which 7a would have a long length in EMM.
		if m, err := DecodeGMM(append(b, 0x7a, 1, 0, 0xe1)); !reflect.DeepEqual(m, s.m) || err != nil {
			t.Errorf("%s reads as %+v, %v", s.octets, m, err)
		}
	}
}

func TestGMMFaultsAreNamed(t *testing.T) {
	for octets, want := range map[string]string{
		"08": "too short", "074e16": "not a GMM message", "0801": "type 0x01", "080e": "GMM cause: missing",
		"080c5005f400000000": "Service type: value 5 is reserved", "080c0005f400": "P-TMSI: runs past",
	} {
		b := kit.Unhex[[]byte](octets)
		if _, err := DescribeGMM(b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", octets, err, want)
		}
	}
}

func FuzzGMM(f *testing.F) {
	for _, s := range gmmSamples {
		b := kit.Unhex[[]byte](s.octets)
		f.Add(b)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		m, err := DecodeGMM(b)
		if err != nil {
			return
		}
		if _, err := DescribeGMM(b); err != nil {
			t.Fatal(err)
		}
		encoded, err := AppendGMM(nil, m)
		if again, _ := DecodeGMM(encoded); err != nil || !reflect.DeepEqual(m, again) {
			t.Fatalf("%+v comes back as %+v, %v", m, again, err)
		}
	})
}
