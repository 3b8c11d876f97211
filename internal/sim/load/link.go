package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

const (
	// dialPatience is short, since a handshake's own retries grow ever slower.
	dialPatience = 2500 * time.Millisecond
	redialPause  = 100 * time.Millisecond
)

var errSetupRefused = errors.New("S1 Setup is refused")

// link is an eNodeB's association with one MME, whether up or down.
type link struct {
	crowd   *Crowd
	cell    *cell
	mme     netip.AddrPort
	dialler *sctp.Dialler

	conn        sctp.Conn
	streams     int
	up          bool // S1 Setup is done
	codes       []lte.MMECode
	capacity    int
	connections map[s1ap.ENBUEID]*task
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

// associate serves one association to its end.
func (l *link) associate() error {
	c := l.crowd
	dialling, cancel := context.WithTimeout(c.life, dialPatience)
	defer cancel()
	conn, err := l.dialler.Dial(dialling)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer time.AfterFunc(max(c.config.Patience, DefaultPatience), func() {
		c.lock()
		defer c.unlock()
		if !l.up { // S1 Setup has no answer
			_ = conn.Close()
		}
	}).Stop()

	c.lock()
	l.conn, l.streams = conn, conn.Streams()
	area := s1ap.SupportedTA{TAC: l.cell.location.TAI.TAC, PLMNs: []lte.PLMN{c.config.PLMN}}
	l.write(0, &s1ap.S1SetupRequest{ENB: l.cell.id, Name: fmt.Sprint("load", l.cell.id.ID), TAs: []s1ap.SupportedTA{area}, DefaultDRX: 128})
	c.unlock()

	var refusal error
	err = conn.Serve(func(received sctp.Message) {
		c.lock()
		defer c.unlock()
		m, _ := c.decoder.Decode(received.Data) // receive counts a nil message as bad
		if m, refused := m.(*s1ap.S1SetupFailure); refused {
			refusal = fmt.Errorf("%w by %s: %s; it must serve %s", errSetupRefused, l.mme, m.Cause, l.cell.location.TAI)
			_ = conn.Close()
		}
		l.receive(m)
	})
	c.lock()
	defer c.unlock()
	return cmp.Or(refusal, fmt.Errorf("the association with %s has ended: %w", l.mme, err))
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
	_ = l.conn.Send(sctp.Message{Stream: stream, PPID: s1ap.PPID, Data: out.pdu}) // Serve reports the failure
}

// must is for encoding values that are our own, or were decoded and so are in range.
func must(encoded []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return encoded
}
