package sim

import (
	"cmp"
	"fmt"
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// Link is an eNodeB's association with the MME; sctp.Conn is one. Send must
// not deliver on the calling goroutine.
type Link interface {
	Send(sctp.Message) error
	Streams() int
}

// UserLink sends GTP-U datagrams, under the same rule; *net.UDPConn is one.
type UserLink interface {
	WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error)
}

// Cell describes an eNodeB and its one cell.
type Cell struct {
	ID    s1ap.ENBID
	Name  string
	PLMNs []lte.PLMN // broadcast; the first is the eNodeB's own
	TAC   lte.TAC
	NBIoT bool
	Addr  netip.Addr // of S1-U

	CSG    s1ap.Optional[lte.CSGID]
	Hybrid bool
	// The local gateways and the local home network, of a home eNodeB.
	LGW, SIPTOLGW s1ap.Address
	LHN           lte.Octets
	// ExtendedCoverage is the coverage level that it reports for every UE.
	ExtendedCoverage bool
	// WithoutRACS makes it older than the UE Radio Capability ID.
	WithoutRACS bool
}

// ENB is an eNodeB.
type ENB struct {
	Cell

	// RefuseBearers are the E-RABs that it fails to set up, modify or admit.
	// With none left, a context set-up or a handover fails as a whole.
	RefuseBearers lte.EBISet
	// OnFallback is what it does about a CS fallback indicator.
	OnFallback FallbackAction
	// Fallbacks counts the indicators, and LastFallback is the latest.
	Fallbacks    int
	LastFallback Fallback
	// Tunnelled is the latest cdma2000 messages that it has passed to its UEs.
	Tunnelled []Tunnelled
	// AccessControl says which RRC connections it turns away.
	AccessControl
	// NextID names the next S1 connection. Setting it back reuses an identifier.
	NextID s1ap.ENBUEID

	// MME is the answer to S1 Setup, and nil until there is one.
	MME *s1ap.S1SetupResponse
	// Refusal is the cause with which the last set-up or update failed, if it did.
	Refusal s1ap.Cause

	ran         *RAN
	link        Link
	user        UserLink
	decoder     s1ap.Decoder
	buffer      []byte
	connections map[s1ap.ENBUEID]*connection
	tunnels     map[lte.TEID]*radioBearer
	lastTEID    lte.TEID
	mappings    mappings
}

// NewENB returns an eNodeB that is yet to Connect.
func (r *RAN) NewENB(cell Cell, user UserLink) *ENB {
	cell.Name = cmp.Or(cell.Name, fmt.Sprintf("enb%d", cell.ID))
	return &ENB{
		Cell: cell, NextID: 1, ran: r, user: user,
		connections: map[s1ap.ENBUEID]*connection{},
		tunnels:     map[lte.TEID]*radioBearer{},
		mappings:    mappings{known: map[string]lte.Octets{}},
	}
}

func (e *ENB) String() string { return e.Name }

// GlobalID is the eNodeB's identity.
func (e *ENB) GlobalID() s1ap.GlobalENBID { return s1ap.GlobalENBID{PLMN: e.PLMNs[0], ID: e.ID} }

// ECGI is the identity of its cell.
func (e *ENB) ECGI() lte.ECGI { return lte.ECGI{PLMN: e.PLMNs[0], Cell: lte.CellID(e.ID)<<8 | 1} }

// Connections counts its S1 connections.
func (e *ENB) Connections() int { return len(e.connections) }

// Connect takes a new association, in place of any other, as after a restart.
// SetUp comes next.
func (e *ENB) Connect(link Link) {
	e.Disconnected()
	e.link = link
}

// Disconnected tells the eNodeB that its association has ended. Its UEs go idle.
func (e *ENB) Disconnected() {
	e.link, e.MME, e.Overload, e.mappings.asked = nil, nil, nil, nil
	e.dropAll()
}

// Send sends any message, on the stream that suits it, and changes no state.
func (e *ENB) Send(m s1ap.Message) {
	defer e.ran.flush()
	e.send(m)
}

// SendRaw sends any bytes.
func (e *ENB) SendRaw(m sctp.Message) {
	defer e.ran.flush()
	e.write(m)
}

func (e *ENB) send(m s1ap.Message) {
	var err error
	if e.buffer, err = s1ap.Append(e.buffer[:0], m); err != nil {
		e.ran.cannot(e, "encode %s: %w", s1ap.Name(m), err)
		return
	}
	e.write(sctp.Message{Stream: e.streamFor(m), PPID: s1ap.PPID, Data: e.buffer})
}

func (e *ENB) write(m sctp.Message) {
	if e.link == nil {
		e.ran.cannot(e, "send without an association")
	} else if err := e.link.Send(m); err != nil {
		e.ran.cannot(e, "send: %w", err)
	}
}

// streamFor keeps stream 0 for what concerns no UE (TS 36.412 7).
func (e *ENB) streamFor(m s1ap.Message) sctp.Stream {
	id, forUE := connectionID(m)
	if !forUE || e.link == nil || e.link.Streams() < 2 {
		return 0
	}
	return sctp.Stream(1 + int(id)%(e.link.Streams()-1))
}

// connectionID returns the eNodeB's name for the connection that m concerns,
// which is zero where it has yet to give one.
func connectionID(m s1ap.Message) (id s1ap.ENBUEID, forUE bool) {
	switch m := m.(type) {
	case s1ap.UEMessage:
		return m.UE().ENB, true
	case *s1ap.InitialUEMessage:
		return m.ENB, true
	case *s1ap.PathSwitchRequest:
		return m.ENB, true
	case *s1ap.HandoverRequest, *s1ap.HandoverFailure:
		return 0, true
	case *s1ap.ErrorIndication:
		return m.ENB.Value, m.ENB.Present || m.MME.Present
	}
	return 0, false
}
