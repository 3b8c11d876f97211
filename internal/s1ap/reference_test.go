package s1ap

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"testing"

	"github.com/free5gc/aper"

	"reveille/internal/lte"
	"reveille/test/kit"
)

// The types below spell out the ASN.1 of two messages for free5gc/aper, an
// encoder that shares nothing with ours.
type (
	refPDU struct {
		Present    int
		Initiating *refEnvelope
		Successful *refEnvelope
		Failure    *refEnvelope
	}
	refEnvelope struct {
		Code        int64           `aper:"valueLB:0,valueUB:255"`
		Criticality aper.Enumerated `aper:"valueLB:0,valueUB:2"`
		Value       refMessageValue `aper:"openType,referenceFieldName:Code"`
	}
	refMessageValue struct {
		Present      int
		InitialUE    *refMessage `aper:"valueExt,referenceFieldValue:12"`
		ContextSetup *refMessage `aper:"valueExt,referenceFieldValue:9"`
	}
	refMessage struct {
		IEs []refIE `aper:"sizeLB:0,sizeUB:65535"`
	}
	refIE struct {
		ID          int64           `aper:"valueLB:0,valueUB:65535"`
		Criticality aper.Enumerated `aper:"valueLB:0,valueUB:2"`
		Value       refValue        `aper:"openType,referenceFieldName:ID"`
	}
	refValue struct {
		Present int
		MME     *int64            `aper:"referenceFieldValue:0,valueLB:0,valueUB:4294967295"`
		ENB     *int64            `aper:"referenceFieldValue:8,valueLB:0,valueUB:16777215"`
		NAS     *aper.OctetString `aper:"referenceFieldValue:26"`
		TAI     *refTAI           `aper:"referenceFieldValue:67,valueExt"`
		ECGI    *refECGI          `aper:"referenceFieldValue:100,valueExt"`
		Cause   *aper.Enumerated  `aper:"referenceFieldValue:134,valueExt,valueLB:0,valueUB:4"`
		STMSI   *refSTMSI         `aper:"referenceFieldValue:96,valueExt"`
		CSG     *aper.BitString   `aper:"referenceFieldValue:127,sizeLB:27,sizeUB:27"`
		Bearers *[]refIE          `aper:"referenceFieldValue:51,sizeLB:1,sizeUB:256"`
		Bearer  *refBearer        `aper:"referenceFieldValue:50,valueExt"`
	}
	refTAI struct {
		PLMN       aper.OctetString `aper:"sizeLB:3,sizeUB:3"`
		TAC        aper.OctetString `aper:"sizeLB:2,sizeUB:2"`
		Extensions *refMessage      `aper:"optional"`
	}
	refECGI struct {
		PLMN       aper.OctetString `aper:"sizeLB:3,sizeUB:3"`
		Cell       aper.BitString   `aper:"sizeLB:28,sizeUB:28"`
		Extensions *refMessage      `aper:"optional"`
	}
	refSTMSI struct {
		Code       aper.OctetString `aper:"sizeLB:1,sizeUB:1"`
		MTMSI      aper.OctetString `aper:"sizeLB:4,sizeUB:4"`
		Extensions *refMessage      `aper:"optional"`
	}
	refBearer struct {
		EBI        int64            `aper:"valueExt,valueLB:0,valueUB:15"`
		Address    aper.BitString   `aper:"sizeExt,sizeLB:1,sizeUB:160"`
		TEID       aper.OctetString `aper:"sizeLB:4,sizeUB:4"`
		Extensions *refMessage      `aper:"optional"`
	}
)

const refPDUParams = "valueExt,valueLB:0,valueUB:2"

func be32[T ~uint32](v T) []byte { return binary.BigEndian.AppendUint32(nil, uint32(v)) }

// anyWidth draws a number of up to n bits, short ones as often as long ones.
func anyWidth(random *rand.Rand, n int) uint32 { return random.Uint32() >> (32 - n + random.IntN(n)) }

func randomOctets(random *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(random.Uint32())
	}
	return b
}

func randomInitialUE(random *rand.Rand) (Message, refPDU) {
	cause, tac, cell := random.IntN(5), anyWidth(random, 16), anyWidth(random, 28)
	m := &InitialUEMessage{
		ENB: ENBUEID(anyWidth(random, 24)), NAS: randomOctets(random, 1+int(anyWidth(random, 11))), RRCCause: rrcCauses[cause],
		Location: lte.Location{TAI: lte.TAI{PLMN: home, TAC: lte.TAC(tac)}, ECGI: lte.ECGI{PLMN: visited, Cell: lte.CellID(cell)}},
	}
	ies := []refIE{
		{8, 0, refValue{Present: 2, ENB: new(int64(m.ENB))}},
		{26, 0, refValue{Present: 3, NAS: new(aper.OctetString(m.NAS))}},
		{67, 0, refValue{Present: 4, TAI: &refTAI{PLMN: []byte{0x13, 0x40, 0x01}, TAC: be32(tac)[2:]}}},
		{100, 1, refValue{Present: 5, ECGI: &refECGI{PLMN: []byte{0x00, 0xf1, 0x10}, Cell: aper.BitString{Bytes: be32(cell << 4), BitLength: 28}}}},
		{134, 1, refValue{Present: 6, Cause: new(aper.Enumerated(cause))}},
	}
	if random.IntN(2) == 0 {
		s := lte.STMSI{Code: lte.MMECode(random.Uint32()), MTMSI: lte.MTMSI(random.Uint32())}
		m.STMSI = Some(s)
		ies = append(ies, refIE{96, 0, refValue{Present: 7, STMSI: &refSTMSI{Code: []byte{byte(s.Code)}, MTMSI: be32(s.MTMSI)}}})
	}
	if random.IntN(2) == 0 {
		m.CSG = Some(lte.CSGID(anyWidth(random, 27)))
		ies = append(ies, refIE{127, 0, refValue{Present: 8, CSG: &aper.BitString{Bytes: be32(m.CSG.Value << 5), BitLength: 27}}})
	}
	return m, refPDU{Present: 1, Initiating: &refEnvelope{12, 1, refMessageValue{Present: 1, InitialUE: &refMessage{ies}}}}
}

func randomSetupResponse(random *rand.Rand) (Message, refPDU) {
	m := &InitialContextSetupResponse{IDs: IDs{MMEUEID(anyWidth(random, 32)), ENBUEID(anyWidth(random, 24))}}
	var list []refIE
	for range 1 + random.IntN(11) {
		raw := randomOctets(random, 4+12*random.IntN(2))
		addr, _ := netip.AddrFromSlice(raw)
		b := BearerTunnel{EBI: lte.EBI(random.IntN(16)), Tunnel: lte.Tunnel{Addr: addr, TEID: lte.TEID(random.Uint32())}}
		m.Bearers = append(m.Bearers, b)
		list = append(list, refIE{50, 1, refValue{Present: 10, Bearer: &refBearer{
			EBI: int64(b.EBI), Address: aper.BitString{Bytes: raw, BitLength: uint64(addr.BitLen())}, TEID: be32(b.Tunnel.TEID),
		}}})
	}
	ies := []refIE{
		{0, 1, refValue{Present: 1, MME: new(int64(m.MME))}},
		{8, 1, refValue{Present: 2, ENB: new(int64(m.ENB))}},
		{51, 1, refValue{Present: 9, Bearers: &list}},
	}
	return m, refPDU{Present: 2, Successful: &refEnvelope{9, 0, refMessageValue{Present: 2, ContextSetup: &refMessage{ies}}}}
}

func TestAgreesWithAper(t *testing.T) {
	random := rand.New(rand.NewPCG(36, 413))
	var d Decoder
	for range 500 {
		for _, draw := range []func(*rand.Rand) (Message, refPDU){randomInitialUE, randomSetupResponse} {
			m, reference := draw(random)
			want, err := aper.MarshalWithParams(reference, refPDUParams)
			kit.Must(t, err)
			if got := encode(t, m); !bytes.Equal(got, want) {
				t.Fatalf("%+v\n got %x\nwant %x", m, got, want)
			}
			if got, err := d.Decode(want); err != nil || !reflect.DeepEqual(got, m) {
				t.Fatalf("%x: %v\n got %+v\nwant %+v", want, err, got, m)
			}
		}
	}
}

// BenchmarkAperDecode is the yardstick for BenchmarkDecode/InitialUEMessage.
func BenchmarkAperDecode(b *testing.B) {
	pdu := encode(b, cycle[0])
	b.ReportAllocs()
	for b.Loop() {
		if err := aper.UnmarshalWithParams(pdu, new(refPDU), refPDUParams); err != nil {
			b.Fatal(err)
		}
	}
}
