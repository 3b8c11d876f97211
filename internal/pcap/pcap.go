// Package pcap writes signalling messages to a file that Wireshark opens with
// no set-up: each record names its dissector (link type WIRESHARK_UPPER_PDU),
// so ports and transports do not matter.
package pcap

import (
	"encoding/binary"
	"io"
	"net/netip"
	"time"
)

// Protocol is the name of a Wireshark dissector.
type Protocol string

// The protocols that this module speaks.
const (
	S1AP     Protocol = "s1ap"
	PlainNAS Protocol = "nas-eps_plain" // EMM or ESM, with no security header
	GTPv2    Protocol = "gtpv2"
	GTPU     Protocol = "gtp"
	Diameter Protocol = "diameter"
	SGsAP    Protocol = "sgsap"
	A21      Protocol = "a21"
)

// Packet is one message. Time and the addresses may be left out.
type Packet struct {
	Time     time.Time
	Protocol Protocol
	From, To netip.Addr
	Data     []byte
}

const (
	magic        = 0xa1b2c3d4
	version      = 2<<16 | 4
	snapLength   = 1 << 18
	linkUpperPDU = 252
)

type tag uint16

const (
	tagEnd        tag = 0
	tagDissector  tag = 12
	tagTable      tag = 14
	tagFromIPv4   tag = 20
	tagToIPv4     tag = 21
	tagFromIPv6   tag = 22
	tagToIPv6     tag = 23
	tagTableValue tag = 32
)

// Write writes a whole capture file.
func Write(w io.Writer, packets []Packet) error {
	return write(w, appendWords(nil, magic, version, 0, 0, snapLength, linkUpperPDU), packets)
}

// Append adds to a file that Write has begun.
func Append(w io.Writer, packets []Packet) error { return write(w, nil, packets) }

func write(w io.Writer, file []byte, packets []Packet) error {
	for _, p := range packets {
		record := appendProtocol(nil, p.Protocol)
		record = appendAddr(record, tagFromIPv4, tagFromIPv6, p.From)
		record = appendAddr(record, tagToIPv4, tagToIPv6, p.To)
		record = append(appendTag(record, tagEnd, nil), p.Data...)

		size := uint32(len(record))
		file = appendWords(file, uint32(max(p.Time.Unix(), 0)), uint32(p.Time.Nanosecond()/1000), size, size)
		file = append(file, record...)
	}
	_, err := w.Write(file)
	return err
}

// appendProtocol reaches A21's dissector by its port, since it has no name.
func appendProtocol(dst []byte, p Protocol) []byte {
	const a21Port = 23272
	if p == A21 {
		return appendTag(appendTag(dst, tagTable, []byte("udp.port")), tagTableValue, appendWords(nil, a21Port))
	}
	return appendTag(dst, tagDissector, []byte(p))
}

func appendWords(dst []byte, words ...uint32) []byte {
	for _, w := range words {
		dst = binary.BigEndian.AppendUint32(dst, w)
	}
	return dst
}

func appendTag(dst []byte, t tag, value []byte) []byte {
	padding := -len(value) & 3
	dst = appendWords(dst, uint32(t)<<16|uint32(len(value)+padding))
	return append(append(dst, value...), make([]byte, padding)...)
}

func appendAddr(dst []byte, v4, v6 tag, addr netip.Addr) []byte {
	switch {
	case addr.Is4():
		return appendTag(dst, v4, addr.AsSlice())
	case addr.Is6():
		return appendTag(dst, v6, addr.AsSlice())
	}
	return dst
}
