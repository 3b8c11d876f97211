// Package iws is a stand-in for the interworking solution of a cdma2000 1x
// network, for trying an MME's S102 without one.
//
// It has no 1x network behind it, and reads no PDU. It registers each UE that it
// hears from, and answers each message with the same PDU. One that comes with a
// pilot list asks for a traffic channel, and is told how that went.
//
// It has no socket and no goroutine, and only borrows what it is given.
package iws

import (
	"errors"
	"net/netip"
	"sync"

	"reveille/internal/lte"
	"reveille/internal/s102"
)

// MaxUEs bounds the registrations.
const MaxUEs = 1 << 16

// revision is the 1x protocol revision of IS-2000 release 0.
const revision = 6

// ErrUnknown is a message for a UE that is not registered.
var ErrUnknown = errors.New("the UE is not registered with the IWS")

// Behaviour is how it treats what it hears. The zero value accepts and answers.
type Behaviour struct {
	Refuse      *s102.Cause // the cause in every Ack
	FailHandoff bool
}

// Mobile is a registered UE.
type Mobile struct {
	MME  netip.AddrPort // where it was last heard from
	Last *s102.Message  // and what it said
	// Heard counts its messages, and Undelivered those to it that the MME refused
	// or never acknowledged.
	Heard, Undelivered int
}

// IWS is safe for concurrent use, but only one goroutine at a time may call Receive.
type IWS struct {
	endpoint *s102.Endpoint
	answer   *s102.Message // Receive's alone

	mu        sync.Mutex
	behaviour Behaviour
	mobiles   map[lte.IMSI]*Mobile
}

// New returns a running IWS.
func New(config s102.Config, socket s102.Writer) *IWS {
	w := &IWS{mobiles: map[lte.IMSI]*Mobile{}}
	w.endpoint = s102.New(config, socket, w.handle)
	return w
}

// Close stops the timers.
func (w *IWS) Close() { w.endpoint.Close() }

// Behave changes how it treats messages from now on.
func (w *IWS) Behave(b Behaviour) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.behaviour = b
}

// Mobile returns what it knows of a UE, if that is registered.
func (w *IWS) Mobile(imsi lte.IMSI) (Mobile, bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if mobile := w.mobiles[imsi]; mobile != nil {
		return *mobile, true
	}
	return Mobile{}, false
}

// Receive handles a datagram. An answer follows the Ack.
func (w *IWS) Receive(datagram []byte, from netip.AddrPort) {
	w.endpoint.Receive(datagram, from)
	if answer := w.answer; answer != nil {
		w.answer = nil
		_ = w.send(*answer) // counted as undelivered
	}
}

func (w *IWS) handle(m *s102.Message, from netip.AddrPort) *s102.Cause {
	w.mu.Lock()
	defer w.mu.Unlock()
	mobile := w.mobiles[m.IMSI]
	switch {
	case w.behaviour.Refuse != nil:
		return w.behaviour.Refuse
	case m.IMSI == 0, mobile == nil && m.Type != s102.AirInterfaceSignalling:
		return new(s102.UnknownMobile)
	case mobile == nil && len(w.mobiles) == MaxUEs:
		return new(s102.NoResources)
	case mobile == nil:
		mobile = new(Mobile)
		w.mobiles[m.IMSI] = mobile
	}
	mobile.MME, mobile.Last = from, m
	mobile.Heard++
	if m.Type != s102.AirInterfaceSignalling {
		return nil
	}
	w.answer = &s102.Message{Type: m.Type, IMSI: m.IMSI, PDU: m.PDU, LAC: m.LAC}
	if len(m.Pilots) > 0 {
		if w.answer.Handoff = s102.HandoffSucceeded; w.behaviour.FailHandoff {
			w.answer.Handoff = s102.HandoffFailed
		}
	}
	return nil
}

// Send sends a registered UE a 1x message.
func (w *IWS) Send(imsi lte.IMSI, pdu []byte) error {
	return w.send(s102.Message{Type: s102.AirInterfaceSignalling, IMSI: imsi, PDU: pdu})
}

// Page is Send for the page of a terminating call (TS 23.272 B.2.3).
func (w *IWS) Page(imsi lte.IMSI, pdu []byte) error {
	return w.send(s102.Message{
		Type: s102.AirInterfaceSignalling, IMSI: imsi, PDU: pdu, Control: &s102.Control{Paging: true, Revision: revision},
	})
}

// Deregister forgets a UE, and tells its MME.
func (w *IWS) Deregister(imsi lte.IMSI) error {
	err := w.send(s102.Message{Type: s102.EventNotification, IMSI: imsi, Event: new(s102.LeftOneX)})
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.mobiles, imsi)
	return err
}

func (w *IWS) send(m s102.Message) error {
	mobile, registered := w.Mobile(m.IMSI)
	if !registered {
		return ErrUnknown
	}
	err := w.endpoint.Send(m, mobile.MME, func(err error) { w.note(m.IMSI, err) })
	w.note(m.IMSI, err)
	return err
}

// note forgets a UE that its MME no longer knows.
func (w *IWS) note(imsi lte.IMSI, outcome error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if errors.Is(outcome, s102.UnknownMobile) {
		delete(w.mobiles, imsi)
	} else if mobile := w.mobiles[imsi]; mobile != nil && outcome != nil {
		mobile.Undelivered++
	}
}
