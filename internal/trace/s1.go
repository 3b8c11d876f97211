package trace

import (
	"bytes"
	"net/netip"
	"slices"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/pcap"
	"reveille/internal/s1ap"
)

// What is held for UEs that have yet to say who they are.
const (
	maxStrangers = 256
	maxEarly     = 4
	maxEarlySize = 1024
)

// Connection names an S1 connection from its first message on.
type Connection struct {
	ENB netip.AddrPort
	ID  s1ap.ENBUEID
}

// Party is whom an S1AP message is about.
type Party struct {
	IMSI       lte.IMSI // zero until the UE has named one
	Unproven   bool
	Connection Connection
	// Keys is copies of the contexts that its NAS may be under.
	Keys [2]security.Context
}

// S1AP records a PDU. Those of a UE that has not named its IMSI wait until it does.
func (t *Tracer) S1AP(p *Party, sent bool, pdu []byte) {
	follows := t.Follows(p.IMSI)
	if !follows && !p.Unproven {
		return
	}
	e := Event{Time: t.clock.Now(), Protocol: pcap.S1AP, Sent: sent, Peer: p.Connection.ENB.Addr(), Data: bytes.Clone(pdu)}
	message, err := new(s1ap.Decoder).Decode(e.Data) // it aliases Data, which is so changed in place
	if err != nil {
		return
	}
	e.Keys = keysIn(message)
	for _, pdu := range s1ap.NASPDUs(message) {
		p.decipher(pdu)
		_, plain, _ := nas.ReadHeader(pdu)
		switch m, _ := nas.Decode(plain, nas.Uplink); m := m.(type) {
		case *nas.AuthenticationResponse:
			e.Keys = append(e.Keys, Key{"RES", bytes.Clone(m.RES)})
		case *nas.AttachRequest:
			p.names(m.Identity.IMSI)
		case *nas.IdentityResponse:
			p.names(m.Identity.IMSI)
		}
	}
	e.blank()
	_, first := message.(*s1ap.InitialUEMessage)
	events := []Event{e}
	if p.Unproven {
		events = t.withEarly(p, first, e)
	}
	if t.Follows(p.IMSI) {
		for i := range events {
			events[i].IMSI = p.IMSI
		}
		t.add(events...)
	}
}

func (p *Party) names(imsi lte.IMSI) {
	if p.Unproven && imsi != 0 {
		p.IMSI = imsi
	}
}

// withEarly returns e after the messages that have waited for the UE's name.
func (t *Tracer) withEarly(p *Party, first bool, e Event) []Event {
	t.mu.Lock()
	defer t.mu.Unlock()
	events := t.early.take(p.Connection)
	if first { // the eNodeB has used the identifier again
		events = nil
	}
	if p.IMSI != 0 {
		return append(events, e)
	}
	if len(events) < maxEarly && len(e.Data) <= maxEarlySize {
		events = append(events, e)
	}
	t.early.put(p.Connection, events)
	return nil
}

// decipher leaves a PDU as it would be under EEA0, which Wireshark reads unasked.
// One that fails its integrity check stays as it came.
func (p *Party) decipher(pdu []byte) {
	const inFlight = 128 // half of what the sequence number can tell apart
	for _, own := range p.Keys {
		if !own.IsValid() {
			continue
		}
		theirs := own
		theirs.End, theirs.Downlink = security.UE, own.Downlink-min(own.Downlink, inFlight)
		for _, keys := range []*security.Context{&own, &theirs} {
			if plain, _, err := keys.Open(nil, pdu); err == nil {
				copy(pdu[nas.HeaderLen:], plain)
				return
			}
		}
	}
}

func keysIn(message s1ap.Message) []Key {
	key := func(name string, value lte.Key256) []Key { return []Key{{name, value[:]}} }
	switch m := message.(type) {
	case *s1ap.InitialContextSetupRequest:
		return key("KeNB", m.Key)
	case *s1ap.UEContextModificationRequest:
		if m.Key.Present {
			return key("KeNB", m.Key.Value)
		}
	case *s1ap.HandoverRequest:
		return key("NH", m.NextHop.NH)
	case *s1ap.PathSwitchRequestAcknowledge:
		return key("NH", m.NextHop.NH)
	}
	return nil
}

// blank zeroes the event's keys, which S1AP and NAS both keep on octet boundaries.
func (e *Event) blank() {
	if len(e.Keys) > 0 {
		e.WithKeys = slices.Clone(e.Data)
	}
	for _, key := range e.Keys {
		e.Data = bytes.ReplaceAll(e.Data, key.Value, make([]byte, len(key.Value)))
	}
}
