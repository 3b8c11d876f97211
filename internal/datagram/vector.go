package datagram

import "net/netip"

// Slot is one message of a Vector's system call.
type Slot struct {
	// Data and Control are what to send. Receiving fills them up to their capacity.
	Data, Control []byte
	// Peer is the other end. In sending, the zero value is the connected one.
	Peer netip.AddrPort
	// Flags are those of recvmsg.
	Flags int
}

const (
	// maxSlots is how many messages one system call reads at most.
	maxSlots = 64
	// controlRoom takes the one control message that any of our sockets asks for.
	controlRoom = 64
)

// Inbox is a Vector with buffers to receive into. It starts small, and grows
// if it is filled: most sockets never see a burst.
type Inbox struct {
	// Size is the room for each message.
	Size int

	vector Vector
	slots  []Slot
	full   bool
}

// Receive reads what is there, without waiting. The slots are valid until the next call.
func (in *Inbox) Receive(fd uintptr) ([]Slot, error) {
	if len(in.slots) == 0 || in.full && len(in.slots) < maxSlots {
		for range max(2, len(in.slots)) {
			in.slots = append(in.slots, Slot{Data: make([]byte, in.Size), Control: make([]byte, controlRoom)})
		}
	}
	n, err := in.vector.receive(fd, in.slots)
	in.full = n == len(in.slots)
	return in.slots[:n], err
}

// Full reports whether the last Receive may have left messages behind.
func (in *Inbox) Full() bool { return in.full }
