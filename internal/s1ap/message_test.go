package s1ap

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"testing"

	"reveille/internal/lte"
	"reveille/test/kit"
)

func TestSamplesCoverEveryMessageAndField(t *testing.T) {
	if len(complete) != len(headers) {
		t.Errorf("%d samples for %d messages", len(complete), len(headers))
	}
	for _, s := range complete {
		for field, value := range reflect.ValueOf(s.Message).Elem().Fields() {
			if value.IsZero() && field.Name != "MMEOnly" {
				t.Errorf("the sample of %s leaves %s out", Name(s.Message), field.Name)
			}
		}
	}
}

// withoutEncoded drops what only a decoded SON transfer has.
func withoutEncoded(m Message) Message {
	switch m := m.(type) {
	case *ENBConfigurationTransfer:
		m.SON.Value.Encoded = nil
	case *MMEConfigurationTransfer:
		m.SON.Value.Encoded = nil
	}
	return m
}

// The variants follow the complete samples through one Decoder, which must
// carry nothing over.
func TestRoundTrip(t *testing.T) {
	var d Decoder
	for _, s := range append(samples, complete...) {
		got, err := d.Decode(encode(t, s.Message))
		kit.Must(t, err)
		if !reflect.DeepEqual(withoutEncoded(got), s.Message) {
			t.Errorf("\n got %+v\nwant %+v", got, s.Message)
		}
	}
}

func TestFragmentedRoundTrip(t *testing.T) {
	for _, n := range []int{16300, 16340, 16383, 16384, 32768, 70000} {
		long := lte.Octets(bytes.Repeat([]byte{1, 2, 3, 4, 5, 6, 7}, n)[:n])
		want := &InitialContextSetupRequest{
			IDs: ue, RadioCapability: long, PendingData: true,
			Bearers: []BearerSetup{{EBI: 5, Tunnel: tunnel4, NAS: long, NonIP: true}},
		}
		if got, err := Decode(encode(t, want)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%d octets do not come back: %v", n, err)
		}
	}
}

func TestWhoOwnsTheInput(t *testing.T) {
	pdu := encode(t, cycle[0])
	aliased, _ := new(Decoder).Decode(pdu)
	owned, _ := Decode(pdu)
	clear(pdu)
	if a, o := NASPDUs(aliased)[0], NASPDUs(owned)[0]; a[0] != 0 || !bytes.Equal(o, serviceRequest) || cap(a) != len(a) {
		t.Errorf("the Decoder's NAS is %s with capacity %d, and Decode's is %s", a, cap(a), o)
	}
}

// Under the race detector, this shows that Append only reads.
func TestOneMessageEncodesConcurrently(t *testing.T) {
	for _, s := range samples {
		want := append([]byte("prefix"), encode(t, s.Message)...)
		var group sync.WaitGroup
		for range 2 {
			group.Go(func() {
				if got, err := Append([]byte("prefix"), s.Message); err != nil || !bytes.Equal(got, want) {
					t.Errorf("%s: %x, %v", Name(s.Message), got, err)
				}
			})
		}
		group.Wait()
	}
}

func TestAppendNamesTheBadIE(t *testing.T) {
	for want, m := range map[string]Message{
		"HandoverCancel: IE 2 (Cause): no cause is set":   &HandoverCancel{},
		"IE 8 (eNB-UE-S1AP-ID)":                           &HandoverNotify{IDs: IDs{ENB: MaxENBUEID + 1}},
		"IE 100 (EUTRAN-CGI)":                             &HandoverNotify{Location: lte.Location{ECGI: lte.ECGI{Cell: 1 << 28}}},
		"IE 24 (E-RABToBeSetupListCtxtSUReq)":             &InitialContextSetupRequest{},
		"IE 52 (E-RABToBeSetupItemCtxtSUReq): no IP":      &InitialContextSetupRequest{Bearers: []BearerSetup{{EBI: 5}}},
		"IE 109 (CNDomain)":                               &Paging{},
		"IE 44 (pagingDRX)":                               &Paging{DRX: 512},
		"IE 60 (eNBname)":                                 &ENBConfigurationUpdate{Name: strings.Repeat("n", MaxNameLength+1)},
		"IE 59 (Global-ENB-ID)":                           &S1SetupRequest{ENB: GlobalENBID{Kind: 4}},
		"IE 90 (eNB-StatusTransfer-TransparentContainer)": &MMEStatusTransfer{},
	} {
		got, err := Append([]byte{1}, m)
		if err == nil || !strings.Contains(err.Error(), want) || len(got) != 1 {
			t.Errorf("got %x and %v, want %q", got, err, want)
		}
	}
}

func TestJSON(t *testing.T) {
	got, err := JSON(cycle[0])
	want := `{"message":"InitialUEMessage","enb_ue_id":11259375,"nas":"c702c098","location":{"tai":{"plmn":"310/410","tac":4660},` +
		`"ecgi":{"plmn":"310/410","cell":180149761}},"rrc_cause":"mo-data","s_tmsi":{"mme_code":26,"m_tmsi":"c0ffee01"}}`
	if string(got) != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
	for _, s := range samples {
		var doc struct{ Message string }
		text, err := JSON(s.Message)
		if err != nil || json.Unmarshal(text, &doc) != nil || doc.Message != Name(s.Message) {
			t.Errorf("%s: %s, %v", Name(s.Message), text, err)
		}
		all := fmt.Sprintf("%s %v %+[2]v %#[2]v %[2]x %[2]d", text, s.Message)
		if strings.Contains(all, "d7d7") || strings.Contains(all, "0xd7, 0xd7") || strings.Contains(all, "215 215") {
			t.Errorf("a key shows in %s", all)
		}
	}
}

func TestNASPDUs(t *testing.T) {
	for _, s := range samples {
		text, _ := JSON(s.Message)
		if got, want := len(NASPDUs(s.Message)), bytes.Count(text, []byte(`"nas":`)); got != want {
			t.Errorf("%s has %d NAS PDUs, want %d", Name(s.Message), got, want)
		}
	}
}

func TestCauseNames(t *testing.T) {
	for cause, want := range map[Cause]string{
		0: "none", CauseUserInactivity: "radio-network/user-inactivity", CauseUnknownPLMN: "misc/unknown-plmn",
		CauseDiscontinuousCoverage: "radio-network/release-due-to-discontinuous-coverage", CauseDetach + 100: "nas/102",
	} {
		if cause.String() != want {
			t.Errorf("got %s, want %s", cause, want)
		}
	}
}

func TestDerivedValues(t *testing.T) {
	// The first index is the one that srsEPC pages its test SIM with.
	sim := lte.MustIMSI("001010123456780")
	if got := [...]IdentityIndex{IndexOf(sim), NBIoTIndexOf(sim), ExtendedIndexOf(sim)}; got != [...]IdentityIndex{0x4300 >> 6, 1010123456780 % 4096, 1010123456780 % 16384} {
		t.Errorf("identity indexes are %v", got)
	}
	if a := security.Integrity; !a.Has(0) || !a.Has(1) || !a.Has(2) || a.Has(3) {
		t.Errorf("EIA1 and EIA2 became %04x", uint16(a))
	}
	if NBIoTGEO.RAT() != lte.NBIoT || EUTRANGEO.RAT() != lte.EUTRAN || TARAT("").RAT() != lte.EUTRAN {
		t.Error("RAT is wrong")
	}
}
