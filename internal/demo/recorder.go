package demo

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"sync"

	"reveille/internal/gtpu"
	"reveille/internal/lab/packet"
	"reveille/internal/pcap"
	"reveille/internal/s11"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/live"
)

// What the user plane's packets are called.
const (
	ping      = "ping"
	pingReply = "ping reply"
)

// recorder gathers the messages of the eNodeB and of the MME's S11.
type recorder struct {
	mme     flow.Node
	changed chan struct{}

	mu       sync.Mutex
	messages []flow.Message
	taken    int
	finished bool
}

func newRecorder(mme netip.Addr) *recorder {
	return &recorder{mme: flow.Node{Name: live.MME, Addr: mme}, changed: make(chan struct{}, 1)}
}

func (r *recorder) tapS11(d s11.Direction, peer netip.AddrPort, datagram []byte) {
	m := flow.GTPv2(datagram)
	r.add(m.Between(r.mme, flow.Node{Name: live.SGW, Addr: peer.Addr()}, d != s11.Received))
}

func (r *recorder) add(m flow.Message) {
	if body, ok := m.Body.(*gtpu.Message); ok {
		ip, _ := packet.Parse(body.Payload)
		if echo, ok := ip.Echo(); ok && echo.Reply {
			m.Name = pingReply
		} else if ok {
			m.Name = ping
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.finished && !m.Supervision() {
		r.messages = append(r.messages, m)
	}
	select {
	case r.changed <- struct{}{}:
	default:
	}
}

// await waits until a message of each name has come since the last take.
func (r *recorder) await(ctx context.Context, names ...string) error {
	ctx, cancel := context.WithTimeout(ctx, live.DefaultPatience)
	defer cancel()
	for _, name := range names {
		for !r.has(name) {
			select {
			case <-r.changed:
			case <-ctx.Done():
				return fmt.Errorf("waiting for %s: %w", name, ctx.Err())
			}
		}
	}
	return nil
}

func (r *recorder) has(name string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.messages[r.taken:], func(m flow.Message) bool { return m.Is(name) })
}

// take returns the messages since it was last called.
func (r *recorder) take() []flow.Message {
	r.mu.Lock()
	defer r.mu.Unlock()
	fresh := r.messages[r.taken:]
	r.taken = len(r.messages)
	return fresh
}

// finish stops recording, and writes the capture if there is one.
func (r *recorder) finish(capture io.Writer) error {
	r.mu.Lock()
	r.finished = true
	r.mu.Unlock()
	if capture == nil {
		return nil
	}
	var packets []pcap.Packet
	for _, m := range r.messages {
		packets = append(packets, m.Packet())
	}
	return pcap.Write(capture, packets)
}
