package api

import (
	"encoding/json"
	"net/netip"
	"time"

	"reveille/internal/pcap"
)

// Lease says how long a UE is traced, and where its new events will start.
type Lease struct {
	IMSI  string    `json:"imsi"`
	Until time.Time `json:"until"`
	Next  uint64    `json:"next"`
}

// Trace is some of a UE's events, oldest first.
type Trace struct {
	Tracing bool    `json:"tracing"`
	Events  []Event `json:"events"`
	Next    uint64  `json:"next"`
	Lost    bool    `json:"lost"`
}

// Event has a message or a decision.
type Event struct {
	Sequence uint64    `json:"sequence"`
	Time     time.Time `json:"time"`
	Message  *Message  `json:"message,omitzero"`
	Decision *Decision `json:"decision,omitzero"`
}

// Message is one arrow of a ladder.
type Message struct {
	Interface   string            `json:"interface"`
	Protocol    pcap.Protocol     `json:"protocol"`
	From        string            `json:"from"`
	To          string            `json:"to"`
	FromAddress netip.Addr        `json:"from_address,omitzero"`
	ToAddress   netip.Addr        `json:"to_address,omitzero"`
	Name        string            `json:"name"`
	NAS         []string          `json:"nas,omitzero"`
	Data        []byte            `json:"data"`
	Decoded     json.RawMessage   `json:"decoded"`
	Keys        map[string]string `json:"keys,omitzero"`
}

// Packets returns the messages as a capture holds them.
func (t *Trace) Packets() (packets []pcap.Packet) {
	for _, e := range t.Events {
		if m := e.Message; m != nil {
			packets = append(packets, pcap.Packet{Time: e.Time, Protocol: m.Protocol, From: m.FromAddress, To: m.ToAddress, Data: m.Data})
		}
	}
	return packets
}
