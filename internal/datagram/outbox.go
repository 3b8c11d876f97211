package datagram

import "net/netip"

// Outbox keeps copies of messages until they are sent. The zero value is empty.
type Outbox struct {
	// Slots are the messages, oldest first.
	Slots []Slot
	bytes []byte
}

// Add copies a message in.
func (o *Outbox) Add(data, control []byte, to netip.AddrPort) {
	o.Slots = append(o.Slots, Slot{Data: o.keep(data), Control: o.keep(control), Peer: to})
}

// keep may move on to a larger array. The earlier slots then stay in the old one.
func (o *Outbox) keep(b []byte) []byte {
	o.bytes = append(o.bytes, b...)
	return o.bytes[len(o.bytes)-len(b):]
}

// Size is the number of bytes added since Reset.
func (o *Outbox) Size() int { return len(o.bytes) }

// Reset empties the outbox. It keeps its memory, unless a burst made that large.
func (o *Outbox) Reset() {
	if cap(o.bytes) > 256<<10 {
		*o = Outbox{}
	}
	o.Slots, o.bytes = o.Slots[:0], o.bytes[:0]
}
