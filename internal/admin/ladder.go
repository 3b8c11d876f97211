package admin

import (
	"encoding/json"

	"reveille/internal/admin/api"
	"reveille/internal/decode"
	"reveille/internal/pcap"
	"reveille/internal/s1ap"
	"reveille/internal/trace"
)

// neighbours is who speaks each protocol to the MME, and over what.
var neighbours = map[pcap.Protocol]struct{ node, iface string }{
	pcap.S1AP:     {"eNodeB", "S1"},
	pcap.GTPv2:    {"SGW", "S11"},
	pcap.Diameter: {"HSS", "S6a"},
	pcap.SGsAP:    {"VLR", "SGs"},
}

// render decodes on the reader's time, so that recording stays cheap.
func (d *Deps) render(events []trace.Event, keys bool) []api.Event {
	list := make([]api.Event, len(events))
	for i := range events {
		e := &events[i]
		if list[i] = (api.Event{Sequence: uint64(e.Sequence), Time: e.Time.UTC()}); e.Decision != nil {
			list[i].Decision = new(explain(e.Decision))
		} else {
			list[i].Message = d.arrow(e, keys)
			read(list[i].Message, e.Data)
		}
	}
	return list
}

func (d *Deps) arrow(e *trace.Event, keys bool) *api.Message {
	peer := neighbours[e.Protocol]
	m := &api.Message{Interface: peer.iface, Protocol: e.Protocol, From: peer.node, To: "MME", Data: e.Data}
	if e.Peer.Is4() == d.Address.Is4() && e.Peer.IsValid() {
		m.ToAddress = d.Address
	}
	if m.FromAddress = e.Peer; e.Sent {
		m.From, m.To, m.FromAddress, m.ToAddress = m.To, m.From, m.ToAddress, m.FromAddress
	}
	if keys && e.WithKeys != nil {
		m.Data, m.Keys = e.WithKeys, map[string]string{}
		for _, key := range e.Keys {
			m.Keys[key.Name] = key.Value.String()
		}
	}
	return m
}

// names is the part of a decoded message that labels its arrow.
type names struct {
	Message  string          `json:"message"`
	NAS      []names         `json:"nas_messages"`
	ESM      json.RawMessage `json:"esm_message_container"`
	Ciphered string          `json:"ciphered"`
}

func read(m *api.Message, data []byte) {
	var err error
	if m.Decoded, err = decode.Message(string(m.Protocol), data); err != nil {
		m.Decoded, _ = json.Marshal(api.Error{Message: err.Error()}) // a string always encodes
	}
	var outer names
	_ = json.Unmarshal(m.Decoded, &outer) // what is missing has no name
	if m.Name = outer.name(); m.Protocol == pcap.S1AP {
		m.Name = s1ap.Spaced(m.Name)
	}
	for _, inner := range outer.NAS {
		m.NAS = append(m.NAS, inner.name())
		if esm := (names{}); json.Unmarshal(inner.ESM, &esm) == nil {
			m.NAS = append(m.NAS, esm.name())
		}
	}
}

func (n *names) name() string {
	switch {
	case n.Message != "":
		return n.Message
	case n.Ciphered != "":
		return "ciphered"
	}
	return "unreadable"
}
