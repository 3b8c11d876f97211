package security

import (
	"errors"

	"reveille/internal/lte"
	"reveille/internal/nas"
)

// Why a message is refused. A malformed header gives a *nas.Error instead.
var (
	ErrMAC         = errors.New("the MAC is wrong, or the message is a replay")
	ErrKSI         = errors.New("the KSI names another security context")
	ErrHeader      = errors.New("the security header type does not suit the message")
	ErrNotCiphered = errors.New("the container is not ciphered")
	ErrExhausted   = errors.New("the NAS COUNT is used up")
	ErrAlgorithm   = errors.New("the security algorithm is not supported")
	ErrNoContext   = errors.New("there is no security context")
)

// End is the party that holds a context.
type End uint8

// The two ends.
const (
	MME End = 1 + iota
	UE
)

// Count is a NAS COUNT: 16 bits of overflow and 8 of sequence number (TS 24.301 4.4.3.1).
type Count uint32

// MaxCount is the last COUNT that one KASME can be used with.
const MaxCount Count = 1<<24 - 1

// wrapMargin leaves ample room to authenticate again.
const wrapMargin = 1 << 12

// Context is an EPS NAS security context. The zero value is none, and refuses
// every message.
type Context struct {
	End          End
	KSI          nas.KSI
	Algorithms   nas.Algorithms
	KASME        lte.Key256
	IntegrityKey lte.Key128
	CipheringKey lte.Key128

	// The next COUNT to send, or the lowest that will be accepted.
	Uplink, Downlink Count
}

// New returns the context that a fresh KASME starts, with both COUNTs zero.
func New(end End, ksi nas.KSI, kasme lte.Key256, a nas.Algorithms) Context {
	return Context{End: end, KSI: ksi, KASME: kasme}.WithAlgorithms(a)
}

// WithAlgorithms returns the context with keys for other algorithms. The
// COUNTs carry on (TS 24.301 5.4.3.2).
func (c Context) WithAlgorithms(a nas.Algorithms) Context {
	c.Algorithms = a
	c.IntegrityKey = algorithmKey(&c.KASME, forIntegrity, byte(a.Integrity))
	c.CipheringKey = algorithmKey(&c.KASME, forCiphering, byte(a.Ciphering))
	return c
}

// IsValid reports whether there is a context.
func (c *Context) IsValid() bool { return c.End == MME || c.End == UE }

// NearWrap reports whether it is time for a new KASME, because a COUNT is
// about to run out (TS 24.301 4.4.3.5).
func (c *Context) NearWrap() bool {
	return !c.null() && max(c.Uplink, c.Downlink) > MaxCount-wrapMargin
}

// LastUplink is the COUNT of the latest uplink message sent or accepted.
func (c *Context) LastUplink() Count { return (c.Uplink - 1) & MaxCount }

func (c *Context) null() bool { return c.Algorithms.Integrity == nas.EIA0 }

func (c *Context) sends() nas.Direction {
	if c.End == UE {
		return nas.Uplink
	}
	return nas.Downlink
}

func (c *Context) next(d nas.Direction) *Count {
	if d == nas.Uplink {
		return &c.Uplink
	}
	return &c.Downlink
}

// estimate returns the lowest unused COUNT that ends in the bits received. A
// replay thus gets a later COUNT than it was made with, and fails its MAC.
func (c *Context) estimate(d nas.Direction, sequence uint8, width int) Count {
	next, window := *c.next(d), Count(1)<<width
	return next + (Count(sequence)-next)%window
}

// input readies the algorithms for one message, if the context can take it.
func (c *Context) input(d nas.Direction, count Count) (input, error) {
	switch {
	case !c.IsValid():
		return input{}, ErrNoContext
	case c.Algorithms.Integrity > nas.EIA3 || c.Algorithms.Ciphering > nas.EEA3:
		return input{}, ErrAlgorithm
	case count > MaxCount && !c.null(): // only EIA0 may wrap (TS 24.301 4.4.3.5)
		return input{}, ErrExhausted
	}
	return input{count: count & MaxCount, direction: d}, nil
}

// spend makes sure that a message's COUNT is never used again.
func (c *Context) spend(in input) { *c.next(in.direction) = in.count + 1 }
