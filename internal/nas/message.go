package nas

import (
	"fmt"

	"reveille/internal/lte"
)

// Message is a pointer to one of this package's message structs.
type Message interface {
	MessageType() MessageType

	// ies lists the IEs after the message type, in wire order.
	ies(c *codec)
}

// PTI is a procedure transaction identity (TS 24.007 11.2.3.1a).
type PTI uint8

// The PTIs that name no transaction.
const (
	NoPTI       PTI = 0
	ReservedPTI PTI = 255
)

// ESMHeader starts every ESM message.
type ESMHeader struct {
	EBI lte.EBI
	PTI PTI
}

// Header gives the header of any ESM message.
func (h *ESMHeader) Header() *ESMHeader { return h }

// ESMMessage is a session management message.
type ESMMessage interface {
	Message
	Header() *ESMHeader
}

// Decode reads a plain message that travelled in direction d. Its error is an
// *Error.
func Decode(plain []byte, d Direction) (Message, error) {
	at, body, err := readType(plain)
	if err != nil {
		return nil, err
	}
	m := newMessage(at.Protocol, at.Type, d)
	if m == nil {
		reason := errUnknownType
		if newMessage(at.Protocol, at.Type, d.Reverse()) != nil {
			reason = fmt.Errorf("not sent in the %s", d)
		}
		return nil, at.with("", MessageTypeNonExistent, reason)
	}
	if esm, ok := m.(ESMMessage); ok {
		*esm.Header() = ESMHeader{at.EBI, at.PTI}
	}
	c := borrowCodec(decoding, body)
	defer c.giveBack()
	c.decode(m)
	if c.err != nil {
		return nil, at.with(c.faulty, c.cause, c.err)
	}
	return m, nil
}

// TypeOf returns the type that a plain EMM message says it has, or zero.
func TypeOf(plain []byte) MessageType {
	if len(plain) < 2 || Protocol(plain[0]) != EMM {
		return 0
	}
	return MessageType(plain[1])
}

// readType reads as far as the message type, into the start of an Error.
func readType(plain []byte) (at Error, body []byte, err error) {
	if len(plain) < 2 {
		return at, nil, &Error{Err: errTooShort}
	}
	switch p := Protocol(plain[0] & 0xf); {
	case p == EMM && SecurityHeader(plain[0]>>4) != Plain:
		return at, nil, &Error{Protocol: EMM, Cause: ProtocolError, Err: errNotPlain}
	case p == EMM:
		return Error{Protocol: EMM, Type: MessageType(plain[1])}, plain[2:], nil
	case p != ESM:
		return at, nil, unknownProtocol(p)
	case len(plain) < 3:
		return at, nil, &Error{Protocol: ESM, Err: errTooShort}
	}
	return Error{Protocol: ESM, EBI: lte.EBI(plain[0] >> 4), PTI: PTI(plain[1]), Type: MessageType(plain[2])}, plain[3:], nil
}

// Append appends m as a plain message. It fails, and returns dst as it was,
// if a value does not fit its IE.
func Append(dst []byte, m Message) ([]byte, error) {
	c := borrowCodec(encoding, dst)
	defer c.giveBack()
	if esm, ok := m.(ESMMessage); ok {
		h := esm.Header()
		if h.EBI > lte.LastEBI {
			return dst, fmt.Errorf("encoding %s: there is no EBI %d", m.MessageType(), h.EBI)
		}
		c.b = append(c.b, byte(h.EBI)<<4|byte(ESM), byte(h.PTI), byte(m.MessageType()))
	} else {
		c.b = append(c.b, byte(EMM), byte(m.MessageType()))
	}
	m.ies(c)
	if c.err != nil {
		return dst, fmt.Errorf("encoding %s: %s: %w", m.MessageType(), c.faulty, c.err)
	}
	return c.b, nil
}
