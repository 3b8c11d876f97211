package engine

import (
	"bytes"
	"math"
	"slices"

	"reveille/internal/sctp/packet"
)

const (
	// maxGaps and maxDuplicates bound a SACK.
	maxGaps       = 128
	maxDuplicates = 4

	// heldOverhead is what a chunk that waits behind a gap costs beside its payload.
	heldOverhead = 48
)

// receiver puts DATA in order, joins it into messages and acknowledges it (6.2, 6.9).
type receiver struct {
	streams    uint16
	maxMessage int

	cumulative packet.TSN    // all up to here has arrived
	held       []packet.Data // what has overtaken a missing chunk, in order
	heldSize   int
	partial    []byte // the fragments so far, which have consecutive TSNs

	arrived, taken Messages

	ackDue         bool
	ackUrgent      bool
	unacknowledged int // bytes
	advertised     int
	gaps           []packet.Gap
	duplicates     []packet.TSN
}

func newReceiver(c Config) receiver {
	return receiver{
		streams: min(c.Ours.Inbound, c.Theirs.Outbound), maxMessage: c.MaxMessage,
		cumulative: c.Theirs.TSN - 1, advertised: Window,
	}
}

// room is the window. A partial message is left out, so that one of any size can be completed.
func (r *receiver) room() int { return max(0, Window-len(r.arrived)-len(r.taken)-r.heldSize) }

// noteRoom tells a peer that may be waiting that the window has opened (6.2).
func (r *receiver) noteRoom() { r.ackDue = r.ackDue || r.room() >= r.advertised+Window/4 }

// accept reports whether there was room for d. An error ends the association.
func (r *receiver) accept(d packet.Data) (fitted bool, err error) {
	r.unacknowledged += packet.DataOverhead + len(d.Payload)
	r.ackDue = true
	r.ackUrgent = r.ackUrgent || d.Flags&packet.Immediate != 0 || d.TSN != r.cumulative+1 || len(r.held) > 0 || r.unacknowledged >= maxChunks
	switch ahead := d.TSN - r.cumulative; {
	case !d.TSN.After(r.cumulative):
		r.noteDuplicate(d.TSN)
		return true, nil
	case ahead > 1:
		return ahead <= math.MaxUint16 && r.hold(d), nil
	case len(r.arrived)+len(r.taken) >= Window: // what is held does not count: it waits for this very chunk
		return false, nil
	}
	err = r.join(d)
	released := 0
	for ; err == nil && released < len(r.held) && r.held[released].TSN == r.cumulative+1; released++ {
		r.heldSize -= heldOverhead + len(r.held[released].Payload)
		err = r.join(r.held[released])
	}
	if released > 0 {
		r.held = slices.Delete(r.held, 0, released)
	}
	return true, err
}

func (r *receiver) hold(d packet.Data) bool {
	at, found := slices.BinarySearchFunc(r.held, d.TSN, func(h packet.Data, tsn packet.TSN) int { return int(int32(h.TSN - tsn)) })
	if found {
		r.noteDuplicate(d.TSN)
		return true
	}
	if r.room() == 0 {
		return false
	}
	d.Payload = bytes.Clone(d.Payload)
	r.held = slices.Insert(r.held, at, d)
	r.heldSize += heldOverhead + len(d.Payload)
	return true
}

func (r *receiver) noteDuplicate(tsn packet.TSN) {
	if len(r.duplicates) < maxDuplicates {
		r.duplicates = append(r.duplicates, tsn)
	}
}

// join takes the next chunk in order.
func (r *receiver) join(d packet.Data) error {
	r.cumulative = d.TSN
	first, last := d.Flags&packet.Beginning != 0, d.Flags&packet.Ending != 0
	switch {
	case d.Stream >= r.streams: // acknowledged, and discarded (6.5)
		return nil
	case first != (len(r.partial) == 0):
		return ErrViolation
	case len(r.partial)+len(d.Payload) > r.maxMessage:
		return ErrOversized
	case !first || !last:
		r.partial = append(r.partial, d.Payload...)
		d.Payload = r.partial
	}
	if last {
		r.arrived, r.partial = r.arrived.add(Message{d.Stream, d.PPID, d.Payload}), nil
	}
	return nil
}

func (r *receiver) addSack(cs packet.Chunks) packet.Chunks {
	r.gaps = r.gaps[:0]
	for i := range r.held {
		offset := uint16(r.held[i].TSN - r.cumulative)
		if n := len(r.gaps); n > 0 && r.gaps[n-1].End == offset-1 {
			r.gaps[n-1].End = offset
		} else if n < maxGaps {
			r.gaps = append(r.gaps, packet.Gap{Start: offset, End: offset})
		}
	}
	r.ackDue, r.ackUrgent, r.unacknowledged, r.advertised = false, false, 0, r.room()
	cs = cs.AddSack(packet.Sack{Cumulative: r.cumulative, Window: uint32(r.advertised), Gaps: r.gaps, Duplicates: r.duplicates})
	r.duplicates = r.duplicates[:0]
	return cs
}
