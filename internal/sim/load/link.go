package load

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"syscall"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

const (
	s1apPPID = 18 // TS 36.412 7
	// dialPatience is short, since a handshake's own retries grow ever slower.
	dialPatience = 2500 * time.Millisecond
	redialPause  = 100 * time.Millisecond
	// sendQueue holds the requests of a run that outpaces its MME.
	sendQueue = 256 << 20
)

var errSetupRefused = errors.New("S1 Setup is refused")

// cell is an eNodeB with one cell.
type cell struct {
	id       s1ap.GlobalENBID
	location lte.Location
	from     netip.Addr // zero if the system chooses
	addr     netip.Addr // of its tunnels
	links    []*link
	lastID   s1ap.ENBUEID
}

// link is an eNodeB's association with one MME, whether up or down.
type link struct {
	crowd *Crowd
	cell  *cell
	mme   netip.AddrPort

	conn        sctp.Conn
	streams     int
	up          bool // S1 Setup is done
	codes       []lte.MMECode
	capacity    int
	connections map[s1ap.ENBUEID]*task
}

func newCells(c *Crowd) []*cell {
	config, from := &c.config, c.config.Local
	cells := make([]*cell, config.ENBs)
	for i := range cells {
		if from.Is4() && from.IsLoopback() {
			from = from.Next()
		}
		id := config.FirstENB + uint32(i)
		x := &cell{
			id: s1ap.GlobalENBID{PLMN: config.PLMN, ID: s1ap.ENBID(id)}, from: from, addr: from,
			location: lte.Location{
				TAI:  lte.TAI{PLMN: config.PLMN, TAC: config.TACs[i%len(config.TACs)]},
				ECGI: lte.ECGI{PLMN: config.PLMN, Cell: lte.CellID(id<<8 | 1)},
			},
		}
		if !from.IsValid() {
			x.addr = netip.AddrFrom4([4]byte{127, 0, 0, 1}) // no data is sent
		}
		for _, mme := range config.MMEs {
			x.links = append(x.links, &link{crowd: c, cell: x, mme: mme, connections: map[s1ap.ENBUEID]*task{}})
		}
		cells[i] = x
	}
	return cells
}

func (c *Crowd) cellOf(u *ue) *cell { return c.cells[int(u.number)%len(c.cells)] }

// route picks the MME that a UE names or else one by capacity, as TS 36.300
// 19.2.1.7 has it. It returns nil if none is up.
func (c *Crowd) route(u *ue) (chosen *link) {
	total := 0
	for _, l := range c.cellOf(u).links {
		switch {
		case !l.up:
		case u.registered && !u.unbound && slices.Contains(l.codes, u.stmsi.Code):
			return l
		default:
			if total += l.capacity; total == 0 || c.dice.IntN(total) < l.capacity {
				chosen = l
			}
		}
	}
	return chosen
}

func (l *link) keepUp() {
	for c := l.crowd; c.life.Err() == nil; {
		err := l.associate()
		c.lock()
		l.down(err)
		c.unlock()
		select {
		case <-c.life.Done():
		case <-time.After(redialPause):
		}
	}
}

// hopeless reports whether only the user can put a failure right.
func hopeless(err error) bool {
	return slices.ContainsFunc([]error{errSetupRefused, sctp.ErrNoSCTP, sctp.ErrNoPrivilege, sctp.ErrKernelHasSCTP, syscall.EADDRNOTAVAIL},
		func(target error) bool { return errors.Is(err, target) })
}

// associate serves one association to its end.
func (l *link) associate() error {
	c := l.crowd
	dialling, cancel := context.WithTimeout(c.life, dialPatience)
	defer cancel()
	conn, err := sctp.Dial(dialling, c.config.Transport, l.mme, sctp.Options{
		LocalAddr: netip.AddrPortFrom(l.cell.from, 0), Heartbeat: c.config.Heartbeat, SendQueue: sendQueue,
	})
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(c.life, func() { _ = conn.Close() })()
	unanswered := time.AfterFunc(max(c.config.Patience, DefaultPatience), func() { _ = conn.Close() })
	defer unanswered.Stop()

	c.lock()
	l.conn, l.streams = conn, conn.Streams()
	area := s1ap.SupportedTA{TAC: l.cell.location.TAI.TAC, PLMNs: []lte.PLMN{c.config.PLMN}}
	l.write(0, &s1ap.S1SetupRequest{ENB: l.cell.id, Name: fmt.Sprint("load", l.cell.id.ID), TAs: []s1ap.SupportedTA{area}, DefaultDRX: 128})
	c.unlock()

	for decoder := new(s1ap.Decoder); ; {
		received, err := conn.Receive()
		if err != nil {
			return fmt.Errorf("the association with %s has ended: %w", l.mme, err)
		}
		m, _ := decoder.Decode(received.Data) // receive counts a nil message as bad
		switch m := m.(type) {
		case *s1ap.S1SetupFailure:
			return fmt.Errorf("%w by %s: %s; it must serve %s", errSetupRefused, l.mme, m.Cause, l.cell.location.TAI)
		case *s1ap.S1SetupResponse:
			unanswered.Stop()
		}
		c.lock()
		l.receive(m)
		c.unlock()
	}
}

func (l *link) setUp(m *s1ap.S1SetupResponse) {
	if !l.up {
		l.crowd.linksUp++
	}
	l.up, l.capacity = true, int(m.Capacity)
	l.serve(m.GUMMEIs)
}

// update is TS 36.413 8.7.5.
func (l *link) update(m *s1ap.MMEConfigurationUpdate) {
	if capacity, changes := m.Capacity.Get(); changes {
		l.capacity = int(capacity)
	}
	if len(m.GUMMEIs) > 0 {
		l.serve(m.GUMMEIs)
	}
	l.write(0, &s1ap.MMEConfigurationUpdateAcknowledge{})
}

func (l *link) serve(gummeis []s1ap.ServedGUMMEI) {
	l.codes = nil
	for _, served := range gummeis {
		l.codes = append(l.codes, served.Codes...)
	}
}

func (l *link) down(why error) {
	c := l.crowd
	if l.up {
		c.linksUp--
		c.report.LinksLost++
	}
	l.conn, l.up, c.linkError = nil, false, why
	for _, t := range l.connections {
		l.drop(t, "association lost")
	}
}

// drop ends a connection of which the MME need not be told.
func (l *link) drop(t *task, why string) {
	l.forget(t)
	l.crowd.fail(t, why)
}

func (l *link) forget(t *task) {
	delete(l.connections, t.ids.ENB)
	t.link = nil
}

// send keeps a connection's messages on one stream, and off the common one (TS 36.412 7).
func (l *link) send(id s1ap.ENBUEID, m s1ap.Message) {
	l.write(sctp.Stream(min(1+int(id)%max(l.streams-1, 1), l.streams-1)), m)
}

func (l *link) write(stream sctp.Stream, m s1ap.Message) {
	out := &l.crowd.out
	out.pdu = must(s1ap.Append(out.pdu[:0], m))
	_ = l.conn.Send(sctp.Message{Stream: stream, PPID: s1apPPID, Data: out.pdu}) // Receive reports the failure
}

// must is for encoding values that are our own, or were decoded and so are in range.
func must(encoded []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return encoded
}
