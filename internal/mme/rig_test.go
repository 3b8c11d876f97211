package mme_test

import (
	"encoding/binary"
	"io"
	"net/netip"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"
	"golang.org/x/sys/cpu"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/settings"
)

var (
	enbAddr = netip.MustParseAddr("192.0.2.1")
	sgwAddr = netip.MustParseAddrPort("192.0.2.3:2123")
)

// rig is an MME between eNodeBs and a gateway that cost next to nothing.
// test/scenario has the tests that need peers with minds of their own.
type rig struct {
	*station // the first
	tb       testing.TB
	mme      *mme.MME
	gateway  gateway
	logs     *observer.ObservedLogs // from the info level up
	metrics  *prometheus.Registry
}

func newRig(tb testing.TB, config *settings.Config, c clock.Clock, hss mme.HSS, random io.Reader) *rig {
	tb.Helper()
	return rigOf(tb, mme.Deps{Settings: config, Clock: c, HSS: hss, Random: random})
}

func rigOf(tb testing.TB, d mme.Deps) *rig {
	tb.Helper()
	core, logs := observer.New(zap.InfoLevel)
	r := &rig{tb: tb, logs: logs, metrics: prometheus.NewRegistry(), gateway: newGateway(tb)}
	d.Settings.S11.SGW = sgwAddr
	d.Log, d.Metrics, d.S11 = zap.New(core), r.metrics, &r.gateway
	r.mme = mme.New(d)
	tb.Cleanup(r.mme.Close)
	r.station = r.connect()
	return r
}

// sent is the MME's last message to the first eNodeB.
func (r *rig) sent() s1ap.Message { return must(s1ap.Decode(r.last))(r.tb) }

// station is an eNodeB's link, and the gateway as its UEs know it. Each may have a
// goroutine of its own.
type station struct {
	mme  *mme.MME
	enb  *mme.Association
	teid lte.TEID // the gateway's, for all of its UEs
	last []byte   // a copy of the last PDU, as a real link makes to queue it
	owed []byte   // the gateway's answer
	_    [2]cpu.CacheLinePad
}

func (r *rig) connect() *station {
	const room = 1024 // a smaller buffer could share a cache line with another station's
	s := &station{mme: r.mme, teid: lte.TEID(len(r.gateway.stations) + 1), last: make([]byte, 0, room), owed: make([]byte, 0, room)}
	s.enb = r.mme.Connect(s)
	r.gateway.stations = append(r.gateway.stations, s)
	return s
}

// receive gives the MME a PDU, and then the gateway's answer to whatever it asks.
func (s *station) receive(pdu []byte) {
	s.enb.Receive(sctp.Message{Stream: 1, PPID: 18, Data: pdu})
	for len(s.owed) > 0 {
		answer := s.owed
		s.owed = s.owed[:0] // it is decoded before the next request is made
		s.mme.ReceiveS11(answer, sgwAddr)
	}
}

func (s *station) Send(m sctp.Message) error {
	s.last = append(s.last[:0], m.Data...)
	return nil
}

func (*station) Streams() int               { return 2 }
func (*station) RemoteAddr() netip.AddrPort { return netip.AddrPortFrom(enbAddr, 36412) }
func (*station) Close() error               { return nil }

// gateway agrees to everything, with answers that are encoded beforehand. It
// ignores Echo.
type gateway struct {
	answers  [256][]byte // by the type of the request
	stations []*station
}

// Places in a GTPv2-C header (TS 29.274 5.1).
const typeAt, teidAt, sequenceAt, sequenceEnd = 1, 4, 8, 11

func newGateway(tb testing.TB) (g gateway) {
	tb.Helper()
	tunnel := lte.Tunnel{Addr: sgwAddr.Addr(), TEID: 1}
	for request, answer := range map[gtpv2.Type]gtpv2.Message{
		gtpv2.TypeCreateSessionRequest: &gtpv2.CreateSessionResponse{
			Cause: gtpv2.Accepted, Sender: gtpv2.S11SGW.At(tunnel), Address: lte.PDNAddress{IPv4: netip.MustParseAddr("172.16.0.2")},
			Bearers: []gtpv2.BearerCreated{{EBI: 5, Cause: gtpv2.Accepted, SGW: gtpv2.S1USGW.At(tunnel)}},
		},
		gtpv2.TypeModifyBearerRequest: &gtpv2.ModifyBearerResponse{
			Cause: gtpv2.Accepted, Bearers: []gtpv2.BearerModified{{EBI: 5, Cause: gtpv2.Accepted, SGW: gtpv2.S1USGW.At(tunnel)}},
		},
		gtpv2.TypeReleaseAccessBearersRequest: &gtpv2.ReleaseAccessBearersResponse{Cause: gtpv2.Accepted},
		gtpv2.TypeDeleteSessionRequest:        &gtpv2.DeleteSessionResponse{Cause: gtpv2.Accepted},
	} {
		g.answers[request] = must(gtpv2.Append(nil, gtpv2.Header{TEID: 1}, answer))(tb)
	}
	return g
}

func (g *gateway) WriteToUDPAddrPort(request []byte, _ netip.AddrPort) (int, error) {
	if answer := g.answers[request[typeAt]]; answer != nil {
		s := g.stations[max(binary.BigEndian.Uint32(request[teidAt:]), 1)-1]
		s.owed = append(s.owed[:0], answer...)
		copy(s.owed[sequenceAt:sequenceEnd], request[sequenceAt:])
	}
	return len(request), nil
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}
