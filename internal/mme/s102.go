package mme

import (
	"encoding/binary"
	"net/netip"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/metric"
	"reveille/internal/s102"
)

// IWS is the way to the interworking solution of a cdma2000 1x network. The zero
// value is none.
type IWS struct {
	Socket s102.Writer
	Addr   netip.AddrPort
}

// iwsLink is the MME's end of S102.
type iwsLink struct {
	endpoint *s102.Endpoint // nil without an IWS
	addr     netip.AddrPort
}

func (l *iwsLink) open(m *MME, iws IWS, registry prometheus.Registerer) {
	l.export(registry)
	if iws.Socket == nil {
		return
	}
	var first [4]byte
	m.draw(first[:])
	l.addr = iws.Addr
	l.endpoint = s102.New(s102.Config{
		Clock: m.clock, Timeout: m.config.S102.Timeout, Retries: m.config.S102.Retries,
		Peer: iws.Addr.Addr(), FirstCorrelation: s102.Correlation(binary.BigEndian.Uint32(first[:])),
	}, iws.Socket, m.fromIWS)
}

func (l *iwsLink) close() {
	if l.endpoint != nil {
		l.endpoint.Close()
	}
}

// ReceiveS102 handles one datagram from the IWS. One goroutine at a time may call it.
func (m *MME) ReceiveS102(datagram []byte, from netip.AddrPort) {
	defer m.contain()
	m.iws.endpoint.Receive(datagram, from)
}

func (m *MME) fromIWS(message *s102.Message, _ netip.AddrPort) (refusal *s102.Cause) {
	u := m.byIMSI.Get(message.IMSI)
	if u == nil {
		return m.refuseIWS("unknown_ue", s102.UnknownMobile)
	}
	refusal = new(s102.Unspecified) // should a bug cut the event short
	u.event(func() { refusal = u.fromIWS(message) })
	return refusal
}

func (m *MME) refuseIWS(reason string, cause s102.Cause) *s102.Cause {
	m.metrics.drop("s102", reason)
	return &cause
}

func (l *iwsLink) stats() s102.Stats {
	if l.endpoint == nil {
		return s102.Stats{}
	}
	return l.endpoint.Stats()
}

func (l *iwsLink) export(registry prometheus.Registerer) {
	metric.Events(registry, "mme_s102_events_total", "What happened on S102.", func() metric.Counts {
		s := l.stats()
		return metric.Counts{
			"sent": s.Sent, "send_failed": s.SendFailed, "retransmitted": s.Retransmitted, "timed_out": s.TimedOut,
			"refused": s.Refused, "busy": s.Busy, "received": s.Received, "duplicate": s.Duplicates,
			"malformed": s.Malformed, "unexpected": s.Unexpected, "stranger": s.Strangers,
		}
	})
	metric.Gauge(registry, "mme_s102_pending_messages", "S102 messages that await an Ack.", func() int { return l.stats().Pending })
}
