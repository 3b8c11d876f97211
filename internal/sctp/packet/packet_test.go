package packet

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"testing"

	"reveille/test/kit"
)

// linuxInit is srsENB's, with a checksum that tshark accepts.
var linuxInit = kit.Unhex[[]byte]("852f8e3c00000000a4f83224" + "0100003c18a1b2dc0001a000000affff21227bdf" +
	"000500087f00000100050008c000020200050008ac100001" + "000c00060005000080000004c0000004")

var header = Header{Source: 1, Destination: 2, Tag: 3}

func TestInitFromLinux(t *testing.T) {
	p, err := Parse(linuxInit)
	if err != nil || p.Header != (Header{Source: 34095, Destination: 36412}) || !bytes.Equal(p.Marshal(), linuxInit) {
		t.Fatalf("got %+v, %v", p, err)
	}
	in, valid := p.Chunks.First().Init()
	got := fmt.Sprintf("%x %d %d %d %x %v", in.Tag, in.Window, in.Outbound, in.Inbound, in.TSN, in.Addrs)
	if want := "18a1b2dc 106496 10 65535 21227bdf [127.0.0.1 192.0.2.2 172.16.0.1]"; !valid || got != want {
		t.Errorf("got %s (valid: %t), want %s", got, valid, want)
	}
}

func TestInitAckQuotesTheParametersThatAskForIt(t *testing.T) {
	p, _ := Parse(linuxInit)
	in, _ := p.Chunks.First().Init()
	ack := Init{Cookie: []byte{1, 2, 3, 4}, Unknown: in.Unknown}.Chunks()
	// Forward TSN (0xc000) asks to be reported, and ECN (0x8000) does not.
	if got, want := hex.EncodeToString(ack[tlvHeaderSize+initFixedSize:]), "00080008c0000004"+"0007000801020304"; got != want {
		t.Errorf("the parameters are %s, want %s", got, want)
	}
}

func TestEveryBitIsUnderTheChecksum(t *testing.T) {
	for bit := range 8 * len(linuxInit) {
		b := bytes.Clone(linuxInit)
		b[bit/8] ^= 1 << (bit % 8)
		if _, err := Parse(b); !errors.Is(err, ErrChecksum) {
			t.Errorf("bit %d: %v", bit, err)
		}
	}
}

func TestMalformedChunks(t *testing.T) {
	for name, chunks := range map[string]Chunks{
		"none":                   nil,
		"length 0":               {4, 0, 0, 0},
		"length past the end":    {4, 0, 0, 8},
		"stray octets":           append(New(TypeAbort, 0), 1),
		"short DATA":             New(TypeData, 0, make([]byte, dataFixedSize-1)),
		"short INIT":             New(TypeInit, 0, make([]byte, initFixedSize-1)),
		"short SHUTDOWN":         New(TypeShutdown, 0),
		"SACK that lacks a gap":  New(TypeSack, 0, []byte{9: 1, 11: 0}),
		"COOKIE ACK with a body": New(TypeCookieAck, 0, []byte{1}),
	} {
		if _, err := Parse(Packet{header, chunks}.Marshal()); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(linuxInit[HeaderSize:])
	f.Add([]byte(Heartbeat([]byte{1}).AddData(Data{Flags: Ending, TSN: 1, Payload: []byte{2}})))
	f.Fuzz(func(t *testing.T, body []byte) {
		p, err := Parse(Packet{header, body}.Marshal())
		if err != nil {
			return
		}
		for c := range p.Chunks.All() {
			switch c.Type() {
			case TypeData:
				if again := Chunks(nil).AddData(c.Data()).First(); !bytes.Equal(again, c) {
					t.Errorf("%x is written as %x", c, again)
				}
			case TypeInit, TypeInitAck:
				if in, valid := c.Init(); valid && (len(in.Addrs) > maxAddrs || !bytes.HasPrefix(in.Chunks().First().Value(), c.Value()[:initFixedSize])) {
					t.Errorf("%x is read as %+v", c, in)
				}
			}
		}
	})
}
