package sim

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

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
	for _, c := range e.connections {
		c.previous = nil // nothing tells the source of an X2 handover
	}
	e.dropAll()
}

// Abandoned names the connections whose UE is not at the other end: it has lost
// the radio, or is being handed over. A real eNodeB would time them out.
func (e *ENB) Abandoned() (all []s1ap.IDs) {
	for _, c := range e.connections {
		if !c.onAir() {
			all = append(all, c.IDs)
		}
	}
	slices.SortFunc(all, func(a, b s1ap.IDs) int { return cmp.Compare(a.ENB, b.ENB) })
	return all
}
