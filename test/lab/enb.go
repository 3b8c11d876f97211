package lab

import (
	"io"
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/internal/sim/wire"
)

// ENB is an eNodeB. Where package sim wants one of its own, give it ENB.ENB.
type ENB struct {
	*wire.Station
	lab *Lab
}

// InTAC puts a cell in a tracking area.
func InTAC(tac lte.TAC) func(*sim.Cell) { return func(c *sim.Cell) { c.TAC = tac } }

// NBIoT makes a cell an NB-IoT one.
func NBIoT(c *sim.Cell) { c.NBIoT = true }

// Closed makes a cell a CSG cell, for members alone.
func Closed(csg lte.CSGID) func(*sim.Cell) { return func(c *sim.Cell) { c.CSG = s1ap.Some(csg) } }

// Hybrid makes a cell one that has a CSG, but is open to all.
func Hybrid(csg lte.CSGID) func(*sim.Cell) {
	return func(c *sim.Cell) { c.CSG, c.Hybrid = s1ap.Some(csg), true }
}

// WithLGW gives an eNodeB a local gateway for LIPA.
func WithLGW(addr netip.Addr) func(*sim.Cell) {
	return func(c *sim.Cell) { c.LGW = s1ap.AddressOf(addr) }
}

// WithSIPTOLGW gives an eNodeB a local gateway for SIPTO.
func WithSIPTOLGW(addr netip.Addr) func(*sim.Cell) {
	return func(c *sim.Cell) { c.SIPTOLGW = s1ap.AddressOf(addr) }
}

// InHomeNetwork puts an eNodeB in the local home network that HomeNetwork names.
func InHomeNetwork(name string) func(*sim.Cell) {
	return func(c *sim.Cell) { c.LHN = lte.Octets(HomeNetwork(name)) }
}

// HomeNetwork makes a Local Home Network ID of a short name (TS 23.003 19.4.2.11).
func HomeNetwork(name string) string { return "lhn" + name + ".lhn.epc.mnc001.mcc001.3gppnetwork.org" }

// ExtendedCoverage has an eNodeB report that coverage level.
func ExtendedCoverage(c *sim.Cell) { c.ExtendedCoverage = true }

// WithoutRACS makes an eNodeB one that does not know the UE Radio Capability ID.
func WithoutRACS(c *sim.Cell) { c.WithoutRACS = true }

// AddENB returns an eNodeB that the MME has accepted. It is "enb2" and so on, in
// the first tracking area, and broadcasts every PLMN that is served.
func (l *Lab) AddENB(changes ...func(*sim.Cell)) *ENB {
	l.t.Helper()
	e := l.NewENB(changes...)
	e.setUp()
	return e
}

func (e *ENB) setUp() {
	l := e.lab
	l.t.Helper()
	before := len(l.records)
	if e.SetUp(); e.MME == nil {
		l.t.Fatalf("the MME did not accept %s: %s", e, e.Refusal)
	}
	for _, r := range l.records[before:] {
		r.claimed = r.Is("S1 Setup Request") || r.Is("S1 Setup Response")
	}
}

// NewENB is AddENB as far as the association, without S1 Setup.
func (l *Lab) NewENB(changes ...func(*sim.Cell)) *ENB {
	l.enbs++
	cell := sim.Cell{
		ID: s1ap.ENBID(l.enbs), PLMNs: l.Settings.MME.PLMNs(), TAC: l.Settings.MME.TACs[0],
		Addr: netip.AddrFrom4([4]byte{127, 1, byte(l.enbs >> 8), byte(l.enbs)}),
	}
	if l.node.Addr.Is6() {
		cell.Addr = netip.AddrFrom16([16]byte{0: 0xfd, 1: 0x01, 14: byte(l.enbs >> 8), 15: byte(l.enbs)})
	}
	for _, change := range changes {
		change(&cell)
	}
	e := &ENB{l.wire.NewStation(l.ran, cell), l}
	l.allENBs = append(l.allENBs, e)
	e.Reconnect()
	return e
}

// Reconnect makes a new association, as after a restart; SetUp comes next. To
// the MME, an old one that was not disconnected still looks alive.
func (e *ENB) Reconnect() {
	e.Associate(e.lab.MME, e.lab.node)
	if e.lab.run.over {
		e.Dissociate(io.EOF)
	}
}

// Disconnect ends the association, for both ends.
func (e *ENB) Disconnect() {
	e.Dissociate(io.EOF)
	e.lab.Settle()
}

// Send sends any message, and changes no state.
func (e *ENB) Send(m s1ap.Message) {
	e.lab.forging = true
	e.ENB.Send(m)
}

// SendRaw sends any bytes as S1AP.
func (e *ENB) SendRaw(stream sctp.Stream, data []byte) {
	e.lab.forging = true
	e.ENB.SendRaw(sctp.Message{Stream: stream, PPID: s1ap.PPID, Data: data})
}

// SendWithPPID sends any bytes as another protocol.
func (e *ENB) SendWithPPID(ppid sctp.PPID, data []byte) {
	e.lab.forging = true
	e.ENB.SendRaw(sctp.Message{PPID: ppid, Data: data})
}
