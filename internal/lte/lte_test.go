package lte_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"reveille/internal/lte"
)

func TestPLMNDigitOrder(t *testing.T) {
	for _, c := range []struct {
		mcc, mnc  string
		nas, s1ap [3]byte
	}{
		{"001", "01", [3]byte{0x00, 0xf1, 0x10}, [3]byte{0x00, 0xf1, 0x10}},
		{"001", "001", [3]byte{0x00, 0x11, 0x00}, [3]byte{0x00, 0x01, 0x10}},
		{"310", "410", [3]byte{0x13, 0x00, 0x14}, [3]byte{0x13, 0x40, 0x01}},
		{"999", "123", [3]byte{0x99, 0x39, 0x21}, [3]byte{0x99, 0x19, 0x32}},
	} {
		p := lte.MustPLMN(c.mcc, c.mnc)
		var read lte.PLMN
		if read.SetS1AP(c.s1ap[:]); p != c.nas || p.S1AP() != c.s1ap || read != p || p.String() != c.mcc+"/"+c.mnc {
			t.Errorf("%s/%s: got %s, NAS %x, S1AP %x", c.mcc, c.mnc, p, [3]byte(p), p.S1AP())
		}
	}
	for _, bad := range [][2]string{{"1", "01"}, {"001", "1"}, {"001", "0001"}, {"00a", "01"}} {
		if _, err := lte.NewPLMN(bad[0], bad[1]); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func TestIMSIKeepsLeadingZeros(t *testing.T) {
	for _, s := range []string{"001010123456789", "000000", "999999999999999"} {
		if got := lte.MustIMSI(s).String(); got != s {
			t.Errorf("got %s, want %s", got, s)
		}
	}
	for _, s := range []string{"", "12345", "1234567890123456", "1.01E+12"} {
		if _, err := lte.ParseIMSI(s); err == nil {
			t.Errorf("%q was accepted", s)
		}
	}
}

func TestAPN(t *testing.T) {
	apn := lte.APN("IMS.mnc001.mcc001.gprs")
	if got, err := lte.DecodeAPN(apn.AppendLabels(nil)); got != apn || err != nil {
		t.Errorf("round trip gave %q, %v", got, err)
	}
	if !apn.Is("ims") || apn.Is("internet") {
		t.Error("Is must ignore case and the operator identifier, and nothing else")
	}
	if _, err := lte.DecodeAPN([]byte{4, 'i', 'm', 's'}); err == nil {
		t.Error("a label past the end was accepted")
	}
	for _, s := range []string{"", "a..b", "a b", strings.Repeat("a", 64)} {
		if _, err := lte.ParseAPN(s); err == nil {
			t.Errorf("%q was accepted", s)
		}
	}
}

func TestEBISet(t *testing.T) {
	if got := slices.Collect(lte.EBISet(0).With(15).With(5).All()); !slices.Equal(got, []lte.EBI{5, 15}) {
		t.Errorf("got %v", got)
	}
}

func TestKeysNeverPrint(t *testing.T) {
	keys := struct {
		K     lte.Key128
		KASME lte.Key256
	}{lte.Key128{0xab}, lte.Key256{0xab}}
	asJSON, _ := json.Marshal(keys)
	if out := fmt.Sprintf("%v %x %d %s", keys, keys, keys, asJSON); strings.Contains(out, "ab") || strings.Contains(out, "171") {
		t.Errorf("a key shows in %s", out)
	}
}
