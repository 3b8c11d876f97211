package sctp

import (
	"context"
	"fmt"
	"net"
	"net/netip"

	"reveille/internal/datagram"
)

// Dialler sets up any number of associations with one address. In user space
// they share a socket, and so their system calls.
type Dialler struct {
	remote  netip.AddrPort
	members members
	dial    func(context.Context) (member, error)
	close   func()
}

// NewDialler opens what the associations will share.
func NewDialler(t Transport, addr netip.AddrPort, o Options) (*Dialler, error) {
	return newDialler(t, addr, o, true)
}

func newDialler(t Transport, addr netip.AddrPort, o Options, shared bool) (*Dialler, error) {
	addr, o = datagram.Unmap(addr), o.withDefaults()
	local := localFor(addr, o.LocalAddr)
	d, err := choose(t, addr, o, func(t Transport) (*Dialler, error) {
		if t == Kernel {
			dial := func(ctx context.Context) (member, error) { return dialKernel(ctx, local, addr, o) }
			return &Dialler{remote: addr, dial: dial, close: func() {}}, probeKernel(local, o)
		}
		s, err := openSocket(t, local, addr, o.Batch, shared)
		if err != nil {
			return nil, err
		}
		c := newCaller(s, flowTo(t, s.local, addr), o)
		return &Dialler{remote: addr, dial: c.dial, close: c.close}, nil
	})
	if err != nil {
		return nil, dialError(addr, err)
	}
	return d, nil
}

func dialError(addr netip.AddrPort, err error) error {
	return fmt.Errorf("connect to %v over SCTP: %w", addr, advise(err, dialAdvice))
}

// Dial sets up an association from a port of its own. The context bounds only the set-up.
func (d *Dialler) Dial(ctx context.Context) (Conn, error) { return d.connect(ctx) }

func (d *Dialler) connect(ctx context.Context) (member, error) {
	c, err := d.dial(ctx)
	if err == nil && !d.members.join(c) {
		c.abort(net.ErrClosed)
		err = net.ErrClosed
	}
	if err != nil {
		return nil, dialError(d.remote, err)
	}
	return c, nil
}

// Close closes the associations, and waits for them to end, which takes at most Options.Linger.
func (d *Dialler) Close() error {
	d.members.dismiss()
	d.close()
	return nil
}

// Dial sets up one association with addr. The context bounds only the set-up.
func Dial(ctx context.Context, t Transport, addr netip.AddrPort, o Options) (Conn, error) {
	d, err := newDialler(t, addr, o, false)
	if err != nil {
		return nil, err
	}
	c, err := d.connect(ctx)
	if err != nil {
		d.close()
		return nil, err
	}
	context.AfterFunc(c.lifetime(), d.close)
	return c, nil
}
