package trace

import (
	"bytes"
	"net/netip"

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
	for _, pdu := range s1ap.NASPDUs(message) {
		p.decipher(pdu)
		_, plain, _ := nas.ReadHeader(pdu)
		switch m, _ := nas.Decode(plain, nas.Uplink); m := m.(type) {
		case *nas.AuthenticationResponse:
			e.blankRES(m.RES)
		case *nas.AttachRequest:
			p.names(m.Identity.IMSI)
		case *nas.IdentityResponse:
			p.names(m.Identity.IMSI)
		}
	}
	if sent {
		e.blankKey(message)
	}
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

func (e *Event) blankRES(res lte.Octets) {
	e.WithKeys, e.Keys = e.Data, []Key{{"RES", bytes.Clone(res)}}
	e.Data = bytes.ReplaceAll(e.Data, res, make([]byte, len(res)))
}

// blankKey encodes a message of ours afresh. PER cuts a long one into fragments,
// so its key may lie across a cut, and its NAS was deciphered in a copy.
func (e *Event) blankKey(message s1ap.Message) {
	if name, key := keyIn(message); key != nil {
		e.WithKeys, _ = s1ap.Append(nil, message) // it has been encoded before
		e.Keys = []Key{{name, bytes.Clone(key[:])}}
		clear(key[:])
	}
	e.Data, _ = s1ap.Append(nil, message)
}

func keyIn(message s1ap.Message) (name string, key *lte.Key256) {
	switch m := message.(type) {
	case *s1ap.InitialContextSetupRequest:
		return "KeNB", &m.Key
	case *s1ap.UEContextModificationRequest:
		if m.Key.Present {
			return "KeNB", &m.Key.Value
		}
	case *s1ap.HandoverRequest:
		return "NH", &m.NextHop.NH
	case *s1ap.PathSwitchRequestAcknowledge:
		return "NH", &m.NextHop.NH
	}
	return "", nil
}
