package diameter

import (
	"github.com/fiorix/go-diameter/v4/diam"
)

// Command is a command code, which a request shares with its answer.
type Command uint32

// The commands between neighbours (RFC 6733 5).
const (
	CapabilitiesExchange Command = diam.CapabilitiesExchange
	DeviceWatchdog       Command = diam.DeviceWatchdog
	DisconnectPeer       Command = diam.DisconnectPeer
)

// MaxMessage is the length of the longest message that a peer may send.
const MaxMessage = 256 << 10

const (
	version     = 1
	flagsOffset = 4
)

// Message is a request or an answer.
type Message struct {
	diam.Header
	AVPs []AVP
}

// Decode reads one message. With an error, it returns as much as could be read:
// enough to answer, or nil if there is not even a header.
func Decode(b []byte) (*Message, error) { return decodeWithin(b, deepest) }

func decode(b []byte) (*Message, error) {
	var m Message
	if m.DecodeFromBytes(b) != nil {
		return nil, &Fault{Code: InvalidMessageLength, problem: "the message is shorter than a header"}
	}
	if m.Version != version {
		return &m, &Fault{Code: UnsupportedVersion, problem: "the version is not 1"}
	}
	var whole bool
	m.AVPs, whole = split(b[diam.HeaderLength:])
	switch {
	case int(m.MessageLength) != len(b):
		return &m, &Fault{Code: InvalidMessageLength, problem: "the message is not as long as its header says"}
	case !whole:
		return &m, &Fault{Code: InvalidAVPLength, problem: "an AVP overruns the message"}
	case m.IsRequest() && m.CommandFlags&diam.ErrorFlag != 0:
		return &m, &Fault{Code: InvalidHeaderBits, problem: "a request has the E bit"}
	}
	return &m, nil
}

// Encode returns the message's octets, working out the version and the length.
func (m *Message) Encode() []byte {
	header, body := m.Header, group(m.AVPs).Serialize()
	header.Version, header.MessageLength = version, uint32(diam.HeaderLength+len(body))
	return append(header.Serialize(), body...)
}

// Command returns the command code.
func (m *Message) Command() Command { return Command(m.CommandCode) }

// IsRequest reports whether the R bit is set.
func (m *Message) IsRequest() bool { return m.CommandFlags&diam.RequestFlag != 0 }

// Read returns a new Reader of the AVPs.
func (m *Message) Read() Reader { return Read(m.AVPs...) }

// Identity names a node, or with no Host any node of a realm.
type Identity struct{ Host, Realm string }

// Origin reads the sender of a message.
func (r Reader) Origin() Identity {
	return Identity{r.Need(OriginHost).Text(), r.Need(OriginRealm).Text()}
}

// Answer returns the answer that a node gives to the request m (RFC 6733 6.2).
func (m *Message) Answer(from Identity, result Result, avps ...AVP) *Message {
	a := &Message{Header: m.Header}
	a.CommandFlags &= diam.ProxiableFlag
	if result.protocolError() {
		a.CommandFlags |= diam.ErrorFlag
	}
	request, app, whole := m.Read(), m.Application(), !result.protocolError()
	a.AVPs = append([]AVP{
		request.Need(SessionID).avp,
		If(whole && app == S6a, app.avp()),
		result.avp(),
		If(whole && (app == S6a || app == T6a), noSessionState),
		OriginHost.Text(from.Host),
		OriginRealm.Text(from.Realm),
	}, avps...)
	for v := range request.All(proxyInfo) {
		a.AVPs = append(a.AVPs, v.avp)
	}
	return a
}
