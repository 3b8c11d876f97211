// Package flow names the messages of a call flow and draws them.
//
// Each protocol keeps the names of its specification, so that none collide:
// "Initial UE Message" in S1AP, "ATTACH REQUEST" in NAS and "Create Session
// Request" in GTP. A Message owns its memory.
package flow

import (
	"errors"
	"net/netip"
	"slices"
	"strings"
	"time"

	"reveille/internal/gtpu"
	"reveille/internal/nas"
	"reveille/internal/pcap"
	"reveille/internal/s102"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim"
)

// Node is one end of a message.
type Node struct {
	Name string
	Addr netip.Addr
}

// Message is one message on any interface.
type Message struct {
	Time     time.Time
	From, To Node
	Protocol pcap.Protocol
	Name     string
	Data     []byte
	// Body is what the protocol's codec makes of Data, such as an s1ap.Message,
	// and nil if Data cannot be decoded.
	Body any
	NAS  []NAS // inside S1AP; an ESM message follows the one that holds it
}

// NAS is a deciphered NAS message.
type NAS struct {
	Name  string
	Plain []byte      // nil for one that another holds
	Body  nas.Message // nil for SERVICE REQUEST, and if it cannot be decoded
}

// S1AP reads a PDU that is on its way to or from an eNodeB.
func S1AP(enb *sim.ENB, d nas.Direction, pdu []byte) Message {
	m := Message{Protocol: pcap.S1AP, Name: Unreadable, Data: slices.Clone(pdu)}
	body, err := s1ap.Decode(pdu)
	if err != nil {
		return m
	}
	m.Name, m.Body = S1APName(body), body
	if _, returned := body.(*s1ap.NASNonDeliveryIndication); !returned {
		for _, plain := range enb.Overhear(body, d) {
			m.NAS = append(m.NAS, readNAS(plain, d)...)
		}
	}
	return m
}

func readNAS(plain []byte, d nas.Direction) []NAS {
	if h, _, err := nas.ReadHeader(plain); err == nil && h.Type == nas.ServiceRequestHeader {
		return []NAS{{Name: ServiceRequest, Plain: plain}}
	}
	body, err := nas.Decode(plain, d)
	if err != nil {
		return []NAS{{Name: Unreadable}}
	}
	list := []NAS{{body.MessageType().String(), plain, body}}
	if esm, err := nas.Decode(container(body), d); err == nil {
		list = append(list, NAS{Name: esm.MessageType().String(), Body: esm})
	}
	return list
}

func container(m nas.Message) []byte {
	switch m := m.(type) {
	case *nas.AttachRequest:
		return m.ESM
	case *nas.AttachAccept:
		return m.ESM
	case *nas.AttachComplete:
		return m.ESM
	case *nas.AttachReject:
		return m.ESM
	case *nas.ControlPlaneServiceRequest:
		return m.ESM
	}
	return nil
}

// GTPv2 reads an S11 datagram.
func GTPv2(datagram []byte) Message {
	m := Message{Protocol: pcap.GTPv2, Name: Unreadable, Data: slices.Clone(datagram)}
	if h, body, err := new(gtpv2.Decoder).Decode(m.Data); err == nil {
		m.Name, m.Body = h.Type.String(), body
	} else if errors.Is(err, gtpv2.VersionError(1)) {
		m.Protocol = pcap.GTPU // whose dissector reads all of GTPv1
	}
	return m
}

// GTPU reads an S1-U or S11-U datagram.
func GTPU(datagram []byte) Message {
	m := Message{Protocol: pcap.GTPU, Name: Unreadable, Data: slices.Clone(datagram)}
	if body, err := gtpu.Parse(m.Data); err == nil {
		m.Name, m.Body = GTPUName(body.Type), &body
	}
	return m
}

// Between returns the message as one that crosses a real socket now: from a node
// to its peer if that sent it, and else the other way.
func (m *Message) Between(node, peer Node, sent bool) Message {
	stamped := *m
	if stamped.Time, stamped.From, stamped.To = time.Now(), node, peer; !sent {
		stamped.From, stamped.To = peer, node
	}
	return stamped
}

// Is reports whether the message, or NAS inside it, has a name.
func (m *Message) Is(name string) bool {
	return m.Name == name || slices.ContainsFunc(m.NAS, func(n NAS) bool { return n.Name == name })
}

// Supervision reports whether the message only tests a path.
func (m *Message) Supervision() bool { return strings.HasPrefix(m.Name, "Echo ") }

func (m *Message) String() string {
	line := m.From.Name + " -> " + m.To.Name + ": " + m.Name
	for _, n := range m.NAS {
		line += ", " + n.Name
	}
	return line
}

// Packet is the message as a capture holds it.
func (m *Message) Packet() pcap.Packet {
	return pcap.Packet{Time: m.Time, Protocol: m.Protocol, From: m.From.Addr, To: m.To.Addr, Data: m.Data}
}

// S102 reads an A21 datagram. Its Body is an *s102.Message.
func S102(datagram []byte) Message {
	m := Message{Protocol: pcap.A21, Name: Unreadable, Data: slices.Clone(datagram)}
	if body, err := s102.Decode(datagram); err == nil {
		m.Name, m.Body = body.Type.String(), body
	}
	return m
}

// SGs reads a message on its way to or from a VLR.
func SGs(pdu []byte) Message {
	m := Message{Protocol: pcap.SGsAP, Name: Unreadable, Data: slices.Clone(pdu)}
	if body, err := sgsap.Decode(pdu); err == nil {
		m.Name, m.Body = sgsap.TypeOf(body).String(), body
	}
	return m
}
