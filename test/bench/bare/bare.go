// Package bare exchanges the ten messages of a service request cycle with no
// MME behind them. What Serve costs is what the daemon's transports alone cost.
package bare

import (
	"context"
	"fmt"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"reveille/internal/datagram"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// step is a message's place in the cycle. Each is the answer to the one before.
type step uint8

const (
	serviceRequest step = iota
	contextSetup
	contextSetupResponse
	modifyBearer
	modifyBearerResponse
	releaseRequest // from the eNodeB, once the SGW has answered
	releaseBearers
	releaseBearersResponse
	releaseCommand
	releaseComplete
)

// sizes are those of a captured cycle of `mme sim load`. Most of the second is the
// UE's radio capability.
var sizes = [...]int{59, longest, 41, 44, 46, 28, 12, 18, 24, 22}

const longest = 512

// maxENBs is as many as a message can number.
const maxENBs = 1 << 16

// note is all that a message says: its step, and its eNodeB at each end.
type note struct {
	step            step
	atMME, atDriver uint16
}

func read(b []byte) note {
	return note{step(b[0]), uint16(b[1])<<8 | uint16(b[2]), uint16(b[3])<<8 | uint16(b[4])}
}

// end is either process: its associations, and its S11 socket.
type end struct {
	batch   datagram.Batch
	s11     *datagram.Socket
	peer    netip.AddrPort
	conns   [maxENBs]atomic.Pointer[sctp.Conn]
	running sync.WaitGroup
}

func open(local, peer netip.AddrPort) (*end, error) {
	conn, err := datagram.Listen(local)
	if err != nil {
		return nil, err
	}
	e := &end{peer: peer}
	e.s11, err = datagram.New(conn, &e.batch)
	return e, err
}

func (e *end) close() {
	e.s11.Close()
	e.running.Wait()
}

var buffers = sync.Pool{New: func() any { return new([longest]byte) }}

// send takes a failure for a loss, which shows as a cycle that never ends.
func (e *end) send(s step, n note, enb uint16) {
	b := buffers.Get().(*[longest]byte)
	defer buffers.Put(b)
	b[0], b[1], b[2], b[3], b[4] = byte(s), byte(n.atMME>>8), byte(n.atMME), byte(n.atDriver>>8), byte(n.atDriver)
	switch s {
	case modifyBearer, modifyBearerResponse, releaseBearers, releaseBearersResponse:
		_ = e.s11.Send(b[:sizes[s]], nil, e.peer)
	default:
		_ = (*e.conns[enb].Load()).Send(sctp.Message{Stream: 1, PPID: s1ap.PPID, Data: b[:sizes[s]]})
	}
}

// Addrs are the three sockets of a run.
type Addrs struct{ S1, S11, SGW netip.AddrPort }

// Serve plays the MME until ctx is done. It calls ready once it listens.
func Serve(ctx context.Context, t sctp.Transport, at Addrs, ready func()) error {
	e, err := open(at.S11, at.SGW)
	if err != nil {
		return err
	}
	defer e.close()
	l, err := sctp.Listen(t, at.S1, sctp.Options{Batch: &e.batch})
	if err != nil {
		return err
	}
	defer l.Close()
	answer := func(n note) {
		if n.step != modifyBearerResponse && n.step != releaseComplete {
			e.send(n.step+1, n, n.atMME)
		}
	}
	e.running.Go(func() { _ = e.s11.ReadLoop(func(b []byte, _ netip.AddrPort) { answer(read(b)) }) })
	e.running.Go(func() {
		for enb := uint16(0); ; enb++ {
			conn, err := l.Accept()
			if err != nil {
				return
			}
			e.conns[enb].Store(&conn)
			e.running.Go(func() {
				defer conn.Close()
				_ = conn.Serve(func(m sctp.Message) {
					n := read(m.Data)
					n.atMME = enb
					answer(n)
				})
			})
		}
	})
	ready()
	<-ctx.Done()
	return nil
}

// Drive plays the eNodeBs and the SGW in a closed loop, and returns the number
// of cycles that ended within the duration.
func Drive(ctx context.Context, t sctp.Transport, at Addrs, enbs, inFlight int, duration time.Duration) (int, error) {
	if enbs < 1 || enbs > maxENBs {
		return 0, fmt.Errorf("%d eNodeBs is outside 1 to %d", enbs, maxENBs)
	}
	e, err := open(at.SGW, at.S11)
	if err != nil {
		return 0, err
	}
	defer e.close()
	d, err := sctp.NewDialler(t, at.S1, sctp.Options{Batch: &e.batch})
	if err != nil {
		return 0, err
	}
	defer d.Close()

	var begun atomic.Int64
	begin := func() {
		enb := uint16(begun.Add(1) % int64(enbs))
		e.send(serviceRequest, note{atDriver: enb}, enb)
	}
	answer := func(b []byte) {
		n := read(b)
		switch e.send(n.step+1, n, n.atDriver); n.step {
		case modifyBearer:
			e.send(releaseRequest, n, n.atDriver)
		case releaseCommand:
			begin()
		}
	}
	for enb := range enbs {
		conn, err := d.Dial(ctx)
		if err != nil {
			return 0, err
		}
		e.conns[enb].Store(&conn)
		e.running.Go(func() { _ = conn.Serve(func(m sctp.Message) { answer(m.Data) }) })
	}
	e.running.Go(func() { _ = e.s11.ReadLoop(func(b []byte, _ netip.AddrPort) { answer(b) }) })
	for range inFlight {
		begin()
	}
	select {
	case <-time.After(duration):
	case <-ctx.Done():
	}
	return int(begun.Load()) - inFlight, ctx.Err()
}
