package s11_test

import (
	"net"
	"net/netip"
	"sync"
	"testing"

	"reveille/internal/clock"
	"reveille/internal/datagram"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/test/kit"
)

// obliging accepts every request, and passes each outcome to its token.
type obliging struct{ endpoint *s11.Endpoint[chan error] }

func newObliging(config s11.Config, w s11.Writer) *s11.Endpoint[chan error] {
	o := new(obliging)
	o.endpoint = s11.New[chan error](config, w, o)
	return o.endpoint
}

func (o *obliging) Request(in s11.Incoming, _ gtpv2.Message)           { o.endpoint.Respond(in, 1, released) }
func (*obliging) Response(done chan error, _ gtpv2.Message, err error) { done <- err }
func (*obliging) PeerRestarted(netip.Addr)                             {}
func (*obliging) PathChanged(netip.Addr, bool)                         {}

func serve(t *testing.T) (*s11.Endpoint[chan error], netip.AddrPort) {
	t.Helper()
	conn, err := datagram.Listen(netip.MustParseAddrPort("127.0.0.1:0"))
	kit.Must(t, err)
	e, served := newObliging(s11.Config{}, conn), make(chan error)
	go func() { served <- datagram.ReadLoop(conn, e.Receive) }()
	t.Cleanup(func() {
		e.Close()
		if conn.Close(); <-served != nil {
			t.Error("ReadLoop took closing for a fault")
		}
	})
	return e, conn.LocalAddr().(*net.UDPAddr).AddrPort()
}

func TestManyCallersOverUDP(t *testing.T) {
	mme, _ := serve(t)
	_, sgw := serve(t)
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			done := make(chan error, 1)
			for range 100 {
				err := mme.Request(sgw, 1, release, done)
				if err == nil {
					err = <-done
				}
				if err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	callers.Wait()
}

// lastPacket is a Writer that holds one datagram.
type lastPacket []byte

func (l *lastPacket) WriteToUDPAddrPort(packet []byte, _ netip.AddrPort) (int, error) {
	*l = append((*l)[:0], packet...)
	return len(packet), nil
}

// BenchmarkTransaction times both ends of one request and its answer.
func BenchmarkTransaction(b *testing.B) {
	var request, answer lastPacket
	config := s11.Config{Clock: clock.NewFake(), MaxRemembered: 1024}
	mme, sgw, done := newObliging(config, &request), newObliging(config, &answer), make(chan error, 1)
	b.ReportAllocs()
	for b.Loop() {
		_ = mme.Request(peer, 1, release, done)
		sgw.Receive(request, stranger)
		mme.Receive(answer, peer)
		if err := <-done; err != nil {
			b.Fatal(err)
		}
	}
}
