package sim

import (
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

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
