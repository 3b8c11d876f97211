package sctp

import (
	"context"
	"net"
	"net/netip"
	"sync"
)

// member is a Conn as a Listener or a Dialler sees it.
type member interface {
	Conn
	// lifetime is done when the association has no more use for its socket.
	lifetime() context.Context
	abort(cause error)
}

// members are the associations that closing a Listener or a Dialler must end.
type members struct {
	living sync.WaitGroup

	mu        sync.Mutex
	all       map[member]struct{}
	dismissed bool
}

// join keeps track of c for its lifetime, unless it is too late.
func (m *members) join(c member) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.dismissed {
		return false
	}
	if m.all == nil {
		m.all = map[member]struct{}{}
	}
	m.all[c] = struct{}{}
	m.living.Add(1)
	context.AfterFunc(c.lifetime(), func() {
		m.mu.Lock()
		delete(m.all, c)
		m.mu.Unlock()
		m.living.Done()
	})
	return true
}

// dismiss closes every association, and waits for them to end.
func (m *members) dismiss() {
	m.mu.Lock()
	all := m.all
	m.all, m.dismissed = nil, true
	m.mu.Unlock()
	for c := range all {
		c.Close()
	}
	m.living.Wait()
}

// roster is the part of a Listener that all transports share.
type roster struct {
	transport Transport
	addr      netip.AddrPort
	onDrop    func(Reason)
	members   members
	waiting   chan Conn // for Accept
	open      context.Context
	shut      context.CancelFunc
}

func newRoster(t Transport, addr netip.AddrPort, o Options) *roster {
	r := &roster{transport: t, addr: addr, onDrop: o.OnDrop, waiting: make(chan Conn, o.MaxHalfOpen)}
	r.open, r.shut = context.WithCancel(context.Background())
	return r
}

func (r *roster) Addr() netip.AddrPort { return r.addr }
func (r *roster) Transport() Transport { return r.transport }

func (r *roster) Accept() (Conn, error) {
	select {
	case c := <-r.waiting:
		if r.open.Err() == nil {
			return c, nil
		}
	case <-r.open.Done():
	}
	return nil, net.ErrClosed
}

// admit offers c to Accept. The caller aborts an association that is not admitted.
func (r *roster) admit(c member) bool {
	if !r.members.join(c) {
		return false
	}
	select {
	case r.waiting <- c:
		return true
	default:
		r.onDrop(HalfOpenLimit)
		return false
	}
}

func (r *roster) dismiss() {
	r.shut()
	r.members.dismiss()
}
