package sctp

import "sync/atomic"

// clog is Message.Clogged, which a reader can see without the sender's lock.
type clog struct{ atomic.Bool }

func (c *clog) note(queued int, o *Options) {
	if is := queued > o.SendQueue/2; is != c.Load() {
		c.Store(is)
	}
}
