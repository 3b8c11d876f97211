// Package sms codes the short messages that NAS carries: the control and relay
// layers of TS 24.011, and SMS-SUBMIT and SMS-DELIVER of TS 23.040. The MME
// reads none of them; they are for the simulated UE and for whatever plays the
// network opposite it.
//
// A decoded message owns its memory.
package sms

import (
	"errors"
	"fmt"
)

// Kind is a control message, with the relay message in it if it is CP-DATA.
type Kind uint8

// The kinds.
const (
	CPAck Kind = iota + 1
	CPError
	Submit  // RP-DATA from the UE
	Deliver // RP-DATA to the UE
	RPAck
	RPError
)

// Message is the content of one NAS message container.
type Message struct {
	Kind Kind
	// Transaction is 0 to 6. Reply marks a message from the side that did not
	// choose it (TS 24.007 11.2.3.1.3).
	Transaction uint8
	Reply       bool
	Downlink    bool  // of a relay message
	Reference   uint8 // of a relay message
	Cause       uint8 // of an error

	Centre string // the service centre's number
	Peer   string // the number that it is for, or from
	Text   string
}

// FictionalCentre is a service centre in the range that is kept for fiction.
const FictionalCentre = "+447700900000"

// Answer starts a message of the same transaction, in the other direction.
func (m Message) Answer(kind Kind) Message {
	return Message{Kind: kind, Transaction: m.Transaction, Reply: !m.Reply, Downlink: !m.Downlink, Reference: m.Reference}
}

// TS 24.011 8.1.3 and 8.2.2. A relay message's type is odd in the downlink.
const (
	protocol               = 9
	cpData, cpAck, cpError = 0x01, 0x04, 0x10
	rpData, rpAck, rpError = 0, 2, 4

	// Transactions is how many there can be in each direction.
	Transactions = 7
)

// Encode returns the container for m.
func Encode(m Message) ([]byte, error) {
	if m.Transaction >= Transactions {
		return nil, fmt.Errorf("there is no SMS transaction %d", m.Transaction)
	}
	first := bit(m.Reply)<<7 | m.Transaction<<4 | protocol
	var relay []byte
	switch m.Kind {
	case CPAck:
		return []byte{first, cpAck}, nil
	case CPError:
		return []byte{first, cpError, m.Cause}, nil
	case RPAck:
		relay = []byte{rpAck | bit(m.Downlink), m.Reference}
	case RPError:
		relay = []byte{rpError | bit(m.Downlink), m.Reference, 1, m.Cause}
	case Submit, Deliver:
		centre, _, err := encodeNumber(m.Centre)
		if err != nil {
			return nil, err
		}
		tpdu, err := encodeTPDU(m)
		if err != nil {
			return nil, err
		}
		if m.Kind == Submit {
			relay = appendLV([]byte{rpData, m.Reference, 0}, centre)
		} else {
			relay = append(appendLV([]byte{rpData | 1, m.Reference}, centre), 0)
		}
		relay = appendLV(relay, tpdu)
	default:
		return nil, fmt.Errorf("there is no SMS message of kind %d", m.Kind)
	}
	return appendLV([]byte{first, cpData}, relay), nil
}

// Decode reads a container.
func Decode(container []byte) (Message, error) {
	r := &reader{b: container}
	first := r.octet()
	if first&0xf != protocol || first>>4&7 >= Transactions {
		return Message{}, errors.New("the container holds no SMS message")
	}
	m := Message{Transaction: first >> 4 & 7, Reply: first>>7 == 1}
	switch t := r.octet(); t {
	case cpAck:
		m.Kind = CPAck
	case cpError:
		m.Kind, m.Cause = CPError, r.octet()
	case cpData:
		r.narrow()
		m.readRelay(r)
	default:
		r.fail(fmt.Errorf("no control message has type %#02x", t))
	}
	return m, r.err
}

func (m *Message) readRelay(r *reader) {
	t := r.octet() & 7
	m.Downlink, m.Reference = t&1 == 1, r.octet()
	switch t &^ 1 {
	case rpAck:
		m.Kind = RPAck
	case rpError:
		r.narrow()
		m.Kind, m.Cause = RPError, r.octet()&0x7f
	case rpData:
		origin, destination := r.lv(), r.lv()
		if m.Kind, m.Centre = Submit, decodeNumber(destination); m.Downlink {
			m.Kind, m.Centre = Deliver, decodeNumber(origin)
		}
		r.narrow()
		m.readTPDU(r)
	default:
		r.fail(fmt.Errorf("relay messages of type %d are not supported", t))
	}
}

// reader gives zeros once it has failed, and keeps its first error.
type reader struct {
	b   []byte
	err error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) take(n int) (taken []byte) {
	if n > len(r.b) {
		r.fail(errors.New("the SMS message ends too soon"))
		return make([]byte, n)
	}
	taken, r.b = r.b[:n], r.b[n:]
	return taken
}

func (r *reader) octet() byte { return r.take(1)[0] }
func (r *reader) lv() []byte  { return r.take(int(r.octet())) }

// narrow goes into the layer that comes next, behind its length.
func (r *reader) narrow() { r.b = r.lv() }

func appendLV(dst, value []byte) []byte { return append(append(dst, byte(len(value))), value...) }

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}
