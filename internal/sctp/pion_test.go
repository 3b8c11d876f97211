package sctp

import (
	"io"
	"math/rand/v2"
	"net"
	"testing"
	"time"

	"github.com/pion/logging"
	pion "github.com/pion/sctp"
)

// farConn is the far end of a bench's link, as the net.Conn that pion/sctp runs on.
type farConn struct {
	net.Conn
	*wire
}

func (c farConn) Read(b []byte) (int, error) {
	select {
	case packet := <-c.in:
		return copy(b, packet), nil
	case <-c.closed:
		return 0, io.EOF
	}
}

func (c farConn) Write(b []byte) (int, error)   { c.put(b); return len(b), nil }
func (c farConn) Close() error                  { c.close(); return nil }
func (farConn) SetReadDeadline(time.Time) error { return nil }

func pionConfig(w *wire) pion.Config {
	return pion.Config{
		NetConn: farConn{wire: w}, MaxMessageSize: 128 << 10,
		LoggerFactory: &logging.DefaultLoggerFactory{Writer: io.Discard},
	}
}

// pionEcho returns the messages on each of its streams.
func pionEcho(a *pion.Association) {
	for stream, err := a.AcceptStream(); err == nil; stream, err = a.AcceptStream() {
		go func() {
			buffer := make([]byte, 128<<10)
			for n, ppid, err := stream.ReadSCTP(buffer); err == nil; n, ppid, err = stream.ReadSCTP(buffer) {
				_, _ = stream.WriteSCTP(buffer[:n], ppid)
			}
		}()
	}
}

// pion/sctp shares no code with ours, nor with Linux's.
func TestPionAsThePeerOnALossyLink(t *testing.T) {
	for name, meet := range map[string]func(*bench, chan<- *pion.Association) Conn{
		"it dials": func(b *bench, peer chan<- *pion.Association) Conn {
			go func() { a, _ := pion.ClientWithOptions(pionConfig(b.far)); peer <- a }()
			return accept(b.t, b)
		},
		"we dial": func(b *bench, peer chan<- *pion.Association) Conn {
			b.near, b.far = newWires() // which the listener is not on
			go func() { a, _ := pion.ServerWithOptions(pionConfig(b.near)); peer <- a }()
			c, err := b.dial()
			if err != nil {
				b.t.Fatal(err)
			}
			return c
		},
	} {
		t.Run(name, func(t *testing.T) {
			onBench(t, patient, func(b *bench) {
				met := make(chan *pion.Association, 1)
				c := meet(b, met)
				peer := <-met
				defer peer.Close()
				go pionEcho(peer)
				for seed, w := range []*wire{b.near, b.far} {
					random := rand.New(rand.NewPCG(uint64(seed), 0))
					w.losing(func() bool { return random.IntN(30) == 0 })
				}
				var burst []Message
				for _, m := range assorted() {
					send(b.t, c, m)
					expect(b.t, c, m)
					burst = append(burst, Message{Stream: 1, PPID: m.PPID, Data: m.Data})
				}
				send(b.t, c, burst...)
				expect(b.t, c, burst...)
				b.near.losing(nil)
				b.far.losing(nil)
				if err := peer.Shutdown(b.t.Context()); err != nil {
					b.t.Error(err)
				}
				expectEnd(b.t, c, io.EOF)
			})
		})
	}
}
