package sctp

import (
	"errors"
	"io"
	"net"
	"sync/atomic"
)

// fate records why an association is of no more use. The first cause stands.
type fate struct {
	cause  atomic.Pointer[error]
	closed atomic.Bool
}

// seal records err if it is the first cause. If it is also one that made us
// drop the association, onDrop hears of it.
func (f *fate) seal(err error, onDrop func(Reason)) {
	if !f.cause.CompareAndSwap(nil, &err) {
		return
	}
	if reason, ok := dropReasons[err]; ok {
		onDrop(reason)
	}
}

var dropReasons = map[error]Reason{
	ErrStalled:     PeerStalled,
	ErrUnreachable: PeerSilent,
	ErrRestarted:   PeerRestarted,
	ErrOversized:   Oversized,
	ErrViolation:   Malformed,
}

// close records a call of Close, and reports whether it is the first.
func (f *fate) close() bool {
	f.seal(net.ErrClosed, nil)
	return !f.closed.Swap(true)
}

// err is the cause, or nil while the association is in use.
func (f *fate) err() error {
	if cause := f.cause.Load(); cause != nil {
		return *cause
	}
	return nil
}

// receiveErr is the error that stops Receive at once. When something from the
// peer ended the association, what it sent beforehand is still delivered.
func (f *fate) receiveErr() error {
	switch err := f.err(); {
	case err == nil:
		return nil
	case !errors.Is(err, io.EOF) && !errors.Is(err, ErrAborted) && !errors.Is(err, ErrOversized) && !errors.Is(err, ErrViolation):
		return err
	case f.closed.Load():
		return net.ErrClosed
	}
	return nil
}
