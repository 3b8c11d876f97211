package gtpv2

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"reveille/internal/lane"
)

// MaxSize is the longest message that fits in a UDP datagram over IPv4.
const MaxSize = 65507

// ErrTooLong is a message longer than MaxSize.
var ErrTooLong = errors.New("GTPv2-C message does not fit in a datagram")

// Error is a malformed message, with the answer that 7.7 prescribes for it.
type Error struct {
	Type      Type
	Cause     Cause
	Offending IE // zero if the fault is in no one IE
}

func (e *Error) Error() string {
	if e.Offending == (IE{}) {
		return fmt.Sprintf("%s: %s", e.Type, e.Cause)
	}
	return fmt.Sprintf("%s: %s: %s", e.Type, e.Offending, e.Cause)
}

// codec is one pass over a message's description, in either direction.
type codec struct {
	decoding bool
	out      []byte // encoding: the message so far
	scope    []byte // decoding: the IEs of the message, or of the current group
	fault    Error  // decoding: the first one sticks
	rejected bool   // a rejection needs no IE but its cause (6.1.1)
}

// A codec escapes through Message.describe, so Append borrows one.
var encoders = sync.Pool{New: func() any { return lane.Alone[codec]() }}

// Append appends m to dst. The type comes from m, not from h, and h.Recovery is
// sent only if that type carries it.
func Append(dst []byte, h Header, m Message) ([]byte, error) {
	h.Type = m.Type()
	c := encoders.Get().(*codec)
	c.out = h.append(dst)
	m.describe(c)
	if h.Type.CarriesRecovery() {
		recovery.optional(c, 0, &h.Recovery)
	}
	out := c.out
	*c = codec{}
	encoders.Put(c)

	size := len(out) - len(dst)
	if size > MaxSize {
		return dst, ErrTooLong
	}
	binary.BigEndian.PutUint16(out[len(dst)+2:], uint16(size-uncounted))
	return out, nil
}

// Decoder decodes into one reused value for each type. Its zero value is ready;
// it serves one goroutine at a time.
type Decoder struct {
	codec    codec
	messages [256]Message
}

// Decode reads the first message of a packet; Split finds a piggybacked one.
// The error is ErrShort, a VersionError or an *Error, and with the last the
// header is good.
func (d *Decoder) Decode(packet []byte) (Header, Message, error) {
	h, err := ParseHeader(packet)
	if err != nil {
		return h, nil, err
	}
	packet, _ = Split(packet)
	if declaredSize(packet) != len(packet) {
		return h, nil, &Error{Type: h.Type, Cause: InvalidLength}
	}
	c, m := &d.codec, d.message(h.Type)
	*c = codec{decoding: true}
	c.enter(packet[headerSize(packet):])
	m.describe(c)
	recovery.optional(c, 0, &h.Recovery)
	if c.fault.Cause != 0 {
		return h, nil, &Error{h.Type, c.fault.Cause, c.fault.Offending}
	}
	return h, m, nil
}

func (d *Decoder) message(t Type) Message {
	switch {
	case d.messages[t] != nil:
	case catalogue[t].create != nil:
		d.messages[t] = catalogue[t].create()
	default:
		d.messages[t] = &Unknown{Kind: t}
	}
	return d.messages[t]
}

func (c *codec) fail(cause Cause, id IE) {
	if c.fault.Cause == 0 {
		c.fault = Error{Cause: cause, Offending: id}
	}
}

const ieHeader = 4 // type, length, instance (8.2.1)

// enter makes ies the scope. This is the one check of IE framing: after it,
// next cannot run past the end.
func (c *codec) enter(ies []byte) {
	c.scope = nil
	for rest := ies; len(rest) > 0; _, _, rest = next(rest) {
		if len(rest) < ieHeader {
			c.fail(InvalidLength, IE{Type: IEType(rest[0])})
			return
		}
		if len(rest) < ieHeader+int(binary.BigEndian.Uint16(rest[1:])) {
			c.fail(InvalidLength, identify(rest))
			return
		}
	}
	c.scope = ies
}

func identify(header []byte) IE { return IE{IEType(header[0]), header[3] & 0x0f} }

func next(ies []byte) (id IE, value, rest []byte) {
	end := ieHeader + int(binary.BigEndian.Uint16(ies[1:]))
	return identify(ies), ies[ieHeader:end:end], ies[end:]
}

// find returns the first IE with this identity, and what follows it. Unknown
// and repeated IEs are skipped simply by never being looked for (7.7.9, 7.7.10).
func find(ies []byte, want IE) (value, rest []byte, found bool) {
	for len(ies) > 0 {
		var id IE
		if id, value, ies = next(ies); id == want {
			return value, ies, true
		}
	}
	return nil, nil, false
}

// begin starts an IE, and returns the mark with which end writes its length.
func (c *codec) begin(id IE) (mark int) {
	c.out = append(c.out, byte(id.Type), 0, 0, id.Instance)
	return len(c.out)
}

func (c *codec) end(mark int) {
	binary.BigEndian.PutUint16(c.out[mark-3:], uint16(len(c.out)-mark))
}
