package s102

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"reveille/internal/lte"
)

// tag names an IE (A.S0008-C 5.2.4.2).
type tag uint8

const (
	tagLACPDU       tag = 0x01
	tagPilots       tag = 0x03
	tagCorrelation  tag = 0x04
	tagIdentity     tag = 0x05
	tagChallenge    tag = 0x06
	tagControl      tag = 0x07
	tagCause        tag = 0x08
	tagEvent        tag = 0x09
	tagSubscription tag = 0x0b
	tagStatus       tag = 0x0c
	tagCell         tag = 0x0d
	tagGCSNAPDU     tag = 0xc0 // the only one with two octets of length
)

// shortest is the least that each IE holds. More is allowed, for a later revision.
var shortest = map[tag]int{
	tagCorrelation: 4, tagIdentity: 1, tagChallenge: 5, tagControl: 2, tagCause: 1, tagEvent: 1, tagStatus: 1, tagCell: 5,
}

const (
	identityIMSI   = 6
	identityMask   = 7
	challengeRAND  = 1
	statusIncluded = 1
)

// MaxPDU is far more than any 1x message, and bounds what a queue holds.
const MaxPDU = 4096

// Decode reads a datagram. It skips unknown IEs.
func Decode(datagram []byte) (*Message, error) {
	if len(datagram) < 2 || tag(datagram[1]) != tagCorrelation {
		return nil, errors.New("a21: a message begins with its type and a Correlation ID")
	}
	m := &Message{Type: Type(datagram[0])}
	var seen [math.MaxUint8 + 1]bool
	for rest := bytes.Clone(datagram[1:]); len(rest) > 0; {
		t, value, after, ok := cutIE(rest)
		if !ok {
			return nil, fmt.Errorf("a21: IE %#02x is cut short", t)
		}
		if !seen[t] || t == tagIdentity { // an MEID can precede the IMSI
			if err := m.take(t, value); err != nil {
				return nil, fmt.Errorf("a21: IE %#02x: %w", t, err)
			}
		}
		seen[t], rest = true, after
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return m, nil
}

func cutIE(b []byte) (t tag, value, rest []byte, ok bool) {
	t, start := tag(b[0]), 2
	if t == tagGCSNAPDU {
		start++
	}
	if len(b) < start {
		return t, nil, nil, false
	}
	length := 0
	for _, octet := range b[1:start] {
		length = length<<8 | int(octet)
	}
	end := start + length
	if end > len(b) || length < shortest[t] {
		return t, nil, nil, false
	}
	if length > 0 {
		value = b[start:end:end]
	}
	return t, value, b[end:], true
}

func (m *Message) take(t tag, v []byte) (err error) {
	switch t {
	case tagCorrelation:
		m.Correlation = Correlation(binary.BigEndian.Uint32(v))
	case tagIdentity:
		if v[0]&identityMask != identityIMSI {
			m.Device = v
		} else if m.IMSI == 0 {
			m.IMSI, err = lte.ParseIMSI(lte.MobileIdentityDigits(v)) // 5.2.4.8
		}
	case tagLACPDU, tagGCSNAPDU:
		if m.PDU == nil && v != nil {
			m.PDU, m.LAC = v, t == tagLACPDU
		}
	case tagControl:
		m.Control = &Control{v[0]&8 != 0, v[0]&4 != 0, v[0]&2 != 0, v[0]&1 != 0, v[1]}
	case tagCell:
		m.Cell = (*ReferenceCell)(v)
	case tagChallenge:
		m.RAND = (*RAND)(v[1:])
	case tagPilots:
		m.Pilots = v
	case tagSubscription:
		m.Subscription = v
	case tagStatus:
		if v[0]&statusIncluded != 0 && len(v) > 1 {
			m.Handoff = Handoff(v[1])
		}
	case tagEvent:
		m.Event = (*Event)(&v[0])
	case tagCause:
		m.Cause = (*Cause)(&v[0])
	}
	return err
}

// check asks only for what a message cannot be acted on without.
func (m *Message) check() error {
	switch {
	case typeNames[m.Type] == "":
		return fmt.Errorf("a21: message type %d is not used on S102", m.Type)
	case m.Type == AirInterfaceSignalling && len(m.PDU) == 0:
		return fmt.Errorf("a21: %s has no PDU", m.Type)
	case m.Type == EventNotification && m.Event == nil:
		return fmt.Errorf("a21: %s has no event", m.Type)
	case len(m.PDU) > MaxPDU:
		return fmt.Errorf("a21: a PDU of %d octets is longer than %d", len(m.PDU), MaxPDU)
	}
	return nil
}

// Append adds m's octets to dst.
func Append(dst []byte, m *Message) ([]byte, error) {
	err := m.check()
	b := append(dst, byte(m.Type)) //nolint:gocritic // dst is what a failure returns
	put := func(t tag, value ...byte) {
		if len(value) > math.MaxUint8 {
			err = fmt.Errorf("a21: IE %#02x cannot hold %d octets", t, len(value))
		} else if len(value) > 0 {
			b = append(append(b, byte(t), byte(len(value))), value...)
		}
	}
	put(tagCorrelation, binary.BigEndian.AppendUint32(nil, uint32(m.Correlation))...)
	if m.IMSI != 0 {
		put(tagIdentity, lte.AppendMobileIdentity(nil, identityIMSI, m.IMSI.String())...)
	}
	put(tagIdentity, m.Device...)
	if c := m.Control; c != nil {
		put(tagControl, bit(c.Paging)<<3|bit(c.WithNext)<<2|bit(c.AckRequired)<<1|bit(c.Dedicated), c.Revision)
	}
	if m.LAC {
		put(tagLACPDU, m.PDU...)
	} else if len(m.PDU) > 0 {
		b = append(binary.BigEndian.AppendUint16(append(b, byte(tagGCSNAPDU)), uint16(len(m.PDU))), m.PDU...)
	}
	put(tagPilots, m.Pilots...)
	if m.RAND != nil {
		put(tagChallenge, append([]byte{challengeRAND}, m.RAND[:]...)...)
	}
	put(tagSubscription, m.Subscription...)
	if m.Handoff != 0 {
		put(tagStatus, statusIncluded, byte(m.Handoff))
	}
	if m.Cell != nil {
		put(tagCell, m.Cell[:]...)
	}
	if m.Event != nil {
		put(tagEvent, byte(*m.Event))
	}
	if m.Cause != nil {
		put(tagCause, byte(*m.Cause))
	}
	if err != nil {
		return dst, err
	}
	return b, nil
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}
